/* The standardised data are Z = Q L', with Q orthonormal and L L' their correlations. So for the
 * spreads D, the SVD D L = P Sigma V' gives the covariances D L L' D = P Sigma^2 P': the axes are
 * P, and the components' standard deviations are Sigma.
 *
 * Bartlett's statistic for the equality of the last q of r variances s_j is
 * (n - 1 - (2r + 5) / 6) (q log mean(s_j) - sum log s_j), on (q - 1)(q + 2) / 2 degrees of freedom.
 */
#include "methods/describe/components.h"

#include <math.h>

#include "methods/eigen/dense.h"
#include "support/linalg.h"
#include "support/rounding.h"
#include "support/tails.h"

/* Elements of an axis whose sizes differ by a smaller share than this are tied. It leaves room for
 * an error of 10,000 roundings, as between two close eigenvalues.
 */
static const double TIED = 1e-12;

static void make_largest_positive(isize n, double *x) {
    isize largest = 0;
    for (isize i = 1; i < n; i++)
        if (fabs(x[i]) > fabs(x[largest]) * (1 + TIED))
            largest = i;
    if (x[largest] < 0)
        scale_vector(n, -1, x);
}

/* Any basis would do for the axes of a repeated eigenvalue, and the SVD's comes from its rounding
 * errors. This turns them to echelon form: the first is the nearest to the first variable that has
 * a part in them, and so on with the rest.
 */
static void make_echelon(matrix axes) {
    for (isize i = 0; i < axes.rows && axes.cols > 1; i++) {
        if (g03_row_squares(axes, i) <= ROUNDOFF) /* lost in the variable's whole length of 1 */
            continue;
        for (isize j = 1; j < axes.cols; j++) {
            double x = AT(axes, i, 0), y = AT(axes, i, j), length = hypot(x, y);
            if (length > 0)
                g03_rotate_columns(axes, 0, j, x / length, y / length);
        }
        axes = columns(axes, 1, axes.cols - 1);
    }
}

static void settle_ties(g03_workspace *ws, g03_components found) {
    double *deviations = found.deviations;
    for (isize p = found.axes.cols, first = 0, end; first < p; first = end) {
        end = first + 1;
        while (end < p && deviations[end] >= (1 - G03_NOISE) * deviations[first])
            deviations[end++] = deviations[first];
        make_echelon(columns(found.axes, first, end - first));
        g03_poll(ws);
    }
}

g03_components g03_principal_components(g03_workspace *ws, const g03_correlation *sample,
                                        const double *spread) {
    isize p = sample->p;
    g03_components found = {.deviations = g03_vector(ws, p), .axes = g03_matrix(ws, p, p)};
    double size = g03_largest_size(as_column(spread, p));
    matrix relative = g03_clone(ws, as_column(spread, p));
    g03_divide(relative, size);
    g03_factor_data(ws, sample, found.axes);
    g03_scale_rows(relative.data, found.axes, found.axes);
    g03_svd(ws, found.axes, found.deviations, (matrix){0});

    /* An SVD has the error in a deviation that an eigensolver has in a variance. The 4 is an
     * empirical allowance for centring and scaling the data.
     */
    double negligible = negligible_eigenvalue(p + 4) * found.deviations[0];
    for (isize j = 0; j < p; j++) {
        found.rank += found.deviations[j] > negligible;
        found.deviations[j] = j < found.rank ? size * found.deviations[j] : 0;
    }
    settle_ties(ws, found);
    for (isize j = 0; j < p; j++)
        make_largest_positive(p, column(found.axes, j));
    return found;
}

g03_equality_test g03_test_last_components(g03_components components, isize first, double n) {
    double q = (double)(components.rank - first), sum = 0, logs = 0;
    if (q < 2)
        return (g03_equality_test){0, 0, 0};
    for (isize j = first; j < components.rank; j++) {
        double variance = square(components.deviations[j] / components.deviations[first]);
        sum += variance;
        logs += log(variance);
    }
    double multiplier = n - 1 - (2 * (double)components.rank + 5) / 6;
    g03_equality_test test = {multiplier * larger(q * log(sum / q) - logs, 0),
                              (q - 1) * (q + 2) / 2, 0};
    test.significance = g03_chi_square_tail(test.chi_square, test.df);
    return test;
}

void g03_project_rows(g03_workspace *ws, const g03_correlation *sample, matrix weights,
                      matrix scores) {
    enum { BLOCK = 256 }; /* rows at a time, so that the data are never copied whole */
    g03_mark mark = ws->top;
    const g03_data *data = sample->data;
    const g03_moments *moments = &sample->moments;
    matrix room = g03_matrix(ws, BLOCK, data->p), product = g03_matrix(ws, BLOCK, weights.cols);
    for (isize top = 0; top < scores.rows; top += BLOCK) {
        isize height = min_size(BLOCK, scores.rows - top);
        matrix z = block(room, 0, 0, height, data->p),
               some = block(product, 0, 0, height, weights.cols);
        g03_fill(z, 0);
        for (isize j = 0; j < data->p; j++)
            for (isize i = 0; i < height && sample->sd[j] > 0; i++)
                if (!data->weights.data || AT(data->weights, top + i, 0) > 0) {
                    double offset = AT(data->x, top + i, data->chosen[j]) - moments->origin[j];
                    AT(z, i, j) = (offset - moments->mean[j]) / sample->sd[j];
                }
        g03_multiply(ws, 1, z, weights, 0, some);
        g03_copy(some, block(scores, top, 0, height, scores.cols));
        g03_poll(ws);
    }
    g03_release(ws, mark);
}
