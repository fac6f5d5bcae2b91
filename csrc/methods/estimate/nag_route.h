/* The ML estimate by the iterates that NAG takes, and with NAG's early stop at a loose accuracy. */
#ifndef G03_NAG_ROUTE_H
#define G03_NAG_ROUTE_H

#include "methods/estimate/solution.h"
#include "methods/sample/correlation.h"

/* Starts from solution->psi. S must have been factorised. */
void g03_take_nag_route(g03_workspace *ws, const g03_correlation *correlation,
                        const g03_settings *settings, g03_solution *solution);

#endif
