/* How much each row moves Pearson's correlations. */
#ifndef G03_INFLUENCE_H
#define G03_INFLUENCE_H

#include "support/workspace.h"

/* Element (i, j) of each describes variable i over the rows that have j too. */
typedef struct {
    matrix weights; /* their sum, which is the divisor of the deviations */
    matrix means, deviations, correlations;
} g03_pair_moments;

/* Column m of `influences` gets, for row m of x, the derivative of each correlation in that row's
 * weight. The pair i < j is at j (j - 1) / 2 + i. A gap is NaN, and its pairs get 0.
 */
void g03_pearson_influences(g03_workspace *ws, const g03_pair_moments *moments, matrix x,
                            matrix influences);

#endif
