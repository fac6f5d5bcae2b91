/* The problem that minres solves (Luk 1981, equations 1.4 and 2.8):
 *
 *   minimise f(A) = sum over i != j of (s_ij - a_i'a_j)^2, with each row ||a_i|| <= radius.
 */
#ifndef G03_MINRES_CRITERION_H
#define G03_MINRES_CRITERION_H

#include "support/workspace.h"

typedef struct {
    matrix s; /* both triangles, with a unit diagonal */
    double radius;
} g03_minres_problem;

/* Brings any row of A that is too long back to its sphere. */
void g03_shorten_rows(const g03_minres_problem *problem, matrix a);

/* f(A). */
double g03_minres_criterion(g03_workspace *ws, const g03_minres_problem *problem, matrix a);

/* Whether the constraint is active on a row with this sum of squares. g03_is_at_bound cannot tell:
 * its margin is relative to the bound on psi, which may be 2^-53, while 1 - ||a_i||^2 has the
 * absolute error of the row. The margin here covers that for a row that has been through a rotation
 * or two with some hundreds of columns.
 */
static inline bool g03_row_is_on_sphere(const g03_minres_problem *problem, double squares) {
    const double margin = 1e-13;
    return squares > square(problem->radius) - margin;
}

#endif
