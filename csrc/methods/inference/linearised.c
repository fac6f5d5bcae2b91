/* Near an exact fit each criterion is tr((V (S - Sigma))^2) / 2, where V is Sigma^-1 for ML, S^-1
 * for GLS and I for minres. With L the loadings, put
 *
 *     H = V L (L'V L)^-1,    Phi = V - H L'V.
 *
 * Let S have the error E, and let E' = E - diag(dpsi). The loadings take up all of E' that they can
 * by dL = (I - L H' / 2) E'H, and leave the criterion tr(Phi E' Phi E') / 2. That is least where
 * Phi E' Phi has a zero diagonal, so (Phi * Phi) dpsi = diag(Phi E Phi), with * elementwise.
 *
 * At the bound, ML and GLS fix psi. Minres fixes the communality instead, whose change is the
 * diagonal of E' - Phi E' Phi. That takes 1 from the diagonal of Phi * Phi, and the variable's
 * dpsi is then only a multiplier.
 */
#include "methods/inference/linearised.h"

#include <math.h>

#include "methods/eigen/dense.h"
#include "support/linalg.h"

/* An eigenvalue of Phi * Phi, with V scaled to a unit diagonal, that a converged fit cannot tell
 * from zero.
 */
static const double SINGULAR = 1e-10;

static bool invert(g03_workspace *ws, matrix a) {
    if (!g03_cholesky(a))
        return false;
    g03_cholesky_inverse(ws, a);
    return true;
}

static bool form_weight(g03_workspace *ws, const g03_fitted_model *model, matrix v) {
    if (model->method == G03_MINRES) {
        g03_set_identity(v);
        return true;
    }
    if (model->method == G03_GLS) {
        g03_copy(model->s, v);
    } else {
        g03_gram(ws, model->loadings, 0, v);
        for (isize i = 0; i < v.rows; i++)
            AT(v, i, i) += model->psi[i];
    }
    return invert(ws, v);
}

/* A pseudo-inverse, so that the test of fit does not need the model to be identified. */
static void solve_for_psi(g03_workspace *ws, const g03_fitted_model *model, double *scale,
                          g03_linearised *fit) {
    isize p = fit->phi.rows;
    matrix system = g03_matrix(ws, p, p);
    for (isize j = 0; j < p; j++)
        for (isize i = j; i < p; i++)
            AT(system, i, j) = square(AT(fit->phi, i, j)) * scale[i] * scale[j];
    for (isize i = 0; i < p; i++) {
        if (!g03_is_at_bound(model->psi[i], model->lower))
            continue;
        if (model->method != G03_MINRES) {
            g03_fill(row_of(system, i), 0);
            g03_fill(columns(system, i, 1), 0);
            scale[i] = 0;
        }
        AT(system, i, i) -= 1;
    }
    double *values = g03_vector(ws, p);
    g03_eigen(ws, system, values);
    fit->is_identified = true;
    for (isize j = 0; j < p; j++) {
        bool is_zero = fabs(values[j]) < SINGULAR;
        fit->is_identified &= !is_zero;
        values[j] = is_zero ? 0 : 1 / values[j];
    }
    g03_scale_rows(scale, system, system);
    matrix divided = g03_matrix(ws, p, p);
    g03_scale_columns(values, system, divided);
    fit->psi_response = g03_product(ws, divided, transposed(system));
}

bool g03_linearise(g03_workspace *ws, const g03_fitted_model *model, g03_linearised *result) {
    isize p = model->s.rows;
    matrix v = g03_matrix(ws, p, p);
    if (!form_weight(ws, model, v))
        return false;
    matrix weighted = g03_product(ws, v, model->loadings);
    matrix inner = g03_product(ws, transposed(model->loadings), weighted);
    if (!invert(ws, inner))
        return false;
    double *scale = g03_vector(ws, p);
    for (isize i = 0; i < p; i++)
        scale[i] = 1 / AT(v, i, i);
    *result = (g03_linearised){
        .loadings = model->loadings, .h = g03_product(ws, weighted, inner), .phi = v};
    g03_multiply(ws, -1, result->h, transposed(weighted), 1, result->phi);
    solve_for_psi(ws, model, scale, result);
    return true;
}

void g03_change_estimates(g03_workspace *ws, const g03_linearised *fit, g03_projected_error error,
                          double *change) {
    g03_mark mark = ws->top;
    isize p = fit->h.rows, k = fit->h.cols;
    matrix in_loadings = column_major(change, p, k);
    double *in_psi = change + p * k;
    g03_multiply(ws, 1, fit->psi_response, as_column(error.diagonal, p), 0, as_column(in_psi, p));
    g03_copy(error.eh, in_loadings);
    g03_add_scaled_rows(-1, in_psi, fit->h, in_loadings);
    matrix shared = g03_product(ws, transposed(fit->h), in_loadings);
    g03_multiply(ws, -0.5, fit->loadings, shared, 1, in_loadings);
    g03_release(ws, mark);
}
