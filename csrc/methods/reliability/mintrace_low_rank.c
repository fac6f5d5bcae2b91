/* At the solution (C - diag(d)) T = 0, and row i of T has the squared length w_i. Newton's method
 * for those equations would invert C - diag(d), which is singular there. So d first retreats to a
 * point f where Z = C - diag(f) is definite. With f + e for the next d and U for the next T, and
 * without the product of e and U - T, the equations are
 *
 *   U = Z^-1 diag(e) T,    2 diag(U T') - diag(T T') = w.
 *
 * The first is a step of inverse iteration, which also shrinks the columns that T does not need.
 * Putting it in the second leaves one definite p x p system, where o is the elementwise product:
 *
 *   (Z^-1 o T T') e = (w + diag(T T')) / 2.
 *
 * Under the constraint, a variable may instead be held at f_i + e_i = 0, if its left side is then
 * the greater: its row is longer than it need be.
 *
 * A step is one retreat and a few such moves from it. The retreat damps them, as Levenberg and
 * Marquardt's parameter does. It is kept in proportion to the error, so that convergence is faster
 * than linear. Since f is feasible, each step also has its own certificate.
 */
#include "methods/reliability/mintrace_low_rank.h"

#include <math.h>

#include "support/linalg.h"

/* These are all empirical. They set the speed, and the gap is certified whatever they are. */

/* A retreat is measured by what it takes from the sum of w_i d_i. It starts from this multiple of
 * the difference between that sum and tr T'CT, and grows by a factor until Z is definite.
 */
static const double RETREAT_PER_ERROR = 8, RETREAT_GROWTH = 4;

/* It is at least these shares of the last one, lest the difference be small by chance, and of the
 * wanted gap, since less would gain nothing.
 */
static const double STEEPEST_FALL = 0.001, SHARE_OF_WANTED_GAP = 0.3;

/* A move is found again only if more than this share of the variables are newly held or freed. */
static const double FEW_EXCHANGED = 0.02;

enum {
    MOVES_IN_A_STEP = 3, /* with one Z^-1, which costs three times what a move does */
    MOST_IDLE_STEPS = 5, /* in a row, that do not halve the least gap */
    MOST_EXCHANGES = 4,  /* of held variables, in a move: each costs a factorisation */
    MOST_RETREATS = 12   /* a guard: one or two are usual */
};

typedef struct {
    g03_workspace *ws;
    const g03_trace_problem *problem;
    bool constrained;
    isize p;
    double *d, *f, *e;
    bool *held; /* at d_i = 0 */
    matrix t;
    matrix z; /* its Cholesky factor, and then its inverse */
} iterate;

/* Finds f and factorises Z. Returns the retreat that this took, or 0 if none would do. */
static double retreat(iterate *s, double amount) {
    const double *weights = s->problem->weights;
    double sum = dot(s->p, weights, s->d), total_weight = 0;
    for (isize i = 0; i < s->p; i++)
        total_weight += weights[i];
    for (int tries = 0; tries < MOST_RETREATS; tries++, amount *= RETREAT_GROWTH) {
        g03_copy(s->problem->c, s->z);
        for (isize i = 0; i < s->p; i++) {
            /* Scaling keeps a zero at zero, where a shift would make it negative. */
            s->f[i] =
                s->constrained ? s->d[i] * sum / (sum + amount) : s->d[i] - amount / total_weight;
            AT(s->z, i, i) -= s->f[i];
        }
        if (g03_cholesky(s->z))
            return amount;
    }
    return 0;
}

/* Solves H e = b for the variables that are not held, and sets `excess` to H e - b. */
static bool solve_for_free(iterate *s, matrix h, const double *b, double *excess) {
    g03_mark mark = s->ws->top;
    isize p = s->p, count = 0, *index = g03_zeroed(s->ws, p, sizeof(isize));
    for (isize i = 0; i < p; i++)
        s->e[i] = s->held[i] ? -s->f[i] : 0;
    double *free_part = g03_vector(s->ws, p);
    for (isize i = 0; i < p; i++)
        if (!s->held[i]) {
            free_part[count] = b[i] - dot(p, column(h, i), s->e);
            index[count++] = i;
        }
    matrix system = g03_submatrix(s->ws, h, index, count, index, count);
    bool is_definite = g03_cholesky(system);
    if (is_definite) {
        g03_cholesky_solve(system, free_part);
        for (isize j = 0; j < count; j++)
            s->e[index[j]] = free_part[j];
        for (isize i = 0; i < p; i++)
            excess[i] = s->held[i] ? dot(p, column(h, i), s->e) - b[i] : 0;
    }
    g03_release(s->ws, mark);
    return is_definite;
}

