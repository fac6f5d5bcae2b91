#include "methods/estimate/minres_criterion.h"

#include <math.h>

#include "support/linalg.h"

/* The columns of residuals that are formed at once, so that no p x p matrix is needed. */
enum { PANEL = 32 };

void g03_shorten_rows(const g03_minres_problem *problem, matrix a) {
    for (isize i = 0; i < a.rows; i++) {
        double squares = g03_row_squares(a, i);
        if (squares > square(problem->radius))
            g03_divide(row_of(a, i), sqrt(squares) / problem->radius);
    }
}

double g03_minres_criterion(g03_workspace *ws, const g03_minres_problem *problem, matrix a) {
    g03_mark mark = ws->top;
    isize p = a.rows;
    matrix panel = g03_matrix(ws, p, min_size(PANEL, p));
    double sum = 0;
    for (isize left = 0; left < p; left += PANEL) {
        isize width = min_size(PANEL, p - left);
        matrix below = block(a, left, 0, p - left, a.cols);
        matrix misfit = block(panel, 0, 0, p - left, width);
        g03_copy(block(problem->s, left, left, p - left, width), misfit);
        g03_kernels->multiply(-1, below, transposed(block(below, 0, 0, width, a.cols)), 1, misfit);
        for (isize j = 0; j < width; j++)
            sum += dot(misfit.rows - j - 1, column(misfit, j) + j + 1, column(misfit, j) + j + 1);
    }
    g03_release(ws, mark);
    return 2 * sum;
}
