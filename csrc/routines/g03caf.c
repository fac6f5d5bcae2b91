/* G03CAF, factor analysis by maximum likelihood, and its siblings for the other estimators. */
#include "routines/g03caf.h"

#include "methods/estimate/residuals.h"
#include "routines/options.h"
#include "support/linalg.h"

/* WK is not used, but a program that NAG would refuse is refused here too. */
static void check_lwk(g03_door *door, const g03caf_call *call) {
    /* Exact up to 2^53, and unlike integers cannot overflow past it. */
    double p = (double)call->sample.nvar, n = (double)call->sample.n;
    double least = (5 * p * p + 33 * p - 4) / 2;
    if (g03_upper_case(call->sample.matrix) != 'C')
        least = larger(least, n * p + 7 * p + p * (p - 1) / 2);
    if ((double)call->lwk < least)
        g03_fail(door, 1, CAUSE_BELOW_CONSTANT, "On entry, LWK = %lld.\nConstraint: LWK >= %.0f.",
                 call->lwk, least);
}

void g03caf_check_sizes(g03_door *door, const g03caf_call *call, g03_method method) {
    isize p = call->sample.nvar;
    g03_check_leading(door, 1, "LDFL", call->ldfl, "NVAR", p, "NFAC", call->nfac);
    g03_check_counts(door, &call->sample, method != G03_MINRES);
    g03_check_factors(door, call->nfac, p);
    g03_check_layout(door, &call->sample);
}

static g03_settings read_iop_and_lwk(g03_door *door, const g03caf_call *call) {
    /* So that an IOP that cannot be read does not hide an IFAIL = 1. */
    if (call->iop.layout != G03_UNCHECKED && call->iop.rows * call->iop.cols < 5)
        check_lwk(door, call);
    g03_settings settings = g03_read_options(door, call->iop, call->sample.nvar, call->nfac);
    check_lwk(door, call);
    return settings;
}

g03caf_problem g03caf_read(g03_door *door, const g03caf_call *call, g03_method method) {
    isize p = call->sample.nvar;
    g03_input *input = g03_open_sample(door, &call->sample, method != G03_MINRES);
    g03caf_problem out = {.method = method, .input = input};
    out.e = g03_vector_argument(door, "e", call->e, p);
    out.stat = g03_vector_argument(door, "stat", call->stat, 4);
    out.com = g03_vector_argument(door, "com", call->com, p);
    out.psi = g03_vector_argument(door, "psi", call->psi, p);
    out.res = g03_vector_argument(door, "res", call->res, p * (p - 1) / 2);
    out.fl = g03_matrix_argument(door, "fl", call->fl, p, call->nfac, call->ldfl);
    g03_read_sample(door, &call->sample, input);
    return out;
}

static void write_results(g03_workspace *ws, const g03_solution *solution, g03_fit_test test,
                          g03caf_problem out) {
    const g03_input *input = out.input;
    g03_pack_residuals(ws, input->correlation.s, solution, out.method != G03_MINRES, out.res);
    double stat[] = {solution->value, test.chi_square, test.df, test.significance};
    g03_copy(as_column(stat, 4), out.stat);
    for (isize i = 0; i < out.fl.rows; i++) {
        double sd = g03_output_scale(input, i);
        AT(out.e, i, 0) = solution->eigenvalues[i];
        AT(out.com, i, 0) = solution->communalities[i] * (sd * sd);
        AT(out.psi, i, 0) = solution->psi[i] * (sd * sd);
        for (isize j = 0; j < out.fl.cols; j++)
            AT(out.fl, i, j) = AT(solution->loadings, i, j) * sd;
    }
}

g03_solution g03caf_solve(g03_door *door, const g03caf_problem *problem, g03_settings settings) {
    g03_workspace *ws = &door->ws;
    const g03_input *input = problem->input;
    g03_method method = problem->method;
    settings.nag_path = method == G03_ML && g03_takes_nag_path(door, &settings, input->data.p);
    g03_solution solution = g03_new_solution(ws, input->data.p, settings.k, true);
    g03_estimate(ws, &input->correlation, method, &settings, &solution);
    g03_fit_test test = g03_test_fit(ws, &input->correlation, method, &solution, input->n);
    write_results(ws, &solution, test, *problem);
    return solution;
}

void g03caf_check_convergence(g03_door *door, const g03_settings *settings,
                              const g03_solution *solution) {
    if (solution->status == G03_OUT_OF_EVALUATIONS)
        g03_fail(door, 6, CAUSE_EVALUATIONS_SPENT,
                 "The estimation did not converge to acc = %.1e within maxfun = %lld.\n"
                 "The results are for the best point found. Raise IOP(3), or lower IOP(4).",
                 settings->accuracy, settings->max_evaluations);
    if (solution->status == G03_NO_LOWER_POINT)
        g03_fail(door, 7, CAUSE_NO_LOWER_POINT,
                 "Convergence is not certain, but no lower point could be found.\n"
                 "All results have been computed. The matrix may be close to singular.");
}

typedef struct {
    const g03caf_call *call;
    g03_method method;
} request;

static void analyse(g03_door *door, const void *arguments) {
    const request *asked = arguments;
    g03caf_check_sizes(door, asked->call, asked->method);
    g03_settings settings = read_iop_and_lwk(door, asked->call);
    g03caf_problem problem = g03caf_read(door, asked->call, asked->method);
    if (asked->method == G03_ML && g03_iop_gave_eps(&settings))
        g03_bound_on_input_scale(&door->ws, problem.input, &settings);
    g03_solution solution = g03caf_solve(door, &problem, settings);
    g03caf_check_convergence(door, &settings, &solution);
}

void g03caf_run(const g03caf_call *call, isize ifail, g03_outcome *outcome) {
    g03_enter((g03_routine){"g03caf", analyse, IFAIL_NO_DECOMPOSITION}, &(request){call, G03_ML},
              ifail, outcome);
}

void g03caf_gls_run(const g03caf_call *call, isize ifail, g03_outcome *outcome) {
    g03_enter((g03_routine){"g03caf_gls", analyse, IFAIL_NO_DECOMPOSITION},
              &(request){call, G03_GLS}, ifail, outcome);
}

void g03caf_minres_run(const g03caf_call *call, isize ifail, g03_outcome *outcome) {
    g03_enter((g03_routine){"g03caf_minres", analyse, IFAIL_NO_DECOMPOSITION},
              &(request){call, G03_MINRES}, ifail, outcome);
}

void g03caf_rao_run(const g03caf_call *call, isize ifail, g03_outcome *outcome) {
    g03_enter((g03_routine){"g03caf_rao", analyse, IFAIL_NO_DECOMPOSITION},
              &(request){call, G03_RAO}, ifail, outcome);
}
