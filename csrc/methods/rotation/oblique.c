/* Steepest descent on the product of spheres, with Barzilai and Borwein's step lengths. Those need
 * room to go uphill, so a step is measured against the worst of the last few values.
 */
#include "methods/rotation/oblique.h"

#include <math.h>

#include "methods/rotation/orthomax.h"
#include "support/linalg.h"

enum { MOST_STEPS = 20000, MOST_HALVINGS = 50, RECENT = 8 };

/* The criterion at T, with its gradient along the spheres. Infinite where T is singular. */
static double evaluate(g03_workspace *ws, matrix a, g03_simplicity criterion, matrix t,
                       matrix rotation, matrix gradient) {
    g03_mark mark = ws->top;
    double value = INFINITY;
    matrix inverse = g03_product(ws, transposed(t), t);
    if (g03_cholesky(inverse)) {
        g03_cholesky_inverse(ws, inverse);
        g03_multiply(ws, 1, t, inverse, 0, rotation);
        matrix pattern = g03_product(ws, a, rotation), slope = g03_matrix(ws, a.rows, a.cols);
        value = g03_simplicity_at(criterion, pattern, slope);
        g03_multiply(ws, -1, rotation, g03_product(ws, transposed(slope), pattern), 0, gradient);
        for (isize j = 0; j < t.cols; j++)
            axpy(t.rows, -dot(t.rows, column(t, j), column(gradient, j)), column(t, j),
                 column(gradient, j));
    }
    g03_release(ws, mark);
    return value;
}

double g03_oblique(g03_workspace *ws, matrix a, g03_simplicity criterion, matrix t, matrix rotation,
                   bool *converged) {
    g03_mark mark = ws->top;
    isize n = t.rows * t.cols;
    matrix gradient = g03_clone(ws, t), old_t = g03_clone(ws, t), old_gradient = g03_clone(ws, t);
    double value = evaluate(ws, a, criterion, t, rotation, gradient), recent[RECENT];
    double size = square(g03_norm(a)), length = 1 / size;
    double tolerance =
        1e-9 * (criterion.kind == G03_QUARTIMIN ? size * square(g03_largest_size(a)) : size);
    g03_fill(as_column(recent, RECENT), value);

    for (int step = 0; step < MOST_STEPS && g03_norm(gradient) > tolerance; step++) {
        double slope = dot(n, gradient.data, gradient.data);
        double allowed = g03_largest_size(as_column(recent, RECENT)) * (1 + 1e-13);
        g03_copy(t, old_t);
        g03_copy(gradient, old_gradient);
        length = smaller(length, 0.5 / sqrt(slope));
        for (int halvings = 0; halvings < MOST_HALVINGS; halvings++, length /= 2) {
            g03_copy(old_t, t);
            axpy(n, -length, old_gradient.data, t.data);
            g03_normalise_rows(transposed(t));
            value = evaluate(ws, a, criterion, t, rotation, gradient);
            if (value <= allowed - 1e-4 * length * slope)
                break;
        }
        recent[step % RECENT] = value;
        axpy(n, -1, t.data, old_t.data);
        axpy(n, -1, gradient.data, old_gradient.data);
        double curvature = dot(n, old_t.data, old_gradient.data);
        length =
            curvature > 0 ? curvature / dot(n, old_gradient.data, old_gradient.data) : 2 * length;
        g03_poll(ws);
    }
    *converged = g03_norm(gradient) <= tolerance;
    g03_release(ws, mark);
    return value;
}
