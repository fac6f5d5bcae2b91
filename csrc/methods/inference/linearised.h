/* How an ML, GLS or minres solution moves with the correlations, to first order. */
#ifndef G03_LINEARISED_H
#define G03_LINEARISED_H

#include "methods/estimate/estimate.h"

typedef struct {
    g03_method method;
    matrix s, loadings; /* no column of which is zero */
    const double *psi;
    double lower;
} g03_fitted_model;

typedef struct {
    matrix loadings, h, phi;
    matrix psi_response; /* takes diag(Phi E Phi) to dpsi */
    bool is_identified;  /* if not, the changes are one choice of many that fit alike */
} g03_linearised;

/* A psi at `lower` stays there. False if a matrix that it inverts is singular. */
bool g03_linearise(g03_workspace *ws, const g03_fitted_model *model, g03_linearised *result);

/* An error E in the correlations acts through just these. */
typedef struct {
    matrix eh;        /* E H */
    double *diagonal; /* of Phi E Phi */
} g03_projected_error;

/* Writes p (k + 1) values: the change in the loadings by columns, and then that in psi. */
void g03_change_estimates(g03_workspace *ws, const g03_linearised *fit, g03_projected_error error,
                          double *change);

#endif
