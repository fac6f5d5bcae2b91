/* Newton's method with a trust region, in the turn X of expansion.h. A step minimises
 *
 *     <M, X> + <X, H X> / 2     over admissible X with |X| <= radius,
 *
 * by conjugate gradients, which stop at the boundary (Steihaug 1983). H has order k^2, and is never
 * formed.
 *
 * Symmetric loadings lead both plane rotations and steepest descent to saddles, so a point with no
 * gradient is examined, by solving H X = B for a random B. The residual is q(H) B, where q(0) = 1
 * and the roots of q are positive while every search direction has positive curvature. Then
 * |q| >= 1 at any negative eigenvalue, and B's part along its vector cannot shrink. So either the
 * residual vanishes and the point is a minimum, or a direction of negative curvature turns up.
 */
#include "methods/rotation/trust_region.h"

#include <math.h>

#include "methods/eigen/dense.h"
#include "methods/rotation/axes.h"
#include "methods/rotation/expansion.h"
#include "support/linalg.h"
#include "support/random.h"
#include "support/rounding.h"

/* Empirical, from the rotations' certificate tests. Conjugate gradients would need one iteration
 * for each unknown, but for rounding.
 */
enum { MOST_STEPS = 2000, ITERATIONS_PER_UNKNOWN = 10 };

/* Relative to the criterion's scale: far below the error of any fit, and far above rounding. */
static const double NO_GRADIENT = 1e-9;
/* A saddle is missed only if B has less than this share of its length along the way down. */
static const double NO_RESIDUAL = 1e-6;
static const double MOST_RESIDUAL = 0.5; /* every step at least halves the quadratic's gradient */
/* Keeps I - X' well conditioned, since its singular values are at least 1 - |X|. */
static const double WIDEST_RADIUS = 0.5;
/* The customary rule: the radius shrinks if a step gains less than a quarter of what was predicted,
 * and grows if it gains three quarters.
 */
static const double POOR = 0.25, GOOD = 0.75;
/* Factors count as having merged once an element of R passes this. Phi then has an eigenvalue near
 * 1e-10, and a criterion that is still falling may have no minimum.
 */
static const double MERGED = 1e5;

static double inner(matrix a, matrix b) {
    return dot(a.rows * a.cols, a.data, b.data);
}

static void add_multiple(double alpha, matrix x, matrix sum) {
    axpy(x.rows * x.cols, alpha, x.data, sum.data);
}

typedef struct {
    matrix x, residual, direction; /* the residual is B - (H + shift I) X */
} iterate;

typedef enum { SOLVED, AT_BOUNDARY, CURVES_DOWN } ending;

/* Starts from X = 0, with B as the residual, and reduces that by `share`. Unless it ends SOLVED,
 * the quadratic falls from X along the direction all the way to the boundary.
 */
static ending conjugate_gradients(g03_workspace *ws, const g03_expansion *e, double shift,
                                  double radius, double share, iterate it) {
    isize unknowns = it.x.rows * it.x.cols;
    matrix image = g03_matrix(ws, it.x.rows, it.x.cols);
    g03_fill(it.x, 0);
    g03_make_admissible(e, it.residual);
    g03_copy(it.residual, it.direction);
    double squares = inner(it.residual, it.residual), enough = square(share) * squares;
    for (isize done = 0; done < ITERATIONS_PER_UNKNOWN * unknowns && squares > enough; done++) {
        g03_apply_turn_hessian(ws, e, it.direction, image);
        add_multiple(shift, it.direction, image);
        double curvature = inner(it.direction, image), length = squares / curvature;
        if (!(curvature > 0))
            return CURVES_DOWN;
        add_multiple(length, it.direction, it.x);
        if (inner(it.x, it.x) > square(radius)) {
            add_multiple(-length, it.direction, it.x);
            return AT_BOUNDARY;
        }
        add_multiple(-length, image, it.residual);
        g03_make_admissible(e, it.residual);
        double before = squares;
        squares = inner(it.residual, it.residual);
        scale_vector(unknowns, squares / before, it.direction.data);
        add_multiple(1, it.residual, it.direction);
    }
    return SOLVED;
}

