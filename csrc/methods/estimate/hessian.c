/* In the terms of criterion.c, with M = Y W', Q = Y Y', and * for the elementwise product:
 *
 *   H = M * (2Q - M) + the sum over the factors of z_n z_n' * (2Q - 2 (1 - gamma_n) Y R_n Y')
 *
 * where R_n is the inverse of T - gamma_n I. For GLS and a diagonal T this is Joreskog and
 * Goldberger's (1971) equation 30, taken in psi and not in its logarithm. ML's expected Hessian is
 * M * M.
 *
 * T - gamma_n I is positive definite, and has a bidiagonal Cholesky factor L_n. So the last term is
 * a multiple of X_n X_n' for X_n = diag(z_n) Y L_n^-T, which takes only O(p^2) to form.
 */
#include "methods/estimate/hessian.h"

#include "support/linalg.h"

/* A factor that belongs to variables at the bound has only rounding error in the others. Below this
 * square its elements can add nothing to H.
 */
static const double ABSENT = 1e-22;

/* Subtraction leaves of 1 / psi^2 a Q_ii that may be about 1, and so here loses three digits.
 */
static const double LEAST_PSI_TO_SUBTRACT = 0.03;

/* Subtraction takes four products of a factor's columns for two of the others', and its further
 * passes cost as much as this many columns. Empirical: it changes only the time and the rounding.
 */
enum { COST_OF_SUBTRACTING = 24 };

static const matrix NONE;

typedef struct {
    const isize *chosen;
    matrix factors, y; /* those variables' rows */
    matrix room;       /* holds their rows of W, then Q, and then each X_n */
} rows;

/* They are copied, unless all are chosen: to `room`, or to new memory if that has no data. */
static matrix chosen_rows(g03_workspace *ws, matrix a, const isize *chosen, isize n, matrix room) {
    if (n == a.rows)
        return a;
    matrix part = room.data ? block(room, 0, 0, n, a.cols) : g03_padded(ws, n, a.cols);
    for (isize j = 0; j < a.cols; j++)
        for (isize i = 0; i < n; i++)
            column(part, j)[i] = column(a, j)[chosen[i]];
    return part;
}

/* The lower triangle of C = alpha A B' + beta C. */
static void outer(g03_workspace *ws, double alpha, matrix a, matrix b, double beta, matrix c) {
    if (c.rows <= G03_LARGEST_EIGEN_ORDER)
        g03_kernels->outer_lower(alpha, a, b, NONE, beta, c);
    else
        g03_multiply_lower(ws, alpha, a, transposed(b), beta, c);
}

static bool is_better_to_subtract(const g03_objective *f, const rows *of) {
    if (2 * of->y.cols <= 4 * of->factors.cols + COST_OF_SUBTRACTING)
        return false;
    for (isize i = 0; i < of->y.rows; i++)
        if (!(f->psi[of->chosen[i]] > LEAST_PSI_TO_SUBTRACT))
            return false;
    return true;
}

/* For ML, the sums over all of Z are Psi^-1 and Psi^-1 S Psi^-1, so M and Q are those less the
 * factors' part. A factor's y is Psi^-1 S z, which needs no division by a gamma that may be zero.
 */
static void subtract_factors(const g03_objective *f, const g03_spectrum *s, const rows *of,
                             matrix m, matrix q) {
    g03_workspace *ws = f->ws;
    const isize *chosen = of->chosen;
    isize n = q.rows;
    matrix image = g03_padded(ws, f->p, s->r);
    g03_multiply(ws, 1, f->correlation->s, columns(s->z, 0, s->r), 0, image);
    matrix y = chosen_rows(ws, image, chosen, n, NONE);
    double *inverse = g03_vector(ws, n);
    for (isize i = 0; i < n; i++)
        inverse[i] = 1 / f->psi[chosen[i]];
    g03_scale_rows(inverse, y, y);
    outer(ws, -1, y, of->factors, 0, m);
    outer(ws, -1, y, y, 0, q);
    for (isize j = 0; j < n; j++) {
        const double *correlations = column(f->correlation->s, chosen[j]);
        AT(m, j, j) += inverse[j];
        for (isize i = j; i < n; i++)
            column(q, j)[i] += correlations[chosen[i]] * inverse[i] * inverse[j];
    }
}

static bool is_absent(const rows *of, isize factor) {
    for (isize i = 0; i < of->factors.rows; i++)
        if (!(square(AT(of->factors, i, factor)) < ABSENT))
            return false;
    return true;
}

static void subtract_resolvents(const g03_objective *f, const g03_spectrum *s, const rows *of,
                                matrix h) {
    const double *gamma = s->t.diagonal;
    isize count = of->y.cols;
    matrix x = block(of->room, 0, 0, h.rows, count);
    matrix steps = g03_matrix(f->ws, s->r + G03_WIDEST_VECTOR, 2 * count);
    g03_kernels->shifted_factors(tail_matrix(s), s->r, gamma, G03_TIE, steps);
    for (isize n = 0; n < s->r; n++)
        if (!is_absent(of, n)) {
            matrix own = {steps.data + n, 2, count, steps.col_step, 2 * steps.col_step};
            g03_kernels->recur(column(of->factors, n), of->y, own, x);
            outer(f->ws, -2 * (1 - gamma[n]), x, x, 1, h);
        }
}

void g03_form_hessian(const g03_objective *f, const g03_spectrum *s, const isize *chosen,
                      bool expected, matrix h) {
    g03_workspace *ws = f->ws;
    g03_mark mark = ws->top;
    isize n = h.rows;
    rows of = {chosen, .factors = chosen_rows(ws, columns(s->z, 0, s->r), chosen, n, NONE),
               .y = chosen_rows(ws, g03_weighted_basis(f, s), chosen, n, NONE),
               .room = room_in(ws, s, s->reduced)};
    matrix m = h, q = block(of.room, 0, 0, n, n);
    if (f->criterion == G03_GENERALISED_SQUARES) {
        outer(ws, 1, of.y, of.y, 0, q);
        m = q;
    } else if (is_better_to_subtract(f, &of)) {
        subtract_factors(f, s, &of, m, q);
    } else {
        outer(ws, 1, of.y, chosen_rows(ws, tail_basis(s), chosen, n, of.room), 0, m);
        outer(ws, 1, of.y, of.y, 0, q);
    }
    g03_kernels->lower_products(m, expected ? m : q, h);
    if (!expected && of.y.cols > 0) {
        g03_kernels->outer_lower(2, of.factors, of.factors, q, 1, h);
        subtract_resolvents(f, s, &of, h);
    }
    g03_release(ws, mark);
}
