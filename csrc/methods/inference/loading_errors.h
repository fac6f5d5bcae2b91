/* Standard errors of rotated loadings and of factor correlations, by the delta method. */
#ifndef G03_LOADING_ERRORS_H
#define G03_LOADING_ERRORS_H

#include "methods/estimate/estimate.h"
#include "methods/rotation/rotation.h"

typedef enum { G03_ERRORS_FOUND, G03_MODEL_UNIDENTIFIED, G03_ROTATION_UNSTEADY } g03_errors_status;

typedef struct {
    g03_factors factors; /* on the correlation scale, as g03_rotate left them */
    g03_rotation_settings settings;
    const double *psi;
    double lower, n;
    g03_method method;
    /* Of the unrotated loadings by columns, in any orientation. Where its data is NULL, they have
     * the covariance of ML's from n normal rows.
     */
    matrix covariance;
} g03_rotated_fit;

/* A variable whose psi is at `lower` gets NaN, and the rest are conditional on its staying there. A
 * correlation that the rotation fixes gets 0. Unless the errors are found, all are NaN.
 */
g03_errors_status g03_loading_errors(g03_workspace *ws, const g03_rotated_fit *fit,
                                     matrix of_loadings, matrix of_correlations);

#endif
