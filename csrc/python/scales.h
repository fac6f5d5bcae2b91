/* What the statistics of a scale's items call, and Velicer's test of how many scales there are. The
 * arrays are contiguous, and as in methods/reliability/items.h and
 * methods/describe/average_partial.h.
 */
#ifndef G03_SCALES_H
#define G03_SCALES_H

#include "routines/calls.h"

/* Of the covariance matrix x. Each group of results is left out if its first pointer is NULL. */
typedef struct {
    isize p;
    g03_array x;
    double *item_rest, *alpha_if_dropped;
    bool *is_reversed;
    double *psi, *omega;
} g03_items_call;

typedef struct {
    bool is_wide; /* x is then observations, and otherwise a matrix */
    isize rows, p;
    g03_array x, weights;
    double *values;
    isize *count;
    int *defect; /* a g03_defect_kind: unless that is 0, there are no values */
    bool *involved;
} g03_map_call;

void g03_items_run(const g03_items_call *call, isize ifail, g03_outcome *outcome);
void g03_map_run(const g03_map_call *call, isize ifail, g03_outcome *outcome);

#endif
