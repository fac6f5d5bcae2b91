/* Projected Newton steps on the full objective, or in a large problem on the leading one. That is
 * only an accelerator: whenever it cannot vouch for its answer, the full one goes on from the point
 * that it reached. Wide data have only the leading one.
 */
#include "methods/estimate/fast_route.h"

#include "methods/eigen/dense.h"
#include "methods/eigen/leading_subspace.h"
#include "methods/estimate/full_objective.h"
#include "methods/estimate/leading_objective.h"
#include "methods/estimate/residuals.h"
#include "methods/estimate/symmetry.h"
#include "methods/optimise/projected_newton.h"
#include "methods/sample/packed_product.h"
#include "support/linalg.h"

/* Above this order, BLAS's threads make up for its repacking S in every product. */
enum { LARGEST_PACKED_ORDER = 600 };

/* A quasi-Newton step can understate the error, so it must be a fifth of what Newton's must. */
static const double QUASI_NEWTON_ACCURACY = 2e-7;

/* The leading criterion's rounding error, for each variable, past which it is not trusted. */
static const double MOST_NOISE = 1e-11;

/* A last eigenvalue below this is a factor that is all but empty, where the criterion has a kink in
 * its curvature, and no gap parts it from the rest.
 */
static const double WEAKEST_FACTOR = 1.01;

/* The relative error allowed in an eigenvalue, far below the four digits that are printed. */
static const double EIGENVALUE_ACCURACY = 1e-6;

/* These cost about as much as a few iterations on the full objective. Empirical. */
static isize most_leading_evaluations(isize p) {
    return 60 + p / 4;
}

void g03_standard_start(const g03_correlation *correlation, isize k, double *psi) {
    for (isize i = 0; i < correlation->p; i++)
        psi[i] = (1 - (double)k / (double)(2 * correlation->p)) * correlation->partial[i];
}

/* The lower triangle of A = Psi^-1/2 S Psi^-1/2, with its k leading eigenvalues made zero: they may
 * be 1e16, and would swamp the rest. That is the weighted residual plus I - V V'.
 */
static matrix deflated(g03_workspace *ws, matrix s, const double *leading,
                       const g03_solution *solution) {
    isize p = s.rows;
    matrix a = g03_graded_residuals(ws, s, solution), v = g03_clone(ws, solution->loadings);
    double *weight = g03_vector(ws, p);
    for (isize i = 0; i < p; i++)
        weight[i] = 1 / sqrt(solution->psi[i]);
    for (isize j = 0; j < p; j++) {
        for (isize i = j; i < p; i++)
            column(a, j)[i] *= weight[i] * weight[j];
        AT(a, j, j) += 1;
    }
    g03_scale_rows(weight, v, v);
    for (isize n = 0; n < v.cols; n++)
        scale_vector(p, 1 / sqrt(leading[n] - 1), column(v, n));
    g03_multiply_lower(ws, -1, v, transposed(v), 1, a);
    return a;
}

/* All the eigenvalues of A. False if they show that the k in `leading` were not the largest, or if
 * rounding has swamped the smallest.
 */
static bool whole_spectrum(g03_workspace *ws, matrix s, const double *leading,
                           g03_solution *solution) {
    isize p = s.rows, k = solution->loadings.cols;
    double *rest = g03_vector(ws, p), *values = solution->eigenvalues;
    g03_eigenvalues(ws, deflated(ws, s, leading, solution), rest);
    for (isize n = 0; n < p; n++)
        values[n] = n < k ? leading[n] : smaller(values[n - 1], rest[p - 1 - (n - k)]);
    double error = larger(ROUNDOFF * rest[p - 1], g03_largest_size(as_column(rest, k)));
    return rest[p - 1] <= leading[k - 1] * (1 + EIGENVALUE_ACCURACY) &&
           error < EIGENVALUE_ACCURACY * rest[k];
}

static isize count_at_bound(isize p, const double *psi, const g03_settings *settings) {
    isize count = 0;
    for (isize i = 0; i < p; i++)
        count += g03_is_at_bound(psi[i], g03_lower_bound(settings, i));
    return count;
}

