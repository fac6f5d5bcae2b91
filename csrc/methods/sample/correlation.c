#include "methods/sample/correlation.h"

#include <math.h>

#include "methods/eigen/dense.h"
#include "support/linalg.h"

/* Forming X'X costs a relative error of ROUNDOFF / partial. Below this, QR is worth its pass. */
static const double NEEDS_QR = 1e-6;

/* A correlation is clipped to this, so that a wildly indefinite matrix cannot overflow later. */
static const double LARGEST_CORRELATION = 1e50;

/* QR takes at least this many rows at a time, so that its triangle is a small part of the work. */
enum { LEAST_QR_ROWS = 256 };

/* A standardised value's error: QR's own, and the data's rounding for each deviation that the mean
 * lies from zero. Data whose error would pass the last are taken to be exact, as integers are.
 */
static const double QR_ERROR = 100 * ROUNDOFF, DATA_ERROR = 4 * ROUNDOFF, LARGEST_ERROR = 1e-6;

/* Eigenvalues within this factor of the smallest are taken for dependences of the same kind. */
static const double SAME_ORDER = 10;

/* The squared weight that rounding alone gives a variable in a null vector. Empirical. */
static const double ROUNDING_WEIGHT = 1e-14;

static g03_defect find_constant(g03_workspace *ws, isize p, const double *sd) {
    g03_defect defect = {.kind = G03_SOUND};
    for (isize j = 0; j < p; j++) {
        if (sd[j] > 0)
            continue;
        if (defect.kind == G03_SOUND)
            defect = (g03_defect){G03_CONSTANT, .involved = g03_zeroed(ws, p, sizeof(bool))};
        defect.involved[j] = true;
    }
    return defect;
}

g03_defect g03_correlate_data(g03_workspace *ws, const g03_data *data, g03_correlation *result) {
    isize p = data->p;
    *result =
        (g03_correlation){p, .data = data, .mean = g03_vector(ws, p), .sd = g03_vector(ws, p)};
    g03_moments *moments = &result->moments;
    *moments = g03_no_moments(ws, p);
    g03_defect defect = {.kind = G03_NOT_FINITE};
    if (!g03_add_data(ws, moments, data, defect.where))
        return defect;
    for (isize j = 0; j < p; j++) {
        result->mean[j] = moments->origin[j] + moments->mean[j];
        result->sd[j] = g03_standard_deviation(moments, j, moments->weight - 1);
    }
    g03_moments_to_correlation(ws, moments);
    result->s = moments->cross;
    return find_constant(ws, p, result->sd);
}

/* What takes a variable's weighted deviations to a sum of squares of 1. */
static const double *unit_scale(g03_workspace *ws, const g03_correlation *c) {
    double *scale = g03_vector(ws, c->p);
    for (isize j = 0; j < c->p; j++)
        scale[j] = c->sd[j] > 0 ? 1 / c->sd[j] / sqrt(c->moments.weight - 1) : 0;
    return scale;
}

g03_defect g03_standardise_data(g03_workspace *ws, const g03_data *data, g03_correlation *result) {
    enum { PANEL = 16 };
    isize p = data->p, n = 0;
    for (isize i = 0; i < data->x.rows; i++)
        n += !data->weights.data || AT(data->weights, i, 0) > 0;
    *result = (g03_correlation){p, .mean = g03_vector(ws, p), .sd = g03_vector(ws, p),
                                .z = g03_matrix(ws, p, n), .partial = g03_vector(ws, p)};
    g03_fill(as_column(result->partial, p), 1);
    for (isize left = 0; left < p; left += PANEL) {
        g03_mark mark = ws->top;
        g03_data some = {data->x, data->chosen + left, min_size(PANEL, p - left), data->weights};
        g03_correlation panel;
        g03_defect defect = g03_correlate_data(ws, &some, &panel);
        if (defect.kind == G03_NOT_FINITE)
            return defect;
        isize next = 0;
        g03_standardised_rows(ws, &some, &panel.moments, unit_scale(ws, &panel), &next,
                              block(result->z, left, 0, some.p, n));
        copy_vector(some.p, panel.mean, result->mean + left);
        copy_vector(some.p, panel.sd, result->sd + left);
        g03_release(ws, mark);
    }
    return find_constant(ws, p, result->sd);
}

