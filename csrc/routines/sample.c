#include "routines/sample.h"

#include "support/linalg.h"
#include <float.h>
#include <math.h>
#include <stdio.h>

/* This leaves room for the sum of weights to multiply a criterion without overflow. */
static const double MOST_WEIGHT = 1e300;

void g03_check_more_rows(g03_door *door, isize n, isize nvar) {
    if (n <= nvar)
        g03_fail(door, 1, CAUSE_NOT_ABOVE_ARGUMENT,
                 "On entry, N = %lld and NVAR = %lld.\nConstraint: N > NVAR.", n, nvar);
}

void g03_check_counts(g03_door *door, const g03_sample *sample, bool definite) {
    g03_at_least(door, 1, "NVAR", sample->nvar, NULL, 2);
    if (definite)
        g03_check_more_rows(door, sample->n, sample->nvar);
    g03_at_least(door, 1, "N", sample->n, NULL, 2);
}

void g03_check_factors(g03_door *door, isize nfac, isize nvar) {
    if (nfac < 1 || nfac > nvar)
        g03_fail(door, 1, nfac < 1 ? CAUSE_BELOW_CONSTANT : CAUSE_ABOVE_ARGUMENT,
                 "On entry, NFAC = %lld and NVAR = %lld.\nConstraint: 1 <= NFAC <= NVAR.", nfac,
                 nvar);
}

void g03_check_layout(g03_door *door, const g03_sample *sample) {
    g03_at_least(door, 1, "M", sample->m, "NVAR", sample->nvar);
    if (g03_option(door, 1, "MATRIX", sample->matrix, "DSC") == 'C') {
        g03_at_least(door, 1, "LDX", sample->ldx, "M", sample->m);
    } else {
        g03_check_leading(door, 1, "LDX", sample->ldx, "N", sample->n, "M", sample->m);
        g03_option(door, 1, "WEIGHT", sample->weight, "UW");
    }
}

g03_input *g03_open_sample(g03_door *door, const g03_sample *sample, bool definite) {
    g03_limit_order(door, "NVAR", sample->nvar);
    g03_input *input = g03_zeroed(&door->ws, 1, sizeof *input);
    input->definite = definite;
    input->raw = g03_upper_case(sample->matrix) != 'C';
    input->on_covariance = g03_upper_case(sample->matrix) != 'D';
    input->n = (double)sample->n;
    input->data.p = sample->nvar;
    input->data.x = g03_matrix_argument(door, "x", sample->x, input->raw ? sample->n : sample->m,
                                        sample->m, sample->ldx);
    g03_integer_argument(door, "isx", sample->isx, sample->m);
    if (input->raw && g03_upper_case(sample->weight) == 'W')
        input->data.weights = g03_vector_argument(door, "wt", sample->wt, sample->n);
    return input;
}

double g03_total_weight(g03_door *door, matrix weights, int ifail, int nan_ifail) {
    double total = 0;
    for (isize i = 0; i < weights.rows; i++) {
        double weight = AT(weights, i, 0);
        if (!(weight >= 0 && isfinite(weight)))
            g03_fail(door, isfinite(weight) ? ifail : nan_ifail,
                     isfinite(weight) ? CAUSE_NEGATIVE_WEIGHT : CAUSE_NOT_FINITE,
                     "On entry, WT(%lld) = %g.\nConstraint: WT(i) >= 0.0, and finite.", i + 1,
                     weight);
        total += weight;
    }
    if (total > MOST_WEIGHT)
        g03_fail(door, nan_ifail, CAUSE_OVERFLOW,
                 "On entry, the weights sum to %g.\nConstraint: sum <= 1e300.", total);
    return total;
}

const isize *g03_chosen_columns(g03_door *door, int ifail, g03_array isx, isize m, isize nvar,
                                bool negatives) {
    isize *chosen = g03_zeroed(&door->ws, nvar, sizeof(isize)), count = 0;
    for (isize j = 0; j < m; j++) {
        isize flag = g03_get_integer(isx, j);
        if ((flag > 0 || (flag < 0 && negatives)) && count++ < nvar)
            chosen[count - 1] = j;
    }
    if (count != nvar)
        g03_fail(door, ifail, CAUSE_CHOSEN_COLUMNS,
                 "On entry, NVAR = %lld and ISX chooses %lld columns.\n"
                 "Constraint: exactly NVAR elements of ISX are %s.",
                 nvar, count, negatives ? "not 0" : "above 0");
    return chosen;
}

