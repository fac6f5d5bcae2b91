/* Tables of counts for every pair of items, gathered a block of rows at a time. */
#ifndef G03_CONTINGENCY_H
#define G03_CONTINGENCY_H

#include "support/workspace.h"

#define G03_MOST_LEVELS 12

/* An item's values are coded 1, 2, ... in the order of their arrival, and a gap is 0. */
typedef struct {
    matrix levels; /* G03_MOST_LEVELS x p: the values, and then NaN */
    isize width;   /* of a table: more than any code */
    double *cells;
    matrix totals; /* G03_MOST_LEVELS + 1 x p: the count of each code of each item */
} g03_tables;

/* The number of the pair i < j. */
static inline isize pair_of(isize i, isize j) {
    return j * (j - 1) / 2 + i;
}

/* For items i < j, whose codes are the row and the column. */
static inline matrix table_of(const g03_tables *t, isize i, isize j) {
    return column_major(t->cells + pair_of(i, j) * t->width * t->width, t->width, t->width);
}

/* Writes the codes of x by columns, and adds new values to `levels`. A row of weight 0 is all gaps.
 * Flags in `overflows` each item that has too many values.
 */
void g03_encode(matrix x, const double *weights, matrix levels, unsigned char *codes,
                bool *overflows);

void g03_count_pairs(g03_workspace *ws, isize rows, const unsigned char *codes,
                     const double *weights, const g03_tables *tables);

/* Writes each row's cell of every table. `found` has a column for each row, and a row for each
 * pair.
 */
void g03_look_up_pairs(g03_workspace *ws, const unsigned char *codes, const g03_tables *tables,
                       matrix found);

#endif
