#include "methods/estimate/estimate.h"

#include "methods/estimate/fast_route.h"
#include "methods/estimate/minres.h"
#include "methods/estimate/nag_route.h"
#include "methods/estimate/rao.h"
#include "support/linalg.h"
#include "support/tails.h"

g03_solution g03_new_solution(g03_workspace *ws, isize p, isize k, bool with_eigenvalues) {
    return (g03_solution){.psi = g03_vector(ws, p),
                          .communalities = g03_vector(ws, p),
                          .loadings = g03_matrix(ws, p, k),
                          .eigenvalues = with_eigenvalues ? g03_vector(ws, p) : NULL};
}

/* In each column, of the variables with at least this share of its largest loading, the one with
 * the smallest uniqueness loads positively. This gives NAG's signs in both its published runs.
 */
static const double ANCHOR_SHARE = 0.01;

/* Uniquenesses within this share of each other are tied, as symmetry leaves them. The first wins.
 */
static const double TIED_PSI = 1e-7;

static void choose_signs(g03_solution *solution) {
    matrix loadings = solution->loadings;
    const double *psi = solution->psi;
    for (isize j = 0; j < loadings.cols; j++) {
        double *l = column(loadings, j);
        double least = ANCHOR_SHARE * g03_largest_size(columns(loadings, j, 1));
        isize anchor = -1;
        for (isize i = 0; i < loadings.rows; i++)
            if (fabs(l[i]) >= least && (anchor < 0 || psi[i] < psi[anchor] * (1 - TIED_PSI)))
                anchor = i;
        if (anchor >= 0 && l[anchor] < 0)
            scale_vector(loadings.rows, -1, l);
    }
}

/* Makes each loading that cannot be told from zero +0. `excess` is the factor's eigenvalue less 1,
 * and a weak factor's loadings are of the size of its root. For all but minres, a loading is also
 * at most psi_i times that eigenvalue, so that one of 1e-16 may be accurate.
 */
static void clear_noisy_loadings(g03_method method, g03_solution *solution) {
    const double *psi = solution->psi;
    isize p = solution->loadings.rows;
    for (isize j = 0; j < solution->loadings.cols; j++) {
        double *l = column(solution->loadings, j), excess = 0;
        for (isize i = 0; i < p; i++)
            excess += square(l[i]) / psi[i];
        bool is_empty = excess <= G03_FIT_NOISE;
        double noise = G03_FIT_NOISE * smaller(sqrt(excess), 1);
        for (isize i = 0; i < p; i++) {
            double size = method == G03_MINRES ? 1 : smaller(psi[i] * (1 + excess), 1);
            if (is_empty || fabs(l[i]) <= noise * size)
                l[i] = 0;
        }
        /* G03CCF knows an empty factor by its eigenvalue. */
        for (isize m = j; m < p && is_empty && solution->eigenvalues; m++)
            solution->eigenvalues[m] = smaller(solution->eigenvalues[m], 1);
    }
}

void g03_estimate(g03_workspace *ws, const g03_correlation *correlation, g03_method method,
                  const g03_settings *settings, g03_solution *solution) {
    if (settings->start)
        copy_vector(correlation->p, settings->start, solution->psi);
    else if (method == G03_MINRES)
        g03_fill(as_column(solution->psi, correlation->p), 0);
    else
        g03_standard_start(correlation, settings->k, solution->psi);
    g03_estimate_from(ws, correlation, method, settings, solution);
}

void g03_estimate_from(g03_workspace *ws, const g03_correlation *correlation, g03_method method,
                       const g03_settings *settings, g03_solution *solution) {
    if (method == G03_MINRES)
        g03_principal_axes(ws, correlation->s, solution->psi, solution->loadings);
    g03_refine(ws, correlation, method, settings, solution);
}

