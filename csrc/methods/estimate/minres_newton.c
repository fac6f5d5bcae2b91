/* The step solves (H + damping I) D = Z A, in the symbols of minres_hessian.h, by conjugate
 * gradients cut short. With a factor to spare the minima are not isolated and H is singular. A
 * damping in proportion to the slope keeps the step finite there, yet vanishes fast enough not to
 * slow it.
 */
#include "methods/estimate/minres_newton.h"

#include <math.h>
#include <string.h>

#include "methods/estimate/minres_sweep.h"
#include "support/linalg.h"

/* The first damping over the slope, and its growth after each step that fails. Empirical, from
 * overfactored and nearly singular matrices of up to 16 variables.
 */
static const double FIRST_DAMPING = 0.1, DAMPING_GROWTH = 10;

/* Of the residual of the Newton equations. Any figure below 1 gives convergence. */
static const double LOOSEST_REDUCTION = 0.1;

/* With damping as large as a variance, a step does no more than the next sweep will. */
static const double MOST_DAMPING = 1;

/* Ten times the default accuracy, which is about how far the curvature is from that at the
 * stationary point. A saddle this flat hides a fall in f of the order of its square.
 */
static const double LEAST_CURVATURE = 1e-6;

/* Each residual has an absolute error of a few roundoffs, and their sum a relative one. */
static double rounding_error(double value) {
    return 64 * ROUNDOFF * (sqrt(value) + value);
}

static double value_along(const g03_minres_model *m, matrix direction, double length,
                          matrix trial) {
    g03_copy(m->a, trial);
    axpy(trial.rows * trial.cols, length, direction.data, trial.data);
    g03_shorten_rows(m->problem, trial);
    return g03_minres_criterion(m->ws, m->problem, trial);
}

/* Cuts the step short where the first free row meets its sphere, to first order, and holds that
 * row. False if none does.
 */
static bool hold_blocking_row(g03_minres_model *m, matrix step) {
    const double *outward = g03_row_products(m->ws, m->a, step);
    double share = 1;
    isize blocking = -1;
    for (isize i = 0; i < step.rows; i++) {
        double room = larger(square(m->problem->radius) - m->communalities[i], 0) / 2;
        if (!m->held[i] && share * outward[i] > room) {
            share = room / outward[i];
            blocking = i;
        }
    }
    if (blocking < 0)
        return false;
    scale_vector(step.rows * step.cols, share, step.data);
    m->held[blocking] = true;
    return true;
}

/* False if the damped model is not convex. */
static bool find_step(const g03_minres_model *model, double damping, matrix step) {
    g03_mark mark = model->ws->top;
    g03_minres_model m = *model;
    m.held = g03_zeroed(m.ws, step.rows, sizeof(bool));
    memcpy(m.held, model->held, (size_t)step.rows * sizeof(bool));
    /* A residual that shrinks faster than the slope makes the convergence superlinear. */
    double reduction = smaller(sqrt(m.slope), LOOSEST_REDUCTION);
    bool is_convex;
    g03_fill(step, 0);
    do
        is_convex = g03_solve_minres_model(&m, damping, reduction, step);
    while (is_convex && hold_blocking_row(&m, step));
    g03_release(m.ws, mark);
    return is_convex;
}

/* A straight step leaves a curved valley, and a sweep brings it back. */
static bool take_step(const g03_minres_model *m, matrix step, double value) {
    matrix trial = g03_matrix(m->ws, step.rows, step.cols);
    double ceiling = value + rounding_error(value);
    if (!(value_along(m, step, 1, trial) <= ceiling)) {
        g03_condition_columns(m->ws, trial);
        g03_minres_sweep(m->ws, m->problem->s, trial, m->problem->radius);
        g03_shorten_rows(m->problem, trial);
        if (!(g03_minres_criterion(m->ws, m->problem, trial) <= ceiling))
            return false;
    }
    g03_copy(trial, m->a);
    return true;
}

void g03_minres_newton_step(const g03_minres_model *m, double value) {
    g03_mark mark = m->ws->top;
    matrix step = g03_matrix(m->ws, m->a.rows, m->a.cols);
    double damping = larger(FIRST_DAMPING * m->slope, ROUNDOFF);
    while (damping < MOST_DAMPING && !(find_step(m, damping, step) && take_step(m, step, value)))
        damping *= DAMPING_GROWTH;
    g03_release(m->ws, mark);
}

/* Tries both ways, as a row on its sphere may be free to move inwards only. */
static bool descend_along(const g03_minres_model *m, matrix direction, double value) {
    matrix trial = g03_matrix(m->ws, direction.rows, direction.cols);
    g03_divide(direction, g03_norm(direction));
    /* A shorter step changes f, at second order, by less than a roundoff. */
    for (double length = 1; fabs(length) > sqrt(ROUNDOFF); length /= -2)
        if (value_along(m, direction, length, trial) < value - rounding_error(value)) {
            g03_copy(trial, m->a);
            return true;
        }
    return false;
}

/* With h the largest squared length of a row of U, sum (a_i'd_i)^2 <= h tr D Lambda D'. And no
 * eigenvalue of Z is above sqrt(f). So for h < 1/2 the curvature is at least (1 - 2h) lambda_k -
 * sqrt(f), which is positive for strong factors with many variables each.
 */
static bool is_plainly_convex(const g03_minres_model *m, double value) {
    double h = g03_largest_size(as_column(m->leverages, m->a.rows));
    return (1 - 2 * h) * m->lambda[m->a.cols - 1] > sqrt(value);
}

bool g03_minres_leave_saddle(const g03_minres_model *m, double value) {
    if (sqrt(value) < LEAST_CURVATURE || is_plainly_convex(m, value)) /* or all but exact */
        return false;
    g03_mark mark = m->ws->top;
    matrix direction = g03_matrix(m->ws, m->a.rows, m->a.cols);
    bool has_left =
        g03_find_minres_saddle(m, LEAST_CURVATURE, direction) && descend_along(m, direction, value);
    g03_release(m->ws, mark);
    return has_left;
}
