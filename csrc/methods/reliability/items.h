/* What each item does for the reliability of the sum of all. The matrix may be singular or
 * indefinite, and a constant item has zeros for its correlations.
 */
#ifndef G03_ITEMS_H
#define G03_ITEMS_H

#include "methods/sample/correlation.h"

/* Each item's correlation with the sum of the others, and Cronbach's alpha of that sum, in O(p^2).
 * Both are NaN where the sum has no variance. So is the first for a constant item, and the second
 * for p = 2.
 */
void g03_item_statistics(const g03_correlation *c, double *item_rest, double *alpha_if_dropped);

/* Flags the items that load negatively on the first principal component of the correlations, with
 * that signed so that its loadings have a positive sum. Unlike a negative item-rest correlation,
 * this still holds when many items are reversed, and cancel the others in the sum.
 */
void g03_find_reversed(g03_workspace *ws, const g03_correlation *c, bool *is_reversed);

/* McDonald's omega: the share of the sum's variance that is not unique. `psi` is on the correlation
 * scale. NaN if the sum has no variance.
 */
double g03_omega(const g03_correlation *c, const double *psi);

#endif
