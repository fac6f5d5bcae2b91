/* The leading objective is an accelerator. Whenever it cannot vouch for its answer, the full
 * one goes on from the point that it reached. Wide data have only the leading one.
 */
#include "methods/estimate/fast_route.h"

#include "methods/eigen/dense.h"
#include "methods/eigen/leading_subspace.h"
#include "methods/estimate/full_objective.h"
#include "methods/estimate/leading_objective.h"
#include "methods/optimise/projected_newton.h"
#include "methods/sample/packed_product.h"
#include "support/linalg.h"

/* Up to this order, every iterate is Newton's with the exact Hessian. */
enum { LARGEST_EXACT_ORDER = 50 };

/* Above this order, BLAS's threads make up for its repacking S in every product. */
enum { LARGEST_PACKED_ORDER = 600 };

/* Beside an eigenvalue of this size, the small ones are better found from the inverse. */
static const double SWAMPS_THE_REST = 1e5;

/* The leading criterion's rounding error, for each variable, past which it is not trusted. */
static const double MOST_NOISE = 1e-11;

void g03_standard_start(const g03_correlation *correlation, isize k, double *psi) {
    for (isize i = 0; i < correlation->p; i++)
        psi[i] = (1 - (double)k / (double)(2 * correlation->p)) * correlation->partial[i];
}

/* The lower triangle of Psi^-1/2 S Psi^-1/2, or of its inverse. */
static matrix weighted(g03_workspace *ws, const g03_correlation *c, const double *psi,
                       bool inverse) {
    matrix a = g03_matrix(ws, c->p, c->p), source = inverse ? a : c->s;
    double *weight = g03_vector(ws, c->p);
    for (isize i = 0; i < c->p; i++)
        weight[i] = inverse ? sqrt(psi[i]) : 1 / sqrt(psi[i]);
    if (inverse) {
        g03_copy(c->inverse_factor, a);
        g03_inverse_from_factor(ws, a);
    }
    for (isize j = 0; j < c->p; j++)
        for (isize i = j; i < c->p; i++)
            column(a, j)[i] = column(source, j)[i] * weight[i] * weight[j];
    return a;
}

/* All the eigenvalues of Psi^-1/2 S Psi^-1/2. False if they show that the k in `leading` were not
 * the largest, or if rounding has swamped the others.
 */
static bool whole_spectrum(g03_workspace *ws, const g03_correlation *c, isize k,
                           const double *leading, g03_solution *solution) {
    isize p = c->p;
    bool inverse = leading[0] > SWAMPS_THE_REST;
    double *values = solution->eigenvalues;
    g03_eigenvalues(ws, weighted(ws, c, solution->psi, inverse), values);
    double least = values[inverse ? k : 0], most = values[p - 1];
    if (!inverse)
        g03_reverse_columns(transposed(as_column(values, p)));
    for (isize n = 0; n < k; n++) {
        double expected = inverse ? 1 / leading[n] : leading[n];
        if (fabs(values[n] - expected) > 1e-8 * expected + 1e3 * ROUNDOFF * most)
            return false;
    }
    for (isize n = 0; n < p && inverse; n++)
        values[n] = n < k ? leading[n] : smaller(values[n - 1], 1 / values[n]);
    return least > 1e6 * ROUNDOFF * most;
}

static bool minimise_leading(g03_workspace *ws, const g03_correlation *correlation,
                             g03_criterion criterion, const g03_settings *settings,
                             g03_solution *solution) {
    isize p = correlation->p, k = settings->k;
    g03_settings limited = *settings;
    if (settings->exploring || is_wide(correlation))
        limited.lower = larger(settings->lower, G03_LEADING_FLOOR);
    if (!settings->exploring) /* a quasi-Newton step can understate the error */
        limited.accuracy = smaller(settings->accuracy, 2e-7);
    if (!is_wide(correlation)) /* stop once this has cost as much as a few exact iterations */
        limited.max_evaluations = min_size(settings->max_evaluations, 60 + p / 4);

    double *leading = g03_vector(ws, k);
    g03_mark mark = ws->top;
    g03_correlation packed = *correlation;
    if (p <= LARGEST_PACKED_ORDER)
        g03_pack_correlation(ws, &packed);
    const matrix *directions = solution->has_directions ? &solution->directions : NULL;
    g03_objective *f = g03_leading_objective(ws, &packed, criterion, k, limited.lower, directions);
    g03_projected_newton(f, &limited, solution);
    solution->has_directions = solution->directions.data != NULL;
    if (solution->has_directions)
        g03_leading_directions(f, solution->directions);
    if (settings->exploring || is_wide(correlation)) {
        if (!settings->exploring && !g03_leading_finish(f, leading) &&
            solution->status == G03_CONVERGED)
            solution->status = G03_NO_LOWER_POINT;
        g03_read_objective(f, solution);
        return true;
    }
    if (solution->status != G03_CONVERGED || f->noise > MOST_NOISE * (double)p)
        return false;
    if (!g03_leading_finish(f, leading) || leading[k - 1] < 1.01)
        return false;
    g03_read_objective(f, solution);
    g03_release(ws, mark);
    return !solution->eigenvalues || whole_spectrum(ws, correlation, k, leading, solution);
}

void g03_take_fast_route(g03_workspace *ws, const g03_correlation *correlation,
                         g03_criterion criterion, const g03_settings *settings,
                         g03_solution *solution) {
    g03_mark mark = ws->top;
    isize p = correlation->p;
    bool large = p > LARGEST_EXACT_ORDER && 2 * subspace_width(settings->k) <= p;
    bool done = (large || is_wide(correlation)) &&
                minimise_leading(ws, correlation, criterion, settings, solution);
    g03_release(ws, mark);
    if (done)
        return;
    g03_objective *f = g03_full_objective(ws, correlation, criterion, settings->k);
    g03_projected_newton(f, settings, solution);
    g03_read_objective(f, solution);
    if (solution->eigenvalues)
        g03_full_eigenvalues(f, solution->eigenvalues);
    g03_release(ws, mark);
}
