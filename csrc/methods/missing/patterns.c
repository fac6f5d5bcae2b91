/* Let K be the inverse of Sigma, and d a row less the means, with gaps m and values o. Given d_o,
 * the gaps are normal with the covariance K_mm^-1 and the mean -K_mm^-1 K_mo d_o. With those means
 * put in the gaps, the row's deviance is
 *
 *   log det Sigma_oo + d_o' Sigma_oo^-1 d_o = log det Sigma + log det K_mm + d'K d.
 *
 * So a pattern needs only K_mm to be factorised, which is small where gaps are few.
 */
#include "methods/missing/patterns.h"

#include <math.h>

#include "support/linalg.h"

/* Asking whether to stop reads the clock, which is too slow to do for every pattern. */
enum { RECORDS_PER_POLL = 64 };

static bool have_same_gaps(matrix records, isize one, isize other) {
    for (isize i = 1; i < records.rows; i++)
        if (!isnan(AT(records, i, one)) != !isnan(AT(records, i, other)))
            return false;
    return true;
}

isize g03_pattern_length(matrix records, isize first) {
    isize end = first + 1;
    while (end < records.cols && have_same_gaps(records, first, end))
        end++;
    return end - first;
}

/* Lists the places of x that are gaps, or those that are not. Returns their number. */
static isize list_places(isize n, const double *x, bool gaps, isize *places) {
    isize count = 0;
    for (isize i = 0; i < n; i++)
        if (gaps == (bool)isnan(x[i]))
            places[count++] = i;
    return count;
}

/* The triangle of a QR factorisation has the same sum of r r'. */
static matrix condensed(g03_workspace *ws, matrix group) {
    g03_mark mark = ws->top;
    isize *present = g03_zeroed(ws, group.rows, sizeof(isize));
    isize count = list_places(group.rows, group.data, false, present);
    if (group.cols > count) {
        matrix tall = g03_matrix(ws, group.cols, count);
        for (isize j = 0; j < count; j++)
            g03_copy(transposed(row_of(group, present[j])), columns(tall, j, 1));
        g03_triangularise(ws, tall);
        group.cols = count;
        for (isize j = 0; j < count; j++)
            g03_copy(transposed(block(tall, 0, j, count, 1)), row_of(group, present[j]));
    }
    g03_release(ws, mark);
    return group;
}

isize g03_condense_patterns(g03_workspace *ws, matrix records) {
    isize kept = 0;
    for (isize first = 0, length; first < records.cols; first += length) {
        length = g03_pattern_length(records, first);
        matrix group = condensed(ws, columns(records, first, length));
        copy_vector(group.rows * group.cols, group.data, column(records, kept));
        kept += group.cols;
        g03_poll(ws);
    }
    return kept;
}

typedef struct {
    matrix precision;
    const double *mean;
    matrix uncertainty; /* the sum of the gaps' covariances given the values */
    double log_dets, weight;
    isize *gaps;
    double *imputed, *room;
} expectation;

/* Writes the deviations from the mean, with each gap at its expected value. */
static bool complete_pattern(g03_workspace *ws, expectation *e, matrix group, matrix deviations) {
    isize p = deviations.rows, count = list_places(p, group.data + 1, true, e->gaps);
    matrix part = column_major(e->room, count, count);
    for (isize n = 0; n < count; n++)
        for (isize m = n; m < count; m++)
            AT(part, m, n) = AT(e->precision, e->gaps[m], e->gaps[n]);
    if (count > 0 && !g03_cholesky(part))
        return false;
    double weight = 0;
    for (isize j = 0; j < group.cols; j++) {
        double root = AT(group, 0, j), *d = column(deviations, j);
        weight += square(root);
        copy_vector(p, column(group, j) + 1, d);
        axpy(p, -root, e->mean, d);
        for (isize m = 0; m < count; m++)
            d[e->gaps[m]] = 0;
        for (isize m = 0; m < count; m++)
            e->imputed[m] = -dot(p, column(e->precision, e->gaps[m]), d);
        g03_cholesky_solve(part, e->imputed);
        for (isize m = 0; m < count; m++)
            d[e->gaps[m]] = e->imputed[m];
    }
    e->weight += weight;
    if (count == 0)
        return true;
    e->log_dets += weight * g03_cholesky_log_det(part);
    g03_cholesky_inverse(ws, part);
    for (isize n = 0; n < count; n++)
        for (isize m = 0; m < count; m++)
            AT(e->uncertainty, e->gaps[m], e->gaps[n]) += weight * AT(part, m, n);
    return true;
}

static double expect(g03_workspace *ws, matrix records, matrix moments, matrix expected) {
    isize p = moments.rows;
    expectation e = {.precision = g03_clone(ws, columns(moments, 0, p)),
                     .mean = column(moments, p),
                     .uncertainty = g03_matrix(ws, p, p),
                     .gaps = g03_zeroed(ws, p, sizeof(isize)),
                     .imputed = g03_vector(ws, p),
                     .room = g03_matrix(ws, p, p).data};
    if (!g03_cholesky(e.precision))
        return INFINITY;
    double log_det = g03_cholesky_log_det(e.precision);
    g03_cholesky_inverse(ws, e.precision);
    g03_fill(e.uncertainty, 0);
    matrix deviations = g03_matrix(ws, p, records.cols), cross = columns(expected, 0, p);
    for (isize first = 0, length; first < records.cols; first += length) {
        length = g03_pattern_length(records, first);
        if (!complete_pattern(ws, &e, columns(records, first, length),
                              columns(deviations, first, length)))
            return INFINITY;
        if (first % RECORDS_PER_POLL == 0)
            g03_poll(ws);
    }
    g03_gram(ws, deviations, 0, cross);
    g03_mirror_lower(cross);
    double distances = dot(p * p, e.precision.data, cross.data), *shift = g03_vector(ws, p);
    for (isize j = 0; j < records.cols; j++)
        axpy(p, AT(records, 0, j) / e.weight, column(deviations, j), shift);
    for (isize j = 0; j < p; j++) {
        for (isize i = 0; i < p; i++)
            AT(cross, i, j) =
                (AT(cross, i, j) + AT(e.uncertainty, i, j)) / e.weight - shift[i] * shift[j];
        AT(expected, j, p) = e.mean[j] + shift[j];
    }
    return log_det + (e.log_dets + distances) / e.weight;
}

double g03_expect_moments(g03_workspace *ws, matrix records, matrix moments, matrix expected) {
    g03_mark mark = ws->top;
    double deviance = expect(ws, records, moments, expected);
    g03_release(ws, mark);
    return deviance;
}
