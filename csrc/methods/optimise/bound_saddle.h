/* A saddle that lies on the bounds. A variable there with no multiplier is not held: it is free to
 * rise, and the Hessian of the others alone does not show what that would gain.
 */
#ifndef G03_BOUND_SADDLE_H
#define G03_BOUND_SADDLE_H

#include "support/workspace.h"

typedef enum { G03_FREE, G03_MAY_RISE, G03_HELD } g03_freedom;

/* Looks for a direction of length 1 that each variable's freedom allows, along which the curvature
 * is below `limit`. `hessian` is symmetric.
 */
bool g03_find_bound_saddle(g03_workspace *ws, matrix hessian, const g03_freedom *freedom,
                           double limit, double *direction);

#endif
