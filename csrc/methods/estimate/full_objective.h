/* The objective from all of spectrum.h's basis, with its exact Hessian: O(k p^3) an iteration. */
#ifndef G03_FULL_OBJECTIVE_H
#define G03_FULL_OBJECTIVE_H

#include "methods/estimate/objective.h"

g03_objective *g03_full_objective(g03_workspace *ws, const g03_correlation *correlation,
                                  g03_criterion criterion, isize k);

/* As its `evaluate`, but leaves the scale unset. */
void g03_full_evaluate(g03_objective *f, const double *psi);

/* The eigenvalues of Psi^-1/2 S Psi^-1/2 at the objective's point, descending. */
void g03_full_eigenvalues(g03_objective *f, double *theta);

/* The lower triangle of the exact Hessian at the objective's point, in the n ascending `chosen`
 * variables. It lasts until the next call.
 */
matrix g03_full_hessian(g03_objective *f, const isize *chosen, isize n);

#endif
