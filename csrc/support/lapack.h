/* The only calls to BLAS and LAPACK. Methods use linalg.h, which documents these operations and
 * picks between them and the small-matrix kernels.
 */
#ifndef G03_LAPACK_H
#define G03_LAPACK_H

#include "support/workspace.h"

void g03_dgemm(double alpha, matrix a, matrix b, double beta, matrix c);
void g03_dsyrk(matrix a, double beta, matrix c);
bool g03_dpotrf(matrix a);
void g03_dtrtri(matrix lower);
void g03_dlauum(matrix lower);
void g03_dsyevd(g03_workspace *ws, matrix a, double *values, bool vectors);
bool g03_dsyevr(g03_workspace *ws, matrix a, double *values, matrix vectors);
void g03_dgesvd(g03_workspace *ws, matrix a, double *values, matrix vt);
void g03_dgeqrf(g03_workspace *ws, matrix a);

#endif
