/* Oblique rotation by gradient projection (Jennrich's method). */
#ifndef G03_OBLIQUE_H
#define G03_OBLIQUE_H

#include "methods/rotation/criteria.h"

/* Minimises the criterion of the pattern A T^-T over T with columns of length 1, from the T given.
 * Writes T^-T to `rotation`, returns the criterion, and says whether it converged.
 */
double g03_oblique(g03_workspace *ws, matrix a, g03_simplicity criterion, matrix t, matrix rotation,
                   bool *converged);

#endif
