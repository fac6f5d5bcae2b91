/* Each row's influence on polychoric correlations: their change, to first order, per unit of its
 * weight. It depends only on the row's cell in each pair's table, so it is tabulated.
 */
#ifndef G03_POLYCHORIC_INFLUENCE_H
#define G03_POLYCHORIC_INFLUENCE_H

#include "methods/ordinal/contingency.h"

/* `influences` is laid out as the tables' counts, and is zero on entry. */
void g03_tabulate_influences(g03_workspace *ws, const g03_tables *tables, matrix correlations,
                             double *influences);

#endif
