/* Velicer's minimum average partial: the mean squared correlation between two variables, once the
 * first 0, 1, 2, ... principal components are taken out.
 */
#ifndef G03_AVERAGE_PARTIAL_H
#define G03_AVERAGE_PARTIAL_H

#include "methods/sample/correlation.h"

/* Writes the values, and returns their number. That is p, unless some variable is left with no
 * positive variance sooner, as it is at the rank of a singular matrix. Destroys c->s.
 *
 * The work is O(p^3) in all. For wide data it is O(p n min(p, n^2)), in O(p n) memory.
 */
isize g03_average_partials(g03_workspace *ws, g03_correlation *c, double *values);

#endif
