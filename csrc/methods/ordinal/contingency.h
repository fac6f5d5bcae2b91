/* Tables of counts for every pair of items, gathered a block of rows at a time. */
#ifndef G03_CONTINGENCY_H
#define G03_CONTINGENCY_H

#include "support/workspace.h"

#define G03_MOST_LEVELS 12

/* An item's values are coded 1, 2, ... in the order of their arrival, and a gap is 0. */
typedef struct {
    matrix levels; /* G03_MOST_LEVELS x p: the values, and then NaN */
    isize width;   /* of a table: more than any code */
    double *counts;
} g03_tables;

/* For items i < j, whose codes are the row and the column. */
static inline matrix table_of(const g03_tables *t, isize i, isize j) {
    isize pair = j * (j - 1) / 2 + i;
    return column_major(t->counts + pair * t->width * t->width, t->width, t->width);
}

/* Writes the codes of x by columns, and adds new values to `levels`. A row of weight 0 is all gaps.
 * Flags in `overflows` each item that has too many values.
 */
void g03_encode(matrix x, const double *weights, matrix levels, unsigned char *codes,
                bool *overflows);

void g03_count_pairs(g03_workspace *ws, isize rows, const unsigned char *codes,
                     const double *weights, const g03_tables *tables);

#endif
