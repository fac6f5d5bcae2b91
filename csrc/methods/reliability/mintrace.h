/* Minimum trace factor analysis, and the lower bounds to the reliability of a sum of variables. */
#ifndef G03_MINTRACE_H
#define G03_MINTRACE_H

#include "methods/reliability/mintrace_sweeps.h"
#include "methods/sample/correlation.h"

typedef struct {
    bool constrained; /* no error variance is negative, which gives the greatest lower bound */
    double accuracy;  /* of the gap, as a share of the trace of the covariance matrix */
    isize max_sweeps, rank;
    uint64_t seed;
} g03_mintrace_settings;

typedef struct {
    double *errors; /* variances, on the covariance scale as the gap is */
    double gap;
    bool certified; /* the gap is within the accuracy */
    isize sweeps, rank;
    double bound, alpha, lambda2, lambda6; /* NaN if the sum has no variance */
    matrix loadings;                       /* F, with F F' the true-score matrix */
} g03_mintrace_result;

/* For the covariance matrix with correlations c->s and standard deviations c->sd, of which some may
 * be 0. Returns false if it is indefinite by more than rounding of its elements can explain.
 */
bool g03_minimum_trace(g03_workspace *ws, g03_correlation *c, g03_mintrace_settings settings,
                       g03_mintrace_result *result);

#endif
