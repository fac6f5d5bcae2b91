/* The delta method. In the terms of derivative.h, column j of the pattern has the error
 * dA r_j + L x_j, and so for row i, with l_i and da_i as columns,
 *
 *     var = var(da_i' r_j) + 2 l_i' cov(x_j, da_i' r_j) + l_i' cov(x_j) l_i.
 *
 * X is linear in dA and has only k^2 elements, so that many products with the covariance of A give
 * all that the rotation adds.
 */
#include "methods/inference/loading_errors.h"

#include <math.h>

#include "methods/estimate/solution.h"
#include "methods/inference/loading_covariance.h"
#include "methods/rotation/derivative.h"
#include "support/linalg.h"

typedef struct {
    g03_factors factors;
    matrix given;                  /* the covariance of A, unless its data is NULL */
    g03_loading_covariance normal; /* which then stands for it */
    const g03_rotation_derivative *derivative;
    /* A column of pk for each of up to k functions of X: its gradient in A, and covariance with A.
     */
    matrix gradients, covariances;
} propagation;

static matrix unstacked(const propagation *e, matrix stack, isize m) {
    return column_major(column(stack, m), e->factors.loadings.rows, e->factors.loadings.cols);
}

static void find_covariances(g03_workspace *ws, const propagation *e, isize count) {
    matrix gradients = columns(e->gradients, 0, count), result = columns(e->covariances, 0, count);
    if (e->given.data)
        g03_multiply(ws, 1, e->given, gradients, 0, result);
    else
        g03_apply_loading_covariance(ws, &e->normal, gradients, result);
}

/* Of each element of A R, for a fixed R. */
static void variances_at_fixed_rotation(g03_workspace *ws, const propagation *e, matrix variances) {
    matrix r = e->factors.rotation;
    if (!e->given.data) {
        g03_loading_variances(ws, &e->normal, r, variances);
        return;
    }
    isize p = variances.rows, k = variances.cols;
    for (isize i = 0; i < p; i++) {
        g03_mark mark = ws->top;
        matrix of_row = {&AT(e->given, i, i), k, k, p, p * e->given.col_step};
        matrix image = g03_product(ws, g03_clone(ws, of_row), r);
        for (isize j = 0; j < k; j++)
            AT(variances, i, j) = dot(k, column(r, j), column(image, j));
        g03_release(ws, mark);
    }
}

/* Adds what column j of X gives to the variances of column j of the pattern. */
static void add_rotation_terms(g03_workspace *ws, const propagation *e, matrix pattern, isize j,
                               double *variances) {
    g03_mark mark = ws->top;
    isize p = pattern.rows, k = pattern.cols;
    matrix weights = g03_matrix(ws, k, k);
    for (isize m = 0; m < k; m++) {
        g03_fill(weights, 0);
        AT(weights, m, j) = 1;
        g03_gradient_through_rotation(ws, e->derivative, weights, unstacked(e, e->gradients, m));
    }
    find_covariances(ws, e, k);
    matrix terms =
        g03_product(ws, pattern, g03_product(ws, transposed(e->gradients), e->covariances));
    for (isize m = 0; m < k; m++)
        g03_multiply(ws, 2, unstacked(e, e->covariances, m), columns(e->factors.rotation, j, 1), 1,
                     columns(terms, m, 1));
    axpy(p, 1, g03_row_products(ws, pattern, terms), variances);
    g03_release(ws, mark);
}

/* The variances of factor j's correlations with those before it. */
static void correlation_variances(g03_workspace *ws, const propagation *e, isize j,
                                  matrix variances) {
    g03_mark mark = ws->top;
    matrix phi = e->factors.correlations, weights = g03_clone(ws, phi);
    for (isize m = 0; m < j; m++) {
        g03_fill(weights, 0);
        g03_copy(row_of(phi, j), row_of(weights, m));
        g03_copy(row_of(phi, m), row_of(weights, j));
        g03_gradient_through_rotation(ws, e->derivative, weights, unstacked(e, e->gradients, m));
    }
    find_covariances(ws, e, j);
    for (isize m = 0; m < j; m++)
        AT(variances, m, j) = AT(variances, j, m) =
            dot(e->gradients.rows, column(e->gradients, m), column(e->covariances, m));
    g03_release(ws, mark);
}

/* A loading that a target fixes has no variance, which rounding may make negative. */
static void take_roots(matrix variances) {
    for (isize j = 0; j < variances.cols; j++)
        for (isize i = 0; i < variances.rows; i++)
            AT(variances, i, j) = sqrt(larger(0, AT(variances, i, j)));
}

static g03_errors_status propagate(g03_workspace *ws, const g03_rotated_fit *fit,
                                   matrix of_loadings, matrix of_correlations) {
    g03_factors f = fit->factors;
    isize p = f.loadings.rows, k = f.loadings.cols;
    propagation e = {.factors = f,
                     .given = fit->covariance,
                     .gradients = g03_matrix(ws, p * k, k),
                     .covariances = g03_matrix(ws, p * k, k)};
    if (!e.given.data &&
        !g03_prepare_loading_covariance(ws, f.loadings, fit->psi, fit->lower, fit->n, &e.normal))
        return G03_MODEL_UNIDENTIFIED;
    const double *orienting = fit->method == G03_MINRES ? NULL : fit->psi;
    e.derivative = g03_differentiate_rotation(ws, fit->settings, f, orienting, fit->lower);
    if (!e.derivative)
        return G03_ROTATION_UNSTEADY;

    bool may_correlate =
        fit->settings.kind == G03_PROMAX || g03_is_oblique(g03_criterion_of(fit->settings, k));
    matrix pattern = g03_product(ws, f.loadings, f.rotation);
    variances_at_fixed_rotation(ws, &e, of_loadings);
    g03_fill(of_correlations, 0);
    for (isize j = 0; j < k; j++) {
        add_rotation_terms(ws, &e, pattern, j, column(of_loadings, j));
        if (may_correlate && j > 0)
            correlation_variances(ws, &e, j, of_correlations);
    }
    take_roots(of_loadings);
    take_roots(of_correlations);
    for (isize i = 0; i < p; i++)
        if (g03_is_at_bound(fit->psi[i], fit->lower))
            g03_fill(row_of(of_loadings, i), NAN);
    return G03_ERRORS_FOUND;
}

g03_errors_status g03_loading_errors(g03_workspace *ws, const g03_rotated_fit *fit,
                                     matrix of_loadings, matrix of_correlations) {
    g03_mark mark = ws->top;
    g03_fill(of_loadings, NAN);
    g03_fill(of_correlations, NAN);
    g03_errors_status status = propagate(ws, fit, of_loadings, of_correlations);
    g03_release(ws, mark);
    return status;
}
