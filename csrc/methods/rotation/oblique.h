/* Oblique rotation by gradient projection (Jennrich 2002). */
#ifndef G03_OBLIQUE_H
#define G03_OBLIQUE_H

#include "methods/rotation/criteria.h"

/* Lowers the criterion of the pattern A T^-T over T with columns of length 1, from the T given.
 * Writes T, and T^-T to `rotation`. True if it came near a stationary point, which may be a saddle.
 */
bool g03_oblique(g03_workspace *ws, matrix a, g03_rotation_criterion criterion, matrix t,
                 matrix rotation);

#endif
