/* With R = T^-T and L = A R, a change dT makes dL = -L dT' R. So if G is the criterion's gradient
 * in L, that in T is -R G' L. Each column of it is projected on the tangent to that axis's sphere.
 *
 * Steepest descent follows, with Barzilai and Borwein's step length s'y / y'y, where s and y are
 * the last changes in T and in the gradient. Those lengths need room to go uphill, so a step is
 * measured against the worst of the last few values. The criteria themselves are in criteria.h.
 */
#include "methods/rotation/oblique.h"

#include <math.h>

#include "methods/eigen/dense.h"
#include "methods/rotation/axes.h"
#include "support/linalg.h"
#include "support/rounding.h"

enum {
    MOST_STEPS = 1000,  /* a descent that needs more is left to Newton's method */
    MOST_HALVINGS = 50, /* after which a step is lost in the rounding of T */
    RECENT = 8          /* empirical */
};

/* Relative to the criterion's scale. The value is then right to about the square of this, which is
 * enough to compare starts.
 */
static const double SMALL_GRADIENT = 1e-6;
static const double LONGEST_STEP = 0.5;         /* so that no axis turns by more than 27 degrees */
static const double SUFFICIENT_DECREASE = 1e-4; /* Armijo's test, with the customary constant */

/* The criterion at T, with its gradient along the spheres. Infinite if T is nearly singular. */
static double evaluate(g03_workspace *ws, matrix a, g03_rotation_criterion criterion, matrix t,
                       matrix rotation, matrix gradient) {
    if (!g03_inverse_transpose(ws, t, rotation))
        return INFINITY;
    g03_mark mark = ws->top;
    matrix pattern = g03_product(ws, a, rotation), in_pattern = g03_matrix(ws, a.rows, a.cols);
    double value = g03_criterion_at(ws, criterion, pattern, in_pattern);
    g03_multiply(ws, -1, rotation, g03_product(ws, transposed(in_pattern), pattern), 0, gradient);
    for (isize j = 0; j < t.cols; j++)
        axpy(t.rows, -dot(t.rows, column(t, j), column(gradient, j)), column(t, j),
             column(gradient, j));
    g03_release(ws, mark);
    return value;
}

bool g03_oblique(g03_workspace *ws, matrix a, g03_rotation_criterion criterion, matrix t,
                 matrix rotation) {
    g03_mark mark = ws->top;
    isize n = t.rows * t.cols;
    matrix gradient = g03_clone(ws, t), old_t = g03_clone(ws, t), old_gradient = g03_clone(ws, t);
    double value = evaluate(ws, a, criterion, t, rotation, gradient), recent[RECENT];
    if (isinf(value)) {
        g03_polar(ws, t);
        value = evaluate(ws, a, criterion, t, rotation, gradient);
    }
    double length = 1 / square(g03_norm(a)), squares = dot(n, gradient.data, gradient.data);
    double enough = square(SMALL_GRADIENT * g03_criterion_scale(criterion, a));
    g03_fill(as_column(recent, RECENT), value);

    bool is_blocked = false; /* by a nearly singular T, which only Newton's method can pass */
    for (int step = 0; step < MOST_STEPS && squares > enough && !is_blocked; step++) {
        double allowed = g03_largest_size(as_column(recent, RECENT));
        allowed += g03_rounding_of_sum(a.rows * a.cols) * allowed;
        g03_copy(t, old_t);
        g03_copy(gradient, old_gradient);
        length = smaller(length, LONGEST_STEP / sqrt(squares));
        for (int halvings = 0; halvings < MOST_HALVINGS; halvings++, length /= 2) {
            g03_copy(old_t, t);
            axpy(n, -length, old_gradient.data, t.data);
            g03_normalise_rows(transposed(t));
            value = evaluate(ws, a, criterion, t, rotation, gradient);
            is_blocked = is_blocked || isinf(value);
            if (value <= allowed - SUFFICIENT_DECREASE * length * squares)
                break;
        }
        recent[step % RECENT] = value;
        squares = dot(n, gradient.data, gradient.data);
        axpy(n, -1, t.data, old_t.data);
        axpy(n, -1, gradient.data, old_gradient.data);
        double curvature = dot(n, old_t.data, old_gradient.data);
        length =
            curvature > 0 ? curvature / dot(n, old_gradient.data, old_gradient.data) : 2 * length;
        g03_poll(ws);
    }
    g03_release(ws, mark);
    return squares <= enough;
}
