/* Gill and Murray's method on the full objective. It takes no account of the scale of each psi,
 * so a nearly singular matrix, a tie or a flat Hessian can stall it. The projected Newton method
 * then goes on from where it stopped. The steps themselves are in optimise/gill_murray.c.
 */
#include "methods/estimate/nag_route.h"

#include "methods/estimate/fast_route.h"
#include "methods/estimate/full_objective.h"
#include "methods/optimise/gill_murray.h"
#include "methods/optimise/projected_newton.h"
#include "support/linalg.h"

typedef struct {
    g03_objective *f;
    const g03_settings *settings;
    g03_solution *solution;
} path;

static void evaluate(void *context, g03_point *point) {
    g03_objective *f = ((path *)context)->f;
    g03_full_evaluate(f, point->x);
    point->value = f->value;
    point->noise = f->noise;
    copy_vector(f->p, f->gradient, point->gradient);
}

static matrix hessian(void *context, const isize *chosen, isize n) {
    return g03_full_hessian(((path *)context)->f, chosen, n);
}

static void observe(void *context, const g03_point *point, g03_effort effort) {
    path *along = context;
    along->f->psi = point->x;
    along->solution->iterations = effort.iterations;
    along->solution->evaluations = effort.evaluations;
    g03_report_iterate(along->f, along->settings, along->solution);
}

static g03_bounded_ending descend(path *along) {
    g03_objective *f = along->f;
    const g03_settings *settings = along->settings;
    isize p = f->p;
    double *lower = g03_vector(f->ws, p), *upper = g03_vector(f->ws, p);
    for (isize i = 0; i < p; i++)
        lower[i] = g03_lower_bound(settings, i);
    g03_fill(as_column(upper, p), 1);
    g03_bounded_problem problem = {p, lower, upper, along, evaluate, hessian, observe};
    g03_bounded_settings rules = {settings->accuracy, settings->slope_fraction,
                                  settings->longest_step, settings->max_evaluations};
    g03_point point = {.x = along->solution->psi, .gradient = g03_vector(f->ws, p)};
    g03_effort effort;
    g03_bounded_ending ending = g03_gill_murray(f->ws, &problem, rules, &point, &effort);
    f->psi = point.x;
    along->solution->evaluations = effort.evaluations;
    return ending;
}

static void follow(g03_workspace *ws, const g03_correlation *correlation,
                   const g03_settings *settings, g03_solution *solution) {
    g03_mark mark = ws->top;
    g03_objective *f = g03_full_objective(ws, correlation, G03_LIKELIHOOD, settings->k);
    g03_bounded_ending ending = descend(&(path){f, settings, solution});
    bool has_converged = ending == G03_TEST_MET || f->value < G03_EXACT_FIT;
    solution->status = has_converged ? G03_CONVERGED : G03_OUT_OF_EVALUATIONS;
    if (ending == G03_STALLED || (ending == G03_EVALUATIONS_SPENT && settings->persistent)) {
        g03_settings rest = *settings;
        if (settings->persistent)
            rest.max_evaluations += solution->evaluations;
        g03_projected_newton(f, &rest, solution);
    }
    g03_read_objective(f, solution);
    if (solution->eigenvalues)
        g03_full_eigenvalues(f, solution->eigenvalues);
    g03_release(ws, mark);
}

void g03_take_nag_route(g03_workspace *ws, const g03_correlation *correlation,
                        const g03_settings *settings, g03_solution *solution) {
    g03_mark mark = ws->top;
    matrix start = g03_clone(ws, as_column(solution->psi, correlation->p));
    follow(ws, correlation, settings, solution);
    /* The path may have led into a valley that the other route never enters. */
    if (solution->status != G03_CONVERGED && settings->persistent) {
        copy_vector(correlation->p, start.data, solution->psi);
        solution->iterations = solution->evaluations = 0;
        g03_take_fast_route(ws, correlation, G03_LIKELIHOOD, settings, solution);
    }
    g03_release(ws, mark);
}
