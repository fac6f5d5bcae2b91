#include "methods/estimate/minres_hessian.h"

#include <math.h>

#include "methods/estimate/minres_sweep.h"
#include "support/linalg.h"
#include "support/random.h"

/* Conjugate gradients end within n steps in exact arithmetic. Rounding delays them. */
enum { STEPS_PER_UNKNOWN = 2 };

/* About the chance that a random vector is too nearly orthogonal to a direction to reveal it. */
static const double CHANCE_OF_A_MISS = 1e-4;

/* H + damping I, and its preconditioner: row i's is W_i + correction_i (W_i a_i)(W_i a_i)'. */
typedef struct {
    const g03_minres_model *model;
    double *diagonal;         /* of S - A A' - Z + damping I */
    matrix weights, weighted; /* by rows, the diagonal W_i and W_i a_i */
    double *correction;
    double *along; /* scratch, as is `core` */
    matrix core;
} newton_system;

static void make_tangent(const g03_minres_model *m, matrix d) {
    for (isize i = 0; i < d.rows; i++) {
        if (!m->held[i])
            continue;
        double along = 0;
        for (isize j = 0; j < d.cols; j++)
            along += AT(d, i, j) * AT(m->a, i, j);
        along /= m->communalities[i];
        for (isize j = 0; j < d.cols; j++)
            AT(d, i, j) -= along * AT(m->a, i, j);
    }
}

g03_minres_model g03_expand_minres(g03_workspace *ws, const g03_minres_problem *problem, matrix a) {
    isize p = a.rows, k = a.cols;
    g03_canonical_form(ws, a);
    g03_minres_model m = {.ws = ws,
                          .problem = problem,
                          .a = a,
                          .u = g03_clone(ws, a),
                          .lambda = g03_vector(ws, k),
                          .communalities = g03_row_products(ws, a, a),
                          .descent = g03_product(ws, problem->s, a),
                          .held = g03_zeroed(ws, p, sizeof(bool))};
    for (isize j = 0; j < k; j++) {
        m.lambda[j] = dot(p, column(a, j), column(a, j));
        scale_vector(p, m.lambda[j] > G03_EMPTY_COLUMN ? 1 / sqrt(m.lambda[j]) : 0, column(m.u, j));
        for (isize i = 0; i < p; i++)
            column(m.descent, j)[i] -= (m.lambda[j] + 1 - m.communalities[i]) * column(a, j)[i];
    }
    m.multipliers = g03_row_products(ws, m.descent, a);
    for (isize i = 0; i < p; i++) {
        m.held[i] = g03_row_is_on_sphere(problem, m.communalities[i]) && m.multipliers[i] > 0;
        m.multipliers[i] = m.held[i] ? m.multipliers[i] / m.communalities[i] : 0;
    }
    make_tangent(&m, m.descent);
    m.slope = g03_largest_size(m.descent);
    m.leverages = g03_row_products(ws, m.u, m.u);
    return m;
}

static void row_products(matrix a, matrix b, double *products) {
    g03_fill(as_column(products, a.rows), 0);
    for (isize j = 0; j < a.cols; j++)
        add_product(a.rows, 1, column(a, j), column(b, j), products);
}

static newton_system damped_system(const g03_minres_model *m, double damping) {
    g03_workspace *ws = m->ws;
    isize p = m->a.rows, k = m->a.cols;
    newton_system s = {.model = m,
                       .diagonal = g03_vector(ws, p),
                       .weights = g03_matrix(ws, p, k),
                       .weighted = g03_matrix(ws, p, k),
                       .correction = g03_vector(ws, p),
                       .along = g03_vector(ws, p),
                       .core = g03_matrix(ws, k, k)};
    for (isize j = 0; j < k; j++) {
        double *weight = column(s.weights, j), *weighted = column(s.weighted, j);
        for (isize i = 0; i < p; i++) {
            weight[i] = 1 / ((1 + m->leverages[i]) * m->lambda[j] + m->multipliers[i] + damping);
            weighted[i] = weight[i] * column(m->a, j)[i];
        }
    }
    row_products(s.weighted, m->a, s.along);
    for (isize i = 0; i < p; i++) {
        s.diagonal[i] = 1 - m->communalities[i] + m->multipliers[i] + damping;
        /* A row with a factor to itself has a block that is singular but for the damping. */
        double pivot = larger(1 - 2 * s.along[i], sqrt(ROUNDOFF));
        s.correction[i] = m->held[i] ? -1 / s.along[i] : 2 / pivot;
    }
    return s;
}

