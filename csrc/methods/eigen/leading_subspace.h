/* The leading eigenpairs of A = Psi^-1/2 S Psi^-1/2, followed as psi changes: O(p^2) per vector. */
#ifndef G03_LEADING_SUBSPACE_H
#define G03_LEADING_SUBSPACE_H

#include "methods/sample/correlation.h"
#include "support/random.h"

typedef struct {
    const g03_correlation *correlation;
    double *weight;           /* psi^-1/2 */
    matrix v, av;             /* orthonormal Ritz vectors, and A times them */
    double *theta, *residual; /* Ritz values, descending, and ||A v - theta v|| */
    double error_scale;       /* the weak values' rounding error, over ROUNDOFF */
    bool extras_rested;       /* in the last round at this psi */
    g03_random stream;
} g03_subspace;

/* The columns to carry for k pairs. The extra ones, a quarter more and at least 4, set the rate of
 * convergence; that is empirical. The products take columns four at a time.
 */
static inline isize subspace_width(isize k) {
    return (k + max_size(4, k / 4) + 3) / 4 * 4;
}

/* Starts from the `directions` that another left, or else at random. */
g03_subspace g03_new_subspace(g03_workspace *ws, const g03_correlation *correlation, isize k,
                              const matrix *directions);

/* Those of the loadings, which hardly depend on psi. */
void g03_subspace_directions(const g03_subspace *s, matrix directions);

void g03_subspace_apply(g03_workspace *ws, const g03_subspace *s, matrix x, matrix ax);

/* Takes a new psi, and makes the first estimate there from the last one, aiming at `tolerance`. */
void g03_subspace_move(g03_workspace *ws, g03_subspace *s, const double *psi, isize k,
                       double tolerance);

/* One round of work towards residuals below `tolerance` in the first k pairs, weighted by how close
 * each is to the unwanted spectrum. Returns false, having done nothing, once they are. A round
 * costs much whatever its degree, so it makes for `aim` if that is lower.
 */
bool g03_subspace_improve(g03_workspace *ws, g03_subspace *s, isize k, double tolerance,
                          double aim);

#endif
