/* Each iteration takes psi = 1 - diag(L L'), then the best loadings L for that psi. That moves
 * psi_i by psi_i^2 times the gradient, so convergence is linear, and all but stops where a psi is
 * small. A small change then says nothing of the distance that is left, and nor does it at a
 * saddle, to which a symmetric S leads. So Newton's step checks the last iterate, and goes on if it
 * must.
 */
#include "methods/estimate/rao.h"

#include "methods/estimate/full_objective.h"
#include "methods/estimate/minres.h"
#include "methods/optimise/projected_newton.h"
#include "support/linalg.h"

/* A solution with fewer than k factors is only a start, and must not use up the iterations. */
static const double INTERMEDIATE_ACCURACY = 1e-4;

/* Below this a change is rounding error, and may never fall further. */
static const double LEAST_ACCURACY = 2e-14;

/* An iterate stands if it is within this many times the accuracy of a minimum, as it is when each
 * iteration gains 1% of the distance.
 */
static const double ERROR_OVER_CHANGE = 100;

/* Steps (a) and (e) to (g): the new column is the first principal component of what is left. */
static void add_factor(g03_workspace *ws, matrix s, matrix loadings) {
    g03_mark mark = ws->top;
    matrix earlier = columns(loadings, 0, loadings.cols - 1), residual = g03_clone(ws, s);
    g03_multiply_lower(ws, -1, earlier, transposed(earlier), 1, residual);
    g03_principal_axes(ws, residual, NULL, columns(loadings, earlier.cols, 1));
    g03_release(ws, mark);
}

/* Steps (b) to (d), and (h) to (j). */
static void improve(g03_objective *f, double lower, g03_solution *solution) {
    matrix loadings = columns(solution->loadings, 0, f->k);
    for (isize i = 0; i < f->p; i++)
        solution->psi[i] = larger(lower, 1 - g03_row_squares(loadings, i));
    f->evaluate(f, solution->psi);
    f->loadings(f, loadings);
}

static double largest_change(matrix before, matrix after) {
    double change = 0;
    for (isize j = 0; j < after.cols; j++) {
        const double *old = column(before, j), *new = column(after, j);
        double sign = dot(after.rows, old, new) < 0 ? -1 : 1; /* an eigenvector's is arbitrary */
        for (isize i = 0; i < after.rows; i++)
            change = larger(change, fabs(new[i] - sign * old[i]));
    }
    return change;
}

static void read_point(const g03_objective *f, g03_solution *solution) {
    solution->value = f->value;
    for (isize i = 0; i < f->p; i++)
        solution->communalities[i] = g03_row_squares(solution->loadings, i);
}

static bool converge(g03_objective *f, const g03_settings *settings, matrix before,
                     g03_solution *solution) {
    matrix loadings = columns(solution->loadings, 0, f->k);
    double accuracy =
        larger(settings->accuracy, f->k < settings->k ? INTERMEDIATE_ACCURACY : LEAST_ACCURACY);
    while (solution->evaluations < settings->max_evaluations) {
        g03_copy(loadings, before);
        improve(f, settings->lower, solution);
        solution->iterations = solution->evaluations++;
        if (monitor_is_due(settings, solution->iterations)) {
            read_point(f, solution);
            settings->monitor(settings, solution);
        }
        if (largest_change(before, loadings) < accuracy)
            return true;
        g03_poll(f->ws);
    }
    return false;
}

static void make_sure(g03_objective *f, const g03_settings *settings, g03_solution *solution) {
    double allowed = smaller(ERROR_OVER_CHANGE * settings->accuracy, G03_SAME_BASIN);
    if (g03_is_near_minimum(f, settings, allowed))
        return;
    g03_projected_newton(f, settings, solution);
    f->loadings(f, solution->loadings);
}

/* Where psi is small, the iterations run out even on the way to an exact fit. */
static void try_for_exact_fit(g03_objective *f, g03_settings settings, g03_solution *solution) {
    g03_solution trial = {.psi = g03_clone(f->ws, as_column(solution->psi, f->p)).data};
    settings.monitor_every = 0;
    g03_projected_newton(f, &settings, &trial);
    if (trial.value < G03_EXACT_FIT)
        copy_vector(f->p, trial.psi, solution->psi);
}

void g03_rao(g03_workspace *ws, const g03_correlation *correlation, const g03_settings *settings,
             g03_solution *solution) {
    g03_mark mark = ws->top;
    g03_objective *f = g03_full_objective(ws, correlation, G03_LIKELIHOOD, 0);
    g03_fill(solution->loadings, 0);
    matrix before = g03_clone(ws, solution->loadings);
    solution->status = G03_CONVERGED;
    while (solution->status == G03_CONVERGED && f->k < settings->k) {
        add_factor(ws, correlation->s, columns(solution->loadings, 0, ++f->k));
        if (!converge(f, settings, before, solution))
            solution->status = G03_OUT_OF_EVALUATIONS;
    }
    if (solution->status != G03_CONVERGED) { /* the results must still be for all k factors */
        f->k = settings->k;
        if (settings->persistent)
            try_for_exact_fit(f, *settings, solution);
        f->evaluate(f, solution->psi);
        f->loadings(f, solution->loadings);
    }
    if (f->value < G03_EXACT_FIT)
        solution->status = G03_CONVERGED;
    else if (solution->status == G03_CONVERGED)
        make_sure(f, settings, solution);
    else if (g03_is_near_minimum(f, settings, settings->accuracy))
        solution->status = G03_CONVERGED; /* the loadings of tied eigenvalues turn for ever */
    read_point(f, solution);
    if (solution->eigenvalues)
        g03_full_eigenvalues(f, solution->eigenvalues);
    g03_release(ws, mark);
}
