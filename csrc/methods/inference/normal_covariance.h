/* Normal theory's covariance of GLS or minres estimates. ML's is in loading_covariance.h. */
#ifndef G03_NORMAL_COVARIANCE_H
#define G03_NORMAL_COVARIANCE_H

#include "methods/inference/linearised.h"

/* Of g03_change_estimates's values, for the correlations S of n rows. O(p^3 k^2). */
void g03_normal_covariance(g03_workspace *ws, const g03_linearised *fit, matrix s, double n,
                           matrix covariance);

#endif