_Noreturn void g03_refuse_value(g03_door *door, int ifail, matrix x, const isize where[2]) {
    double value = AT(x, where[0], where[1]);
    g03_fail(door, ifail, isfinite(value) ? CAUSE_OVERFLOW : CAUSE_NOT_FINITE,
             "On entry, X(%lld,%lld) = %g.\nConstraint: X %s.", where[0] + 1, where[1] + 1, value,
             isfinite(value) ? "varies by less than 1e307" : "is finite");
}

/* As "column 2" or "columns 1, 2, 5", in X's own numbering. */
static void list_columns(const g03_data *data, const bool *involved, char *text, size_t room) {
    isize count = 0, listed = 0;
    for (isize j = 0; j < data->p; j++)
        count += involved[j];
    size_t used = (size_t)snprintf(text, room, count == 1 ? "column" : "columns");
    for (isize j = 0; j < data->p && used + 64 < room; j++)
        if (involved[j])
            used += (size_t)snprintf(text + used, room - used, "%s %lld", listed++ ? "," : "",
                                     data->chosen[j] + 1);
    if (listed < count)
        snprintf(text + used, room - used, " and %lld more", count - listed);
}

void g03_refuse_defect(g03_door *door, const g03_input *input, g03_defect defect) {
    char list[700];
    if (defect.involved)
        list_columns(&input->data, defect.involved, list, sizeof list);
    switch (defect.kind) {
    case G03_SOUND:
        return;
    case G03_NOT_FINITE:
        g03_refuse_value(door, 4, input->data.x, defect.where);
    case G03_CONSTANT:
        g03_fail(
            door, 4, CAUSE_RANK, "On entry, X %s in %s.\nUse ISX to leave out what is constant.",
            input->raw ? "is constant" : "is not positive definite: no positive variance", list);
    case G03_DEPENDENT:
        g03_fail(door, 4, CAUSE_RANK,
                 "On entry, X is %s: %s are linearly dependent.\n"
                 "Use ISX to leave out one or more of them.",
                 input->raw ? "not of full column rank" : "not positive definite", list);
    case G03_INDEFINITE:
        g03_fail(door, 4, CAUSE_RANK,
                 "On entry, X is not positive definite: it is indefinite.\n"
                 "The smallest eigenvalue of its correlation matrix is %.6g.\n"
                 "Check the upper triangle of X. If it is right, g03caf_minres can fit it.",
                 defect.smallest);
    }
}

matrix g03_standardised_loadings(g03_door *door, const g03_input *input, matrix fl) {
    matrix loadings = g03_finite_copy(door, "FL", fl);
    for (isize i = 0; i < loadings.rows; i++)
        g03_divide(row_of(loadings, i), g03_output_scale(input, i));
    g03_check_range(door, "FL", loadings);
    return loadings;
}

static void check_variances_fit(g03_door *door, const g03_input *input) {
    for (isize j = 0; j < input->data.p; j++) {
        double sd = input->correlation.sd[j];
        if (sd != 0 && !(sd * sd >= DBL_MIN && sd * sd <= DBL_MAX))
            g03_fail(door, 4, CAUSE_OVERFLOW,
                     "On entry, column %lld of X has standard deviation %g.\n"
                     "Its variance is outside the range of real numbers: rescale it.",
                     input->data.chosen[j] + 1, sd);
    }
}

void g03_choose_observations(g03_door *door, g03_array isx, isize m, int nan_ifail,
                             g03_input *input) {
    isize nvar = input->data.p;
    if (input->data.weights.data)
        input->n = g03_total_weight(door, input->data.weights, 2, nan_ifail);
    isx = g03_integer_argument(door, "isx", isx, m);
    input->data.chosen = g03_chosen_columns(door, 3, isx, m, nvar, false);
    if (input->n <= (input->definite ? (double)nvar : 1))
        g03_fail(door, 3, CAUSE_FEW_OBSERVATIONS,
                 "On entry, the effective number of observations is %g and NVAR = %lld.\n"
                 "Constraint: the sum of the weights > %s.",
                 input->n, nvar, input->definite ? "NVAR" : "1");
}

void g03_read_sample(g03_door *door, const g03_sample *sample, g03_input *input) {
    g03_workspace *ws = &door->ws;
    g03_choose_observations(door, sample->isx, sample->m, 2, input);
    g03_defect defect = input->raw ? g03_correlate_data(ws, &input->data, &input->correlation)
                                   : g03_correlate_matrix(ws, &input->data, &input->correlation);
    if (defect.kind != G03_CONSTANT || !input->allows_constant)
        g03_refuse_defect(door, input, defect);
    if (input->on_covariance)
        check_variances_fit(door, input);
    if (input->definite)
        g03_refuse_defect(door, input, g03_factorise(ws, &input->correlation));
}
