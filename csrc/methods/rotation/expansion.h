/* A criterion to second order in a turn of the factors.
 *
 * A turn X moves the axes T to T (I - X'), and so the pattern L to L (I + X), to first order. It is
 * admissible if it keeps the constraint: diag(X Phi) = 0, or for orthogonal factors X + X' = 0.
 */
#ifndef G03_ROTATION_EXPANSION_H
#define G03_ROTATION_EXPANSION_H

#include "methods/rotation/criteria.h"

typedef struct {
    bool is_oblique;
    double value;
    matrix pattern, phi;
    matrix transposed_pattern; /* stored by columns, which makes its products faster */
    matrix gradient;           /* G, in the pattern */
    g03_curvature curvature;   /* C, likewise */
    matrix moment;             /* M = L'G, the gradient in X */
    matrix multipliers;        /* Lagrange's, of the constraint */
} g03_expansion;

/* The result keeps `pattern` and `phi`, and its own memory is not released. */
g03_expansion g03_expand(g03_workspace *ws, g03_rotation_criterion criterion, matrix pattern,
                         matrix phi);

/* Replaces X by the nearest admissible turn. */
void g03_make_admissible(const g03_expansion *e, matrix x);

/* Writes H X, for an admissible X. Only the admissible part of the result has a meaning. */
void g03_apply_turn_hessian(g03_workspace *ws, const g03_expansion *e, matrix x, matrix result);

/* The gradient in L of <M, X>, the criterion's slope along X: C(L X) + G X'. */
matrix g03_mixed_derivative(g03_workspace *ws, const g03_expansion *e, matrix x);

#endif
