/* Minimises an objective over g03_lower_bound(i) <= psi_i <= 1. */
#ifndef G03_PROJECTED_NEWTON_H
#define G03_PROJECTED_NEWTON_H

#include "methods/estimate/objective.h"
#include "methods/estimate/solution.h"

/* From within this of a minimum, on the natural scale, an iteration goes to it. Empirical. */
#define G03_SAME_BASIN 0.05

/* Starts from solution->psi and goes on with its counts. On return the objective is at the best
 * point, and the solution has that point's psi and value, and a status.
 */
void g03_projected_newton(g03_objective *f, const g03_settings *settings, g03_solution *solution);

/* Whether Newton's step from the objective's point is within `distance` on the natural scale, and
 * the gradient small to match. The answer is false at any saddle that the Hessian shows.
 */
bool g03_is_near_minimum(g03_objective *f, const g03_settings *settings, double distance);

#endif
