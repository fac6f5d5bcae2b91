/* Telling a result from its rounding error. */
#ifndef G03_ROUNDING_H
#define G03_ROUNDING_H

#include <math.h>

#include "support/workspace.h"

/* The error of a sum of n computed terms, relative to the sum of their sizes. Errors of either sign
 * grow as the root of n. The 16 is empirical, and allows for the errors in the terms themselves.
 */
static inline double g03_rounding_of_sum(isize n) {
    return 16 * ROUNDOFF * sqrt((double)n);
}

/* What is taken for the rounding error in a result of a decomposition, as a share of the result's
 * natural size: 256 roundings. Empirical, from rotations and components that have exact zeros.
 */
static const double G03_NOISE = 256 * ROUNDOFF;

/* G03_NOISE, for a rotation of A. But less if the columns of A are on very different scales: a tiny
 * element then takes a large column to a small one, and is no noise.
 */
double g03_noise_in_rotating(matrix a);

/* A zero that has come out as rounding error would print with a sign, and in X04CAF with digits,
 * that differ between processors. These make it +0.
 */
static inline double g03_unless_noise(double x, double noise) {
    return fabs(x) < noise ? 0 : x;
}

void g03_clear_noise(matrix a, double noise);

/* For cosines, such as the elements of an orthogonal matrix. None is left above 1 in size, either,
 * which would change X04CAF's format.
 */
void g03_clear_cosines(matrix a, double noise);

/* A B, for a B whose errors are `noise` times the size of each column, but whose zeros are exact.
 * So an element of A that no other is added to is kept, however small.
 */
matrix g03_product_without_noise(g03_workspace *ws, matrix a, matrix b, double noise);

#endif
