#include "methods/reliability/mintrace_sweeps.h"

#include <math.h>

#include "methods/eigen/dense.h"
#include "methods/reliability/mintrace_low_rank.h"
#include "methods/reliability/mintrace_newton.h"
#include "methods/sample/correlation.h"
#include "support/linalg.h"
#include "support/random.h"

/* A change this small is rounding error: about a hundred roundoffs, in rows of length near 1. */
static const double SETTLED = 1e-14;

/* A length that counts as 0. Its square, and that of its inverse, are still far from the limits. */
static const double NO_LENGTH = 1e-100;

/* Over-relaxation rises from 1 to this, by a step at each sweep. Empirical: more makes T spin,
 * since rotating it changes nothing.
 */
static const double RELAXATION = 1.5, RELAXATION_STEP = 0.1;

/* A test costs O(p^3), so it waits for a change at which it should pass. The first is at this share
 * of the root of the wanted gap. Each later one aims at a share of that gap, but asks the change to
 * fall by no more than a limit. All three are empirical.
 */
static const double FIRST_TEST = 0.01, AIM = 0.3, STEEPEST_FALL = 1e-4;

/* On the way to the solution, the gap falls in proportion to the change. It is a local minimum if
 * the change falls to this share and the gap has not halved. Empirical.
 */
static const double STALLED_FALL = 0.01;

/* New columns are this much shorter than the old, to keep most of what was gained. Empirical. */
static const double NEW_COLUMN_DIVISOR = 10;

enum {
    BLOCK_ROWS = 8,         /* whose products with C are formed together */
    CORNER_IN_RANKS = 3,    /* a corner's order: usually over half its eigenvalues count */
    SWEEPS_AT_A_RANK = 20,  /* before Newton's method takes over; empirical */
    MOST_NEWTON_STEPS = 100 /* a guard: about twenty are enough */
};

typedef struct {
    g03_workspace *ws;
    const g03_trace_problem *problem;
    bool constrained;
    double *lengths; /* the roots of the weights */
    double *errors;  /* those that the last sweep implies, not feasible until made so */
    g03_random stream;
} state;

double g03_row_length(const g03_trace_problem *problem, isize i) {
    return larger(sqrt(problem->weights[i]), NO_LENGTH);
}

double g03_trace_value(g03_workspace *ws, const g03_trace_problem *problem, matrix t) {
    g03_mark mark = ws->top;
    double value = dot(t.rows * t.cols, t.data, g03_product(ws, problem->c, t).data);
    g03_release(ws, mark);
    return value;
}

static void scale_row(matrix t, isize i, double factor) {
    for (isize j = 0; j < t.cols; j++)
        AT(t, i, j) *= factor;
}

/* Gives each row a length that it may have. */
static void project_rows(const state *s, matrix t) {
    for (isize i = 0; i < t.rows; i++) {
        double length = sqrt(g03_row_squares(t, i));
        if (length == 0)
            AT(t, i, 0) = s->lengths[i];
        else if (length < s->lengths[i] || !s->constrained)
            scale_row(t, i, s->lengths[i] / length);
    }
}

/* Equations 50a to 50c, or 28 without the constraint, given `move` = row i of C T. The row goes
 * `relaxation` times as far as they say: over-relaxation helps here as it does for linear
 * equations. Leaves in `move` how the row changed, and returns the squared change that the
 * equations ask for.
 */
static double replace_row(state *s, isize i, isize n, double relaxation, double *row,
                          double *move) {
    double length = s->lengths[i], variance = AT(s->problem->c, i, i);
    axpy(n, -variance, row, move);
    double common = sqrt(dot(n, move, move)) / length;
    if (s->constrained)
        common = smaller(common, variance);
    s->errors[i] = variance - common;

    /* A row that the others say nothing about keeps its direction (50c). */
    if (common > NO_LENGTH) {
        double inverse = 1 / common;
        for (isize j = 0; j < n; j++)
            move[j] = -relaxation * (inverse * move[j] + row[j]);
    } else {
        g03_fill(as_column(move, n), 0);
    }
    double change = dot(n, move, move);
    axpy(n, 1, move, row);
    double squares = dot(n, row, row);
    bool may_be_longer = s->constrained && common == variance && squares > square(length);
    double stretch = may_be_longer ? 1 : length / sqrt(squares);
    axpy(n, stretch - 1, row, move);
    scale_vector(n, stretch, row);
    return change / square(relaxation);
}

