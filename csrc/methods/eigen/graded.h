/* Eigenpairs of a positive semidefinite matrix whose diagonal may span many orders of magnitude. */
#ifndef G03_GRADED_EIGEN_H
#define G03_GRADED_EIGEN_H

#include "support/workspace.h"

/* Descending values, and their vectors. Destroys A, whose lower triangle is read.
 *
 * Returns the size of which the small values' errors are a rounding error. An ordinary solver's is
 * that of the largest value.
 */
double g03_graded_eigen(g03_workspace *ws, matrix a, double *values, matrix vectors);

#endif
