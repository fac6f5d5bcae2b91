/* Factor scores from the values that each row has. */
#ifndef G03_PARTIAL_SCORES_H
#define G03_PARTIAL_SCORES_H

#include "support/workspace.h"

/* A column of z is a standardised row with NaN for its gaps, and that of `scores` is its scores on
 * the uncorrelated factors: by regression, or else Bartlett's. They are NaN if it has no value, or
 * for Bartlett's if its values do not determine them. An empty factor's score is 0.
 */
void g03_partial_scores(g03_workspace *ws, matrix loadings, const double *psi, bool regression,
                        matrix z, matrix scores);

#endif