/* Replaces each row of T in turn, and returns the largest change. The columns of `rows` are those
 * rows. Their products with C are formed a block at a time, and kept up to date within the block.
 */
static double sweep(state *s, matrix rows, double relaxation, matrix products) {
    matrix c = s->problem->c;
    double change = 0;
    for (isize first = 0; first < c.cols; first += products.cols) {
        isize count = min_size(products.cols, c.cols - first);
        g03_kernels->multiply(1, rows, columns(c, first, count), 0, columns(products, 0, count));
        for (isize j = 0, i = first; j < count; j++, i++) {
            double *move = column(products, j);
            change =
                larger(change, replace_row(s, i, rows.rows, relaxation, column(rows, i), move));
            for (isize later = j + 1; later < count; later++)
                axpy(rows.rows, AT(c, first + later, i), move, column(products, later));
        }
    }
    return sqrt(change);
}

static void subtract_errors(const state *s, double allowance, matrix out) {
    g03_copy(s->problem->c, out);
    for (isize i = 0; i < out.rows; i++)
        AT(out, i, i) += allowance - s->errors[i];
}

/* The Gramian test: shrinks the sweep's errors by just enough to leave C - diag(d) semidefinite. */
static void make_feasible(const state *s) {
    g03_workspace *ws = s->ws;
    g03_mark mark = ws->top;
    isize p = s->problem->c.rows;
    double *values = g03_vector(ws, p);
    matrix a = g03_matrix(ws, p, p);
    subtract_errors(s, negligible_eigenvalue(p), a);
    if (g03_cholesky(a)) {
        g03_release(ws, mark);
        return;
    }
    if (s->constrained) {
        /* Scaling keeps a zero at zero, where a shift would make it negative. */
        matrix scaled = g03_matrix(ws, p, p);
        g03_scale_columns(s->errors, s->problem->inverse_factor, scaled);
        g03_multiply_lower(ws, 1, scaled, transposed(s->problem->inverse_factor), 0, a);
    } else {
        subtract_errors(s, 0, a);
    }
    g03_eigenvalues(ws, a, values);
    for (isize i = 0; i < p; i++)
        s->errors[i] = s->constrained ? s->errors[i] / larger(values[p - 1], 1)
                                      : s->errors[i] + smaller(values[0], 0);
    g03_release(ws, mark);
}

/* Keeps the best feasible errors and upper bound so far. Returns this point's own gap. */
static double certify(const state *s, matrix t, double *upper, g03_trace_solution *best) {
    const double *weights = s->problem->weights;
    project_rows(s, t);
    double value = g03_trace_value(s->ws, s->problem, t), lower = dot(t.rows, weights, s->errors);
    if (isinf(*upper) || lower > dot(t.rows, weights, best->errors))
        copy_vector(t.rows, s->errors, best->errors);
    *upper = smaller(*upper, value);
    if (s->constrained) /* no error variance is above the partial variance */
        *upper = smaller(*upper, dot(t.rows, weights, s->problem->partial));
    best->gap = larger(*upper - dot(t.rows, weights, best->errors), 0);
    return value - lower;
}

typedef enum { ENDED, LOCAL_MINIMUM, CRAWLING } descent;

/* Sweeps at one rank, until the Newton steps that more would save are worth less than they. */
static descent descend(state *s, matrix t, double *upper, g03_trace_solution *best) {
    const g03_trace_problem *problem = s->problem;
    isize padded = (t.cols + G03_WIDEST_VECTOR - 1) / G03_WIDEST_VECTOR * G03_WIDEST_VECTOR;
    matrix rows = column_major(g03_vector(s->ws, padded * t.rows), padded, t.rows);
    matrix working = transposed(block(rows, 0, 0, t.cols, t.rows));
    matrix products = g03_matrix(s->ws, padded, BLOCK_ROWS);
    double next_test = FIRST_TEST * sqrt(problem->wanted_gap), last_gap = INFINITY, last_change = 0;
    project_rows(s, t);
    g03_copy(t, working);
    for (isize done = 0; done < SWEEPS_AT_A_RANK; done++) {
        g03_poll(s->ws);
        double relaxation = smaller(1 + RELAXATION_STEP * (double)done, RELAXATION);
        double change = sweep(s, rows, relaxation, products);
        bool last = ++best->sweeps == problem->max_sweeps;
        if (change > next_test && !last)
            continue;
        g03_copy(working, t);
        make_feasible(s);
        double gap = certify(s, t, upper, best);
        if (best->gap <= problem->wanted_gap || last)
            return ENDED;
        if (change <= SETTLED || (gap > last_gap / 2 && change < STALLED_FALL * last_change))
            return LOCAL_MINIMUM;
        last_gap = gap;
        last_change = change;
        next_test =
            larger(change * larger(AIM * problem->wanted_gap / gap, STEEPEST_FALL), SETTLED);
    }
    g03_copy(working, t);
    return CRAWLING;
}

