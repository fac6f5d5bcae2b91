/* Minimises an objective over lower <= psi <= 1. */
#ifndef G03_PROJECTED_NEWTON_H
#define G03_PROJECTED_NEWTON_H

#include "methods/estimate/objective.h"
#include "methods/estimate/solution.h"

/* Starts from solution->psi and goes on with its counts. On return the objective is at the best
 * point, and the solution has that point's psi and value, and a status.
 */
void g03_projected_newton(g03_objective *f, const g03_settings *settings, g03_solution *solution);

/* Fills in the solution's value, loadings and communalities from the objective's point. */
void g03_read_objective(g03_objective *f, g03_solution *solution);

/* Shows the objective's point to the monitor, if that is due. */
void g03_report_iterate(g03_objective *f, const g03_settings *settings, g03_solution *solution);

#endif
