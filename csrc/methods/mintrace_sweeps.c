#include "methods/mintrace_sweeps.h"

#include <math.h>

#include "methods/correlation.h"
#include "methods/mintrace_newton.h"
#include "support/linalg.h"
#include "support/random.h"

/* A change this small is rounding error. */
static const double SETTLED = 1e-14;

/* Empirical: more than this makes T spin, since rotating it changes nothing. */
static const double RELAXATION = 1.5;

enum { MOST_NEWTON_STEPS = 100 };

typedef struct {
    g03_workspace *ws;
    const g03_trace_problem *problem;
    bool constrained;
    double *lengths; /* the roots of the weights */
    double *errors;  /* those that the last sweep implies, not feasible until made so */
    g03_random stream;
} state;

static void scale_row(matrix t, isize i, double factor) {
    for (isize j = 0; j < t.cols; j++)
        AT(t, i, j) *= factor;
}

/* Gives each row a length that it may have, and returns tr T'CT. */
static double settle(const state *s, matrix t) {
    g03_mark mark = s->ws->top;
    for (isize i = 0; i < t.rows; i++) {
        double length = sqrt(g03_row_squares(t, i));
        if (length == 0)
            AT(t, i, 0) = s->lengths[i];
        else if (length < s->lengths[i] || !s->constrained)
            scale_row(t, i, s->lengths[i] / length);
    }
    double value = dot(t.rows * t.cols, t.data, g03_product(s->ws, s->problem->c, t).data);
    g03_release(s->ws, mark);
    return value;
}

/* Equations 50a to 50c, or 28 without the constraint. Each row goes `relaxation` times as far as
 * they say: over-relaxation helps here as it does for linear equations. Returns the largest change
 * that the equations themselves ask for.
 */
static double sweep(state *s, matrix t, double relaxation, double *row, double *move) {
    matrix c = s->problem->c;
    isize rank = t.cols;
    double change = 0;
    for (isize i = 0; i < t.rows; i++) {
        double length = s->lengths[i], variance = AT(c, i, i), squares = 0, moved = 0;
        g03_kernels->project(t, column(c, i), move);
        for (isize j = 0; j < rank; j++) {
            row[j] = AT(t, i, j);
            move[j] -= variance * row[j];
            squares += square(move[j]);
        }
        double common = sqrt(squares) / length;
        if (s->constrained)
            common = smaller(common, variance);
        bool pulled = common > 1e-100;
        s->errors[i] = variance - common;

        double factor = pulled ? -1 / common : 0;
        squares = 0;
        for (isize j = 0; j < rank; j++) {
            double step = pulled ? factor * move[j] - row[j] : 0;
            moved += square(step);
            row[j] += relaxation * step;
            squares += square(row[j]);
        }
        bool may_be_longer = s->constrained && common == variance && squares > square(length);
        factor = may_be_longer ? 1 : length / sqrt(squares);
        for (isize j = 0; j < rank; j++)
            AT(t, i, j) = factor * row[j];
        change = larger(change, moved);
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
    double value = settle(s, t), lower = dot(t.rows, weights, s->errors);
    if (isinf(*upper) || lower > dot(t.rows, weights, best->errors))
        copy_vector(t.rows, s->errors, best->errors);
    *upper = smaller(*upper, value);
    if (s->constrained) /* no error variance is above the partial variance */
        *upper = smaller(*upper, dot(t.rows, weights, s->problem->partial));
    best->gap = larger(*upper - dot(t.rows, weights, best->errors), 0);
    return value - lower;
}

typedef enum { ENDED, LOCAL_MINIMUM, CRAWLING } descent;

/* Sweeps at one rank, until the Newton steps that one more would save are worth less than it. */
static descent descend(state *s, matrix t, double *upper, g03_trace_solution *best) {
    const g03_trace_problem *problem = s->problem;
    double *row = g03_vector(s->ws, t.cols), *move = g03_vector(s->ws, t.cols);
    double next_test = sqrt(problem->wanted_gap) / 100, last_gap = INFINITY, last_change = 0;
    settle(s, t);
    for (isize done = 0; done < 60 + t.rows / 2; done++) {
        g03_poll(s->ws);
        double change = sweep(s, t, smaller(1 + (double)done / 10, RELAXATION), row, move);
        bool last = ++best->sweeps == problem->max_sweeps;
        if (change > next_test && !last)
            continue;
        make_feasible(s);
        double gap = certify(s, t, upper, best);
        if (best->gap <= problem->wanted_gap || last)
            return ENDED;
        /* On the way to the solution, the gap falls in proportion to the change. */
        if (change <= SETTLED || (gap > last_gap / 2 && change < last_change / 100))
            return LOCAL_MINIMUM;
        last_gap = gap;
        last_change = change;
        next_test = larger(change * larger(0.3 * problem->wanted_gap / gap, 1e-4), SETTLED);
    }
    return CRAWLING;
}

/* The paper's n - s, capped near sqrt(2p): some solution always has no higher rank than that. */
static isize starting_rank(g03_workspace *ws, matrix c) {
    g03_mark mark = ws->top;
    matrix hollow = g03_clone(ws, c);
    double *values = g03_vector(ws, c.rows);
    for (isize i = 0; i < c.rows; i++)
        AT(hollow, i, i) = 0;
    g03_eigenvalues(ws, hollow, values);
    isize rank = 1, cap = min_size((isize)sqrt(2 * (double)c.rows) + 1, c.rows);
    while (rank < cap && values[rank] < 0)
        rank++;
    g03_release(ws, mark);
    return rank;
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
        s.lengths[i] = larger(sqrt(problem->weights[i]), 1e-100);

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
        g03_divide(fresh, t.cols > 0 ? 10 : 1);
        t = wider;
        best.rank = rank;
        ending = descend(&s, t, &upper, &best);
    }
    if (ending != ENDED) {
        matrix full = g03_matrix(ws, p, p);
        isize most_steps = min_size(problem->max_sweeps - best.sweeps, MOST_NEWTON_STEPS);
        best.sweeps += g03_mintrace_newton(ws, problem, most_steps, s.errors, t, full);
        best.rank = p;
        make_feasible(&s);
        certify(&s, full, &upper, &best);
    }
    g03_release(ws, mark);
    return best;
}
