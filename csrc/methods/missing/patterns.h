/* Rows with gaps, grouped by their pattern of gaps.
 *
 * A row x of weight w is held as a column, the record sqrt(w) (1, x), with NaN for each gap. The
 * normal likelihood sees only a pattern's sum of r r', so any records with that sum can stand in.
 * Records of one pattern must be neighbours to be treated together.
 */
#ifndef G03_PATTERNS_H
#define G03_PATTERNS_H

#include "support/workspace.h"

/* How many records, from `first` on, have its gaps. */
isize g03_pattern_length(matrix records, isize first);

/* Replaces each pattern's records by at most p + 1. Returns how many are left, at the front. */
isize g03_condense_patterns(g03_workspace *ws, matrix records);

/* The E step. `moments` is p x (p + 1): a covariance matrix, and then the means. `expected` gets
 * those that the rows would be expected to have if they were complete, with the divisor n.
 *
 * Returns -2 log L / n without its term in 2 pi; or infinity, if the matrix is not definite.
 */
double g03_expect_moments(g03_workspace *ws, matrix records, matrix moments, matrix expected);

#endif
