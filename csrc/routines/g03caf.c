/* G03CAF: factor analysis by maximum likelihood. */
#include <math.h>

#include "methods/estimate.h"
#include "routines/sample.h"
#include "support/linalg.h"

/* 10^-15 is the last power of ten above the machine precision. */
enum { MOST_DIGITS = 15 };

typedef struct {
    matrix e, stat, com, psi, res, fl;
} outputs;

static void print_iteration(const g03_solution *now, double lower) {
    g03_unit unit = G03_ADVISORY_UNIT;
    g03_print(unit, "%s", "");
    g03_print(unit, " Iterations performed = %lld,   function evaluations = %lld", now->iterations,
              now->evaluations);
    g03_print(unit, " Criterion = %.6e", now->value);
    g03_print(unit, "%s", "");
    g03_print(unit, "   Variable   Communality");
    for (isize i = 0; i < now->loadings.rows; i++)
        g03_print(unit, "%9lld%14.4f%s", i + 1, now->communalities[i],
                  now->psi[i] <= lower ? "   at the bound" : "");
}

static double power_of_ten_option(g03_door *door, g03_array iop, int place, const char *name) {
    isize digits = g03_get_integer(iop, place - 1);
    if (digits < 1 || digits > MOST_DIGITS)
        g03_fail(door, 1,
                 "On entry, IOP(%d) = %lld.\n"
                 "Constraint: 1 <= IOP(%d) <= %d, so that machine precision <= %s < 1.0.",
                 place, digits, place, MOST_DIGITS, name);
    return 1 / pow(10, (double)digits);
}

static g03_settings read_options(g03_door *door, const g03caf_call *call) {
    g03_settings settings = {.k = call->nfac,
                             .lower = ROUNDOFF,
                             .accuracy = 10 * sqrt(ROUNDOFF),
                             .max_evaluations = 100 * min_size(call->sample.nvar, 1000000),
                             .monitor = print_iteration};
    g03_array iop = g03_integer_argument(door, "iop", call->iop, 5);
    if (g03_get_integer(iop, 0) != 0) {
        settings.monitor_every = g03_get_integer(iop, 1);
        settings.max_evaluations = g03_get_integer(iop, 2);
        if (settings.max_evaluations < 1)
            g03_fail(door, 1, "On entry, IOP(3) = %lld.\nConstraint: maxfun = IOP(3) >= 1.",
                     settings.max_evaluations);
        settings.accuracy = power_of_ten_option(door, iop, 4, "acc");
        settings.lower = power_of_ten_option(door, iop, 5, "eps");
    }
    return settings;
}

/* WK is not used, but a program that NAG would refuse is refused here too. */
static void check_lwk(g03_door *door, const g03caf_call *call) {
    /* Exact up to 2^53, and unlike integers cannot overflow past it. */
    double p = (double)call->sample.nvar, n = (double)call->sample.n;
    double least = (5 * p * p + 33 * p - 4) / 2;
    if (g03_upper_case(call->sample.matrix) != 'C')
        least = larger(least, n * p + 7 * p + p * (p - 1) / 2);
    if ((double)call->lwk < least)
        g03_fail(door, 1, "On entry, LWK = %lld.\nConstraint: LWK >= %.0f.", call->lwk, least);
}

static g03_settings check_arguments(g03_door *door, const g03caf_call *call, bool definite) {
    isize p = call->sample.nvar;
    g03_at_least(door, 1, "LDFL", call->ldfl, "NVAR", p);
    g03_check_counts(door, &call->sample, definite);
    if (call->nfac < 1 || call->nfac > p)
        g03_fail(door, 1, "On entry, NFAC = %lld and NVAR = %lld.\nConstraint: 1 <= NFAC <= NVAR.",
                 call->nfac, p);
    g03_check_layout(door, &call->sample);
    /* So that an IOP that cannot be read does not hide an IFAIL = 1. */
    if (call->iop.layout != G03_UNCHECKED && call->iop.rows * call->iop.cols < 5)
        check_lwk(door, call);
    g03_settings settings = read_options(door, call);
    check_lwk(door, call);
    return settings;
}

