/* Rotation, and the errors of rotated factors. Arrays are as in analysis.h. */
#ifndef G03_FACTORS_H
#define G03_FACTORS_H

#include "routines/calls.h"

typedef struct {
    int kind;
    bool normalise;
    double power;
    isize starts, seed;
    double *target; /* p x k, or NULL */
} g03_stored_rotation;

typedef struct {
    double *loadings, *rotation, *correlations;
} g03_stored_factors;

typedef struct {
    isize p, k;
    g03_stored_rotation settings;
    g03_stored_factors factors; /* of which the loadings are read, and the rest written */
} g03_rotate_call;

typedef struct {
    isize p, k;
    g03_stored_rotation settings;
    g03_stored_factors model;
    isize count;
    g03_stored_factors replicates; /* `count` of each matrix */
    bool *is_rotated;
} g03_rotate_like_call;

typedef struct {
    isize p, k;
    g03_stored_rotation settings;
    g03_stored_factors factors;
    double *psi;
    double lower, n;
    int method;
    double *covariance; /* of the loadings and then psi; NULL for that of ML by normal theory */
    double *of_loadings, *of_correlations;
} g03_loading_errors_call;

/* IFAIL is a g03_rotation_status. */
void g03_rotate_run(const g03_rotate_call *call, isize ifail, g03_outcome *outcome);
void g03_rotate_like_run(const g03_rotate_like_call *call, isize ifail, g03_outcome *outcome);
/* IFAIL is a g03_errors_status. */
void g03_loading_errors_run(const g03_loading_errors_call *call, isize ifail, g03_outcome *outcome);

#endif
