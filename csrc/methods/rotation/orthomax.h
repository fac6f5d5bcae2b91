/* Orthogonal rotation that maximises V = sum(l^4) - (gamma / p) sum_j (sum_i l_ij^2)^2. */
#ifndef G03_ORTHOMAX_H
#define G03_ORTHOMAX_H

#include "support/workspace.h"

typedef struct {
    double gamma;    /* 0 is quartimax, 1 varimax and k / 2 equamax */
    double accuracy; /* met by a sweep that gains no more than this times max(1, V) */
    isize max_sweeps;
    bool finishes_as_nag; /* then one more sweep and one SVD step, which give NAG's digits */
} g03_orthomax_settings;

/* Goes on from the k x k `rotation` given. Returns the sweeps that it took to meet the accuracy,
 * not counting the finish; or 0 if max_sweeps were too few. Where no one plane can gain, a turn in
 * several at once still may: g03_refine_rotation looks for that.
 */
isize g03_orthomax(g03_workspace *ws, matrix loadings, g03_orthomax_settings settings,
                   matrix rotation);

#endif
