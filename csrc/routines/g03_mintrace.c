/* G03_MINTRACE: minimum trace factor analysis, and the greatest lower bound to reliability. */
#include <math.h>

#include "methods/eigen/dense.h"
#include "methods/reliability/mintrace.h"
#include "routines/sample.h"
#include "support/linalg.h"

static matrix given_matrix(g03_workspace *ws, const g03_data *data) {
    matrix lower = g03_matrix(ws, data->p, data->p);
    for (isize j = 0; j < data->p; j++)
        for (isize i = 0; i <= j; i++)
            AT(lower, i, j) = AT(lower, j, i) = AT(data->x, data->chosen[i], data->chosen[j]);
    return lower;
}

/* A variable with no variance must have no covariances, which the correlations cannot show. */
static bool constants_are_consistent(g03_workspace *ws, const g03_input *input) {
    matrix x = {0};
    for (isize j = 0; j < input->data.p && !input->raw; j++) {
        if (input->correlation.sd[j] > 0)
            continue;
        x = x.data ? x : given_matrix(ws, &input->data);
        if (g03_largest_size(columns(x, j, 1)) > 0)
            return false;
    }
    return true;
}

static _Noreturn void refuse_indefinite(g03_door *door, const g03_input *input) {
    double *values = g03_vector(&door->ws, input->data.p);
    matrix x = input->raw ? input->correlation.s : given_matrix(&door->ws, &input->data);
    double size = g03_largest_size(x);
    g03_divide(x, size);
    g03_eigenvalues(&door->ws, x, values);
    g03_fail(door, 4, CAUSE_RANK,
             "The matrix is indefinite: its smallest eigenvalue is %.6g.\n"
             "No error variances leave it semidefinite. Compute it from complete observations.",
             size * values[0]);
}

static void minimise_trace(g03_door *door, const void *arguments) {
    const g03_mintrace_call *call = arguments;
    g03_workspace *ws = &door->ws;
    g03_sample sample = call->sample;
    isize p = sample.nvar;
    if (g03_upper_case(sample.matrix) == 'C')
        sample.n = 2; /* the caller's is not referenced */
    g03_at_least(door, 1, "LDFL", call->ldfl, "NVAR", p);
    g03_check_counts(door, &sample, false);
    g03_check_layout(door, &sample);
    bool constrained = g03_option(door, 1, "CONSTR", call->constr, "CU") == 'C';
    g03_check_fraction(door, "ACC", call->acc);
    g03_at_least(door, 1, "MAXIT", call->maxit, NULL, 1);
    g03_at_least(door, 1, "IRANK", call->irank, NULL, 0);

    g03_input *input = g03_open_sample(door, &sample, false);
    matrix theta = g03_vector_argument(door, "theta", call->theta, p);
    matrix stat = g03_vector_argument(door, "stat", call->stat, 7);
    g03_array nfac = g03_integer_argument(door, "nfac", call->nfac, 1);
    matrix fl = g03_matrix_argument(door, "fl", call->fl, p, p, call->ldfl);
    input->allows_constant = input->on_covariance;
    g03_read_sample(door, &sample, input);
    for (isize i = 0; i < p; i++)
        input->correlation.sd[i] = g03_output_scale(input, i);

    g03_mintrace_settings settings = {constrained, call->acc, call->maxit, call->irank,
                                      (uint64_t)call->seed};
    g03_mintrace_result out = {.alpha = NAN, .lambda2 = NAN};
    if (!constants_are_consistent(ws, input) ||
        !g03_minimum_trace(ws, &input->correlation, settings, &out)) {
        double those_defined[] = {NAN, NAN, out.alpha, out.lambda2, NAN, 0, 0};
        g03_copy(as_column(those_defined, 7), stat);
        refuse_indefinite(door, input);
    }

    double figures[] = {out.bound,          out.gap,         out.alpha, out.lambda2, out.lambda6,
                        (double)out.sweeps, (double)out.rank};
    g03_copy(as_column(figures, 7), stat);
    g03_copy(as_column(out.errors, p), theta);
    g03_set_integer(nfac, 0, out.loadings.cols);
    g03_fill(fl, 0);
    g03_copy(out.loadings, fl);
    if (!out.certified)
        g03_fail(door, out.sweeps == call->maxit ? 6 : 7,
                 out.sweeps == call->maxit ? CAUSE_ITERATIONS_SPENT : CAUSE_NO_LOWER_POINT,
                 "After %lld sweeps the gap is %.2e, above ACC = %.1e of the total variance.\n"
                 "The error variances are feasible, and their sum is within that gap. %s",
                 out.sweeps, out.gap, call->acc,
                 out.sweeps == call->maxit ? "Raise MAXIT." : "Rounding allows no less.");
    if (isnan(out.bound))
        g03_fail(door, 8, CAUSE_ZERO_VARIANCE,
                 "The sum of the variables has no variance, and so no reliability.\n"
                 "The bounds are NaN. The other results have been computed.");
}

void g03_mintrace_run(const g03_mintrace_call *call, isize ifail, g03_outcome *outcome) {
    g03_enter((g03_routine){"g03_mintrace", minimise_trace, IFAIL_NO_DECOMPOSITION}, call, ifail,
              outcome);
}
