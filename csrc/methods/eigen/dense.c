#include "methods/eigen/dense.h"

#include "support/lapack.h"
#include "support/linalg.h"

/* Up to this order the kernels measured faster than dsyevd, where vectors are wanted. */
enum { SMALL_WITH_VECTORS = 128 };

static void decompose(g03_workspace *ws, matrix a, double *values, bool vectors) {
    isize n = a.rows;
    if (n > (vectors ? SMALL_WITH_VECTORS : G03_LARGEST_EIGEN_ORDER)) {
        g03_dsyevd(ws, a, values, vectors);
    } else if (n > 0) {
        g03_mark mark = ws->top;
        double *work = g03_matrix(ws, g03_eigen_work(n, vectors), 1).data;
        if (!g03_kernels->eigen(a, values, vectors, work))
            g03_abandon(ws, G03_DECOMPOSITION_FAILED);
        g03_release(ws, mark);
    }
}

void g03_eigen(g03_workspace *ws, matrix a, double *values) {
    decompose(ws, a, values, true);
}

void g03_eigenvalues(g03_workspace *ws, matrix a, double *values) {
    decompose(ws, a, values, false);
}

void g03_tridiagonal_eigenvalues(g03_workspace *ws, g03_tridiagonal t, double *values) {
    g03_mark mark = ws->top;
    matrix a = column_major(g03_vector(ws, t.n * t.n), t.n, t.n);
    for (isize j = 0; j < t.n; j++) {
        AT(a, j, j) = t.diagonal[j];
        if (j > 0)
            AT(a, j, j - 1) = t.off[j - 1];
    }
    g03_eigenvalues(ws, a, values);
    g03_release(ws, mark);
}

/* Where eigenvalues are tied, dsyevr's bisection may find fewer than were asked for. A is then put
 * back from the upper triangle, which dsyevr leaves alone, and so no copy of it is needed.
 */
static bool try_top_eigen(g03_workspace *ws, matrix a, double *ascending, matrix vectors) {
    matrix diagonal = {a.data, a.rows, 1, a.col_step + 1, 1}, kept = g03_clone(ws, diagonal);
    g03_mirror_lower(a);
    if (g03_dsyevr(ws, a, ascending, vectors))
        return true;
    g03_mirror_lower(transposed(a));
    g03_copy(kept, diagonal);
    return false;
}

void g03_top_eigen(g03_workspace *ws, matrix a, double *values, matrix vectors) {
    g03_mark mark = ws->top;
    isize n = a.rows, count = vectors.cols;
    double *ascending = g03_vector(ws, n);
    bool few = n > SMALL_WITH_VECTORS && 4 * count < n;
    if (!few || !try_top_eigen(ws, a, ascending, vectors)) {
        g03_eigen(ws, a, ascending);
        g03_copy(columns(a, n - count, count), vectors);
        ascending += n - count;
    }
    g03_reverse_columns(vectors);
    for (isize j = 0; j < count; j++)
        values[j] = ascending[count - 1 - j];
    g03_release(ws, mark);
}

void g03_svd(g03_workspace *ws, matrix a, double *values, matrix vt) {
    isize where[2];
    if (!g03_all_finite(a, where)) /* on which LAPACK may loop for ever */
        g03_abandon(ws, G03_DECOMPOSITION_FAILED);
    g03_dgesvd(ws, a, values, vt);
}

double g03_polar(g03_workspace *ws, matrix a) {
    g03_mark mark = ws->top;
    matrix u = g03_clone(ws, a), vt = g03_matrix(ws, a.cols, a.cols);
    double *values = g03_vector(ws, a.cols), sum = 0;
    g03_svd(ws, u, values, vt);
    g03_multiply(ws, 1, u, vt, 0, a);
    for (isize j = 0; j < a.cols; j++)
        sum += values[j];
    g03_release(ws, mark);
    return sum;
}
