/* Several starts of one problem, on several threads. The results do not depend on how many. */
#ifndef G03_MANY_FITS_H
#define G03_MANY_FITS_H

#include "methods/estimate/estimate.h"

/* Takes each of `count` solutions from its psi, as g03_estimate_from does. */
void g03_estimate_each(g03_workspace *ws, const g03_correlation *correlation, g03_method method,
                       const g03_settings *settings, int threads, int count,
                       g03_solution *solutions);

#endif
