/* With X = T T', Z = C - diag(d) and the slack y = diag(X) - w, the solution has X Z = 0 and y d =
 * 0 (ten Berge, Snijders and Zegers 1981, equations 55 and 56). Newton's method is applied to X Z =
 * mu I and y d = mu as mu falls, with Z definite and d positive throughout. Because only diagonals
 * are constrained, eliminating X and y leaves one p x p system for the step in d:
 *
 *   (X o Z^-1 + diag(y / d)) step = w - mu diag(Z^-1) + mu / d,
 *
 * where o is the elementwise product. Without the constraint, the terms in 1 / d are left out.
 *
 * As C nears singularity the constrained X grows without limit, and rounding would swamp Z. Both
 * are then held in the basis where C is the identity.
 */
#include "methods/reliability/mintrace_newton.h"

#include <math.h>

#include "support/linalg.h"

/* These are all empirical. They set the speed, and the gap is certified whatever they are. */

/* The share of the way to the boundary that a step may go. The boundary is found by shortening the
 * step by a factor until it is inside, and a step below the shortest is none.
 */
static const double SHORT_OF_BOUNDARY = 0.9, BACKTRACK = 0.7, SHORTEST_STEP = 1e-6;

/* The partial variance below which the change of basis is worth its cost. */
static const double NEARLY_SINGULAR = 1e-4;

/* The start's retreat from the boundary grows from the least, by a factor, until Z is definite. The
 * first mu is in proportion to it.
 */
static const double LEAST_RETREAT = 0x1p-18, RETREAT_GROWTH = 8, MU_PER_RETREAT = 0.03;

/* A whole retreat without the constraint lowers d by the inverse of this. */
static const double RETREAT_POLE = 0.001;

/* The least slack at the start, as a share of X_ii, and the least share of mu that a step keeps. */
static const double LEAST_SLACK = 1e-12, LEAST_CENTRING = 0.2;

typedef struct {
    g03_workspace *ws;
    const g03_trace_problem *problem;
    bool constrained;
    isize p;
    matrix basis; /* L^-1; data is NULL for the variables' own */
    double *d, *d_step, *slack, *slack_step;
    matrix x, x_step, z, z_step, z_inverse, scratch;
} path;

/* -diag(d), in the working basis. */
static void embed(const path *s, const double *d, matrix out) {
    if (s->basis.data) {
        g03_scale_columns(d, s->basis, s->scratch);
        g03_multiply(s->ws, -1, s->scratch, transposed(s->basis), 0, out);
        return;
    }
    g03_fill(out, 0);
    for (isize i = 0; i < s->p; i++)
        AT(out, i, i) = -d[i];
}

/* X or Z^-1, in the variables' own basis. */
static matrix for_variables(const path *s, matrix a) {
    if (!s->basis.data)
        return a;
    g03_multiply(s->ws, 1, a, s->basis, 0, s->scratch);
    return g03_product(s->ws, transposed(s->basis), s->scratch);
}

/* Forms Z and its inverse at the present d. False if Z is not definite. */
static bool invert_z(path *s) {
    embed(s, s->d, s->z);
    for (isize j = 0; j < s->p; j++)
        if (s->basis.data)
            AT(s->z, j, j) += 1;
        else
            axpy(s->p, 1, column(s->problem->c, j), column(s->z, j));
    g03_copy(s->z, s->z_inverse);
    if (!g03_cholesky(s->z_inverse))
        return false;
    g03_cholesky_inverse(s->ws, s->z_inverse);
    return true;
}

static void retreat(path *s, const double *from, double share) {
    const double *partial = s->problem->partial;
    /* The sum of d_i / partial_i bounds the eigenvalues of C^-1 diag(d), so share 1 is feasible. */
    for (isize i = 0; i < s->p; i++)
        s->d[i] = s->constrained ? (1 - share) * from[i] + share * partial[i] / (double)(2 * s->p)
                                 : from[i] - share / (1 + RETREAT_POLE - share);
}

/* Steps back from the sweeps' point, which is on the boundary or past it, to a central one. */
static bool start(path *s, matrix t) {
    g03_mark mark = s->ws->top;
    isize p = s->p;
    double *from = g03_clone(s->ws, as_column(s->d, p)).data, share = LEAST_RETREAT;
    retreat(s, from, share);
    while (!invert_z(s) && share < 1) {
        share *= RETREAT_GROWTH;
        retreat(s, from, share);
    }
    share = smaller(2 * share, 1); /* for Z may be only just definite */
    retreat(s, from, share);
    if (!invert_z(s))
        return false;

    /* Where nothing of the sweeps' d survives, their T is no better. */
    double mu = MU_PER_RETREAT * share * dot(p * t.cols, t.data, t.data) / (double)t.cols;
    if (share == 1 && s->constrained) {
        t.cols = 0;
        mu = 2 * dot(p, s->problem->weights, s->problem->partial);
    }
    if (s->basis.data)
        t = g03_product(s->ws, s->basis, g03_product(s->ws, s->problem->c, t));
    g03_copy(s->z_inverse, s->x);
    g03_multiply(s->ws, 1, t, transposed(t), mu, s->x);
    matrix x = for_variables(s, s->x);
    for (isize i = 0; i < p && s->constrained; i++)
        s->slack[i] = larger(AT(x, i, i) - s->problem->weights[i], LEAST_SLACK * AT(x, i, i));
    g03_release(s->ws, mark);
    return true;
}