/* -Z D is diagonal D - S D + U Lambda U'D, whose last term shares U'D with U U'D Lambda. */
static void multiply(const newton_system *s, matrix d, matrix out) {
    const g03_minres_model *m = s->model;
    g03_scale_columns(m->lambda, d, out);
    g03_add_scaled_rows(1, s->diagonal, d, out);
    g03_multiply(m->ws, -1, m->problem->s, d, 1, out);
    g03_kernels->cross(m->u, d, s->core);
    for (isize j = 0; j < d.cols; j++)
        for (isize i = 0; i < d.cols; i++)
            AT(s->core, i, j) *= m->lambda[i] + m->lambda[j];
    g03_multiply(m->ws, 1, m->u, s->core, 1, out);
    row_products(m->a, d, s->along);
    g03_add_scaled_rows(-2, s->along, m->a, out);
    make_tangent(m, out);
}

/* Returns the residual's squared length in the preconditioner's norm. */
static double precondition(const newton_system *s, matrix residual, matrix out) {
    isize n = out.rows * out.cols;
    for (isize i = 0; i < n; i++)
        out.data[i] = s->weights.data[i] * residual.data[i];
    row_products(s->weighted, residual, s->along);
    for (isize i = 0; i < out.rows; i++)
        s->along[i] *= s->correction[i];
    g03_add_scaled_rows(1, s->along, s->weighted, out);
    return dot(n, residual.data, out.data);
}

static bool conjugate_gradients(const newton_system *s, matrix right, double reduction, matrix x) {
    g03_workspace *ws = s->model->ws;
    isize n = x.rows * x.cols;
    matrix residual = g03_clone(ws, right);
    matrix direction = g03_matrix(ws, x.rows, x.cols), image = g03_matrix(ws, x.rows, x.cols);
    make_tangent(s->model, residual);
    if (dot(n, x.data, x.data) > 0) {
        multiply(s, x, image);
        axpy(n, -1, image.data, residual.data);
    }
    double squares = precondition(s, residual, direction), enough = square(reduction) * squares;
    for (isize step = 0; step < STEPS_PER_UNKNOWN * n && squares > enough; step++) {
        multiply(s, direction, image);
        double curvature = dot(n, direction.data, image.data), last = squares;
        if (!(curvature > 0)) {
            g03_copy(direction, x);
            return false;
        }
        axpy(n, squares / curvature, direction.data, x.data);
        axpy(n, -squares / curvature, image.data, residual.data);
        squares = precondition(s, residual, image);
        for (isize i = 0; i < n; i++)
            direction.data[i] = image.data[i] + squares / last * direction.data[i];
    }
    return true;
}

bool g03_solve_minres_model(const g03_minres_model *m, double damping, double reduction,
                            matrix step) {
    g03_mark mark = m->ws->top;
    newton_system s = damped_system(m, damping);
    bool is_convex = conjugate_gradients(&s, m->descent, reduction, step);
    g03_release(m->ws, mark);
    return is_convex;
}

/* While every curvature met is positive, so is every root of the residual's polynomial, and the
 * residual's part along a negative eigenvector can only grow. So if a random right side is solved
 * to well below its share in any one direction, there is no such eigenvector.
 */
bool g03_find_minres_saddle(const g03_minres_model *m, double tolerance, matrix direction) {
    g03_mark mark = m->ws->top;
    isize n = direction.rows * direction.cols;
    newton_system s = damped_system(m, tolerance);
    matrix right = g03_matrix(m->ws, direction.rows, direction.cols);
    fill_random(&(g03_random){0}, right);
    for (isize i = 0; i < n; i++)
        right.data[i] /= sqrt(s.weights.data[i]);
    g03_fill(direction, 0);
    bool found = !conjugate_gradients(&s, right, CHANCE_OF_A_MISS / sqrt((double)n), direction);
    g03_release(m->ws, mark);
    return found;
}
