/* Polychoric correlations by the two-step method (Olsson, 1979): thresholds from each item's own
 * counts, and then each correlation by maximum likelihood from its pair's table.
 */
#ifndef G03_POLYCHORIC_H
#define G03_POLYCHORIC_H

#include "methods/ordinal/contingency.h"

typedef struct {
    matrix correlations; /* NaN where an item has under two values in the rows that a pair shares */
    matrix pair_counts;
    bool *is_pushed; /* p x p: a correlation of 1 or -1 fits about as well, thanks to empty cells */
    bool *is_filled; /* p x p: the pair's 2 x 2 table had one empty cell, which was filled */
    /* A column for each item, in ascending order of its values. What is past the last is kept. */
    matrix level_counts, thresholds;
    double *kept_variance; /* the share of each latent variable's that its item's levels explain */
} g03_polychoric_result;

/* `empty` is what the one empty cell of a 2 x 2 table counts for. */
void g03_polychoric(g03_workspace *ws, const g03_tables *tables, double empty,
                    const g03_polychoric_result *out);

#endif