static void go_to_boundary(double radius, iterate it) {
    double squares = inner(it.direction, it.direction), along = inner(it.x, it.direction);
    double room = larger(square(radius) - inner(it.x, it.x), 0);
    add_multiple((sqrt(square(along) + squares * room) - along) / squares, it.direction, it.x);
}

/* Writes the next turn. False at a minimum, where there is none. */
static bool choose_turn(g03_workspace *ws, const g03_expansion *e, double scale, double radius,
                        matrix x) {
    iterate it = {x, g03_clone(ws, e->moment), g03_matrix(ws, x.rows, x.cols)};
    scale_vector(x.rows * x.cols, -1, it.residual.data);
    g03_make_admissible(e, it.residual);
    double gradient = g03_norm(it.residual) / scale;
    if (gradient > NO_GRADIENT) {
        /* The residual becomes the next gradient. Its square gives quadratic convergence. */
        double residual = larger(square(gradient), NO_GRADIENT / 2);
        if (conjugate_gradients(ws, e, 0, radius, smaller(residual / gradient, MOST_RESIDUAL),
                                it) == SOLVED)
            return true;
    } else {
        g03_random stream = {0};
        fill_random(&stream, it.residual);
        if (conjugate_gradients(ws, e, G03_FLAT_CURVATURE * scale, INFINITY, NO_RESIDUAL, it) ==
            SOLVED)
            return false;
        g03_fill(x, 0);
    }
    go_to_boundary(radius, it);
    return true;
}

static double predicted_gain(g03_workspace *ws, const g03_expansion *e, matrix x) {
    matrix image = g03_matrix(ws, x.rows, x.cols);
    g03_apply_turn_hessian(ws, e, x, image);
    return -inner(e->moment, x) - inner(x, image) / 2;
}

/* R is turned too, since finding it from T would square the condition of T. */
static void turn(g03_workspace *ws, bool is_oblique, matrix x, matrix t, matrix rotation) {
    isize k = x.cols;
    matrix change = g03_matrix(ws, k, k), inverse = g03_matrix(ws, k, k);
    g03_set_identity(change);
    add_multiple(-1, g03_clone(ws, transposed(x)), change);
    if (!is_oblique)
        g03_polar(ws, change);
    g03_inverse_transpose(ws, change, inverse);
    g03_copy(g03_product(ws, t, change), t);
    g03_copy(g03_product(ws, rotation, inverse), rotation);
    for (isize j = 0; j < k; j++) {
        double length = g03_norm(columns(t, j, 1));
        scale_vector(k, 1 / length, column(t, j));
        scale_vector(k, length, column(rotation, j));
    }
}

bool g03_refine_rotation(g03_workspace *ws, matrix a, g03_rotation_criterion criterion, matrix t,
                         matrix rotation) {
    g03_mark mark = ws->top;
    double scale = g03_criterion_scale(criterion, a), radius = WIDEST_RADIUS;
    bool is_minimum = scale == 0;
    for (int step = 0; step < MOST_STEPS && !is_minimum; step++) {
        g03_release(ws, mark);
        double growth = g03_largest_size(rotation);
        if (!(growth < MERGED))
            break;
        g03_expansion e = g03_expand(ws, criterion, g03_product(ws, a, rotation),
                                     g03_product(ws, transposed(t), t));
        matrix x = g03_matrix(ws, t.rows, t.cols);
        is_minimum = !choose_turn(ws, &e, scale, radius, x);
        if (is_minimum)
            break;

        matrix new_t = g03_clone(ws, t), new_rotation = g03_clone(ws, rotation);
        turn(ws, e.is_oblique, x, new_t, new_rotation);
        double gain = e.value - g03_criterion_of_rotation(ws, criterion, a, new_rotation);
        /* Where both gains are lost in the value's rounding, the quadratic is believed. */
        double noise = g03_rounding_of_sum(a.rows * a.cols) * (fabs(e.value) + growth * scale);
        double ratio = (gain + noise) / (larger(predicted_gain(ws, &e, x), 0) + noise);
        if (ratio > GOOD)
            radius = smaller(2 * radius, WIDEST_RADIUS);
        else if (!(ratio > POOR))
            radius = g03_norm(x) / 4;
        if (ratio > 0) {
            g03_copy(new_t, t);
            g03_copy(new_rotation, rotation);
        }
    }
    g03_release(ws, mark);
    return is_minimum;
}
