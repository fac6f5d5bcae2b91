/* The test of fit and the covariance of the estimates, for correlations of any kind.
 *
 * All that is needed of the data is a root R, for which R R' is the covariance matrix of the
 * correlations. It has a row for each pair, as in methods/sample/influence.h. The people's weighted
 * influences are one such root. Where people outnumber pairs, a Cholesky factor is a smaller one.
 *
 * For ML it may have p rows more, for the logarithms of the standard deviations. The weights of the
 * test are then those of the covariances, as in Mplus's and lavaan's MLMV.
 */
#ifndef G03_SANDWICH_H
#define G03_SANDWICH_H

#include "methods/inference/linearised.h"

/* Replaces the lower triangle of a semidefinite matrix by a root. False unless it is finite. */
bool g03_semidefinite_root(matrix covariance);

/* Where the model holds, the criterion is a sum of squared standard normals, each times an
 * eigenvalue of a matrix U. These are tr U and tr U^2: its mean, and half its variance.
 */
typedef struct {
    double trace, trace_of_square;
} g03_null_moments;

typedef struct {
    matrix root;
    matrix residuals; /* S - Sigma, p x p; its data is NULL unless the root has those rows */
    g03_null_moments moments;
    matrix covariance; /* the lower triangle, for g03_change_estimates's values; data may be NULL */
} g03_sandwich;

/* Adds what these columns of the root give. A NULL fit is that of uncorrelated variables. */
void g03_add_to_sandwich(g03_workspace *ws, const g03_linearised *fit, isize first, isize count,
                         g03_sandwich *sums);

/* The criterion, given the mean and variance of a chi-square (Asparouhov and Muthen 2010). */
double g03_scaled_and_shifted(double criterion, g03_null_moments moments, double df);

#endif
