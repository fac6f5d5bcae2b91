/* G03AAF: principal components. */
#include <math.h>

#include "methods/describe/components.h"
#include "routines/routines.h"
#include "routines/sample.h"
#include "support/linalg.h"
#include "support/rounding.h"

enum { STATISTICS = 6 }; /* the columns of E */

typedef struct {
    int matrix, std, weight;
} letters;

static letters check_arguments(g03_door *door, const g03aaf_call *call) {
    g03_at_least(door, 1, "M", call->m, NULL, 1);
    g03_at_least(door, 1, "N", call->n, NULL, 2);
    g03_at_least(door, 1, "NVAR", call->nvar, NULL, 1);
    g03_at_least(door, 1, "M", call->m, "NVAR", call->nvar);
    g03_check_more_rows(door, call->n, call->nvar);
    g03_check_leading(door, 1, "LDX", call->ldx, "N", call->n, "M", call->m);
    g03_check_leading(door, 1, "LDV", call->ldv, "N", call->n, "NVAR", call->nvar);
    g03_at_least(door, 1, "LDP", call->ldp, "NVAR", call->nvar);
    g03_check_leading(door, 1, "LDE", call->lde, "NVAR", call->nvar, NULL, STATISTICS);
    letters chosen;
    chosen.matrix = g03_option(door, 1, "MATRIX", call->matrix, "CSUV");
    chosen.std = g03_option(door, 1, "STD", call->std, "SUZE");
    chosen.weight = g03_option(door, 1, "WEIGHT", call->weight, "UW");
    g03_limit_order(door, "NVAR", call->nvar);
    return chosen;
}

/* The standard deviation that each variable has in the analysis. */
static const double *spreads(g03_door *door, int kind, const g03_correlation *sample, matrix s) {
    double *spread = g03_vector(&door->ws, sample->p);
    for (isize j = 0; j < sample->p; j++) {
        isize col = sample->data->chosen[j];
        double divisor = kind == 'S' ? g03_finite_element(door, "S", s, col) : 1;
        if (divisor <= 0)
            g03_fail(door, 4, CAUSE_ELEMENT,
                     "On entry, S(%lld) = %g.\nConstraint: S(j) > 0.0 where ISX(j) > 0.", col + 1,
                     divisor);
        spread[j] = kind == 'C' ? sample->sd[j] > 0 : sample->sd[j] / sqrt(divisor);
    }
    g03_check_range(door, "E", as_column(spread, sample->p));
    if (g03_largest_size(as_column(spread, sample->p)) == 0)
        g03_fail(door, 6, CAUSE_ZERO_EIGENVALUES,
                 "All the eigenvalues are zero.\nEvery chosen column of X is constant.");
    return spread;
}

/* `root` is that of an eigenvalue over its component's variance. */
static matrix tabulate(g03_workspace *ws, g03_components found, int kind, double n, double root) {
    isize p = found.axes.cols;
    matrix e = g03_matrix(ws, p, STATISTICS);
    double total = g03_norm(as_column(found.deviations, p)), cumulative = 0;
    for (isize i = 0; i < p; i++) {
        g03_equality_test test = g03_test_last_components(found, i, n);
        double share = square(found.deviations[i] / total);
        cumulative += share;
        /* The statistic of a correlation matrix is not chi-square. */
        double row[STATISTICS] = {square(root * found.deviations[i]),
                                  share,
                                  smaller(cumulative, 1),
                                  test.chi_square,
                                  test.df,
                                  kind == 'C' ? 0 : test.significance};
        g03_copy(transposed(as_column(row, STATISTICS)), row_of(e, i));
    }
    return e;
}

/* What takes standardised rows to scores. Times `root`, a projection has its eigenvalue as
 * variance. For STD = 'S' and 'U' it is the sum of squares that is set, and not the variance.
 */
static matrix score_weights(g03_workspace *ws, g03_components found, const double *spread, int std,
                            double n, double root) {
    matrix weights = g03_clone(ws, found.axes);
    g03_scale_rows(spread, weights, weights);
    bool is_unit = std == 'S' || std == 'Z';
    double factor = is_unit ? 1 : root;
    if (std == 'S' || std == 'U')
        factor /= sqrt(n - 1);
    for (isize j = 0; j < weights.cols; j++) {
        if (is_unit)
            g03_divide(columns(weights, j, 1), found.deviations[j]);
        scale_vector(weights.rows, j < found.rank ? factor : 0, column(weights, j));
    }
    return weights;
}

static void analyse(g03_door *door, const void *arguments) {
    const g03aaf_call *call = arguments;
    g03_workspace *ws = &door->ws;
    letters chosen = check_arguments(door, call);
    isize p = call->nvar;
    g03_input input = {.definite = true, .raw = true, .n = (double)call->n, .data.p = p};
    input.data.x = g03_matrix_argument(door, "x", call->x, call->n, call->m, call->ldx);
    g03_integer_argument(door, "isx", call->isx, call->m);
    matrix s = {0};
    if (chosen.matrix == 'C' || chosen.matrix == 'S')
        s = g03_vector_argument(door, "s", call->s, call->m);
    if (chosen.weight == 'W')
        input.data.weights = g03_vector_argument(door, "wt", call->wt, call->n);
    matrix e = g03_matrix_argument(door, "e", call->e, p, STATISTICS, call->lde);
    matrix axes = g03_matrix_argument(door, "p", call->p, p, p, call->ldp);
    matrix v = g03_matrix_argument(door, "v", call->v, call->n, p, call->ldv);

    g03_choose_observations(door, call->isx, call->m, 1, &input);
    const g03_correlation *sample = &input.correlation;
    g03_defect defect = g03_correlate_data(ws, &input.data, &input.correlation);
    if (defect.kind == G03_NOT_FINITE)
        g03_refuse_value(door, 1, input.data.x, defect.where);
    const double *spread = spreads(door, chosen.matrix, sample, s);
    double *variances = g03_vector(ws, p);
    if (chosen.matrix == 'C') {
        g03_refuse_defect(door, &input, defect);
        add_product(p, 1, sample->sd, sample->sd, variances);
        g03_check_range(door, "S", as_column(variances, p));
    }

    g03_components found = g03_principal_components(ws, sample, spread);
    double root = chosen.matrix == 'U' ? sqrt(input.n - 1) : 1;
    matrix table = tabulate(ws, found, chosen.matrix, input.n, root);
    g03_check_range(door, "E", table);
    g03_project_rows(ws, sample, score_weights(ws, found, spread, chosen.std, input.n, root), v);
    g03_check_range(door, "V", v);
    for (isize j = 0; j < p; j++)
        g03_clear_noise(columns(v, j, 1), G03_NOISE * g03_largest_size(columns(v, j, 1)));
    g03_copy(table, e);
    g03_clear_cosines(found.axes, g03_noise_in_rotating(transposed(as_column(spread, p))));
    g03_copy(found.axes, axes);
    for (isize j = 0; j < p && chosen.matrix == 'C'; j++)
        AT(s, input.data.chosen[j], 0) = variances[j];
}

const g03_routine g03aaf_routine = {"g03aaf", analyse, IFAIL_NO_DECOMPOSITION};

void g03aaf_run(const g03aaf_call *call, isize ifail, g03_outcome *outcome) {
    g03_enter(g03aaf_routine, call, ifail, outcome);
}
