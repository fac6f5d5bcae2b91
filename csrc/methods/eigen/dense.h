/* Eigenproblems and the SVD of dense matrices. A symmetric matrix is read from its lower triangle.
 * A decomposition that fails abandons the call. Small eigenproblems go to support/kernels/eigen.h,
 * which describes its method, and the rest to LAPACK.
 */
#ifndef G03_DENSE_EIGEN_H
#define G03_DENSE_EIGEN_H

#include "support/kernels/kernels.h"
#include "support/workspace.h"

/* Ascending eigenvalues. The first replaces A by its eigenvectors, the second destroys it. */
void g03_eigen(g03_workspace *ws, matrix a, double *values);
void g03_eigenvalues(g03_workspace *ws, matrix a, double *values);
/* Likewise, up to the order G03_LARGEST_EIGEN_ORDER. */
void g03_tridiagonal_eigenvalues(g03_workspace *ws, g03_tridiagonal t, double *values);
/* The vectors.cols largest eigenpairs, in descending order. Destroys A. */
void g03_top_eigen(g03_workspace *ws, matrix a, double *values, matrix vectors);

/* A = U diag(values) V', descending, for rows >= cols. U replaces A. vt.data may be NULL. */
void g03_svd(g03_workspace *ws, matrix a, double *values, matrix vt);
/* Replaces square A by U V', the nearest orthogonal matrix. Returns the sum of singular values. */
double g03_polar(g03_workspace *ws, matrix a);

#endif
