/* G02BXF: means, standard deviations, covariances and correlations. */
#include <math.h>

#include "routines/routines.h"
#include "routines/sample.h"
#include "support/linalg.h"

static double divisor(g03_door *door, int weight, double total, matrix weights) {
    if (weight == 'U')
        return total - 1;
    double count = 0;
    for (isize i = 0; i < weights.rows; i++)
        count += AT(weights, i, 0) > 0;
    double observations = weight == 'W' ? total : count;
    if (observations <= 1)
        g03_fail(door, 4, CAUSE_FEW_OBSERVATIONS,
                 "On entry, the %s is %g.\nConstraint: it is above 1.",
                 weight == 'W' ? "sum of the weights" : "count of positive weights", observations);
    return observations - 1;
}

static void choose_columns(g03_door *door, g03_array sx, isize m, g03_data *data) {
    bool all = sx.layout == G03_UNUSABLE;
    data->p = all ? m : 0;
    for (isize j = 0; j < m && !all; j++)
        data->p += g03_get_integer(sx, j) > 0;
    if (data->p == 0)
        g03_fail(door, 1, CAUSE_CHOSEN_COLUMNS,
                 "On entry, SX chooses no columns.\nConstraint: an element of SX is above 0.");
    g03_limit_order(door, "M", data->p);
    data->chosen =
        all ? g03_all_columns(&door->ws, m) : g03_chosen_columns(door, 1, sx, m, data->p, false);
}

static void summarise(g03_door *door, const void *arguments) {
    const g02bxf_request *request = arguments;
    const g02bxf_call *call = request->call;
    g03_workspace *ws = &door->ws;
    isize n = call->n, m = call->m;
    g03_at_least(door, 1, "M", m, NULL, 1);
    g03_at_least(door, 1, "N", n, NULL, 2);
    g03_check_leading(door, 1, "LDX", call->ldx, "N", n, "M", m);
    g03_at_least(door, 1, "LDV", call->ldv, "M", m);
    g03_at_least(door, 1, "LDR", request->ldr, "M", m);
    int weight = g03_option(door, 2, "WEIGHT", call->weight, "UWV");
    g03_data data = {0};
    choose_columns(door, request->sx, m, &data);
    isize p = data.p;

    data.x = g03_matrix_argument(door, "x", call->x, n, m, call->ldx);
    if (weight != 'U')
        data.weights = g03_vector_argument(door, "wt", call->wt, n);
    matrix xbar = g03_vector_argument(door, "xbar", call->xbar, p);
    matrix std = g03_vector_argument(door, "std", call->std, p);
    matrix v = g03_matrix_argument(door, "v", call->v, p, p, call->ldv);
    matrix r = g03_matrix_argument(door, "r", call->r, p, p, request->ldr);
    matrix sw = g03_vector_argument(door, "sw", request->sw, request->sw.layout != G03_UNUSABLE);

    double total = weight == 'U' ? (double)n : g03_total_weight(door, data.weights, 3, 1);
    double degrees = divisor(door, weight, total, data.weights), *sd = g03_vector(ws, p);
    g03_moments moments = g03_no_moments(ws, p);
    isize where[2], constant = -1;
    if (!g03_add_data(ws, &moments, &data, where))
        g03_refuse_value(door, 1, data.x, where);
    for (isize j = p - 1; j >= 0; j--) {
        sd[j] = g03_standard_deviation(&moments, j, degrees);
        constant = sd[j] > 0 ? constant : j;
    }
    g03_moments_to_correlation(ws, &moments);
    matrix covariance = g03_matrix(ws, p, p);
    for (isize j = 0; j < p; j++)
        for (isize i = 0; i < p; i++)
            AT(covariance, i, j) = AT(moments.cross, i, j) * (sd[i] * sd[j]);
    g03_check_range(door, "V", covariance);

    axpy(p, 1, moments.origin, moments.mean);
    g03_copy(as_column(moments.mean, p), xbar);
    g03_copy(as_column(sd, p), std);
    g03_copy(covariance, v);
    g03_copy(moments.cross, r);
    g03_fill(sw, total);
    if (constant >= 0)
        g03_fail(door, 5, CAUSE_ZERO_VARIANCE,
                 "Column %lld of X has zero variance.\n"
                 "All results have been computed. The correlations of such a column are 0.",
                 data.chosen[constant] + 1);
}

const g03_routine g02bxf_routine = {"g02bxf", summarise, IFAIL_UNEXPECTED};

void g02bxf_run(const g02bxf_call *call, isize ifail, g03_outcome *outcome) {
    g03_enter(g02bxf_routine, &(g02bxf_request){call, .ldr = call->ldv}, ifail, outcome);
}