g03_defect g03_correlate_matrix(g03_workspace *ws, const g03_data *data, g03_correlation *result) {
    isize p = data->p;
    const isize *chosen = data->chosen;
    *result = (g03_correlation){p, .s = g03_matrix(ws, p, p), .sd = g03_vector(ws, p)};
    double *scale = g03_vector(ws, p);
    for (isize j = 0; j < p; j++) {
        double variance = AT(data->x, chosen[j], chosen[j]);
        if (!isfinite(variance))
            return (g03_defect){G03_NOT_FINITE, .where = {chosen[j], chosen[j]}};
        result->sd[j] = sqrt(larger(variance, 0));
        scale[j] = variance > 0 ? 1 / result->sd[j] : 0;
    }

    /* Follow the input's order in memory, into whichever triangle of S runs the same way. */
    bool by_rows = data->x.row_step > data->x.col_step;
    matrix x = by_rows ? transposed(data->x) : data->x, s = result->s;
    for (isize j = 0; j < p; j++) {
        for (isize i = by_rows ? j + 1 : 0; i < (by_rows ? p : j); i++) {
            double value = AT(x, chosen[i], chosen[j]);
            if (!isfinite(value))
                return (g03_defect){G03_NOT_FINITE,
                                    .where = {chosen[min_size(i, j)], chosen[max_size(i, j)]}};
            double r = value * (scale[i] * scale[j]);
            column(s, j)[i] = larger(-LARGEST_CORRELATION, smaller(LARGEST_CORRELATION, r));
        }
        AT(s, j, j) = 1;
    }
    g03_mirror_lower(by_rows ? s : transposed(s));
    return find_constant(ws, p, result->sd);
}

/* Turns L into L^-1, and returns the smallest partial variance: 0 if L is singular. */
static double invert_factor(g03_workspace *ws, g03_correlation *c) {
    matrix factor = c->inverse_factor;
    c->log_det = g03_cholesky_log_det(factor);
    if (!isfinite(c->log_det))
        return 0;
    g03_invert_lower(ws, factor);
    double least = 1;
    for (isize j = 0; j < c->p; j++) {
        c->partial[j] = 1 / dot(c->p - j, &AT(factor, j, j), &AT(factor, j, j));
        least = c->partial[j] > 0 ? smaller(least, c->partial[j]) : 0;
    }
    return least;
}

/* L = R', from the QR factorisation of the standardised data, a block of rows at a time. */
void g03_factor_data(g03_workspace *ws, const g03_correlation *c, matrix lower) {
    g03_mark mark = ws->top;
    isize p = c->p, height = max_size(p, LEAST_QR_ROWS), next = 0, count;
    matrix rows = g03_matrix(ws, p, height), stack = g03_matrix(ws, p + height, p);
    const double *scale = unit_scale(ws, c);
    g03_fill(stack, 0);
    while ((count = g03_standardised_rows(ws, c->data, &c->moments, scale, &next, rows)) > 0) {
        g03_copy(transposed(columns(rows, 0, count)), block(stack, p, 0, count, p));
        g03_triangularise(ws, block(stack, 0, 0, p + count, p));
    }
    g03_copy(transposed(block(stack, 0, 0, p, p)), lower);
    g03_release(ws, mark);
}

/* Whether errors the size of the data's own rounding could make the columns dependent. */
static bool data_are_dependent(const g03_correlation *c) {
    double sum = 0;
    for (isize j = 0; j < c->p; j++) {
        double offset = fabs(c->mean[j]) / c->sd[j];
        sum += square(smaller(QR_ERROR + DATA_ERROR * offset, LARGEST_ERROR)) / c->partial[j];
    }
    return !(sum < 1);
}

double g03_inverse_trace(const g03_correlation *c) {
    double trace = 0;
    for (isize j = 0; j < c->p; j++)
        trace += 1 / c->partial[j];
    return trace;
}

bool g03_try_factorise(g03_workspace *ws, g03_correlation *c) {
    c->inverse_factor = g03_clone(ws, c->s);
    c->partial = g03_vector(ws, c->p);
    double least = g03_cholesky(c->inverse_factor) ? invert_factor(ws, c) : 0;
    if (c->data && least < NEEDS_QR) {
        g03_factor_data(ws, c, c->inverse_factor);
        return invert_factor(ws, c) > 0 && !data_are_dependent(c);
    }
    return least > 0 && g03_inverse_trace(c) * negligible_eigenvalue(c->p) < 1;
}

g03_defect g03_factorise(g03_workspace *ws, g03_correlation *c) {
    if (g03_try_factorise(ws, c))
        return (g03_defect){.kind = G03_SOUND};
    isize p = c->p;
    matrix vectors = c->inverse_factor;
    double *values = g03_vector(ws, p);
    g03_copy(c->s, vectors);
    g03_eigen(ws, vectors, values);
    double zero = negligible_eigenvalue(p) * values[p - 1];
    bool indefinite = values[0] < -zero && !c->data;

    isize nullity = 1;
    while (nullity < p && values[nullity] <= larger(zero, SAME_ORDER * fabs(values[0])))
        nullity++;
    /* A dependence that holds to d leaves weights of order d on variables outside it. */
    double bystander = ROUNDING_WEIGHT + SAME_ORDER * fabs(values[nullity - 1]);
    bool *involved = g03_zeroed(ws, p, sizeof(bool));
    for (isize i = 0; i < p; i++)
        involved[i] = g03_row_squares(columns(vectors, 0, nullity), i) > bystander;
    return (g03_defect){indefinite ? G03_INDEFINITE : G03_DEPENDENT, .involved = involved,
                        .nullity = nullity, .smallest = values[0]};
}
