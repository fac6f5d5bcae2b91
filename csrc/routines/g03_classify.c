/* G03_CLASSIFY: groups variables by their loadings, and tests the groups for independence. */
#include "methods/describe/classify.h"
#include "routines/sample.h"
#include "support/linalg.h"

static void classify(g03_door *door, const void *arguments) {
    const g03_classify_call *call = arguments;
    isize p = call->sample.nvar;
    g03_at_least(door, 1, "LDFL", call->ldfl, "NVAR", p);
    g03_at_least(door, 1, "LDSIGP", call->ldsigp, "NVAR", p);
    g03_check_counts(door, &call->sample, true);
    g03_check_factors(door, call->nfac, p);
    g03_check_layout(door, &call->sample);
    g03_check_not_negative(door, "CUT", call->cut);
    g03_check_fraction(door, "ALPHA", call->alpha);
    bool holm = g03_option(door, 1, "ADJUST", call->adjust, "HB") == 'H';

    g03_input *input = g03_open_sample(door, &call->sample, true);
    matrix fl = g03_matrix_argument(door, "fl", call->fl, p, call->nfac, call->ldfl);
    g03_array ifac = g03_integer_argument(door, "ifac", call->ifac, p);
    g03_array ngroup = g03_integer_argument(door, "ngroup", call->ngroup, p);
    g03_array ibrdg = g03_integer_argument(door, "ibrdg", call->ibrdg, p);
    matrix psi = g03_vector_argument(door, "psi", call->psi, p);
    matrix rsq = g03_vector_argument(door, "rsq", call->rsq, p);
    matrix sigr = g03_vector_argument(door, "sigr", call->sigr, p);
    matrix sigp = g03_matrix_argument(door, "sigp", call->sigp, p, p, call->ldsigp);
    matrix stat = g03_vector_argument(door, "stat", call->stat, 4);
    g03_read_sample(door, &call->sample, input);
    matrix loadings = g03_standardised_loadings(door, input, fl);

    g03_classification out =
        g03_classify_variables(&door->ws, &input->correlation, input->n, loadings,
                               (g03_classify_settings){call->cut, call->alpha, holm});
    for (isize i = 0; i < p; i++) {
        g03_set_integer(ifac, i, out.factor[i] + 1);
        g03_set_integer(ngroup, i, out.groups[i]);
        g03_set_integer(ibrdg, i, out.bridge[i]);
        AT(psi, i, 0) = 1 - g03_row_squares(loadings, i);
        AT(rsq, i, 0) = out.squared_multiple[i];
        AT(sigr, i, 0) = out.multiple_significance[i];
    }
    g03_copy(out.adjusted, sigp);
    double figures[] = {(double)out.crossings, out.chi_square, out.df, out.significance};
    g03_copy(as_column(figures, 4), stat);
}

void g03_classify_run(const g03_classify_call *call, isize ifail, g03_outcome *outcome) {
    g03_enter((g03_routine){"g03_classify", classify, IFAIL_NO_DECOMPOSITION}, call, ifail,
              outcome);
}