static bool find_step(path *s, double mu) {
    g03_mark mark = s->ws->top;
    isize p = s->p;
    matrix x = for_variables(s, s->x), inverse = for_variables(s, s->z_inverse),
           system = s->scratch;
    for (isize i = 0; i < p * p; i++)
        system.data[i] = x.data[i] * inverse.data[i];
    for (isize i = 0; i < p; i++) {
        s->d_step[i] = s->problem->weights[i] - mu * AT(inverse, i, i);
        if (s->constrained) {
            AT(system, i, i) += s->slack[i] / s->d[i];
            s->d_step[i] += mu / s->d[i];
        }
    }
    g03_release(s->ws, mark);
    if (!g03_cholesky(system))
        return false;
    g03_cholesky_solve(system, s->d_step);
    for (isize i = 0; i < p && s->constrained; i++)
        s->slack_step[i] = (mu - s->slack[i] * s->d_step[i]) / s->d[i] - s->slack[i];

    /* The step in X is mu Z^-1 - X - Z^-1 (the step in Z) X, made symmetric. */
    embed(s, s->d_step, s->z_step);
    if (s->basis.data)
        g03_multiply(s->ws, -1, s->z_inverse, s->z_step, 0, s->scratch);
    else
        g03_scale_columns(s->d_step, s->z_inverse, s->scratch);
    g03_multiply(s->ws, 1, s->scratch, s->x, 0, s->x_step);
    for (isize j = 0; j < p; j++)
        for (isize i = j; i < p; i++)
            AT(s->x_step, i, j) = (AT(s->x_step, i, j) + AT(s->x_step, j, i)) / 2 +
                                  mu * AT(s->z_inverse, i, j) - AT(s->x, i, j);
    g03_mirror_lower(s->x_step);
    return true;
}

/* A length up to 1 that keeps both the matrix and the vector positive. */
static double step_length(const path *s, matrix a, matrix a_step, const double *v,
                          const double *v_step) {
    double length = 1 / SHORT_OF_BOUNDARY;
    for (isize i = 0; i < s->p && s->constrained; i++)
        if (v_step[i] < 0)
            length = smaller(length, -v[i] / v_step[i]);
    for (; length > SHORTEST_STEP; length *= BACKTRACK) {
        g03_copy(a, s->scratch);
        axpy(s->p * s->p, length, a_step.data, s->scratch.data);
        if (g03_cholesky(s->scratch))
            return SHORT_OF_BOUNDARY * length;
    }
    return 0;
}

/* Returns the shorter of the two steps' lengths, or -1 if it can go no further. */
static double advance(path *s, double mu) {
    if (!find_step(s, mu))
        return -1;
    double x_length = step_length(s, s->x, s->x_step, s->slack, s->slack_step);
    double d_length = step_length(s, s->z, s->z_step, s->d, s->d_step);
    axpy(s->p * s->p, x_length, s->x_step.data, s->x.data);
    axpy(s->p, x_length, s->slack_step, s->slack);
    axpy(s->p, d_length, s->d_step, s->d);
    return x_length + d_length > 0 && invert_z(s) ? smaller(x_length, d_length) : -1;
}

isize g03_mintrace_newton(g03_workspace *ws, const g03_trace_problem *problem, isize most_steps,
                          double *errors, matrix from, matrix t) {
    g03_mark mark = ws->top;
    isize p = t.rows, steps = 0;
    path s = {ws,
              problem,
              problem->inverse_factor.data != NULL,
              p,
              .d = errors,
              .d_step = g03_vector(ws, p),
              .slack = g03_vector(ws, p),
              .slack_step = g03_vector(ws, p),
              .x = g03_matrix(ws, p, p),
              .x_step = g03_matrix(ws, p, p),
              .z = g03_matrix(ws, p, p),
              .z_step = g03_matrix(ws, p, p),
              .z_inverse = g03_matrix(ws, p, p),
              .scratch = t};
    for (isize i = 0; i < p && s.constrained; i++)
        if (problem->partial[i] < NEARLY_SINGULAR)
            s.basis = problem->inverse_factor;
    g03_set_identity(s.x);

    for (double length = start(&s, from) ? 0.5 : -1; length >= 0 && steps < most_steps; steps++) {
        g03_poll(ws);
        double gap = dot(p * p, s.z.data, s.x.data) + dot(p, s.slack, s.d);
        if (gap <= problem->wanted_gap / 2)
            break;
        /* Aim far ahead after a long step, and stay near the path after a short one. */
        double centring = larger(square(1 - length), LEAST_CENTRING);
        length = advance(&s, centring * gap / (double)(s.constrained ? 2 * p : p));
    }
    if (!g03_cholesky(s.x))
        g03_set_identity(s.x);
    if (s.basis.data)
        g03_multiply(ws, 1, transposed(s.basis), s.x, 0, t);
    else
        g03_copy(s.x, t);
    g03_release(ws, mark);
    return steps;
}
