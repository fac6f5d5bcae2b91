/* An item as a normal variable cut at thresholds, and how one row moves those. */
#ifndef G03_ITEM_H
#define G03_ITEM_H

#include "methods/ordinal/bivariate_normal.h"

typedef struct {
    g03_margin margin;
    isize code[G03_MOST_LEVELS];    /* of each level, in ascending order */
    int level[G03_MOST_LEVELS + 1]; /* of each code */
    double count[G03_MOST_LEVELS], total;
} g03_item;

/* One for each item of the tables, in the workspace. */
g03_item *g03_cut_items(g03_workspace *ws, const g03_tables *tables);

/* The share of the latent variable's variance that the item's levels explain. */
double g03_kept_variance(const g03_item *item);

/* For a quantity with these `slopes` in the thresholds, numbered as in the margin: its change, by
 * way of them, per unit of weight of a row with each code. That of a gap is 0.
 */
void g03_change_through_thresholds(const g03_item *item, const double *slopes,
                                   double by_code[G03_MOST_LEVELS + 1]);

#endif
