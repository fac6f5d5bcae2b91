#include "methods/estimate.h"

#include "methods/minimise.h"
#include "support/linalg.h"
#include "support/tails.h"

g03_solution g03_new_solution(g03_workspace *ws, isize p, isize k, bool with_eigenvalues) {
    return (g03_solution){.psi = g03_vector(ws, p),
                          .communalities = g03_vector(ws, p),
                          .loadings = g03_matrix(ws, p, k),
                          .eigenvalues = with_eigenvalues ? g03_vector(ws, p) : NULL};
}

/* In each column, of the variables with at least 1% of its largest loading, the one with the
 * smallest uniqueness loads positively. This gives NAG's signs in both its published runs.
 */
static void choose_signs(g03_solution *solution) {
    matrix loadings = solution->loadings;
    for (isize j = 0; j < loadings.cols; j++) {
        double *l = column(loadings, j), least = 0.01 * g03_largest_size(columns(loadings, j, 1));
        isize anchor = -1;
        for (isize i = 0; i < loadings.rows; i++)
            if (fabs(l[i]) >= least && (anchor < 0 || solution->psi[i] < solution->psi[anchor]))
                anchor = i;
        if (anchor >= 0 && l[anchor] < 0)
            scale_vector(loadings.rows, -1, l);
    }
}

void g03_estimate(g03_workspace *ws, const g03_correlation *correlation, g03_method method,
                  const g03_settings *settings, g03_solution *solution) {
    g03_standard_start(correlation, settings->k, solution->psi);
    g03_minimise(ws, correlation, method == G03_GLS ? G03_GENERALISED_SQUARES : G03_LIKELIHOOD,
                 settings, solution);
    choose_signs(solution);
}

g03_fit_test g03_test_fit(g03_method method, const g03_solution *solution, double n) {
    double p = (double)solution->loadings.rows, k = (double)solution->loadings.cols;
    double multiplier = method == G03_GLS ? n - 1 : n - 1 - (2 * p + 5) / 6 - 2 * k / 3;
    g03_fit_test test = {multiplier * solution->value, (square(p - k) - (p + k)) / 2, 0};
    test.significance = g03_chi_square_tail(test.chi_square, test.df);
    return test;
}
