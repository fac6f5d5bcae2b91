/* The structured objective is an accelerator. Whenever it cannot vouch for its answer, the spectral
 * one goes on from the point that it reached. Wide data have only the structured one.
 */
#include "methods/minimise.h"

#include "methods/newton.h"
#include "methods/spectral.h"
#include "methods/structured.h"
#include "methods/subspace.h"
#include "support/linalg.h"

/* Up to this order, every iterate is Newton's with the exact Hessian. */
enum { LARGEST_EXACT_ORDER = 50 };

void g03_standard_start(const g03_correlation *correlation, isize k, double *psi) {
    for (isize i = 0; i < correlation->p; i++)
        psi[i] = (1 - (double)k / (double)(2 * correlation->p)) * correlation->partial[i];
}

/* All the eigenvalues of Psi^-1/2 S Psi^-1/2. False if they show that the k in `leading` were not
 * the largest, or if rounding has swamped the smallest.
 */
static bool whole_spectrum(g03_workspace *ws, matrix s, isize k, const double *leading,
                           g03_solution *solution) {
    isize p = s.rows;
    matrix a = g03_matrix(ws, p, p);
    double *weight = g03_vector(ws, p), *theta = solution->eigenvalues;
    for (isize i = 0; i < p; i++)
        weight[i] = 1 / sqrt(solution->psi[i]);
    for (isize j = 0; j < p; j++)
        for (isize i = j; i < p; i++)
            column(a, j)[i] = column(s, j)[i] * weight[i] * weight[j];
    g03_eigenvalues(ws, a, theta);
    g03_reverse_columns(transposed(as_column(theta, p)));
    for (isize n = 0; n < k; n++)
        if (fabs(theta[n] - leading[n]) > 1e-8 * theta[n])
            return false;
    return theta[p - 1] > 1e6 * ROUNDOFF * theta[0];
}

static bool minimise_structured(g03_workspace *ws, const g03_correlation *correlation,
                                g03_criterion criterion, const g03_settings *settings,
                                g03_solution *solution) {
    isize p = correlation->p, k = settings->k;
    g03_settings limited = *settings;
    limited.lower = larger(settings->lower, G03_STRUCTURED_FLOOR);
    if (!settings->exploring) /* a quasi-Newton step can understate the error */
        limited.accuracy = smaller(settings->accuracy, 2e-7);
    if (!is_wide(correlation)) /* stop once this has cost as much as a few exact iterations */
        limited.max_evaluations = min_size(settings->max_evaluations, 60 + p / 4);

    double *leading = g03_vector(ws, k);
    g03_mark mark = ws->top;
    g03_objective *f = g03_structured_objective(ws, correlation, criterion, k, limited.lower);
    g03_newton(f, &limited, solution);
    if (settings->exploring || is_wide(correlation)) {
        if (!settings->exploring && !g03_structured_finish(f, leading) &&
            solution->status == G03_CONVERGED)
            solution->status = G03_NO_LOWER_POINT;
        g03_read_objective(f, solution);
        return true;
    }
    if (solution->status != G03_CONVERGED)
        return false;
    for (isize i = 0; i < p; i++)
        if (solution->psi[i] <= limited.lower && limited.lower > settings->lower)
            return false;
    if (!g03_structured_finish(f, leading) || leading[k - 1] < 1.01)
        return false;
    g03_read_objective(f, solution);
    g03_release(ws, mark);
    return !solution->eigenvalues || whole_spectrum(ws, correlation->s, k, leading, solution);
}

void g03_minimise(g03_workspace *ws, const g03_correlation *correlation, g03_criterion criterion,
                  const g03_settings *settings, g03_solution *solution) {
    g03_mark mark = ws->top;
    isize p = correlation->p;
    bool large = p > LARGEST_EXACT_ORDER && 3 * subspace_width(settings->k) <= p;
    bool done = (large || is_wide(correlation)) &&
                minimise_structured(ws, correlation, criterion, settings, solution);
    g03_release(ws, mark);
    if (done)
        return;
    g03_objective *f = g03_spectral_objective(ws, correlation, criterion, settings->k);
    g03_newton(f, settings, solution);
    g03_read_objective(f, solution);
    if (solution->eigenvalues)
        g03_spectral_eigenvalues(f, solution->eigenvalues);
    g03_release(ws, mark);
}
