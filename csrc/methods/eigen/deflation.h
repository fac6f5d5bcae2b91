/* The lowest eigenpairs of a tridiagonal matrix T that is positive semidefinite but for rounding.
 * Each costs O(n), and a rotation of the basis.
 */
#ifndef G03_DEFLATION_H
#define G03_DEFLATION_H

#include "support/kernels/kernels.h"

typedef struct {
    isize count; /* of the eigenvalues taken out, or -1 if the iteration failed */
    double norm; /* a bound on the largest */
} g03_deflation;

/* Takes out the lowest eigenvalues, while they are below `limit` and at `most` so many. T becomes
 * Q'T Q, which ends with them, the lowest last, each joined to nothing. Z, from g03_padded, becomes
 * Z Q.
 *
 * `lowest`, from g03_padded, has guesses at them or else NaN, which change only the time and the
 * rounding. It receives them, and then the next eigenvalue, or infinity if there is none.
 */
g03_deflation g03_deflate_lowest(g03_tridiagonal t, isize most, double limit, double *lowest,
                                 matrix z);

#endif
