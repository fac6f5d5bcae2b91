/* What g03.fit and its companions call. Python has checked the settings and made the outputs, which
 * are contiguous, with matrices stored by columns.
 */
#ifndef G03_ANALYSIS_H
#define G03_ANALYSIS_H

#include "routines/calls.h"

typedef enum { G03_FROM_MATRICES, G03_FROM_DATA, G03_FROM_WIDE_DATA } g03_source;

/* All doubles, so that Python can view an array of these as a table. */
typedef struct {
    double defect, smallest; /* a g03_defect_kind: unless that is 0, nothing below is set */
    double status, value, chi_square, df, significance, log_det;
    double starts, minima, standard_value;
    double inverse_trace; /* of S; NaN where that is singular */
} g03_fit_figures;

typedef struct {
    g03_source source;
    isize count; /* of matrices, which x holds one below another; 1 for data */
    isize rows, p;
    g03_array x, weights;
    double n;

    int method;
    isize k;
    double lower;
    isize starts, seed, max_iterations;
    double *start; /* may be NULL */
    int threads;   /* for the search */

    g03_fit_figures *figures;
    double *loadings, *psi, *communalities;
    double *mean, *sd, *correlation; /* each may be NULL */
    bool *involved;                  /* in the defect; may be NULL */
} g03_fit_call;

typedef struct {
    isize p, k;
    double *loadings, *psi;
    double lower, n;
    double *standard_errors;
} g03_errors_call;

/* A g03_moments: its weight, then its origin, mean and unit, then `cross`. */
typedef struct {
    isize p;
    double *state;
    isize rows; /* of data to add, if any */
    g03_array x, weights;
    double *other;            /* a state to merge in, or NULL */
    double *sd, *correlation; /* to write, or both NULL */
} g03_moments_call;

/* Whether a covariance matrix is positive definite. Sets the defect or the inverse's trace. */
typedef struct {
    isize p;
    g03_array x;
    g03_fit_figures *figures;
    bool *involved;
} g03_examine_call;

/* Six rows of p: the origin, which is read; then what is added to: the count of values that are
 * not NaN, their sum and sum of squares about the origin, and their least and greatest.
 */
typedef struct {
    isize rows, p;
    g03_array x, weights; /* a row of weight 0 is not read */
    double *state;
} g03_column_summary_call;

/* As in methods/sample/influence.h. */
typedef struct {
    isize rows, p;
    g03_array x;
    double *weights, *means, *deviations, *correlations;
    double *influences;
} g03_influence_call;

void g03_influence_run(const g03_influence_call *call, isize ifail, g03_outcome *outcome);
void g03_examine_run(const g03_examine_call *call, isize ifail, g03_outcome *outcome);
void g03_column_summary_run(const g03_column_summary_call *call, isize ifail, g03_outcome *outcome);
void g03_fit_run(const g03_fit_call *call, isize ifail, g03_outcome *outcome);
void g03_errors_run(const g03_errors_call *call, isize ifail, g03_outcome *outcome);
/* IFAIL is 1 for data that are not finite. */
void g03_moments_run(const g03_moments_call *call, isize ifail, g03_outcome *outcome);

#endif
