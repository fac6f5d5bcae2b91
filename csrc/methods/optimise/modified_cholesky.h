/* Gill and Murray's (1974) factorisation L L' = H + E of a symmetric matrix, without pivoting.
 * E is diagonal, not negative, and zero if H is safely positive definite.
 */
#ifndef G03_MODIFIED_CHOLESKY_H
#define G03_MODIFIED_CHOLESKY_H

#include "support/workspace.h"

typedef struct {
    matrix lower;
    bool definite;      /* E is zero */
    isize most_curved;  /* the column with the most negative pivot, or -1 if none is negative */
    double least_pivot; /* as a share of its diagonal element; 0 unless E is zero */
} g03_modified_factor;

/* Reads the lower triangle of H. */
g03_modified_factor g03_modified_cholesky(g03_workspace *ws, matrix h);

/* A direction of length 1 with x'Hx < 0. Needs a negative pivot. */
void g03_negative_curvature(g03_modified_factor factor, double *x);

#endif
