/* The objective for large p, from the leading eigenpairs alone: O(k p^2) an iteration. */
#ifndef G03_LEADING_OBJECTIVE_H
#define G03_LEADING_OBJECTIVE_H

#include "methods/estimate/objective.h"

/* The bound for wide data, which have no full objective to fall back on, and for exploring. Above
 * it the criterion keeps ten digits, whether or not a factor has absorbed the variable.
 */
#define G03_LEADING_FLOOR 1e-4

/* Takes k and the bounds from `settings`, which must outlive the objective. */
g03_objective *g03_leading_objective(g03_workspace *ws, const g03_correlation *correlation,
                                     g03_criterion criterion, const g03_settings *settings,
                                     const matrix *directions);

/* Brings the eigenpairs at the objective's point to full accuracy, and writes the k eigenvalues.
 * False if they do not get there.
 */
bool g03_leading_finish(g03_objective *f, double *theta);

/* What another objective of the same problem may start from. */
void g03_leading_directions(const g03_objective *f, matrix directions);

#endif