/* The negative eigenvalues of C without its diagonal, counted from 1 up to `cap`. */
static isize count_negative(g03_workspace *ws, matrix c, isize cap) {
    g03_mark mark = ws->top;
    matrix hollow = g03_clone(ws, c);
    double *values = g03_vector(ws, c.rows);
    for (isize i = 0; i < c.rows; i++)
        AT(hollow, i, i) = 0;
    g03_eigenvalues(ws, hollow, values);
    isize count = 1;
    while (count < cap && values[count] < 0)
        count++;
    g03_release(ws, mark);
    return count;
}

/* The paper's n - s, capped near sqrt(2p): some solution always has no higher rank than that. By
 * interlacing, a corner of C counts no more than the whole, and it often reaches the cap.
 */
static isize starting_rank(g03_workspace *ws, matrix c) {
    isize cap = min_size((isize)sqrt(2 * (double)c.rows) + 1, c.rows),
          order = CORNER_IN_RANKS * cap;
    if (order < c.rows && count_negative(ws, block(c, 0, 0, order, order), cap) == cap)
        return cap;
    return count_negative(ws, c, cap);
}

static isize steps_left(const state *s, const g03_trace_solution *best) {
    return min_size(s->problem->max_sweeps - best->sweeps, MOST_NEWTON_STEPS);
}

/* Newton's method at the rank of T. False if the gap is still too wide, and steps are left. It
 * works on copies, since the central path is best joined from the sweeps' own point.
 */
static bool finish_at_low_rank(state s, matrix t, double *upper, g03_trace_solution *best) {
    g03_mark mark = s.ws->top;
    s.errors = g03_clone(s.ws, as_column(s.errors, t.rows)).data;
    t = g03_clone(s.ws, t);
    best->sweeps += g03_mintrace_low_rank(s.ws, s.problem, steps_left(&s, best), s.errors, t);
    make_feasible(&s);
    certify(&s, t, upper, best);
    g03_release(s.ws, mark);
    return best->gap <= s.problem->wanted_gap || steps_left(&s, best) == 0;
}

static void finish_at_full_rank(const state *s, matrix t, double *upper, g03_trace_solution *best) {
    matrix full = g03_matrix(s->ws, t.rows, t.rows);
    best->sweeps += g03_mintrace_newton(s->ws, s->problem, steps_left(s, best), s->errors, t, full);
    best->rank = t.rows;
    make_feasible(s);
    certify(s, full, upper, best);
}

g03_trace_solution g03_mintrace_sweeps(g03_workspace *ws, const g03_trace_problem *problem) {
    isize p = problem->c.rows;
    g03_trace_solution best = {.errors = g03_vector(ws, p)};
    g03_mark mark = ws->top;
    state s = {ws,
               problem,
               problem->inverse_factor.data != NULL,
               g03_vector(ws, p),
               g03_vector(ws, p),
               {problem->seed}};
    for (isize i = 0; i < p; i++)
        s.lengths[i] = g03_row_length(problem, i);

    isize rank = problem->rank > 0 ? min_size(problem->rank, p) : starting_rank(ws, problem->c);
    matrix t = column_major(NULL, p, 0);
    double upper = INFINITY;
    descent ending = LOCAL_MINIMUM;
    for (; ending == LOCAL_MINIMUM && best.rank < p; rank = min_size(rank + rank / 2 + 1, p)) {
        /* A restart keeps the old columns, and the new ones open a way down. */
        matrix wider = g03_matrix(ws, p, rank), fresh = columns(wider, t.cols, rank - t.cols);
        g03_copy(t, wider);
        fill_random(&s.stream, fresh);
        g03_scale_rows(s.lengths, fresh, fresh);
        g03_divide(fresh, t.cols > 0 ? NEW_COLUMN_DIVISOR : 1);
        t = wider;
        best.rank = rank;
        ending = descend(&s, t, &upper, &best);
    }
    if (ending != ENDED && !finish_at_low_rank(s, t, &upper, &best))
        finish_at_full_rank(&s, t, &upper, &best);
    g03_release(ws, mark);
    return best;
}
