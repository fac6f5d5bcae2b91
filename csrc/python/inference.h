/* Corrected tests, and covariances of estimates. Arrays are as in analysis.h, and their meanings as
 * in methods/inference/sandwich.h.
 */
#ifndef G03_INFERENCE_H
#define G03_INFERENCE_H

#include "methods/inference/null_moments.h"
#include "routines/calls.h"

/* Adds to the covariance matrix of the correlations. With no people, makes that its root. */
typedef struct {
    isize rows, people;
    double *influences, *covariance;
} g03_root_call;

typedef struct {
    int method;
    isize p, k;
    double *s, *loadings, *psi;
    double lower;
} g03_stored_model;

typedef struct {
    g03_stored_model model;   /* k is 0 for uncorrelated variables */
    double *root, *residuals; /* the second is NULL unless the deviations' rows are to be read */
    isize rows, columns, first, count;
    g03_null_moments *moments; /* added to */
    double *covariance;        /* added to, or NULL */
} g03_sandwich_call;

typedef struct {
    g03_stored_model model;
    double n;
    double *covariance;
} g03_normal_covariance_call;

/* IFAIL is 1 if there is no root. */
void g03_root_run(const g03_root_call *call, isize ifail, g03_outcome *outcome);
/* IFAIL is 1 if the covariance means nothing, as the model is not identified. */
void g03_sandwich_run(const g03_sandwich_call *call, isize ifail, g03_outcome *outcome);
void g03_normal_covariance_run(const g03_normal_covariance_call *call, isize ifail,
                               g03_outcome *outcome);

#endif
