/* The formulas are in criteria.h. Quartimin is Carroll's (1953), geomin Yates's (1987) with the
 * delta of Browne (2001), and orthomax generalises Kaiser's (1958) varimax.
 *
 * With r_i = sum_j l_ij^2, c_j = sum_i l_ij^2 / p, and m_i the
 * geometric mean in geomin's row i, the gradients are
 *
 *     quartimin   l_ij (r_i - l_ij^2)
 *     geomin      (2 / k) m_i l_ij / (l_ij^2 + delta)
 *     orthomax    l_ij (gamma c_j - l_ij^2).
 *
 * In the Hessians, the terms x x' come from differentiating r_i, m_i and c_j.
 */
#include "methods/rotation/criteria.h"

#include <math.h>

#include "support/linalg.h"

/* Keeps geomin's logarithms finite at a zero loading. This is the customary value. */
static const double GEOMIN_DELTA = 0.01;

/* So many terms 1 + l^2 / delta cannot overflow, for any loading below 1e8. */
enum { SAFE_PRODUCT = 16 };

bool g03_is_oblique(g03_rotation_criterion criterion) {
    return criterion.kind != G03_ORTHOMAX && criterion.kind != G03_PRINCIPAL_AXES;
}

static double quartimin(g03_workspace *ws, matrix pattern, matrix gradient) {
    g03_mark mark = ws->top;
    double value = 0, *squares = g03_row_products(ws, pattern, pattern);
    for (isize j = 0; j < pattern.cols; j++) {
        double *l = column(pattern, j), *g = column(gradient, j);
        for (isize i = 0; i < pattern.rows; i++)
            g[i] = l[i] * (squares[i] - square(l[i]));
        value += dot(pattern.rows, l, g) / 4;
    }
    g03_release(ws, mark);
    return value;
}

/* Each m_i - delta. As delta ((1 + x_1) ... (1 + x_k))^(1 / k) - delta, with x = l^2 / delta, it
 * can be found without cancellation, so small loadings are not lost beside delta.
 */
static double *excess_of_means(g03_workspace *ws, matrix pattern) {
    isize p = pattern.rows, k = pattern.cols;
    double *product_less_1 = g03_vector(ws, p), *result = g03_vector(ws, p);
    for (isize j = 0; j < k; j++) {
        const double *l = column(pattern, j);
        for (isize i = 0; i < p; i++)
            product_less_1[i] += (1 + product_less_1[i]) * square(l[i]) * (1 / GEOMIN_DELTA);
        if ((j + 1) % SAFE_PRODUCT == 0 || j + 1 == k)
            for (isize i = 0; i < p; i++) {
                result[i] += log1p(product_less_1[i]);
                product_less_1[i] = 0;
            }
    }
    for (isize i = 0; i < p; i++)
        result[i] = GEOMIN_DELTA * expm1(result[i] / (double)k);
    return result;
}

static double geomin(g03_workspace *ws, matrix pattern, matrix gradient) {
    g03_mark mark = ws->top;
    double value = 0, k = (double)pattern.cols, *excess = excess_of_means(ws, pattern);
    for (isize i = 0; i < pattern.rows; i++)
        value += excess[i];
    for (isize j = 0; j < pattern.cols; j++) {
        double *l = column(pattern, j), *g = column(gradient, j);
        for (isize i = 0; i < pattern.rows; i++)
            g[i] = 2 / k * (excess[i] + GEOMIN_DELTA) * l[i] / (square(l[i]) + GEOMIN_DELTA);
    }
    g03_release(ws, mark);
    return value;
}

static double distance(matrix target, matrix pattern, matrix gradient) {
    double value = 0;
    for (isize j = 0; j < pattern.cols; j++)
        for (isize i = 0; i < pattern.rows; i++) {
            AT(gradient, i, j) = isnan(AT(target, i, j)) ? 0 : AT(pattern, i, j) - AT(target, i, j);
            value += square(AT(gradient, i, j)) / 2;
        }
    return value;
}

static double mean_square(matrix pattern, isize j) {
    return dot(pattern.rows, column(pattern, j), column(pattern, j)) / (double)pattern.rows;
}

double g03_orthomax_criterion(matrix pattern, double gamma) {
    double value = 0;
    for (isize j = 0; j < pattern.cols; j++) {
        const double *l = column(pattern, j);
        for (isize i = 0; i < pattern.rows; i++)
            value += square(square(l[i]));
        value -= gamma / (double)pattern.rows * square(dot(pattern.rows, l, l));
    }
    return value;
}

static double orthomax(double gamma, matrix pattern, matrix gradient) {
    for (isize j = 0; j < pattern.cols; j++) {
        double level = gamma * mean_square(pattern, j);
        for (isize i = 0; i < pattern.rows; i++)
            AT(gradient, i, j) = AT(pattern, i, j) * (level - square(AT(pattern, i, j)));
    }
    return -g03_orthomax_criterion(pattern, gamma) / 4;
}

/* Any increasing weights would do. */
static double principal_axes(matrix pattern, matrix gradient) {
    double value = 0;
    for (isize j = 0; j < pattern.cols; j++)
        for (isize i = 0; i < pattern.rows; i++) {
            AT(gradient, i, j) = (double)(j + 1) * AT(pattern, i, j);
            value += AT(pattern, i, j) * AT(gradient, i, j) / 2;
        }
    return value;
}

