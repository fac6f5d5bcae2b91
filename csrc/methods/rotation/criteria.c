#include "methods/rotation/criteria.h"

#include <math.h>

#include "methods/rotation/orthomax.h"
#include "support/linalg.h"

/* Keeps geomin's logarithms finite at a zero loading. This is the customary value. */
static const double GEOMIN_DELTA = 0.01;

static double quartimin(matrix pattern, matrix slope) {
    double value = 0;
    for (isize i = 0; i < pattern.rows; i++) {
        double squares = g03_row_squares(pattern, i);
        for (isize j = 0; j < pattern.cols; j++) {
            double l = AT(pattern, i, j);
            AT(slope, i, j) = l * (squares - l * l);
            value += l * AT(slope, i, j) / 4;
        }
    }
    return value;
}

static double geometric_mean(matrix pattern, isize i) {
    double product = 1, logarithm = 0;
    for (isize j = 0; j < pattern.cols; j++) {
        product *= square(AT(pattern, i, j)) + GEOMIN_DELTA;
        if (j % 32 == 31 || j + 1 == pattern.cols) { /* before it can underflow */
            logarithm += log(product);
            product = 1;
        }
    }
    return exp(logarithm / (double)pattern.cols);
}

static double geomin(matrix pattern, matrix slope) {
    double value = 0, k = (double)pattern.cols;
    for (isize i = 0; i < pattern.rows; i++) {
        double mean = geometric_mean(pattern, i);
        value += mean;
        for (isize j = 0; j < pattern.cols; j++) {
            double l = AT(pattern, i, j);
            AT(slope, i, j) = 2 / k * mean * l / (l * l + GEOMIN_DELTA);
        }
    }
    return value;
}

static double distance(matrix target, matrix pattern, matrix slope) {
    double value = 0;
    for (isize j = 0; j < pattern.cols; j++)
        for (isize i = 0; i < pattern.rows; i++) {
            AT(slope, i, j) = isnan(AT(target, i, j)) ? 0 : AT(pattern, i, j) - AT(target, i, j);
            value += square(AT(slope, i, j)) / 2;
        }
    return value;
}

static double mean_square(matrix pattern, isize j) {
    return dot(pattern.rows, column(pattern, j), column(pattern, j)) / (double)pattern.rows;
}

static double orthomax(double gamma, matrix pattern, matrix slope) {
    for (isize j = 0; j < pattern.cols; j++) {
        double level = gamma * mean_square(pattern, j);
        for (isize i = 0; i < pattern.rows; i++)
            AT(slope, i, j) = AT(pattern, i, j) * (level - square(AT(pattern, i, j)));
    }
    return -g03_orthomax_criterion(pattern, gamma) / 4;
}

/* Any increasing weights would do. */
static double principal_axes(matrix pattern, matrix slope) {
    double value = 0;
    for (isize j = 0; j < pattern.cols; j++)
        for (isize i = 0; i < pattern.rows; i++) {
            AT(slope, i, j) = (double)(j + 1) * AT(pattern, i, j);
            value += AT(pattern, i, j) * AT(slope, i, j) / 2;
        }
    return value;
}

double g03_simplicity_at(g03_simplicity criterion, matrix pattern, matrix slope) {
    switch (criterion.kind) {
    case G03_QUARTIMIN:
        return quartimin(pattern, slope);
    case G03_GEOMIN:
        return geomin(pattern, slope);
    case G03_DISTANCE:
        return distance(criterion.target, pattern, slope);
    case G03_ORTHOMAX:
        return orthomax(criterion.gamma, pattern, slope);
    default:
        return principal_axes(pattern, slope);
    }
}

static void quartimin_curvature(matrix pattern, g03_curvature c) {
    for (isize i = 0; i < pattern.rows; i++) {
        double squares = g03_row_squares(pattern, i);
        for (isize j = 0; j < pattern.cols; j++) {
            AT(c.diagonal, i, j) = squares - 3 * square(AT(pattern, i, j));
            AT(c.within_rows, i, j) = sqrt(2) * AT(pattern, i, j);
        }
    }
}

static void geomin_curvature(matrix pattern, g03_curvature c) {
    for (isize i = 0; i < pattern.rows; i++) {
        double mean = geometric_mean(pattern, i);
        for (isize j = 0; j < pattern.cols; j++) {
            double l = AT(pattern, i, j), padded = l * l + GEOMIN_DELTA;
            double share = 2 / (double)pattern.cols / padded;
            AT(c.diagonal, i, j) = mean * share * (GEOMIN_DELTA - l * l) / padded;
            AT(c.within_rows, i, j) = sqrt(mean) * share * l;
        }
    }
}

static void orthomax_curvature(double gamma, matrix pattern, g03_curvature c) {
    for (isize j = 0; j < pattern.cols; j++) {
        double level = gamma * mean_square(pattern, j);
        for (isize i = 0; i < pattern.rows; i++) {
            AT(c.diagonal, i, j) = level - 3 * square(AT(pattern, i, j));
            AT(c.within_columns, i, j) = sqrt(2 * gamma / (double)pattern.rows) * AT(pattern, i, j);
        }
    }
}

g03_curvature g03_curvature_at(g03_workspace *ws, g03_simplicity criterion, matrix pattern) {
    isize p = pattern.rows, k = pattern.cols;
    matrix all = column_major(g03_vector(ws, 3 * p * k), p, 3 * k);
    g03_curvature c = {columns(all, 0, k), columns(all, k, k), columns(all, 2 * k, k)};
    switch (criterion.kind) {
    case G03_QUARTIMIN:
        quartimin_curvature(pattern, c);
        break;
    case G03_GEOMIN:
        geomin_curvature(pattern, c);
        break;
    case G03_DISTANCE:
        for (isize j = 0; j < k; j++)
            for (isize i = 0; i < p; i++)
                AT(c.diagonal, i, j) = !isnan(AT(criterion.target, i, j));
        break;
    case G03_ORTHOMAX:
        orthomax_curvature(criterion.gamma, pattern, c);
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
    double *along_rows = g03_row_products(ws, curvature->within_rows, change);
    g03_scale_rows(along_rows, curvature->within_rows, result);
    for (isize j = 0; j < change.cols; j++) {
        const double *x = column(curvature->within_columns, j);
        add_product(p, 1, column(curvature->diagonal, j), column(change, j), column(result, j));
        axpy(p, dot(p, x, column(change, j)), x, column(result, j));
    }
    g03_release(ws, mark);
}
