/* cov(psi_g, psi_h) = 2 psi_g psi_h (Phi^-1)_gh / (n - 1), where Phi is the elementwise square of
 * the projector Xi onto the complement of Psi^-1/2 Lambda. The paper's equation is for the square
 * root of psi, which is where its factor of 1/2 becomes 2.
 */
#include "methods/inference/psi_covariance.h"

#include <math.h>

#include "methods/eigen/dense.h"
#include "methods/estimate/solution.h"
#include "support/linalg.h"

/* An eigenvalue of Phi, scaled to a unit diagonal, that a converged fit cannot tell from zero. */
static const double SINGULAR = 1e-10;
/* A singular value of Psi^-1/2 Lambda is the root of an eigenvalue less 1. Below this, that
 * eigenvalue is within 1e-12 of 1, and its factor counts as empty.
 */
static const double EMPTY_FACTOR = 1e-6;
/* Xi_ii is zero for a variable that has a factor to itself, and its psi is then not identified. It
 * is of the order of psi_i otherwise, and is computed as 1 less a sum of squares. So it counts as
 * zero below a share of psi_i, or within some 1,000 roundings. Both figures are empirical.
 */
static const double LEAST_SHARE_OF_PSI = 1e-8, LEAST_DIAGONAL = 1e-13;

/* The lower triangle of Xi. False if a factor is empty, which leaves no psi identified. */
static bool form_projector(g03_workspace *ws, matrix loadings, const double *psi, matrix xi) {
    matrix basis = g03_clone(ws, loadings);
    double *sigma = g03_vector(ws, basis.cols);
    for (isize i = 0; i < basis.rows; i++)
        g03_divide(row_of(basis, i), sqrt(psi[i]));
    g03_svd(ws, basis, sigma, (matrix){0});
    g03_set_identity(xi);
    g03_multiply_lower(ws, -1, basis, transposed(basis), 1, xi);
    return sigma[basis.cols - 1] > EMPTY_FACTOR;
}

static bool invert_definite(g03_workspace *ws, matrix a) {
    if (!g03_cholesky(a))
        return false;
    g03_cholesky_inverse(ws, a);
    return g03_largest_size(a) * SINGULAR * (double)a.rows < 1;
}

/* The pseudo-inverse, with NaN on the diagonal for each variable that the null space involves. */
static void invert_semidefinite(g03_workspace *ws, matrix a, matrix inverse) {
    isize n = a.rows, nullity = 0;
    double *values = g03_vector(ws, n);
    g03_eigen(ws, a, values);
    while (values[nullity] < SINGULAR)
        nullity++;
    for (isize j = nullity; j < n; j++)
        scale_vector(n, 1 / sqrt(values[j]), column(a, j));
    g03_gram(ws, columns(a, nullity, n - nullity), 0, inverse);
    g03_mirror_lower(inverse);
    for (isize i = 0; i < n; i++)
        if (g03_row_squares(columns(a, 0, nullity), i) > SINGULAR)
            AT(inverse, i, i) = NAN;
}

g03_covariance_gaps g03_psi_covariance(g03_workspace *ws, matrix loadings, const double *psi,
                                       const double *lower, double n, matrix covariance) {
    g03_mark mark = ws->top;
    isize p = loadings.rows, count = 0, *index = g03_zeroed(ws, p, sizeof(isize));
    g03_covariance_gaps gaps = {0, 0};
    matrix xi = covariance;
    bool full_rank = form_projector(ws, loadings, psi, xi);
    double *scale = g03_vector(ws, p);
    for (isize i = 0; i < p; i++) {
        if (g03_is_at_bound(psi[i], lower[i])) {
            gaps.at_bound++;
        } else if (full_rank &&
                   AT(xi, i, i) > larger(LEAST_SHARE_OF_PSI * psi[i], LEAST_DIAGONAL)) {
            scale[count] = 1 / AT(xi, i, i);
            index[count++] = i;
        }
    }

    matrix phi = g03_matrix(ws, count, count);
    for (isize j = 0; j < count; j++)
        for (isize i = j; i < count; i++)
            AT(phi, i, j) = AT(phi, j, i) =
                square(AT(xi, index[i], index[j])) * scale[i] * scale[j];
    matrix inverse = g03_clone(ws, phi);
    if (count > 0 && !invert_definite(ws, inverse))
        invert_semidefinite(ws, phi, inverse);

    g03_fill(covariance, NAN);
    gaps.unidentified = p - gaps.at_bound;
    for (isize i = 0; i < count; i++) {
        bool identified = !isnan(AT(inverse, i, i));
        scale[i] *= identified ? psi[index[i]] * sqrt(2 / (n - 1)) : NAN;
        gaps.unidentified -= identified;
    }
    for (isize j = 0; j < count; j++)
        for (isize i = 0; i < count; i++)
            AT(covariance, index[i], index[j]) = AT(inverse, i, j) * (scale[i] * scale[j]);
    g03_release(ws, mark);
    return gaps;
}
