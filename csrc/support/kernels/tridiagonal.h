/* What the eigensolvers of every kernel set share. Only kernels.c includes this. */
#ifndef G03_TRIDIAGONAL_H
#define G03_TRIDIAGONAL_H

#include <math.h>

#include "support/kernels/kernels.h"

/* The matrix is scaled so that its largest element is near 1. The next three are relative to that:
 * each is far below the square of a rounding error, and so changes no result.
 */

/* A column whose squares sum to less is taken as clear, since its reflector could overflow. */
static const double NEGLIGIBLE_COLUMN = 1e-200;

/* A plane rotation divides by a sum of two squares, and below this that could overflow. */
static const double NEGLIGIBLE_ROTATION = 1e-280;

/* Added to each squared off-diagonal element, which it moves by 1e-30 at most. */
static const double LEAST_SQUARE = 1e-60;

/* No matrix is scaled up from less than this, so that the factor is finite. */
static const double LEAST_SCALE = 1e-300;

/* An off-diagonal element this small beside the norm is no more than the reduction's own error. */
static const double DEFLATION = 4 * ROUNDOFF;

/* For each eigenvalue: the limit in LAPACK's dsteqr. Two or three are usual. */
enum { MOST_QR_STEPS = 30 };

/* The leading minors are rescaled after so many. If each is 1e-6 of the last they fall to 1e-96,
 * which Halley's step can still square.
 */
enum { MINORS_IN_RANGE = 16 };

/* Empirical: below this order, as with fewer than four lanes, QR measured faster than the lanes. */
enum { SMALLEST_ORDER_IN_LANES = 7 };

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

/* The eigenvalue of the 2 x 2 block that ends at `last` which is nearer to its last element. */
static inline double wilkinson_shift(const double *diagonal, const double *off, isize last) {
    double gap = (diagonal[last - 1] - diagonal[last]) / 2, corner = square(off[last - 1]);
    return diagonal[last] - corner / (gap + copysign(sqrt(gap * gap + corner), gap));
}

static inline void bound_spectrum(tridiagonal *t) {
    double low = INFINITY, high = -INFINITY;
    for (isize i = 0; i < t->n; i++) {
        double radius = fabs(t->off[i - 1]) + fabs(t->off[i]);
        low = smaller(low, t->diagonal[i] - radius);
        high = larger(high, t->diagonal[i] + radius);
        t->squares[i] = square(t->off[i - 1]) + LEAST_SQUARE;
    }
    t->low = low;
    t->high = high;
    t->norm = larger(-low, high);
}

#endif
