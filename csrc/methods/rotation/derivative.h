/* How a rotation moves with the loadings that it rotates.
 *
 * A small change dA in the unrotated loadings turns R into R (I + X). The pattern L = A R then
 * changes by dA R + L X, and the factor correlations by -(X Phi + Phi X').
 */
#ifndef G03_ROTATION_DERIVATIVE_H
#define G03_ROTATION_DERIVATIVE_H

#include "methods/rotation/rotation.h"

typedef struct g03_rotation_derivative g03_rotation_derivative;

/* For factors from g03_rotate with these settings, or for unrotated ones. Those of ML and GLS are
 * oriented by psi, of which one at `lower` stays there. For those of minres, psi is NULL.
 *
 * NULL if the rotation has no derivative, as where its criterion is flat. Takes O(p k^4 + k^6)
 * operations and O(k^4) memory, which is not released.
 */
const g03_rotation_derivative *g03_differentiate_rotation(g03_workspace *ws,
                                                          g03_rotation_settings settings,
                                                          g03_factors factors, const double *psi,
                                                          double lower);

/* Writes the gradient in A of sum(weights * X). */
void g03_gradient_through_rotation(g03_workspace *ws, const g03_rotation_derivative *s,
                                   matrix weights, matrix gradient);

#endif
