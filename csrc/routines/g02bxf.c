/* G02BXF: means, standard deviations, covariances and correlations. */
#include <math.h>

#include "routines/sample.h"
#include "support/linalg.h"

static double divisor(g03_door *door, int weight, isize n, matrix weights) {
    if (weight == 'U')
        return (double)n - 1;
    double total = g03_total_weight(door, weights, 3, 1), count = 0;
    for (isize i = 0; i < n; i++)
        count += AT(weights, i, 0) > 0;
    double observations = weight == 'W' ? total : count;
    if (observations <= 1)
        g03_fail(door, 4, "On entry, the %s is %g.\nConstraint: it is above 1.",
                 weight == 'W' ? "sum of the weights" : "count of positive weights", observations);
    return observations - 1;
}

static void summarise(g03_door *door, const void *arguments) {
    const g02bxf_call *call = arguments;
    g03_workspace *ws = &door->ws;
    isize n = call->n, m = call->m;
    g03_at_least(door, 1, "M", m, NULL, 1);
    g03_at_least(door, 1, "N", n, NULL, 2);
    g03_at_least(door, 1, "LDX", call->ldx, "N", n);
    g03_at_least(door, 1, "LDV", call->ldv, "M", m);
    int weight = g03_option(door, 2, "WEIGHT", call->weight, "UWV");
    g03_limit_order(door, "M", m);

    g03_data data = {g03_matrix_argument(door, "x", call->x, n, m, call->ldx), .p = m};
    if (weight != 'U')
        data.weights = g03_vector_argument(door, "wt", call->wt, n);
    matrix xbar = g03_vector_argument(door, "xbar", call->xbar, m);
    matrix std = g03_vector_argument(door, "std", call->std, m);
    matrix v = g03_matrix_argument(door, "v", call->v, m, m, call->ldv);
    matrix r = g03_matrix_argument(door, "r", call->r, m, m, call->ldv);

    double degrees = divisor(door, weight, n, data.weights), *sd = g03_vector(ws, m);
    data.chosen = g03_all_columns(ws, m);
    g03_moments moments = g03_no_moments(ws, m);
    isize where[2], constant = -1;
    if (!g03_add_data(ws, &moments, &data, where))
        g03_refuse_value(door, 1, data.x, where);
    for (isize j = m - 1; j >= 0; j--) {
        sd[j] = g03_standard_deviation(&moments, j, degrees);
        constant = sd[j] > 0 ? constant : j;
    }
    g03_moments_to_correlation(ws, &moments);
    matrix covariance = g03_matrix(ws, m, m);
    for (isize j = 0; j < m; j++)
        for (isize i = 0; i < m; i++)
            AT(covariance, i, j) = AT(moments.cross, i, j) * (sd[i] * sd[j]);
    g03_check_range(door, "V", covariance);

    axpy(m, 1, moments.origin, moments.mean);
    g03_copy(as_column(moments.mean, m), xbar);
    g03_copy(as_column(sd, m), std);
    g03_copy(covariance, v);
    g03_copy(moments.cross, r);
    if (constant >= 0)
        g03_fail(door, 5,
                 "Column %lld of X has zero variance.\n"
                 "All results have been computed. The correlations of such a column are 0.",
                 constant + 1);
}

void g02bxf_run(const g02bxf_call *call, isize ifail, g03_outcome *outcome) {
    g03_enter((g03_routine){"g02bxf", summarise, IFAIL_UNEXPECTED}, call, ifail, outcome);
}