double g03_criterion_at(g03_workspace *ws, g03_rotation_criterion criterion, matrix pattern,
                        matrix gradient) {
    switch (criterion.kind) {
    case G03_QUARTIMIN:
        return quartimin(ws, pattern, gradient);
    case G03_GEOMIN:
        return geomin(ws, pattern, gradient);
    case G03_DISTANCE:
        return distance(criterion.target, pattern, gradient);
    case G03_ORTHOMAX:
        return orthomax(criterion.gamma, pattern, gradient);
    default:
        return principal_axes(pattern, gradient);
    }
}

double g03_criterion_of_rotation(g03_workspace *ws, g03_rotation_criterion criterion, matrix a,
                                 matrix rotation) {
    g03_mark mark = ws->top;
    matrix gradient = g03_matrix(ws, a.rows, a.cols);
    double value = g03_criterion_at(ws, criterion, g03_product(ws, a, rotation), gradient);
    g03_release(ws, mark);
    return value;
}

static double given_squares(matrix target) {
    double sum = 0;
    for (isize j = 0; j < target.cols; j++)
        for (isize i = 0; i < target.rows; i++)
            sum += isnan(AT(target, i, j)) ? 0 : square(AT(target, i, j));
    return sum;
}

double g03_criterion_scale(g03_rotation_criterion criterion, matrix a) {
    double squares = dot(a.rows * a.cols, a.data, a.data);
    if (criterion.kind == G03_QUARTIMIN || criterion.kind == G03_ORTHOMAX)
        return squares * square(g03_largest_size(a));
    if (criterion.kind == G03_DISTANCE)
        return squares + sqrt(squares * given_squares(criterion.target));
    return squares;
}

static void quartimin_curvature(g03_workspace *ws, matrix pattern, g03_curvature c) {
    const double *squares = g03_row_products(ws, pattern, pattern);
    for (isize j = 0; j < pattern.cols; j++)
        for (isize i = 0; i < pattern.rows; i++) {
            AT(c.diagonal, i, j) = squares[i] - 3 * square(AT(pattern, i, j));
            AT(c.x, i, j) = sqrt(2) * AT(pattern, i, j);
        }
}

static void geomin_curvature(g03_workspace *ws, matrix pattern, g03_curvature c) {
    const double *excess = excess_of_means(ws, pattern);
    for (isize i = 0; i < pattern.rows; i++) {
        double mean = excess[i] + GEOMIN_DELTA;
        for (isize j = 0; j < pattern.cols; j++) {
            double l = AT(pattern, i, j), padded = l * l + GEOMIN_DELTA;
            double share = 2 / (double)pattern.cols / padded;
            AT(c.diagonal, i, j) = mean * share * (GEOMIN_DELTA - l * l) / padded;
            AT(c.x, i, j) = sqrt(mean) * share * l;
        }
    }
}

static void orthomax_curvature(double gamma, matrix pattern, g03_curvature c) {
    for (isize j = 0; j < pattern.cols; j++) {
        double level = gamma * mean_square(pattern, j);
        for (isize i = 0; i < pattern.rows; i++) {
            AT(c.diagonal, i, j) = level - 3 * square(AT(pattern, i, j));
            AT(c.x, i, j) = sqrt(2 * gamma / (double)pattern.rows) * AT(pattern, i, j);
        }
    }
}

g03_curvature g03_curvature_at(g03_workspace *ws, g03_rotation_criterion criterion,
                               matrix pattern) {
    isize p = pattern.rows, k = pattern.cols;
    g03_curvature c = {g03_matrix(ws, p, k), g03_matrix(ws, p, k), G03_DIAGONAL_ONLY};
    switch (criterion.kind) {
    case G03_QUARTIMIN:
        quartimin_curvature(ws, pattern, c);
        c.coupling = G03_WITHIN_ROWS;
        break;
    case G03_GEOMIN:
        geomin_curvature(ws, pattern, c);
        c.coupling = G03_WITHIN_ROWS;
        break;
    case G03_DISTANCE:
        for (isize j = 0; j < k; j++)
            for (isize i = 0; i < p; i++)
                AT(c.diagonal, i, j) = !isnan(AT(criterion.target, i, j));
        break;
    case G03_ORTHOMAX:
        orthomax_curvature(criterion.gamma, pattern, c);
        c.coupling = G03_WITHIN_COLUMNS;
        break;
    default:
        for (isize j = 0; j < k; j++)
            g03_fill(columns(c.diagonal, j, 1), (double)(j + 1));
    }
    return c;
}

void g03_apply_curvature(g03_workspace *ws, const g03_curvature *curvature, matrix change,
                         matrix result) {
    g03_mark mark = ws->top;
    isize p = change.rows;
    if (curvature->coupling == G03_WITHIN_ROWS)
        g03_scale_rows(g03_row_products(ws, curvature->x, change), curvature->x, result);
    else
        g03_fill(result, 0);
    for (isize j = 0; j < change.cols; j++) {
        const double *x = column(curvature->x, j);
        add_product(p, 1, column(curvature->diagonal, j), column(change, j), column(result, j));
        if (curvature->coupling == G03_WITHIN_COLUMNS)
            axpy(p, dot(p, x, column(change, j)), x, column(result, j));
    }
    g03_release(ws, mark);
}
