/* Subtraction leaves every residual an error of ROUNDOFF, which is all there is of one near a psi
 * of 1e-16. But for ML and GLS the columns V of Psi^-1/2 L, scaled to length 1, are eigenvectors of
 * R = Psi^-1/2 (S - L L' - Psi) Psi^-1/2 with the eigenvalue 0. So R = P R P, for P = I - V V'.
 * The large errors in R lie in the rows of the smallest psi, which V all but spans, and P takes
 * them out.
 */
#include "methods/estimate/residuals.h"

#include <math.h>

#include "support/linalg.h"

/* Between two variables with this psi, a residual is some 1e-4 of the usual, and below it
 * subtraction soon leaves more error than G03_FIT_NOISE of that.
 */
static const double SMALL_PSI = 1e-2;

static matrix subtract(g03_workspace *ws, matrix s, const g03_solution *solution) {
    matrix residuals = g03_matrix(ws, s.rows, s.cols), loadings = solution->loadings;
    g03_copy(s, residuals);
    g03_multiply_lower(ws, -1, loadings, transposed(loadings), 1, residuals);
    for (isize i = 0; i < s.rows; i++)
        AT(residuals, i, i) -= solution->psi[i];
    return residuals;
}

/* The error of element (i, j) is G03_FIT_NOISE size_i size_j. */
static void clear_noisy_residuals(matrix residuals, const double *size) {
    for (isize j = 0; j < residuals.cols; j++) {
        double *r = column(residuals, j), noise = G03_FIT_NOISE * size[j];
        for (isize i = j; i < residuals.rows; i++)
            r[i] = fabs(r[i]) <= noise * size[i] ? 0 : r[i];
    }
}

static void project(g03_workspace *ws, const g03_solution *solution, matrix residuals) {
    g03_mark mark = ws->top;
    isize p = residuals.rows;
    double *root = g03_vector(ws, p), *weight = g03_vector(ws, p);
    for (isize i = 0; i < p; i++) {
        root[i] = sqrt(solution->psi[i]);
        weight[i] = 1 / root[i];
    }
    matrix v = g03_clone(ws, solution->loadings), dual = g03_matrix(ws, p, v.cols);
    g03_scale_rows(weight, v, v);
    for (isize n = 0; n < v.cols; n++)
        g03_divide(columns(v, n, 1), g03_norm(columns(v, n, 1)));
    /* On the scale of S, P is I - (Psi^1/2 V)(Psi^-1/2 V)'. */
    g03_scale_rows(weight, v, dual);
    g03_scale_rows(root, v, v);
    g03_mirror_lower(residuals);
    g03_multiply(ws, -1, v, g03_product(ws, transposed(dual), residuals), 1, residuals);
    g03_multiply_lower(ws, -1, g03_product(ws, residuals, dual), transposed(v), 1, residuals);
    g03_release(ws, mark);
}

matrix g03_graded_residuals(g03_workspace *ws, matrix s, const g03_solution *solution) {
    matrix residuals = subtract(ws, s, solution);
    bool has_small_psi = false;
    for (isize i = 0; i < s.rows; i++)
        has_small_psi = has_small_psi || solution->psi[i] < SMALL_PSI;
    if (has_small_psi)
        project(ws, solution, residuals);
    return residuals;
}

matrix g03_residuals_to_print(g03_workspace *ws, matrix s, const g03_solution *solution,
                              bool is_graded) {
    matrix residuals =
        is_graded ? g03_graded_residuals(ws, s, solution) : subtract(ws, s, solution);
    double *size = g03_vector(ws, s.rows);
    for (isize i = 0; i < s.rows; i++)
        size[i] = is_graded ? smaller(solution->psi[i] / SMALL_PSI, 1) : 1;
    clear_noisy_residuals(residuals, size);
    return residuals;
}