static outputs open_outputs(g03_door *door, const g03caf_call *call) {
    isize p = call->sample.nvar;
    outputs out;
    out.e = g03_vector_argument(door, "e", call->e, p);
    out.stat = g03_vector_argument(door, "stat", call->stat, 4);
    out.com = g03_vector_argument(door, "com", call->com, p);
    out.psi = g03_vector_argument(door, "psi", call->psi, p);
    out.res = g03_vector_argument(door, "res", call->res, p * (p - 1) / 2);
    out.fl = g03_matrix_argument(door, "fl", call->fl, p, call->nfac, call->ldfl);
    return out;
}

/* The strict upper triangle of S - Lambda Lambda', packed by columns. */
static void write_residuals(g03_workspace *ws, matrix s, matrix loadings, matrix res) {
    enum { PANEL = 32 };
    matrix fitted = g03_matrix(ws, s.rows, PANEL);
    for (isize left = 0, next = 0; left < s.cols; left += PANEL) {
        isize right = min_size(left + PANEL, s.cols);
        g03_multiply(ws, 1, block(loadings, 0, 0, right, loadings.cols),
                     transposed(block(loadings, left, 0, right - left, loadings.cols)), 0,
                     block(fitted, 0, 0, right, right - left));
        for (isize j = left; j < right; j++)
            for (isize i = 0; i < j; i++)
                AT(res, next++, 0) = column(s, j)[i] - column(fitted, j - left)[i];
    }
}

static void write_results(g03_workspace *ws, const g03_input *input, const g03_solution *solution,
                          g03_fit_test test, outputs out) {
    write_residuals(ws, input->correlation.s, solution->loadings, out.res);
    double stat[] = {solution->value, test.chi_square, test.df, test.significance};
    g03_copy(as_column(stat, 4), out.stat);
    for (isize i = 0; i < out.fl.rows; i++) {
        double sd = input->on_covariance ? input->correlation.sd[i] : 1;
        AT(out.e, i, 0) = solution->eigenvalues[i];
        AT(out.com, i, 0) = solution->communalities[i] * (sd * sd);
        AT(out.psi, i, 0) = solution->psi[i] * (sd * sd);
        for (isize j = 0; j < out.fl.cols; j++)
            AT(out.fl, i, j) = AT(solution->loadings, i, j) * sd;
    }
}

static void analyse(g03_door *door, const g03caf_call *call, g03_method method) {
    g03_workspace *ws = &door->ws;
    g03_settings settings = check_arguments(door, call, true);
    g03_input *input = g03_open_sample(door, &call->sample, true);
    outputs out = open_outputs(door, call);
    g03_read_sample(door, &call->sample, input);

    g03_solution solution = g03_new_solution(ws, call->sample.nvar, call->nfac, true);
    g03_estimate(ws, &input->correlation, method, &settings, &solution);
    write_results(ws, input, &solution, g03_test_fit(method, &solution, input->n), out);

    if (solution.status == G03_OUT_OF_EVALUATIONS)
        g03_fail(door, 6,
                 "The estimation did not converge to acc = %.1e within maxfun = %lld.\n"
                 "The results are for the best point found. Raise IOP(3), or lower IOP(4).",
                 settings.accuracy, settings.max_evaluations);
    if (solution.status == G03_NO_LOWER_POINT)
        g03_fail(door, 7,
                 "Convergence is not certain, but no lower point could be found.\n"
                 "All results have been computed. The matrix may be close to singular.");
}

static void maximum_likelihood(g03_door *door, const void *call) {
    analyse(door, call, G03_ML);
}

void g03caf_run(const g03caf_call *call, isize ifail, g03_outcome *outcome) {
    g03_enter((g03_routine){"g03caf", maximum_likelihood, 5}, call, ifail, outcome);
}