void g03_refine(g03_workspace *ws, const g03_correlation *correlation, g03_method method,
                const g03_settings *settings, g03_solution *solution) {
    solution->iterations = solution->evaluations = 0;
    if (method == G03_MINRES) {
        g03_minres(ws, correlation->s, settings, solution);
    } else if (method == G03_RAO) {
        g03_rao(ws, correlation, settings, solution);
    } else if (method == G03_ML && settings->nag_path) {
        g03_take_nag_route(ws, correlation, settings, solution);
    } else {
        g03_take_fast_route(ws, correlation,
                            method == G03_GLS ? G03_GENERALISED_SQUARES : G03_LIKELIHOOD, settings,
                            solution);
    }
    choose_signs(solution);
    clear_noisy_loadings(method, solution);
}

/* A sum of loadings this small may be rounding, so its sign decides nothing. */
static const double BALANCED = 1e-5;

void g03_component_loadings(g03_workspace *ws, matrix s, g03_solution *solution) {
    matrix loadings = solution->loadings;
    g03_principal_axes(ws, s, NULL, loadings);
    g03_fill(as_column(solution->psi, s.rows), 1); /* so that a balanced column follows its first */
    choose_signs(solution);
    for (isize j = 0; j < loadings.cols; j++)
        if (dot(s.rows, solution->psi, column(loadings, j)) < -BALANCED)
            scale_vector(s.rows, -1, column(loadings, j));
    solution->status = G03_CONVERGED;
    solution->value = 0;
    for (isize i = 0; i < s.rows; i++) {
        solution->communalities[i] = g03_row_squares(loadings, i);
        double left = 1 - solution->communalities[i];
        solution->psi[i] = fabs(left) < G03_FIT_NOISE ? 0 : left;
        solution->value += solution->psi[i];
    }
}

static void describe_sample(const g03_correlation *sample, g03_fit_test *test) {
    test->log_det = sample->log_det;
    test->inverse_trace = g03_inverse_trace(sample);
}

/* tr(Sigma^-1 S) - log det(Sigma^-1 S) - p at any solution; NaN if either matrix is singular. */
static double ml_discrepancy(g03_workspace *ws, g03_correlation sample,
                             const g03_solution *solution, g03_fit_test *test) {
    g03_mark mark = ws->top;
    isize p = sample.p;
    double value = NAN;
    g03_correlation fitted = {.p = p, .s = g03_matrix(ws, p, p)};
    g03_gram(ws, solution->loadings, 0, fitted.s);
    g03_mirror_lower(fitted.s);
    for (isize i = 0; i < p; i++)
        AT(fitted.s, i, i) += solution->psi[i];
    if (g03_try_factorise(ws, &sample))
        describe_sample(&sample, test);
    if (!isnan(test->log_det) && g03_try_factorise(ws, &fitted)) {
        g03_inverse_from_factor(ws, fitted.inverse_factor);
        double trace = dot(p * p, fitted.inverse_factor.data, sample.s.data);
        value = larger(0, trace + fitted.log_det - sample.log_det - (double)p);
    }
    g03_release(ws, mark);
    return value;
}

g03_fit_test g03_test_fit(g03_workspace *ws, const g03_correlation *correlation, g03_method method,
                          const g03_solution *solution, double n) {
    double p = (double)solution->loadings.rows, k = (double)solution->loadings.cols;
    double multiplier = method == G03_GLS ? n - 1 : n - 1 - (2 * p + 5) / 6 - 2 * k / 3;
    g03_fit_test test = {NAN, (square(p - k) - (p + k)) / 2, NAN, NAN, NAN};
    if (method == G03_PCA)
        return test;
    if (method == G03_MINRES && n > p) {
        test.chi_square = multiplier * ml_discrepancy(ws, *correlation, solution, &test);
    } else if (method != G03_MINRES && !is_wide(correlation)) {
        test.chi_square = multiplier * solution->value;
        describe_sample(correlation, &test);
    }
    test.significance = g03_chi_square_tail(test.chi_square, test.df);
    return test;
}
