/* Hendrickson and White (1964). The target is P = sign(X) |X|^power, and W = X^+ P is its
 * regression on X. The factors of the pattern X W have the covariances (W'W)^-1, so
 * Q = W diag((W'W)^-1)^1/2 gives them variances of 1.
 */
#include "methods/rotation/promax.h"

#include <math.h>

#include "methods/eigen/dense.h"
#include "methods/rotation/axes.h"
#include "support/linalg.h"

/* Writes the pseudo-inverse of A, and destroys A. False if its columns are dependent. */
static bool pseudo_inverse(g03_workspace *ws, matrix a, matrix inverse) {
    matrix vt = g03_matrix(ws, a.cols, a.cols);
    double *sigma = g03_vector(ws, a.cols);
    g03_svd(ws, a, sigma, vt);
    /* The usual test of rank: an SVD's error is a few roundings of the norm for each row. */
    if (!(sigma[a.cols - 1] > 4 * (double)a.rows * ROUNDOFF * sigma[0]))
        return false;
    for (isize j = 0; j < a.cols; j++)
        g03_divide(columns(a, j, 1), sigma[j]);
    g03_multiply(ws, 1, transposed(vt), transposed(a), 0, inverse);
    return true;
}

static bool transform(g03_workspace *ws, matrix x, double power, bool normalise, matrix q,
                      matrix correlations) {
    isize k = x.cols;
    /* Neither the size of X nor that of a column of the target changes Q. */
    x = g03_clone(ws, x);
    g03_divide(x, g03_largest_size(x));
    matrix target = g03_clone(ws, x), regression = g03_matrix(ws, k, x.rows);
    if (normalise)
        g03_normalise_rows(target);
    for (isize j = 0; j < k; j++)
        g03_divide(columns(target, j, 1), g03_largest_size(columns(target, j, 1)));
    for (isize i = 0; i < x.rows * k; i++)
        target.data[i] = copysign(pow(fabs(target.data[i]), power), target.data[i]);

    matrix inverse = g03_matrix(ws, k, k);
    if (!pseudo_inverse(ws, x, regression))
        return false;
    g03_multiply(ws, 1, regression, target, 0, q);
    if (!pseudo_inverse(ws, g03_clone(ws, q), inverse))
        return false;
    /* Factors of unit variance are rows of Q^-1 of unit length. */
    for (isize j = 0; j < k; j++)
        scale_vector(k, g03_norm(row_of(inverse, j)), column(q, j));
    g03_normalise_rows(inverse);
    g03_gram(ws, inverse, 0, correlations);
    g03_mirror_lower(correlations);
    for (isize j = 0; j < k; j++)
        AT(correlations, j, j) = 1;
    return true;
}

bool g03_promax(g03_workspace *ws, matrix x, double power, bool normalise, matrix q,
                matrix correlations) {
    g03_mark mark = ws->top;
    bool full_rank = transform(ws, x, power, normalise, q, correlations);
    g03_release(ws, mark);
    return full_rank;
}
