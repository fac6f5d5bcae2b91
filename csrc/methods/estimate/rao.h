/* Rao's iteration for the ML solution, one factor at a time (Navarro 1979, section 5). */
#ifndef G03_RAO_H
#define G03_RAO_H

#include "methods/estimate/solution.h"
#include "methods/sample/correlation.h"

/* Unless the settings are `persistent`, every step is Rao's, and the accuracy bounds the change of
 * a loading in the last. S must be factorised.
 */
void g03_rao(g03_workspace *ws, const g03_correlation *correlation, const g03_settings *settings,
             g03_solution *solution);

#endif
