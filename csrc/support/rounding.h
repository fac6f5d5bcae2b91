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

#endif
