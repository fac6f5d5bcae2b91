/* The covariance of FIML's estimates, from the observed information. */
#ifndef G03_INFORMATION_H
#define G03_INFORMATION_H

#include "support/workspace.h"

/* A maximum of the likelihood. The loadings and psi are those of (x - mean) / sd. */
typedef struct {
    matrix records; /* as in patterns.h */
    const double *mean, *sd;
    matrix loadings;
    const double *psi;
    double lower; /* a psi at this bound is held fixed, and has no variance */
} g03_fiml_estimate;

/* `covariance` has the order p (k + 1): the loadings by columns and then psi, with each variable
 * scaled by the deviation that the model implies. Its part along the rotations of the loadings is
 * arbitrary, so it serves only for what a rotation leaves unchanged.
 *
 * False if the information is not positive definite apart from those rotations.
 */
bool g03_fiml_covariance(g03_workspace *ws, const g03_fiml_estimate *estimate, matrix covariance);

#endif
