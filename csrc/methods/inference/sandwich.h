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
#include "methods/inference/null_moments.h"

/* Replaces the lower triangle of a semidefinite matrix by a root. False unless it is finite. */
bool g03_semidefinite_root(matrix covariance);

typedef struct {
    matrix root;
    matrix residuals; /* S - Sigma, p x p; its data is NULL unless the root has those rows */
    g03_null_moments moments;
    matrix covariance; /* the lower triangle, for g03_change_estimates's values; data may be NULL */
} g03_sandwich;

/* Adds what these columns of the root give. A NULL fit is that of uncorrelated variables. */
void g03_add_to_sandwich(g03_workspace *ws, const g03_linearised *fit, isize first, isize count,
                         g03_sandwich *sums);

#endif
