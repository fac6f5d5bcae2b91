/* Let z_n and gamma_n be the factors' columns of Z and their eigenvalues, and W and T the rest of Z
 * and of the tridiagonal matrix. Put Y = W T^-1 for ML, and Y = W for GLS. Then
 *
 *   criterion = tr phi(T),    gradient = diag W phi'(T) W' = diag Y (T - I) Y'.
 *
 * For GLS and a diagonal T these are Joreskog and Goldberger's (1971) equations 22 and 28, taken in
 * psi and not in its logarithm. A rotation of W and T together changes neither, so T need not be
 * diagonal.
 */
#include "methods/estimate/criterion.h"

#include "support/linalg.h"

/* How far the criterion moves, over ROUNDOFF, if an eigenvalue moves by its error. */
static double sensitivity(const g03_spectrum *s, double gamma, double slope) {
    return fabs(slope) * larger(gamma, s->error_scale);
}

/* Each of the next two sets the value, and returns its sensitivity to all of T. */
static double sum_squares(g03_objective *f, const g03_spectrum *s) {
    g03_tridiagonal t = tail_matrix(s);
    double value = 0, moved = 0;
    for (isize j = 0; j < t.n; j++) {
        value += phi(G03_GENERALISED_SQUARES, t.diagonal[j]) + square(t.off[j]);
        moved += sensitivity(s, t.diagonal[j], t.diagonal[j] - 1) + sensitivity(s, 0, 2 * t.off[j]);
    }
    f->value = value;
    return moved;
}

/* The steps of `recur` that take W to W L^-T, and that to Y, where T = L D L'. */
static matrix forward_steps(const g03_spectrum *s) {
    return column_major(column(s->work, 1), 2, s->t.n - s->r);
}

static matrix backward_steps(const g03_spectrum *s) {
    return column_major(column(s->work, 3), 2, s->t.n - s->r);
}

/* With T = L D L' for a unit bidiagonal L, let s_j be the sum of squares of row j of L^-1, less its
 * 1. Then tr phi(T) is the sum of phi(d_j) + s_j / d_j, in which nothing cancels.
 */
static double sum_likelihood(g03_objective *f, const g03_spectrum *s) {
    g03_tridiagonal t = tail_matrix(s);
    matrix forward = forward_steps(s), backward = backward_steps(s);
    double value = 0, moved = 0, multiplier = 0, squares = 0;
    for (isize j = 0; j < t.n; j++) {
        double pivot = t.diagonal[j] - multiplier * t.off[j - 1], inverse = 1 / pivot;
        squares = square(multiplier) * (1 + squares);
        value += phi(G03_LIKELIHOOD, pivot) + (squares > 0 ? squares * inverse : 0);
        moved += sensitivity(s, pivot, (1 - inverse) * inverse) +
                 sensitivity(s, 0, 2 * multiplier * inverse);
        AT(forward, 0, j) = 1;
        AT(forward, 1, j) = -multiplier;
        multiplier = t.off[j] == 0 ? 0 : t.off[j] * inverse;
        AT(backward, 0, j) = inverse;
        AT(backward, 1, j) = -multiplier;
    }
    f->value = value;
    if (!s->is_diagonal && t.n > 0) /* the pivots need not show a small eigenvalue */
        moved += sensitivity(s, s->next, phi_slope(G03_LIKELIHOOD, s->next));
    return moved;
}

static matrix form_y(const g03_objective *f, const g03_spectrum *s) {
    matrix w = tail_basis(s);
    if (f->criterion != G03_LIKELIHOOD || w.cols == 0)
        return w;
    matrix y = columns(room_in(f->ws, s, s->scaled), 0, w.cols);
    g03_kernels->recur(NULL, w, forward_steps(s), y);
    g03_kernels->recur(NULL, reversed(y), reversed(backward_steps(s)), reversed(y));
    return y;
}

matrix g03_weighted_basis(const g03_objective *f, const g03_spectrum *s) {
    bool is_kept = f->criterion == G03_LIKELIHOOD && s->scaled.data;
    return is_kept ? columns(s->scaled, 0, f->p - s->r) : form_y(f, s);
}

/* The inverse of the fitted matrix is Y T Y' plus the factors' z z'. */
void g03_find_scale(g03_objective *f, const g03_spectrum *s) {
    g03_mark mark = f->ws->top;
    const double *variance = f->correlation->partial;
    if (f->criterion == G03_LIKELIHOOD) {
        double *inverse = column(s->work, 0);
        g03_kernels->quadratic_forms(g03_weighted_basis(f, s), tail_matrix(s), 0, inverse);
        for (isize n = 0; n < s->r; n++)
            add_product(f->p, 1, column(s->z, n), column(s->z, n), inverse);
        for (isize i = 0; i < f->p; i++)
            inverse[i] = 1 / inverse[i];
        variance = inverse;
    }
    for (isize i = 0; i < f->p; i++)
        f->scale[i] = larger(variance[i], f->psi[i]);
    g03_release(f->ws, mark);
}

void g03_evaluate_criterion(g03_objective *f, g03_spectrum *s) {
    g03_decompose(f->ws, s, f->psi, f->k);
    double moved = f->criterion == G03_LIKELIHOOD ? sum_likelihood(f, s) : sum_squares(f, s);
    f->noise = 8 * ROUNDOFF * (1 + f->value + moved);
    g03_mark mark = f->ws->top;
    matrix y = form_y(f, s);
    double *gradient = column(s->work, 0);
    g03_kernels->quadratic_forms(y, tail_matrix(s), 1, gradient);
    copy_vector(f->p, gradient, f->gradient);
    g03_release(f->ws, mark);
}
