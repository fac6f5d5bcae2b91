/* The covariance of ML or GLS uniquenesses (Joreskog and Goldberger 1971, equation 53). */
#ifndef G03_PSI_COVARIANCE_H
#define G03_PSI_COVARIANCE_H

#include "support/workspace.h"

typedef struct {
    isize at_bound, unidentified; /* counts of the variables whose rows and columns are NaN */
} g03_covariance_gaps;

/* Writes the asymptotic covariance matrix of psi, for a solution on the correlation scale from n
 * observations. A psi_i at lower_i is held fixed.
 */
g03_covariance_gaps g03_psi_covariance(g03_workspace *ws, matrix loadings, const double *psi,
                                       const double *lower, double n, matrix covariance);

#endif
