#include "methods/estimate/objective.h"

#include "support/linalg.h"

g03_objective g03_new_objective(g03_workspace *ws, const g03_correlation *correlation,
                                g03_criterion criterion, isize k) {
    return (g03_objective){.ws = ws,
                           .correlation = correlation,
                           .criterion = criterion,
                           .p = correlation->p,
                           .k = k,
                           .gradient = g03_vector(ws, correlation->p),
                           .scale = g03_vector(ws, correlation->p)};
}

void g03_read_objective(g03_objective *f, g03_solution *solution) {
    solution->value = is_wide(f->correlation) ? f->value : larger(0, f->value);
    f->loadings(f, solution->loadings);
    for (isize i = 0; i < f->p; i++)
        solution->communalities[i] =
            f->criterion == G03_LIKELIHOOD ? 1 - f->psi[i] : g03_row_squares(solution->loadings, i);
}

void g03_report_iterate(g03_objective *f, const g03_settings *settings, g03_solution *solution) {
    if (monitor_is_due(settings, solution->iterations)) {
        g03_read_objective(f, solution);
        settings->monitor(settings, solution);
    }
}
