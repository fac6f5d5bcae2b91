/* Takes any rotation to a local minimum of its criterion, and checks that it is one. */
#ifndef G03_ROTATION_TRUST_REGION_H
#define G03_ROTATION_TRUST_REGION_H

#include "methods/rotation/criteria.h"

/* Goes on from the axes T and the rotation T^-T, and writes both. True if it ends with a negligible
 * gradient and no direction of negative curvature.
 */
bool g03_refine_rotation(g03_workspace *ws, matrix a, g03_rotation_criterion criterion, matrix t,
                         matrix rotation);

#endif
