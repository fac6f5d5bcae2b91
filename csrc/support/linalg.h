/* Dense linear algebra for the methods. Small sizes go to the kernels, and large ones to LAPACK.
 *
 * A matrix that is written has row_step = 1, unless it says otherwise. A symmetric matrix is read
 * from its lower triangle.
 */
#ifndef G03_LINALG_H
#define G03_LINALG_H

#include "support/kernels/kernels.h"
#include "support/workspace.h"

/* The largest order that dsyrk, dpotrf and dlauum are given. Only tests/hooks can change it. */
extern isize g03_widest_panel;

static inline double dot(isize n, const double *x, const double *y) {
    return g03_kernels->dot(n, x, y);
}

/* y += alpha x */
static inline void axpy(isize n, double alpha, const double *x, double *y) {
    g03_kernels->axpy(n, alpha, x, y);
}

/* sum += alpha x y, elementwise */
static inline void add_product(isize n, double alpha, const double *x, const double *y,
                               double *sum) {
    g03_kernels->add_product(n, alpha, x, y, sum);
}

static inline void copy_vector(isize n, const double *from, double *to) {
    for (isize i = 0; i < n; i++)
        to[i] = from[i];
}

static inline void scale_vector(isize n, double factor, double *x) {
    for (isize i = 0; i < n; i++)
        x[i] *= factor;
}

/* Zeros, in storage that goes on to a whole number of the widest vectors down, and of fours across.
 */
matrix g03_padded(g03_workspace *ws, isize rows, isize cols);

const isize *g03_all_columns(g03_workspace *ws, isize p);             /* 0 to p - 1 */
void g03_order_descending(isize n, const double *keys, isize *order); /* stable */

/* These take any strides. */
void g03_fill(matrix a, double value);
void g03_set_identity(matrix a);
void g03_divide(matrix a, double divisor); /* leaves A as it is if the divisor is 0 */
void g03_copy(matrix from, matrix to);
matrix g03_clone(g03_workspace *ws, matrix a);
matrix g03_submatrix(g03_workspace *ws, matrix s, const isize *row, isize rows, const isize *col,
                     isize cols);
double g03_largest_size(matrix a); /* max |a_ij| */
double g03_norm(matrix a);         /* Frobenius's, without overflow */
double g03_row_squares(matrix a, isize i);
bool g03_all_finite(matrix a, isize where[2]); /* if not, `where` is the first row and column */
void g03_mirror_lower(matrix a);
void g03_reverse_columns(matrix a);

/* (x, y) = (c x + s y, c y - s x) for those two columns. */
void g03_rotate_columns(matrix a, isize first, isize second, double cosine, double sine);
void g03_scale_rows(const double *factors, matrix from, matrix to);
void g03_scale_columns(const double *factors, matrix from, matrix to);
/* to += alpha diag(factors) from */
void g03_add_scaled_rows(double alpha, const double *factors, matrix from, matrix to);
double *g03_row_products(g03_workspace *ws, matrix a, matrix b); /* the diagonal of A B' */

/* C = alpha A B + beta C. A and B are contiguous in one direction or the other. */
void g03_multiply(g03_workspace *ws, double alpha, matrix a, matrix b, double beta, matrix c);
matrix g03_product(g03_workspace *ws, matrix a, matrix b);
/* Takes out of x its part along the orthonormal columns of `basis`. */
void g03_project_out(g03_workspace *ws, matrix basis, matrix x);
/* The lower triangle alone of C = alpha A B + beta C. What is above the diagonal becomes
 * meaningless. */
void g03_multiply_lower(g03_workspace *ws, double alpha, matrix a, matrix b, double beta, matrix c);
/* The lower triangle of C = A A' + beta C, likewise. */
void g03_gram(g03_workspace *ws, matrix a, double beta, matrix c);

/* A = L L', in place and with zeros above the diagonal. False unless A is positive definite. */
bool g03_cholesky(matrix a);
/* The same, and false too if a pivot L_jj^2 is below `least`, or below `share` of A_jj. */
bool g03_cholesky_with_floor(matrix a, double least, double share);
double g03_cholesky_log_det(matrix lower);
void g03_cholesky_solve(matrix lower, double *x);
void g03_back_substitute(matrix lower, double *x); /* x = L^-T x */
void g03_invert_lower(g03_workspace *ws, matrix lower);
/* These turn L, and L^-1, into both triangles of (L L')^-1. */
void g03_cholesky_inverse(g03_workspace *ws, matrix lower);
void g03_inverse_from_factor(g03_workspace *ws, matrix inverse_lower);

/* Replaces A by the R of A = Q R, with zeros below the diagonal. */
void g03_triangularise(g03_workspace *ws, matrix a);

#endif
