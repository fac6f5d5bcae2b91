/* Write <A, B> for sum(A * B). The columns of T (I - X') have the squared lengths
 * 1 + diag(X Phi X'). With those restored to 1, the pattern is
 *
 *     L (I + X + X^2 + diag(X Phi X') / 2) + O(X^3).
 *
 * So the criterion changes by <M, X> + <X, H X> / 2, where
 *
 *     H X = L' C(L X) + M X' + X' M + Lambda X Phi,     Lambda = diag(M).
 *
 * For orthogonal factors the nearest orthogonal matrix is taken, which makes the pattern
 * L (I + X + X^2 / 2). The same H then holds, with Phi = I and Lambda = (M + M') / 2.
 */
#include "methods/rotation/expansion.h"

#include "support/linalg.h"

g03_expansion g03_expand(g03_workspace *ws, g03_rotation_criterion criterion, matrix pattern,
                         matrix phi) {
    isize k = pattern.cols;
    g03_expansion e = {.is_oblique = g03_is_oblique(criterion),
                       .pattern = pattern,
                       .transposed_pattern = g03_clone(ws, transposed(pattern)),
                       .phi = phi,
                       .gradient = g03_matrix(ws, pattern.rows, k),
                       .curvature = g03_curvature_at(ws, criterion, pattern),
                       .multipliers = g03_matrix(ws, k, k)};
    e.value = g03_criterion_at(ws, criterion, pattern, e.gradient);
    e.moment = g03_product(ws, e.transposed_pattern, e.gradient);
    for (isize j = 0; j < k; j++)
        for (isize i = 0; i < k; i++) {
            double symmetric = (AT(e.moment, i, j) + AT(e.moment, j, i)) / 2;
            AT(e.multipliers, i, j) = e.is_oblique && i != j ? 0 : symmetric;
        }
    return e;
}

static void make_skew(matrix x) {
    for (isize j = 0; j < x.cols; j++)
        for (isize i = j; i < x.rows; i++) {
            double skew = (AT(x, i, j) - AT(x, j, i)) / 2;
            AT(x, j, i) = -skew;
            AT(x, i, j) = skew;
        }
}

/* Makes each row of X orthogonal to that row of Phi. */
static void keep_variances(matrix phi, matrix x) {
    for (isize i = 0; i < x.rows; i++) {
        double along = 0;
        for (isize j = 0; j < x.cols; j++)
            along += AT(x, i, j) * AT(phi, i, j);
        along /= g03_row_squares(phi, i);
        for (isize j = 0; j < x.cols; j++)
            AT(x, i, j) -= along * AT(phi, i, j);
    }
}

void g03_make_admissible(const g03_expansion *e, matrix x) {
    if (e->is_oblique)
        keep_variances(e->phi, x);
    else
        make_skew(x);
}

static matrix change_in_gradient(g03_workspace *ws, const g03_expansion *e, matrix x) {
    matrix change = g03_matrix(ws, e->pattern.rows, e->pattern.cols);
    g03_apply_curvature(ws, &e->curvature, g03_product(ws, e->pattern, x), change);
    return change;
}

matrix g03_mixed_derivative(g03_workspace *ws, const g03_expansion *e, matrix x) {
    matrix result = change_in_gradient(ws, e, x);
    g03_multiply(ws, 1, e->gradient, transposed(x), 1, result);
    return result;
}

void g03_apply_turn_hessian(g03_workspace *ws, const g03_expansion *e, matrix x, matrix result) {
    g03_mark mark = ws->top;
    g03_multiply(ws, 1, e->transposed_pattern, change_in_gradient(ws, e, x), 0, result);
    g03_multiply(ws, 1, e->moment, transposed(x), 1, result);
    g03_multiply(ws, 1, transposed(x), e->moment, 1, result);
    g03_multiply(ws, 1, e->multipliers, g03_product(ws, x, e->phi), 1, result);
    g03_release(ws, mark);
    g03_poll(ws);
}
