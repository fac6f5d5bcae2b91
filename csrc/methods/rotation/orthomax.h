/* Orthogonal rotation that maximises sum(l^4) - (gamma / p) sum_j (sum_i l_ij^2)^2. */
#ifndef G03_ORTHOMAX_H
#define G03_ORTHOMAX_H

#include "support/workspace.h"

/* What follows the sweep that meets the accuracy. */
typedef enum {
    G03_CONVERGE_FULLY,
    G03_SWEEP_AND_SVD_STEP, /* one of each, which gives the digits of NAG's example */
} g03_orthomax_finish;

typedef struct {
    double gamma;    /* 0 is quartimax, 1 varimax and k / 2 equamax */
    double accuracy; /* met by a sweep that gains no more than this times max(1, criterion) */
    isize max_sweeps;
    g03_orthomax_finish finish;
} g03_orthomax_settings;

/* Goes on from the k x k `rotation` given. Returns the sweeps that it took to meet the accuracy,
 * not counting the finish; or 0 if max_sweeps were too few.
 */
isize g03_orthomax(g03_workspace *ws, matrix loadings, g03_orthomax_settings settings,
                   matrix rotation);

double g03_orthomax_criterion(matrix loadings, double gamma);

/* Kaiser's normalisation: scales each row to length 1. A zero row stays as it is. */
void g03_normalise_rows(matrix loadings);

#endif
