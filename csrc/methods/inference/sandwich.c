/* Each column of R is an independent error E in the correlations. In the terms of linearised.c, the
 * criterion at their sum, with random weights z, is z'U z, where
 *
 *     U_ab = tr(E_a Phi E'_b Phi) / 2.
 *
 * Since E has a zero diagonal, that is the product of column a with the part of Phi E'_b Phi that
 * is below the diagonal. So U is R' times a matrix of those parts. It is made a few columns at a
 * time, and only its two traces are kept.
 *
 * An error D in the log deviations adds D S + S D to the covariances. The model takes up D Sigma +
 * Sigma D by a change of scale, so E gains D (S - Sigma) + (S - Sigma) D. That vanishes as n grows
 * if the model holds, but where it fits badly it moves the statistic by a few parts in a hundred.
 */
#include "methods/inference/sandwich.h"

#include <float.h>

#include "support/linalg.h"

/* Each variance is raised by this share, which is more than a factorisation's rounding at any order
 * that fits in memory.
 */
static const double RIDGE = 1e-9;

bool g03_semidefinite_root(matrix covariance) {
    for (isize i = 0; i < covariance.rows; i++)
        AT(covariance, i, i) += RIDGE * AT(covariance, i, i) + DBL_MIN;
    return g03_cholesky(covariance);
}

static void unpack(const double *pairs, matrix e) {
    for (isize j = 0; j < e.cols; j++) {
        for (isize i = 0; i < j; i++)
            AT(e, i, j) = AT(e, j, i) = *pairs++;
        AT(e, j, j) = 0;
    }
}

static void pack(matrix e, double *pairs) {
    for (isize j = 1; j < e.cols; pairs += j++)
        copy_vector(j, column(e, j), pairs);
}

static void add_rescaled_residuals(const double *in_deviations, matrix residuals, matrix e) {
    for (isize j = 0; j < e.cols; j++)
        for (isize i = 0; i < e.rows; i++)
            AT(e, i, j) += (in_deviations[i] + in_deviations[j]) * AT(residuals, i, j);
}

/* Replaces E by Phi E' Phi, and writes the change in the estimates. */
static void refit(g03_workspace *ws, const g03_linearised *fit, matrix e, double *change) {
    g03_mark mark = ws->top;
    isize p = fit->h.rows, k = fit->h.cols;
    matrix e_phi = g03_product(ws, e, fit->phi);
    g03_projected_error error = {g03_product(ws, e, fit->h), g03_vector(ws, p)};
    for (isize j = 0; j < p; j++)
        error.diagonal[j] = dot(p, column(fit->phi, j), column(e_phi, j));
    g03_change_estimates(ws, fit, error, change);
    g03_add_scaled_rows(-1, change + p * k, fit->phi, e_phi);
    g03_multiply(ws, 1, fit->phi, e_phi, 0, e);
    g03_release(ws, mark);
}

void g03_add_to_sandwich(g03_workspace *ws, const g03_linearised *fit, isize first, isize count,
                         g03_sandwich *sums) {
    g03_mark mark = ws->top;
    matrix root = sums->root, residuals = sums->residuals;
    isize p = residuals.rows, pairs = p * (p - 1) / 2;
    matrix e = g03_matrix(ws, p, p), left = g03_matrix(ws, root.rows, count);
    matrix changes = g03_matrix(ws, sums->covariance.rows, count);
    for (isize m = 0; m < count; m++) {
        unpack(column(root, first + m), e);
        if (residuals.data)
            add_rescaled_residuals(column(root, first + m) + pairs, residuals, e);
        if (fit)
            refit(ws, fit, e, column(changes, m));
        pack(e, column(left, m));
        for (isize j = 0; j < p && residuals.data; j++)
            AT(left, pairs + j, m) = dot(p, column(residuals, j), column(e, j));
        g03_poll(ws);
    }
    if (sums->covariance.data)
        g03_gram(ws, changes, 1, sums->covariance);
    matrix u = g03_product(ws, transposed(columns(root, first, root.cols - first)), left);
    for (isize m = 0; m < count; m++) {
        const double *below = column(u, m) + m + 1;
        sums->moments.trace += AT(u, m, m);
        sums->moments.trace_of_square +=
            square(AT(u, m, m)) + 2 * dot(u.rows - m - 1, below, below);
    }
    g03_release(ws, mark);
}
