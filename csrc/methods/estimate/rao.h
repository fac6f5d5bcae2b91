/* Rao's iteration for the ML solution, one factor at a time (Navarro 1979, section 5). */
#ifndef G03_RAO_H
#define G03_RAO_H

#include "methods/estimate/solution.h"
#include "methods/sample/correlation.h"

/* Unless the settings are `persistent`, Rao's steps go on until no loading changes by as much as
 * the accuracy. S must be factorised.
 */
void g03_rao(g03_workspace *ws, const g03_correlation *correlation, const g03_settings *settings,
             g03_solution *solution);

#endif
