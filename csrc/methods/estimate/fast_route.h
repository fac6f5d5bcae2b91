/* ML and GLS estimates, by whichever objective suits the size of the problem. */
#ifndef G03_FAST_ROUTE_H
#define G03_FAST_ROUTE_H

#include "methods/estimate/objective.h"
#include "methods/estimate/solution.h"

/* From this order an iteration with the exact Hessian is dear: the leading objective measured
 * faster, and a search finds it worth while to choose its starts, cut them short and share them
 * out.
 */
#define G03_SMALLEST_LARGE_ORDER 51

/* psi_i = (1 - k / 2p) / (S^-1)_ii: NAG's start, and Joreskog and Goldberger's equation 34. */
void g03_standard_start(const g03_correlation *correlation, isize k, double *psi);

/* Starts from solution->psi. S must have been factorised. */
void g03_take_fast_route(g03_workspace *ws, const g03_correlation *correlation,
                         g03_criterion criterion, const g03_settings *settings,
                         g03_solution *solution);

#endif
