/* Luk's sweeps bring A near a stationary point, and then slow down. From there a Newton step goes
 * before each sweep, and a point where they stop is tested for negative curvature, since symmetry
 * in S can lead the sweeps to a saddle and hold them there.
 */
#include "methods/estimate/minres.h"

#include <math.h>

#include "methods/eigen/dense.h"
#include "methods/estimate/minres_newton.h"
#include "methods/estimate/minres_sweep.h"
#include "methods/sample/correlation.h"
#include "support/linalg.h"

/* Luk's stopping test, in his section 6. Until the changes are this small the sweeps are exactly
 * his, and an accuracy as loose as this asks for nothing more.
 */
static const double LUKS_TOLERANCE = 1e-3;

/* An f(A) that leaves no residual above 1e-9. Empirical: with factors to spare, exact fits stop
 * improving anywhere below it, while their loadings go on drifting.
 */
static const double AT_ROUNDING = 1e-18;

void g03_principal_axes(g03_workspace *ws, matrix s, const double *psi, matrix loadings) {
    g03_mark mark = ws->top;
    double *values = g03_vector(ws, loadings.cols);
    matrix reduced = g03_clone(ws, s);
    for (isize i = 0; i < s.rows && psi; i++)
        AT(reduced, i, i) -= psi[i];
    g03_top_eigen(ws, reduced, values, loadings);
    double zero = negligible_eigenvalue(s.rows) * fabs(values[0]);
    for (isize j = 0; j < loadings.cols; j++)
        scale_vector(s.rows, values[j] > zero ? sqrt(values[j]) : 0, column(loadings, j));
    g03_release(ws, mark);
}

static void read_loadings(g03_workspace *ws, const g03_minres_problem *problem, double lower,
                          g03_solution *solution) {
    solution->value = g03_minres_criterion(ws, problem, solution->loadings);
    for (isize i = 0; i < problem->s.rows; i++) {
        double communality = g03_row_squares(solution->loadings, i);
        solution->communalities[i] = communality;
        solution->psi[i] = g03_row_is_on_sphere(problem, communality) ? lower : 1 - communality;
    }
}

static void reduced_eigenvalues(g03_workspace *ws, matrix s, g03_solution *solution) {
    matrix reduced = g03_clone(ws, s);
    for (isize i = 0; i < s.rows; i++)
        AT(reduced, i, i) = solution->communalities[i];
    g03_eigenvalues(ws, reduced, solution->eigenvalues);
    g03_reverse_columns(transposed(as_column(solution->eigenvalues, s.rows)));
    /* What an exact fit or rounding leaves of a zero has no correct digit, and not even a sign. */
    double zero = solution->value < AT_ROUNDING
                      ? sqrt(AT_ROUNDING)
                      : negligible_eigenvalue(s.rows) * solution->eigenvalues[0];
    for (isize i = 0; i < s.rows; i++)
        if (fabs(solution->eigenvalues[i]) <= zero)
            solution->eigenvalues[i] = 0;
}

/* Returns the largest change of a loading. */
static double sweep(g03_workspace *ws, const g03_minres_problem *problem, matrix a) {
    g03_mark mark = ws->top;
    g03_condition_columns(ws, a);
    matrix change = g03_clone(ws, a);
    g03_minres_sweep(ws, problem->s, a, problem->radius);
    axpy(a.rows * a.cols, -1, a.data, change.data);
    double largest = g03_largest_size(change);
    g03_release(ws, mark);
    return largest;
}

typedef struct {
    double change;       /* in the last sweep */
    double value, slope; /* before the last second-order step */
} progress;

/* Once rounding rules, the changes may never meet the accuracy. A measure shows that by being below
 * its floor and no longer halving.
 */
static bool has_stalled(double now, double before, double floor) {
    return now < floor && now >= before / 2;
}

/* Takes a second-order step if there is a lower point to be had, and returns whether there was. */
static bool improve(g03_workspace *ws, const g03_minres_problem *problem, double accuracy,
                    progress *so_far, matrix a) {
    g03_shorten_rows(problem, a);
    double value = g03_minres_criterion(ws, problem, a);
    if (has_stalled(value, so_far->value, AT_ROUNDING))
        return false;
    g03_mark mark = ws->top;
    g03_minres_model model = g03_expand_minres(ws, problem, a);
    bool is_stationary = so_far->change < accuracy ||
                         has_stalled(model.slope, so_far->slope, g03_sweep_error(model.lambda[0]));
    so_far->value = value;
    so_far->slope = model.slope;
    bool goes_on = true;
    if (is_stationary)
        goes_on = g03_minres_leave_saddle(&model, value);
    else
        g03_minres_newton_step(&model, value);
    g03_release(ws, mark);
    return goes_on;
}

static g03_status iterate(g03_workspace *ws, const g03_minres_problem *problem,
                          const g03_settings *settings, g03_solution *solution) {
    matrix a = solution->loadings;
    bool makes_sure = !settings->exploring && settings->accuracy < LUKS_TOLERANCE;
    progress so_far = {INFINITY, INFINITY, INFINITY};
    g03_shorten_rows(problem, a);
    for (bool is_near = false;; solution->evaluations = ++solution->iterations) {
        if (monitor_is_due(settings, solution->iterations)) {
            read_loadings(ws, problem, settings->lower, solution);
            settings->monitor(settings, solution);
        }
        if (so_far.change < settings->accuracy && !makes_sure)
            return G03_CONVERGED;
        is_near = is_near || so_far.change < LUKS_TOLERANCE;
        if (is_near && !improve(ws, problem, settings->accuracy, &so_far, a))
            return G03_CONVERGED;
        if (solution->iterations == settings->max_evaluations)
            return G03_OUT_OF_EVALUATIONS;
        so_far.change = sweep(ws, problem, a);
        g03_poll(ws);
    }
}

void g03_minres(g03_workspace *ws, matrix s, const g03_settings *settings, g03_solution *solution) {
    g03_mark mark = ws->top;
    /* The margin keeps a communality within its bound in whatever order it is summed. */
    double margin = 4 * (double)(settings->k + 2) * ROUNDOFF;
    g03_minres_problem problem = {s, sqrt((1 - settings->lower) * (1 - margin))};
    solution->status = iterate(ws, &problem, settings, solution);
    g03_canonical_form(ws, solution->loadings);
    g03_shorten_rows(&problem, solution->loadings);
    read_loadings(ws, &problem, settings->lower, solution);
    if (solution->value < G03_EXACT_FIT)
        solution->status = G03_CONVERGED;
    if (solution->eigenvalues)
        reduced_eigenvalues(ws, s, solution);
    g03_release(ws, mark);
}