/* Holds what would go negative, and frees what would have too short a row. False if they are few.
 */
static bool exchange_held(iterate *s, const double *excess) {
    isize changed = 0;
    for (isize i = 0; i < s->p && s->constrained; i++)
        if (s->held[i] ? excess[i] < 0 : s->f[i] + s->e[i] < 0) {
            s->held[i] = !s->held[i];
            changed++;
        }
    return (double)changed > FEW_EXCHANGED * (double)s->p;
}

/* Finds e, from Z^-1. An exchange comes last, so whatever would still go negative is held. */
static bool find_move(iterate *s) {
    g03_mark mark = s->ws->top;
    isize p = s->p;
    matrix h = g03_product(s->ws, s->t, transposed(s->t));
    double *b = g03_vector(s->ws, p), *excess = g03_vector(s->ws, p);
    for (isize i = 0; i < p; i++)
        b[i] = (s->problem->weights[i] + AT(h, i, i)) / 2;
    for (isize i = 0; i < p * p; i++)
        h.data[i] *= s->z.data[i];
    bool solved = solve_for_free(s, h, b, excess);
    for (int round = 0; solved && exchange_held(s, excess) && round < MOST_EXCHANGES; round++)
        solved = solve_for_free(s, h, b, excess);
    g03_release(s->ws, mark);
    return solved;
}

/* Moves to f + e and U, and gives each row of U a length that it may have. */
static void move(iterate *s) {
    g03_mark mark = s->ws->top;
    matrix scaled = g03_matrix(s->ws, s->p, s->t.cols);
    g03_scale_rows(s->e, s->t, scaled);
    g03_multiply(s->ws, 1, s->z, scaled, 0, s->t);
    double *stretch = g03_row_products(s->ws, s->t, s->t);
    for (isize i = 0; i < s->p; i++) {
        stretch[i] = g03_row_length(s->problem, i) / sqrt(stretch[i]);
        s->d[i] = s->f[i] + s->e[i];
        if (s->held[i]) {
            stretch[i] = larger(1, stretch[i]);
            s->d[i] = 0;
        }
    }
    g03_scale_rows(stretch, s->t, s->t);
    g03_release(s->ws, mark);
}

/* Goes on from the factor of Z. False if the system for e is singular. */
static bool take_step(iterate *s) {
    g03_cholesky_inverse(s->ws, s->z);
    for (int moves = 0; moves < MOVES_IN_A_STEP; moves++) {
        if (!find_move(s))
            return false;
        move(s);
    }
    return true;
}

isize g03_mintrace_low_rank(g03_workspace *ws, const g03_trace_problem *problem, isize most_steps,
                            double *errors, matrix t) {
    g03_mark mark = ws->top;
    isize p = t.rows, steps = 0;
    iterate s = {ws,
                 problem,
                 problem->inverse_factor.data != NULL,
                 p,
                 .d = g03_clone(ws, as_column(errors, p)).data,
                 .f = g03_vector(ws, p),
                 .e = g03_vector(ws, p),
                 .held = g03_zeroed(ws, p, sizeof(bool)),
                 .t = g03_clone(ws, t),
                 .z = g03_matrix(ws, p, p)};
    for (isize i = 0; i < p && s.constrained; i++)
        s.held[i] = errors[i] == 0;

    double least_gap = INFINITY, amount = 0;
    for (int idle = 0;; steps++) {
        g03_poll(ws);
        double upper = g03_trace_value(ws, problem, s.t);
        double error = fabs(upper - dot(p, problem->weights, s.d));
        if (!isfinite(error))
            break;
        double least = larger(STEEPEST_FALL * amount, SHARE_OF_WANTED_GAP * problem->wanted_gap);
        amount = retreat(&s, larger(RETREAT_PER_ERROR * error, least));
        if (amount == 0)
            break;
        double gap = upper - dot(p, problem->weights, s.f);
        idle = gap < least_gap / 2 ? 0 : idle + 1;
        if (gap < least_gap) {
            least_gap = gap;
            copy_vector(p, s.f, errors);
            g03_copy(s.t, t);
        }
        if (gap <= problem->wanted_gap / 2 || steps == most_steps || idle == MOST_IDLE_STEPS)
            break;
        if (!take_step(&s))
            break;
    }
    g03_release(ws, mark);
    return steps;
}
