/* One entry to all the estimators, with the conventions that they share. */
#ifndef G03_ESTIMATE_H
#define G03_ESTIMATE_H

#include "methods/estimate/solution.h"
#include "methods/sample/correlation.h"

typedef enum { G03_ML, G03_GLS, G03_MINRES, G03_RAO, G03_PCA } g03_method;

typedef struct {
    double chi_square, df, significance;
    double log_det, inverse_trace; /* of S; NaN where that is singular */
} g03_fit_test;

g03_solution g03_new_solution(g03_workspace *ws, isize p, isize k, bool with_eigenvalues);

/* Fits from the start of the settings. S must have been factorised, but for minres. */
void g03_estimate(g03_workspace *ws, const g03_correlation *correlation, g03_method method,
                  const g03_settings *settings, g03_solution *solution);

/* The same from solution->psi. Rao's method has its own start, and ignores it. */
void g03_estimate_from(g03_workspace *ws, const g03_correlation *correlation, g03_method method,
                       const g03_settings *settings, g03_solution *solution);

/* Takes a rough solution to the accuracy of these settings. */
void g03_refine(g03_workspace *ws, const g03_correlation *correlation, g03_method method,
                const g03_settings *settings, g03_solution *solution);

/* The first k principal components as loadings, each with a positive sum. The value is the variance
 * that they leave, and psi is each variable's part of that. S may be singular or indefinite.
 */
void g03_component_loadings(g03_workspace *ws, matrix s, g03_solution *solution);

/* The test that k factors are enough, for n observations. Components have none. */
g03_fit_test g03_test_fit(g03_workspace *ws, const g03_correlation *correlation, g03_method method,
                          const g03_solution *solution, double n);

#endif
