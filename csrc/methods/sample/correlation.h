/* The correlation matrix that every estimator works on: from data or a covariance matrix,
 * factorised, and with a diagnosis when it cannot be used.
 */
#ifndef G03_CORRELATION_H
#define G03_CORRELATION_H

#include "methods/sample/moments.h"

typedef struct {
    isize p;
    matrix s;          /* both triangles */
    double *mean, *sd; /* of the original variables; the means only from data */

    const g03_data *data; /* what S came from; NULL if it was given */
    g03_moments moments;

    /* For wide data S is never formed, and its data is NULL: S = Z Z' for this p x n matrix. The
     * partial variances are then 1, and the log determinant is left out as 0.
     */
    matrix z;

    /* S again, in double and single precision, from g03_pack_correlation. NULL until then. */
    matrix packed;
    float *packed_single;

    /* From g03_factorise: S = L L'. */
    matrix inverse_factor; /* L^-1 */
    double *partial;       /* 1 / (S^-1)_ii, each variable's variance given the others */
    double log_det;
} g03_correlation;

static inline bool is_wide(const g03_correlation *correlation) {
    return !correlation->s.data;
}

typedef enum {
    G03_SOUND,
    G03_NOT_FINITE, /* at `where` */
    G03_CONSTANT,   /* the `involved` variables have no positive variance */
    G03_DEPENDENT,  /* the `involved` variables are linearly dependent */
    G03_INDEFINITE  /* as `smallest` shows */
} g03_defect_kind;

typedef struct {
    g03_defect_kind kind;
    isize where[2]; /* a row and column of the input */
    bool *involved;
    isize nullity;   /* the number of dependences */
    double smallest; /* eigenvalue of the correlation matrix */
} g03_defect;

/* `data` must outlive the result. Standard deviations take the total weight less 1 as divisor. */
g03_defect g03_correlate_data(g03_workspace *ws, const g03_data *data, g03_correlation *result);

/* The same for wide data, in O(np) memory. It needs no factorisation. */
g03_defect g03_standardise_data(g03_workspace *ws, const g03_data *data, g03_correlation *result);

/* Reads the upper triangle of data->x, in the chosen rows and columns. */
g03_defect g03_correlate_matrix(g03_workspace *ws, const g03_data *data, g03_correlation *result);

/* Succeeds if S is positive definite by more than rounding error. The first says why it is not. */
g03_defect g03_factorise(g03_workspace *ws, g03_correlation *correlation);
bool g03_try_factorise(g03_workspace *ws, g03_correlation *correlation);

/* S = L L', from the data themselves and so with their accuracy. S may be singular. */
void g03_factor_data(g03_workspace *ws, const g03_correlation *correlation, matrix lower);

/* Of S^-1, once factorised: about the reciprocal of the smallest eigenvalue, if that is small. */
double g03_inverse_trace(const g03_correlation *correlation);

/* The size below which an eigenvalue of a p x p correlation matrix cannot be told from zero. */
static inline double negligible_eigenvalue(isize p) {
    return 8 * (double)p * ROUNDOFF;
}

#endif
