/* What the eigensolvers of every kernel set share. Only kernels.c includes this. */
#ifndef G03_TRIDIAGONAL_H
#define G03_TRIDIAGONAL_H

#include <math.h>

#include "support/kernels/kernels.h"

typedef struct {
    isize n;
    double *diagonal, *off; /* off[i] joins i and i + 1, so off[-1] and off[n - 1] are 0 */

    /* Set by bound_spectrum. */
    double *squares;  /* of off[i - 1], but never 0, which could make every later minor 0 */
    double low, high; /* Gershgorin's bounds */
    double norm;      /* the larger of their sizes */
} tridiagonal;

/* An eigenproblem that has been reduced, with what its solvers work in. */
typedef struct {
    tridiagonal t;
    matrix reflectors, q; /* q has no rows if no vectors are wanted */
    double *w, *spare;
} reduced;

static inline void bound_spectrum(tridiagonal *t) {
    double low = INFINITY, high = -INFINITY;
    for (isize i = 0; i < t->n; i++) {
        double radius = fabs(t->off[i - 1]) + fabs(t->off[i]);
        low = smaller(low, t->diagonal[i] - radius);
        high = larger(high, t->diagonal[i] + radius);
        t->squares[i] = square(t->off[i - 1]) + 1e-60;
    }
    t->low = low;
    t->high = high;
    t->norm = larger(-low, high);
}

#endif