/* Whether the leading objective's stationary point is a minimum, as far as it can tell. GLS's
 * corner and a saddle both need the full one.
 */
static bool is_sure(const g03_objective *f, const g03_settings *settings,
                    const g03_solution *solution) {
    if (solution->status != G03_CONVERGED || f->noise > MOST_NOISE * (double)f->p)
        return false;
    if (f->value <= f->noise) /* an exact fit */
        return true;
    return count_at_bound(f->p, solution->psi, settings) <= f->k &&
           !g03_may_be_symmetric(f, settings);
}

static g03_objective *descend(g03_workspace *ws, const g03_correlation *correlation,
                              g03_criterion criterion, const g03_settings *settings,
                              g03_solution *solution) {
    const matrix *directions = solution->has_directions ? &solution->directions : NULL;
    g03_objective *f = g03_leading_objective(ws, correlation, criterion, settings, directions);
    g03_projected_newton(f, settings, solution);
    solution->has_directions = solution->directions.data != NULL;
    if (solution->has_directions)
        g03_leading_directions(f, solution->directions);
    return f;
}

static void fit_wide_data(g03_workspace *ws, const g03_correlation *correlation,
                          g03_criterion criterion, g03_settings settings, g03_solution *solution) {
    g03_objective *f = descend(ws, correlation, criterion, &settings, solution);
    if (solution->status == G03_CONVERGED && g03_may_be_symmetric(f, &settings)) {
        g03_break_symmetry(f->p, solution->psi);
        /* A new objective: the old one would take this move for a secant, and step straight back.
         */
        f = descend(ws, correlation, criterion, &settings, solution);
    }
    if (!g03_leading_finish(f, g03_vector(ws, f->k)) && solution->status == G03_CONVERGED)
        solution->status = G03_NO_LOWER_POINT;
    g03_read_objective(f, solution);
}

/* False if the full objective must go on from solution->psi. */
static bool try_leading(g03_workspace *ws, const g03_correlation *correlation,
                        g03_criterion criterion, g03_settings settings, g03_solution *solution) {
    isize p = correlation->p, k = settings.k;
    if (settings.exploring || is_wide(correlation))
        settings.lower = larger(settings.lower, G03_LEADING_FLOOR);
    if (!settings.exploring)
        settings.accuracy = smaller(settings.accuracy, QUASI_NEWTON_ACCURACY);
    if (!is_wide(correlation))
        settings.max_evaluations = min_size(settings.max_evaluations, most_leading_evaluations(p));

    double *leading = g03_vector(ws, k);
    g03_mark mark = ws->top;
    g03_correlation packed = *correlation;
    if (p <= LARGEST_PACKED_ORDER)
        g03_pack_correlation(ws, &packed);
    if (settings.exploring) {
        g03_read_objective(descend(ws, &packed, criterion, &settings, solution), solution);
        return true;
    }
    if (is_wide(correlation)) {
        fit_wide_data(ws, correlation, criterion, settings, solution);
        return true;
    }
    g03_objective *f = descend(ws, &packed, criterion, &settings, solution);
    if (!is_sure(f, &settings, solution))
        return false;
    if (!g03_leading_finish(f, leading) || leading[k - 1] < WEAKEST_FACTOR)
        return false;
    g03_read_objective(f, solution);
    g03_release(ws, mark);
    return !solution->eigenvalues || whole_spectrum(ws, correlation->s, leading, solution);
}

void g03_take_fast_route(g03_workspace *ws, const g03_correlation *correlation,
                         g03_criterion criterion, const g03_settings *settings,
                         g03_solution *solution) {
    g03_mark mark = ws->top;
    isize p = correlation->p;
    bool large = p >= G03_SMALLEST_LARGE_ORDER && 2 * subspace_width(settings->k) <= p;
    bool done = (large || is_wide(correlation)) &&
                try_leading(ws, correlation, criterion, *settings, solution);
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
