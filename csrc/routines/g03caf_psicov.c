/* G03CAF_PSICOV: the asymptotic covariance matrix of the PSI from G03CAF or G03CAF_GLS. */
#include <math.h>

#include "methods/inference/psi_covariance.h"
#include "routines/options.h"
#include "routines/sample.h"
#include "support/linalg.h"

/* By this much a PSI that was read from printed output may pass its variance. */
static const double PRINTED_ERROR = 1e-6;

/* For a covariance matrix, G03CAF takes eps on the input's scale and its siblings take it on the
 * correlation scale. The call does not say which made the fit, so each variable gets the higher of
 * its two bounds, unless its psi is below that one.
 */
static double *bounds_of_fit(g03_workspace *ws, const g03_input *input, g03_settings settings,
                             const double *psi) {
    double of_siblings = settings.lower, *lower = g03_vector(ws, input->data.p);
    if (g03_iop_gave_eps(&settings))
        g03_bound_on_input_scale(ws, input, &settings);
    for (isize i = 0; i < input->data.p; i++) {
        double of_g03caf = g03_lower_bound(&settings, i), higher = larger(of_g03caf, of_siblings);
        bool is_below = psi[i] < higher * (1 - G03_BOUND_MARGIN);
        lower[i] = is_below ? smaller(of_g03caf, of_siblings) : higher;
    }
    return lower;
}

static void estimate_covariance(g03_door *door, const void *arguments) {
    const g03caf_psicov_call *call = arguments;
    g03_workspace *ws = &door->ws;
    isize p = call->sample.nvar, k = call->nfac;
    g03_at_least(door, 1, "LDFL", call->ldfl, "NVAR", p);
    g03_at_least(door, 1, "LDCOV", call->ldcov, "NVAR", p);
    g03_check_counts(door, &call->sample, true);
    g03_check_factors(door, k, p);
    g03_check_layout(door, &call->sample);
    g03_settings settings = g03_read_options(door, call->iop, p, k);

    /* The sample is read again for n and the variances, which say where the bound is. */
    g03_input *input = g03_open_sample(door, &call->sample, false);
    matrix psi_argument = g03_vector_argument(door, "psi", call->psi, p);
    matrix fl = g03_matrix_argument(door, "fl", call->fl, p, k, call->ldfl);
    matrix cov = g03_matrix_argument(door, "cov", call->cov, p, p, call->ldcov);
    g03_read_sample(door, &call->sample, input);
    matrix loadings = g03_standardised_loadings(door, input, fl);

    double *psi = g03_vector(ws, p), *variance = g03_vector(ws, p);
    for (isize i = 0; i < p; i++) {
        variance[i] = square(g03_output_scale(input, i));
        psi[i] = g03_finite_element(door, "PSI", psi_argument, i) / variance[i];
        if (!(psi[i] > 0 && psi[i] <= 1 + PRINTED_ERROR))
            g03_fail(door, 1, CAUSE_ELEMENT,
                     "On entry, PSI(%lld) = %g, and that variable's variance is %g.\n"
                     "Constraint: 0.0 < PSI(i) <= the variance. Give MATRIX and X as for the fit.",
                     i + 1, AT(psi_argument, i, 0), variance[i]);
    }

    const double *lower = bounds_of_fit(ws, input, settings, psi);
    matrix covariance = g03_matrix(ws, p, p);
    g03_covariance_gaps gaps = g03_psi_covariance(ws, loadings, psi, lower, input->n, covariance);
    g03_scale_rows(variance, covariance, covariance);
    g03_scale_columns(variance, covariance, covariance);
    for (isize i = 0; i < p; i++)
        if (AT(covariance, i, i) == 0 || isinf(AT(covariance, i, i)))
            g03_fail(door, 4, CAUSE_OVERFLOW,
                     "COV(%lld,%lld) is outside the range of real numbers.\nRescale X.", i + 1,
                     i + 1);
    g03_mirror_lower(covariance);
    g03_copy(covariance, cov);
    if (gaps.unidentified > 0)
        g03_fail(door, 9, CAUSE_RANK,
                 "The model does not identify %lld of the uniquenesses.\n"
                 "Their rows and columns of COV are NaN. Use fewer factors.",
                 gaps.unidentified);
    if (gaps.at_bound > 0)
        g03_fail(door, 8, CAUSE_ELEMENT,
                 "PSI is at its bound for %lld of the variables.\n"
                 "Their rows and columns of COV are NaN, and the rest take them as fixed.",
                 gaps.at_bound);
}

void g03caf_psicov_run(const g03caf_psicov_call *call, isize ifail, g03_outcome *outcome) {
    g03_enter((g03_routine){"g03caf_psicov", estimate_covariance, IFAIL_NO_DECOMPOSITION}, call,
              ifail, outcome);
}
