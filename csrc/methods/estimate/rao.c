/* Each iteration takes psi = 1 - diag(L L'), then the best loadings L for that psi. That moves
 * psi_i by psi_i^2 times the gradient, so convergence is linear, and all but stops where a psi is
 * small. A small change then says nothing of the distance that is left, and nor does it at a
 * saddle, to which a symmetric S leads.
 *
 * There is a stage for each number of factors up to k, and each starts from the one before. With
 * `persistent` settings, the projected Newton method finishes a stage that has slowed. Otherwise
 * the steps are Rao's until they meet the accuracy, and Newton's step checks the last iterate.
 */
#include "methods/estimate/rao.h"

#include "methods/estimate/full_objective.h"
#include "methods/estimate/minres.h"
#include "methods/optimise/projected_newton.h"
#include "support/linalg.h"

/* A solution with fewer than k factors is only a start, and needs no more accuracy than this. */
static const double INTERMEDIATE_ACCURACY = 1e-4;

/* Below this a change is rounding error, and may never fall further. */
static const double LEAST_ACCURACY = 2e-14;

/* An iterate stands if it is within this many times the accuracy of a minimum, as it is when each
 * iteration gains 1% of the distance.
 */
static const double ERROR_OVER_CHANGE = 100;

/* A stage has slowed once this many iterations fail to halve the change. Empirical: from 3 to 40,
 * the choice hardly affects which minimum real matrices reach.
 */
enum { HALVING_ITERATIONS = 10 };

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

/* Takes Rao's steps until no loading changes by as much as `accuracy`. Returns false if the count
 * of evaluations reaches `limit` first, or if the steps of a persistent fit have slowed.
 */
static bool iterate(g03_objective *f, const g03_settings *settings, double accuracy, isize limit,
                    g03_solution *solution) {
    g03_mark mark = f->ws->top;
    matrix loadings = columns(solution->loadings, 0, f->k), before = g03_clone(f->ws, loadings);
    double change = INFINITY, earlier_change = INFINITY;
    for (isize steps = 1; change >= accuracy && solution->evaluations < limit; steps++) {
        g03_poll(f->ws);
        g03_copy(loadings, before);
        improve(f, settings->lower, solution);
        solution->iterations = solution->evaluations++;
        if (monitor_is_due(settings, solution->iterations)) {
            read_point(f, solution);
            settings->monitor(settings, solution);
        }
        change = largest_change(before, loadings);
        if (settings->persistent && steps % HALVING_ITERATIONS == 0) {
            if (change > earlier_change / 2)
                break;
            earlier_change = change;
        }
    }
    g03_release(f->ws, mark);
    return change < accuracy;
}

static void finish_by_newton(g03_objective *f, const g03_settings *settings,
                             g03_solution *solution) {
    g03_projected_newton(f, settings, solution);
    f->loadings(f, columns(solution->loadings, 0, f->k));
}

/* A stage before the last. It may use an equal share of the evaluations that are left, rounded
 * down, so the last stage always has some.
 */
static void fit_fewer_factors(g03_objective *f, const g03_settings *settings,
                              g03_solution *solution) {
    isize share = (settings->max_evaluations - solution->evaluations) / (settings->k - f->k + 1);
    g03_settings stage = *settings;
    stage.accuracy = larger(settings->accuracy, INTERMEDIATE_ACCURACY);
    stage.max_evaluations = solution->evaluations + share;
    stage.exploring = true;
    bool has_converged = iterate(f, &stage, stage.accuracy, stage.max_evaluations, solution);
    if (!has_converged && settings->persistent && solution->evaluations < stage.max_evaluations)
        finish_by_newton(f, &stage, solution);
}

/* The last stage, where Rao's steps go on until they meet the accuracy or run out. Meeting it far
 * from a minimum is no success, so only then does Newton's method go on, within the same limit.
 */
static void finish_by_rao(g03_objective *f, const g03_settings *settings, g03_solution *solution) {
    double accuracy = larger(settings->accuracy, LEAST_ACCURACY);
    bool is_small = iterate(f, settings, accuracy, settings->max_evaluations, solution);
    /* The loadings of tied eigenvalues turn for ever, so even a large change may be at a minimum.
     */
    double allowed = is_small ? smaller(ERROR_OVER_CHANGE * settings->accuracy, G03_SAME_BASIN)
                              : settings->accuracy;
    if (f->value < G03_EXACT_FIT || g03_is_near_minimum(f, settings, allowed))
        solution->status = G03_CONVERGED;
    else if (is_small)
        finish_by_newton(f, settings, solution);
    else
        solution->status = G03_OUT_OF_EVALUATIONS;
}

void g03_rao(g03_workspace *ws, const g03_correlation *correlation, const g03_settings *settings,
             g03_solution *solution) {
    g03_mark mark = ws->top;
    g03_objective *f = g03_full_objective(ws, correlation, G03_LIKELIHOOD, 1);
    g03_fill(solution->loadings, 0);
    for (; f->k < settings->k; f->k++) {
        add_factor(ws, correlation->s, columns(solution->loadings, 0, f->k));
        fit_fewer_factors(f, settings, solution);
    }
    add_factor(ws, correlation->s, solution->loadings);
    if (settings->persistent) {
        iterate(f, settings, settings->accuracy, settings->max_evaluations, solution);
        g03_settings rest = *settings;
        rest.max_evaluations += solution->evaluations; /* as many again, however long Rao took */
        finish_by_newton(f, &rest, solution);
    } else {
        finish_by_rao(f, settings, solution);
    }
    read_point(f, solution);
    if (solution->eigenvalues)
        g03_full_eigenvalues(f, solution->eigenvalues);
    g03_release(ws, mark);
}
