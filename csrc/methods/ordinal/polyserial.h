/* Polyserial correlations of items with continuous variables, here called measures, by the two-step
 * method: each item's thresholds and each measure's mean and deviation from its own values, and
 * then each correlation by maximum likelihood.
 *
 * No table sums up a pair, so each step of Newton's method is a pass over the rows: they are added
 * a block at a time, and then all the pairs step together.
 */
#ifndef G03_POLYSERIAL_H
#define G03_POLYSERIAL_H

#include "methods/ordinal/contingency.h"

typedef struct g03_polyserial_pair g03_polyserial_pair;

/* In bytes. */
isize g03_polyserial_pair_size(void);

typedef struct {
    g03_tables tables; /* of the items */
    isize measures;
    const double *mean, *deviation,
        *total;                 /* of each measure. The variance's divisor is its total */
    g03_polyserial_pair *pairs; /* for each item, those with each measure. At first, zero bytes */
} g03_polyserials;

typedef struct {
    const unsigned char *codes; /* of the items, as from g03_encode */
    matrix values;              /* of the measures, with NaN for a gap */
} g03_mixed_rows;

void g03_add_polyserial_rows(g03_workspace *ws, const g03_polyserials *all, g03_mixed_rows rows,
                             const double *weights);

/* Ends a pass, and returns whether another is needed. The results have an element for each pair. A
 * correlation is NaN unless both variables vary in the rows that they share.
 */
bool g03_step_polyserials(const g03_polyserials *all, double *correlations, double *pair_counts);

/* After the last step: the derivatives of the correlations in each row's weight. `found` has a
 * column for each row, and a row for each pair.
 */
void g03_polyserial_influences(g03_workspace *ws, const g03_polyserials *all, g03_mixed_rows rows,
                               matrix found);

#endif
