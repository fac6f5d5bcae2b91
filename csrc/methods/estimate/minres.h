/* Minimum residual factor analysis: minimises the sum of squares of S - A A' off the diagonal, with
 * each communality at most 1 - lower. S may be singular or indefinite.
 */
#ifndef G03_MINRES_H
#define G03_MINRES_H

#include "methods/estimate/solution.h"
#include "support/workspace.h"

/* The leading principal axes of S - Psi. `psi` may be NULL, for the principal components. */
void g03_principal_axes(g03_workspace *ws, matrix s, const double *psi, matrix loadings);

/* Starts from solution->loadings. An iteration and an evaluation are both one sweep. The accuracy
 * bounds the change of a loading in the last of them.
 */
void g03_minres(g03_workspace *ws, matrix s, const g03_settings *settings, g03_solution *solution);

#endif
