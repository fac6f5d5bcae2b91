/* Orthogonal Procrustes rotation (Schoenemann 1966), with a dilation alpha.
 *
 * |Y - alpha X R|^2 = |Y|^2 - 2 alpha trace(R'M) + alpha^2 |X|^2, where M = X'Y = U D V'. The trace
 * is that of (V'R'U) D, which is greatest at R = U V', and then alpha = trace(D) / |X|^2.
 *
 * The columns U0 and V0 of the zeros in D may be paired in any way, as U0 Q V0' with Q orthogonal.
 * The Q that brings this nearest to some W solves the same problem, for M = U0' W V0.
 */
#include "methods/rotation/procrustes.h"

#include "methods/eigen/dense.h"
#include "methods/rotation/axes.h"
#include "support/linalg.h"
#include "support/random.h"
#include "support/rounding.h"

static isize count_above(isize n, const double *descending, double least) {
    isize count = 0;
    while (count < n && descending[count] > least)
        count++;
    return count;
}

/* That of X'Y. It is judged on columns of length 1, so that no column is lost for being small. */
static isize rank_of_product(g03_workspace *ws, matrix x, matrix y) {
    x = g03_clone(ws, x);
    y = g03_clone(ws, y);
    g03_normalise_rows(transposed(x));
    g03_normalise_rows(transposed(y));
    double *values = g03_vector(ws, x.cols);
    g03_svd(ws, g03_product(ws, transposed(x), y), values, (matrix){0});
    return count_above(x.cols, values, g03_rounding_of_sum(x.rows * x.cols));
}

/* Pairs the columns of U and V from `first` on, by W. Returns the first that W leaves open too. */
static isize pair_null_vectors(g03_workspace *ws, matrix w, isize first, matrix u, matrix vt) {
    isize k = u.cols, nullity = k - first;
    if (nullity == 0)
        return k;
    matrix u0 = columns(u, first, nullity), v0t = block(vt, first, 0, nullity, k);
    matrix left = g03_product(ws, transposed(u0), g03_product(ws, w, transposed(v0t)));
    matrix right = g03_matrix(ws, nullity, nullity);
    double *values = g03_vector(ws, nullity);
    g03_svd(ws, left, values, right);
    g03_copy(g03_product(ws, u0, left), u0);
    g03_copy(g03_product(ws, right, v0t), v0t);
    /* The null vectors have errors of their own, so half the digits are given up. */
    return first + count_above(nullity, values, sqrt(ROUNDOFF));
}

/* W is I, and then for any tie that is left, a fixed matrix with no symmetry. */
static void break_ties(g03_workspace *ws, isize rank, matrix u, matrix vt) {
    matrix w = g03_clone(ws, u);
    g03_set_identity(w);
    isize settled = pair_null_vectors(ws, w, rank, u, vt);
    g03_random stream = {0};
    fill_random(&stream, w);
    pair_null_vectors(ws, w, settled, u, vt);
}

double g03_procrustes(g03_workspace *ws, matrix x, matrix y, matrix rotation) {
    g03_mark mark = ws->top;
    /* At size 1, X'Y can neither overflow nor vanish. */
    double x_size = g03_largest_size(x), y_size = g03_largest_size(y);
    x = g03_clone(ws, x);
    y = g03_clone(ws, y);
    g03_divide(x, x_size);
    g03_divide(y, y_size);
    isize k = x.cols, rank = k;
    matrix u = g03_product(ws, transposed(x), y), vt = g03_matrix(ws, k, k);
    double *values = g03_vector(ws, k), trace = 0;
    g03_svd(ws, u, values, vt);
    /* No column is longer than the root of n, so a larger value cannot be taken for zero. */
    if (values[k - 1] <= (double)x.rows * g03_rounding_of_sum(x.rows * k)) {
        rank = rank_of_product(ws, x, y);
        break_ties(ws, rank, u, vt);
    }
    g03_multiply(ws, 1, u, vt, 0, rotation);
    for (isize j = 0; j < rank; j++)
        trace += values[j];
    double alpha = x_size > 0 ? trace / dot(x.rows * k, x.data, x.data) * (y_size / x_size) : 0;
    g03_release(ws, mark);
    return alpha;
}
