/* The factors' axes are the columns of T, which have length 1. They correlate Phi = T'T, and the
 * pattern of loadings A is A R, where R = T^-T is called the rotation. An orthogonal R is T.
 */
#ifndef G03_ROTATION_AXES_H
#define G03_ROTATION_AXES_H

#include "support/workspace.h"

/* Writes T^-T, for columns of length near 1. False, with nothing written, if T is nearly singular.
 */
bool g03_inverse_transpose(g03_workspace *ws, matrix t, matrix result);

/* Scales each row to length 1, as Kaiser's normalisation does. A zero row stays as it is. */
void g03_normalise_rows(matrix a);

#endif
