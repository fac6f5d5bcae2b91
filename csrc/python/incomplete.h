/* What missing="fiml" calls. The arrays are contiguous, and as in methods/missing/patterns.h,
 * fiml.h, information.h and partial_scores.h.
 */
#ifndef G03_INCOMPLETE_H
#define G03_INCOMPLETE_H

#include "routines/calls.h"

typedef struct {
    isize p, count;
    double *records;
    isize *kept;
} g03_condense_call;

typedef struct {
    int status; /* a g03_em_status */
    double deviance;
} g03_em_figures;

typedef struct {
    isize p, count;
    double *records;
    isize k;
    double lower;
    isize max_iterations;
    double *moments, *psi;
    g03_em_figures *figures;
} g03_fiml_call;

typedef struct {
    isize p, count;
    double *records, *mean, *sd;
    isize k;
    double *loadings, *psi;
    double lower;
    double *covariance;
    bool *is_identified;
} g03_fiml_covariance_call;

typedef struct {
    isize p, k;
    double *loadings, *psi;
    bool regression;
    isize rows;
    double *z, *scores;
} g03_partial_scores_call;

void g03_condense_run(const g03_condense_call *call, isize ifail, g03_outcome *outcome);
void g03_fiml_run(const g03_fiml_call *call, isize ifail, g03_outcome *outcome);
void g03_fiml_covariance_run(const g03_fiml_covariance_call *call, isize ifail,
                             g03_outcome *outcome);
void g03_partial_scores_run(const g03_partial_scores_call *call, isize ifail, g03_outcome *outcome);

#endif
