/* Let B be the rows of A whose cells in column j of the target are given, and b those cells. With
 * the constraint on the axes ignored, column j of R minimises |B r - b|, so r = (B'B)^+ B'b. If b
 * is zero, or B has a null vector, the eigenvector of B'B's least eigenvalue is added to r.
 */
#include "methods/rotation/target.h"

#include <math.h>

#include "methods/eigen/dense.h"
#include "methods/rotation/axes.h"
#include "support/linalg.h"

/* A sum of squared loadings that a converged fit cannot tell from zero. Empirical. */
static const double NEGLIGIBLE = 1e-10;

bool g03_target_has_sign(matrix target, isize j) {
    for (isize i = 0; i < target.rows; i++)
        if (fabs(AT(target, i, j)) > 0)
            return true;
    return false;
}

/* The r that brings A r nearest to column j: by regression, or for zeros as a unit vector. */
static bool fit_column(g03_workspace *ws, matrix a, matrix target, isize j, double *r) {
    isize k = a.cols;
    matrix specified = g03_clone(ws, a);
    double *wanted = g03_vector(ws, a.rows), *values = g03_vector(ws, k);
    for (isize i = 0; i < a.rows; i++)
        if (isnan(AT(target, i, j)))
            g03_fill(row_of(specified, i), 0);
        else
            wanted[i] = AT(target, i, j);
    matrix vectors = g03_product(ws, transposed(specified), specified);
    matrix moments = g03_product(ws, transposed(specified), as_column(wanted, a.rows));
    g03_eigen(ws, vectors, values);
    g03_fill(as_column(r, k), 0);
    for (isize m = 0; m < k; m++)
        if (values[m] > NEGLIGIBLE)
            axpy(k, dot(k, column(vectors, m), moments.data) / values[m], column(vectors, m), r);
    if (dot(k, r, r) < NEGLIGIBLE || values[0] <= NEGLIGIBLE)
        axpy(k, 1, column(vectors, 0), r);
    return k == 1 || values[1] > NEGLIGIBLE;
}

bool g03_target_start(g03_workspace *ws, matrix a, matrix target, matrix t) {
    g03_mark mark = ws->top;
    bool is_determined = true;
    for (isize j = 0; j < a.cols && is_determined; j++) {
        is_determined = fit_column(ws, a, target, j, column(t, j));
        g03_release(ws, mark);
    }
    if (!is_determined)
        return false;
    /* T is R^-T with unit columns. If R is nearly singular, the nearest orthogonal matrix serves.
     */
    g03_normalise_rows(transposed(t));
    matrix axes = g03_clone(ws, t);
    if (g03_inverse_transpose(ws, t, axes))
        g03_copy(axes, t);
    else
        g03_polar(ws, t);
    g03_normalise_rows(transposed(t));
    g03_release(ws, mark);
    return true;
}
