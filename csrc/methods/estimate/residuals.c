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

static bool has_small_psi(const g03_solution *solution) {
    for (isize i = 0; i < solution->loadings.rows; i++)
        if (solution->psi[i] < SMALL_PSI)
            return true;
    return false;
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
    matrix residuals = g03_matrix(ws, s.rows, s.cols), loadings = solution->loadings;
    for (isize j = 0; j < s.cols; j++)
        copy_vector(s.rows - j, column(s, j) + j, column(residuals, j) + j);
    g03_multiply_lower(ws, -1, loadings, transposed(loadings), 1, residuals);
    for (isize i = 0; i < s.rows; i++)
        AT(residuals, i, i) -= solution->psi[i];
    if (has_small_psi(solution))
        project(ws, solution, residuals);
    return residuals;
}

/* `upper` holds the columns from `left` on. Element (i, j) has the error
 * G03_FIT_NOISE size_i size_j.
 */
static void pack_without_noise(matrix upper, isize left, const double *size, matrix packed) {
    for (isize j = left; j < left + upper.cols; j++) {
        double noise = G03_FIT_NOISE * size[j];
        isize first = j * (j - 1) / 2;
        for (isize i = 0; i < j; i++) {
            double residual = AT(upper, i, j - left);
            AT(packed, first + i, 0) = fabs(residual) <= noise * size[i] ? 0 : residual;
        }
    }
}

/* A panel stays in the cache. The whole matrix would add a twentieth to a large fit's time. */
static void pack_differences(g03_workspace *ws, matrix s, matrix loadings, const double *size,
                             matrix packed) {
    enum { PANEL = 32 };
    matrix room = g03_matrix(ws, s.rows, PANEL);
    for (isize left = 0; left < s.cols; left += PANEL) {
        isize width = min_size(PANEL, s.cols - left), height = left + width;
        matrix panel = block(room, 0, 0, height, width);
        g03_copy(block(s, 0, left, height, width), panel);
        g03_multiply(ws, -1, block(loadings, 0, 0, height, loadings.cols),
                     transposed(block(loadings, left, 0, width, loadings.cols)), 1, panel);
        pack_without_noise(panel, left, size, packed);
    }
}

void g03_pack_residuals(g03_workspace *ws, matrix s, const g03_solution *solution, bool is_graded,
                        matrix packed) {
    double *size = g03_vector(ws, s.rows);
    for (isize i = 0; i < s.rows; i++)
        size[i] = is_graded ? smaller(solution->psi[i] / SMALL_PSI, 1) : 1;
    if (is_graded && has_small_psi(solution))
        pack_without_noise(transposed(g03_graded_residuals(ws, s, solution)), 0, size, packed);
    else
        pack_differences(ws, s, solution->loadings, size, packed);
}
