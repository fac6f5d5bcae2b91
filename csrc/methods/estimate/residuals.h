/* What a solution leaves of S, computed so that no sign comes from rounding error. */
#ifndef G03_RESIDUALS_H
#define G03_RESIDUALS_H

#include "methods/estimate/solution.h"
#include "support/workspace.h"

/* The lower triangle of S - L L' - Psi, where L is the best for Psi by ML or GLS. The residuals of
 * a variable are then of the size of its psi, however small that is, and are found to that size.
 */
matrix g03_graded_residuals(g03_workspace *ws, matrix s, const g03_solution *solution);

/* Those, or for any other L the plain differences, as the strict upper triangle packed by columns.
 * One that cannot be told from zero is +0.
 */
void g03_pack_residuals(g03_workspace *ws, matrix s, const g03_solution *solution, bool is_graded,
                        matrix packed);

#endif
