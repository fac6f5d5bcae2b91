/* One Gauss-Seidel sweep of minres (Luk 1981, sections 2 and 3). */
#ifndef G03_MINRES_SWEEP_H
#define G03_MINRES_SWEEP_H

#include "support/workspace.h"

/* The squared length below which a column changes no correlation, even in its last digit. */
#define G03_EMPTY_COLUMN 1e-20

/* Replaces each row a_j in turn by the one of length at most `radius` that best fits column j of S
 * off the diagonal. The columns of A should be far from parallel, though of any lengths: see
 * g03_condition_columns.
 */
void g03_minres_sweep(g03_workspace *ws, matrix s, matrix a, double radius);

/* The most slope of f(A) / 4 that rounding in a sweep can leave, given A'A's largest eigenvalue. */
double g03_sweep_error(double largest);

/* Rotates A to its canonical form U diag(sigma), Luk's equation 5.5. */
void g03_canonical_form(g03_workspace *ws, matrix a);

/* Does that only if the columns have come close to dependence. */
void g03_condition_columns(g03_workspace *ws, matrix a);

#endif
