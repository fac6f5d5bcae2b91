/* Rotation of one set of points towards another. */
#ifndef G03_PROCRUSTES_H
#define G03_PROCRUSTES_H

#include "support/workspace.h"

/* Finds the orthogonal R that minimises ||Y - X R||. Returns the alpha that then minimises
 * ||Y - alpha X R||, or 0 if X is zero. Where X'Y is singular many R tie, and the one nearest to I
 * is taken.
 */
double g03_procrustes(g03_workspace *ws, matrix x, matrix y, matrix rotation);

#endif
