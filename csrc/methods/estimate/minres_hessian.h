/* The gradient and Hessian of f(A) / 4, and conjugate gradients on them.
 *
 * Let R be S - A A' off the diagonal, and M hold the multipliers of the rows on their spheres. With
 * Z = R - M, the Lagrangian has the gradient -Z A, and along D the curvature
 *
 *   ||A D' + D A'||^2 / 2 - 2 sum (a_i'd_i)^2 - tr D'Z D.
 *
 * In the canonical form A = U Lambda^1/2, the first term is tr D Lambda D' + tr (A'D)^2. It is zero
 * along a rotation of A, which changes nothing. Putting ||U'D A'||^2 for tr (A'D)^2 adds a square
 * that some rotation of any D makes zero: so it removes those null directions, and neither makes
 * nor hides negative curvature. That leaves
 *
 *   H D = (I + U U') D Lambda - 2 diag(a_i'd_i) A - Z D,
 *
 * at the cost of one product with S. The preconditioner is the k x k block of each row, a diagonal
 * matrix less 2 a_i a_i', which Sherman and Morrison's formula inverts in O(k).
 */
#ifndef G03_MINRES_HESSIAN_H
#define G03_MINRES_HESSIAN_H

#include "methods/estimate/minres_criterion.h"

typedef struct {
    g03_workspace *ws;
    const g03_minres_problem *problem;
    matrix a, u;
    double *lambda, *communalities, *multipliers;
    double *leverages; /* the squared lengths of the rows of U */
    matrix descent;    /* Z A */
    double slope;      /* the largest element of that, in size */
    bool *held; /* rows that may turn but not change their length: at first, those with M > 0 */
} g03_minres_model;

/* Rotates A to its canonical form, and expands f about it. */
g03_minres_model g03_expand_minres(g03_workspace *ws, const g03_minres_problem *problem, matrix a);

/* Solves (H + damping I) step = Z A, until the residual has fallen by the factor `reduction`. It
 * starts from `step` as given, and changes no held row of it along a_i.
 *
 * Returns false if it meets a direction of negative curvature.
 */
bool g03_solve_minres_model(const g03_minres_model *m, double damping, double reduction,
                            matrix step);

/* Whether it finds a direction with curvature below -tolerance. */
bool g03_find_minres_saddle(const g03_minres_model *m, double tolerance, matrix direction);

#endif
