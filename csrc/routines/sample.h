/* MATRIX, WEIGHT, N, M, X, LDX, NVAR, ISX and WT: the input of G03CAF and of all its kin. */
#ifndef G03_SAMPLE_H
#define G03_SAMPLE_H

#include "methods/sample/correlation.h"
#include "routines/door.h"

typedef struct {
    bool definite; /* whether the routine needs S^-1, and so more observations than variables */
    bool allows_constant; /* a routine may set this between opening and reading */
    bool raw;             /* X holds observations */
    bool on_covariance;   /* results go back to the variables' own scales */
    double n;             /* the effective number of observations */
    g03_data data;
    g03_correlation correlation;
} g03_input;

/* The IFAIL = 1 checks, in the order of G03CAF's document. */
void g03_check_counts(g03_door *door, const g03_sample *sample, bool definite);
void g03_check_more_rows(g03_door *door, isize n, isize nvar);
void g03_check_factors(g03_door *door, isize nfac, isize nvar);
void g03_check_layout(g03_door *door, const g03_sample *sample);

/* Refuses too large an NVAR, and checks that X, ISX and WT are there. Reads none of them. */
g03_input *g03_open_sample(g03_door *door, const g03_sample *sample, bool definite);

/* IFAIL = 2 and 3, or `nan_ifail` for a weight that is not finite. Sets n and the columns. */
void g03_choose_observations(g03_door *door, g03_array isx, isize m, int nan_ifail,
                             g03_input *input);

/* IFAIL = 2, 3 and 4, in that order. Leaves the correlation matrix, factorised if `definite`. */
void g03_read_sample(g03_door *door, const g03_sample *sample, g03_input *input);

/* What takes variable i from the correlation scale to the scale of the caller's results. */
static inline double g03_output_scale(const g03_input *input, isize i) {
    return input->on_covariance ? input->correlation.sd[i] : 1;
}

/* A copy of the caller's FL on the correlation scale. */
matrix g03_standardised_loadings(g03_door *door, const g03_input *input, matrix fl);

/* Leaves with IFAIL = 4 and a diagnosis, unless the matrix is sound. */
void g03_refuse_defect(g03_door *door, const g03_input *input, g03_defect defect);

/* For the element of X that g03_add_data could not take. */
_Noreturn void g03_refuse_value(g03_door *door, int ifail, matrix x, const isize where[2]);

/* The NVAR columns whose ISX is positive, or also negative if `negatives`. */
const isize *g03_chosen_columns(g03_door *door, int ifail, g03_array isx, isize m, isize nvar,
                                bool negatives);

/* The sum of the weights. Leaves with `ifail` if one is negative, or with `nan_ifail`. */
double g03_total_weight(g03_door *door, matrix weights, int ifail, int nan_ifail);

#endif
