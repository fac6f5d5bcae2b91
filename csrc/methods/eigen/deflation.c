/* A QR step that is shifted by an eigenvalue brings it to the end of its block, and cuts it off.
 * Rounding can spoil that where the eigenvector is tiny at that end, and the step is then repeated.
 *
 * The shift is the lowest root of p(x) = det(T - x I). A good guess at it needs only polishing.
 * Without one, since all n roots are real, Laguerre's step,
 *
 *     x += n p / (-p' + sqrt((n - 1) ((n - 1) p'^2 - n p p''))),
 *
 * rises to it from any point below, cubically and without passing it.
 */
#include "methods/eigen/deflation.h"

#include <math.h>

/* Beside the norm, this is about the error of the reduction to T. An off-diagonal element below it
 * counts as zero, and eigenvalues within it of each other may come out in either order.
 */
static const double NEGLIGIBLE = 32 * ROUNDOFF;

enum {
    MOST_LAGUERRE_STEPS = 64, /* a simple root takes about 4, and one that is repeated dozens */
    MOST_QR_STEPS = 6         /* for each eigenvalue; 1 or 2 are usual */
};

/* x is below every eigenvalue. A step leaves an error under its own length times the square of the
 * share by which it passes Newton's step.
 */
static double lowest_eigenvalue(g03_tridiagonal t, double x, double error) {
    double n = (double)t.n;
    for (int steps = 0; steps < MOST_LAGUERRE_STEPS; steps++) {
        g03_characteristic p = g03_kernels->characteristic(t, x);
        double spread = (n - 1) * square(p.slope) - 2 * n * p.value * p.bend;
        double step = n * p.value / (p.slope + sqrt(larger((n - 1) * spread, 0)));
        if (!(step > 0 && p.slope > 0)) /* x is at the root, or among several that all but tie */
            return x;
        x += step;
        if (step < error || step * square(step * p.slope - p.value) < error * square(p.value))
            return x;
    }
    return NAN;
}

/* Cuts T where it is all but cut. Returns a row that is an eigenvalue up to `value`, or else -1. */
static isize find_alone(g03_tridiagonal t, double value, double negligible) {
    for (isize i = t.n - 1; i >= 0; i--)
        if (fabs(t.off[i - 1]) <= negligible) {
            t.off[i - 1] = 0;
            if (t.off[i] == 0 && t.diagonal[i] <= value + negligible)
                return i;
        }
    return -1;
}

/* Which block has the eigenvalue is not known, and a step does no harm to the others. */
static void step_every_block(g03_tridiagonal t, double shift, matrix z) {
    for (isize first = 0, last; first < t.n; first = last + 1) {
        for (last = first; t.off[last] != 0;)
            last++;
        if (last > first)
            g03_kernels->qr_step(t, first, last, shift, z);
    }
}

/* Brings the eigenvalue to the last row. False if it will not come apart. */
static bool isolate(g03_tridiagonal t, double eigenvalue, double negligible, matrix z) {
    isize row = find_alone(t, eigenvalue, negligible);
    for (int steps = 0; row < 0; steps++) {
        if (steps == MOST_QR_STEPS)
            return false;
        step_every_block(t, eigenvalue, z);
        row = find_alone(t, eigenvalue, negligible);
    }
    for (; row < t.n - 1; row++) {
        swap(&t.diagonal[row], &t.diagonal[row + 1]);
        swap(&t.off[row], &t.off[row + 1]);
        for (isize i = 0; i < z.rows; i++)
            swap(column(z, row) + i, column(z, row + 1) + i);
    }
    return true;
}

static double gershgorin_bound(g03_tridiagonal t) {
    double bound = 0;
    for (isize i = 0; i < t.n; i++)
        bound = larger(bound, fabs(t.off[i - 1]) + fabs(t.diagonal[i]) + fabs(t.off[i]));
    return bound;
}

g03_deflation g03_deflate_lowest(g03_tridiagonal t, isize most, double limit, double *lowest,
                                 matrix z) {
    double norm = gershgorin_bound(t), negligible = NEGLIGIBLE * norm, floor = -negligible / 2;
    g03_kernels->polish(t, norm, negligible / 4, min_size(most + 1, t.n), lowest);
    isize count = 0;
    for (; t.n > 0; t.n--, count++) {
        if (isnan(lowest[count]))
            lowest[count] = lowest_eigenvalue(t, floor, negligible / 8);
        double eigenvalue = lowest[count];
        if (isnan(eigenvalue))
            return (g03_deflation){.count = -1};
        if (count == most || eigenvalue >= limit)
            return (g03_deflation){count, norm};
        if (!isolate(t, eigenvalue, negligible, z))
            return (g03_deflation){.count = -1};
        lowest[count] = t.diagonal[t.n - 1];
        floor = eigenvalue - negligible / 2;
    }
    lowest[count] = INFINITY;
    return (g03_deflation){count, norm};
}
