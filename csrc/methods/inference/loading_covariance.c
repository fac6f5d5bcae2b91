/* Linearised, the likelihood equations turn an error E in the sample's covariances into
 *
 *     dA = (I - A C' / 2) (E C - dPsi C),
 *
 * in the orientation that keeps C' dA symmetric. For normal data, dPsi is independent of Z = E C,
 * and cov(Z_ia, Z_jb) = (Sigma_ij N_ab + (A N)_ib (A N)_ja) / (n - 1). Standardising row i then
 * makes its error (I - a_i a_i') da_i - a_i dpsi_i / 2. All this equals the inverse of the expected
 * information, with the delta method for the scale.
 */
#include "methods/inference/loading_covariance.h"

#include "methods/estimate/solution.h"
#include "methods/inference/psi_covariance.h"
#include "support/linalg.h"

/* C has a limit as a psi vanishes, but cannot be computed there. The floor is empirical. */
static const double LEAST_PSI = 1e-8;

bool g03_prepare_loading_covariance(g03_workspace *ws, matrix loadings, const double *psi,
                                    double lower, double n, g03_loading_covariance *c) {
    isize p = loadings.rows;
    matrix v = g03_matrix(ws, p, p), weighted = g03_clone(ws, loadings);
    double *bounds = g03_vector(ws, p);
    g03_fill(as_column(bounds, p), lower);
    if (g03_psi_covariance(ws, loadings, psi, bounds, n, v).unidentified > 0)
        return false;
    for (isize i = 0; i < p; i++) {
        g03_divide(row_of(weighted, i), larger(psi[i], LEAST_PSI));
        if (g03_is_at_bound(psi[i], lower)) {
            g03_fill(row_of(v, i), 0);
            g03_fill(columns(v, i, 1), 0);
        }
    }
    matrix scores = g03_product(ws, transposed(loadings), weighted);
    if (!g03_cholesky(scores))
        return false;
    g03_cholesky_inverse(ws, scores);
    matrix bartlett = g03_product(ws, weighted, scores);
    for (isize j = 0; j < scores.cols; j++)
        AT(scores, j, j) += 1;
    *c = (g03_loading_covariance){.a = loadings,
                                  .psi = psi,
                                  .weight = 1 / (n - 1),
                                  .bartlett = bartlett,
                                  .score_covariance = scores,
                                  .with_scores = g03_product(ws, loadings, scores),
                                  .psi_covariance = v};
    return true;
}

/* Turns G, a gradient in the standardised loadings, into those in Z and in psi. */
static void apply_transposed_jacobian(g03_workspace *ws, const g03_loading_covariance *c, matrix g,
                                      double *in_psi) {
    g03_mark mark = ws->top;
    double *along = g03_row_products(ws, c->a, g);
    g03_add_scaled_rows(-1, along, c->a, g);
    g03_multiply(ws, -0.5, c->bartlett, g03_product(ws, transposed(c->a), g), 1, g);
    double *through_z = g03_row_products(ws, c->bartlett, g);
    for (isize i = 0; i < g.rows; i++)
        in_psi[i] = -through_z[i] - along[i] / 2;
    g03_release(ws, mark);
}

/* The covariance of Z with sum(G * Z). */
static matrix covariance_of_z(g03_workspace *ws, const g03_loading_covariance *c, matrix g) {
    matrix sigma_g = g03_product(ws, c->a, g03_product(ws, transposed(c->a), g));
    g03_add_scaled_rows(1, c->psi, g, sigma_g);
    matrix z = g03_product(ws, c->with_scores, g03_product(ws, transposed(g), c->with_scores));
    g03_multiply(ws, c->weight, sigma_g, c->score_covariance, c->weight, z);
    return z;
}

/* Turns Z, with dPsi, into the error in the standardised loadings. */
static void apply_jacobian(g03_workspace *ws, const g03_loading_covariance *c, matrix z,
                           const double *psi_change) {
    g03_add_scaled_rows(-1, psi_change, c->bartlett, z);
    g03_multiply(ws, -0.5, c->a, g03_product(ws, transposed(c->bartlett), z), 1, z);
    double *deviation_change = g03_row_products(ws, c->a, z);
    axpy(z.rows, 0.5, psi_change, deviation_change);
    g03_add_scaled_rows(-1, deviation_change, c->a, z);
}

void g03_apply_loading_covariance(g03_workspace *ws, const g03_loading_covariance *c,
                                  matrix gradients, matrix result) {
    g03_mark mark = ws->top;
    isize p = c->a.rows, k = c->a.cols;
    matrix in_psi = g03_matrix(ws, p, gradients.cols);
    g03_copy(gradients, result);
    for (isize m = 0; m < result.cols; m++)
        apply_transposed_jacobian(ws, c, column_major(column(result, m), p, k), column(in_psi, m));
    matrix psi_changes = g03_product(ws, c->psi_covariance, in_psi);
    for (isize m = 0; m < result.cols; m++) {
        g03_mark scratch = ws->top;
        matrix g = column_major(column(result, m), p, k), z = covariance_of_z(ws, c, g);
        apply_jacobian(ws, c, z, column(psi_changes, m));
        g03_copy(z, g);
        g03_release(ws, scratch);
        g03_poll(ws);
    }
    g03_release(ws, mark);
}

/* The covariances of the k^2 elements of C' dPsi C: with psi, and with each other. */
typedef struct {
    matrix with_psi, own;
} shared_error;

static shared_error shared_error_of(g03_workspace *ws, const g03_loading_covariance *c) {
    isize k = c->a.cols;
    matrix pairs = g03_matrix(ws, c->a.rows, k * k);
    for (isize j = 0; j < k; j++)
        g03_scale_rows(column(c->bartlett, j), c->bartlett, columns(pairs, j * k, k));
    matrix with_psi = g03_product(ws, c->psi_covariance, pairs);
    return (shared_error){with_psi, g03_product(ws, transposed(pairs), with_psi)};
}

/* Sums an array over its last index, which has the length of `a`, with `a` as weights. */
static matrix contract(g03_workspace *ws, matrix array, matrix a) {
    return g03_product(ws, column_major(array.data, array.rows * array.cols / a.rows, a.rows), a);
}

static double quadratic_form(matrix s, const double *x) {
    double sum = 0;
    for (isize j = 0; j < s.cols; j++)
        sum += x[j] * dot(s.rows, column(s, j), x);
    return sum;
}

/* With t = (I - a a') r, the error in a'r is (e_i - C a / 2)' Z t + a' C' dPsi C t / 2 - b dpsi_i,
 * where b = c_i't + a'r / 2.
 */
static void row_variances(g03_workspace *ws, const g03_loading_covariance *c, shared_error shared,
                          matrix rotation, isize i, matrix variances) {
    isize k = rotation.cols;
    matrix a = g03_clone(ws, transposed(row_of(c->a, i)));
    const double *na = g03_clone(ws, row_of(c->with_scores, i)).data;
    const double *own_c = g03_clone(ws, row_of(c->bartlett, i)).data;
    const double *with_psi = contract(ws, g03_clone(ws, row_of(shared.with_psi, i)), a).data;
    matrix once = column_major(contract(ws, shared.own, a).data, k, k * k);
    matrix twice = column_major(g03_product(ws, transposed(once), a).data, k, k);
    double spread = c->psi[i] + dot(k, a.data, a.data) - 0.75 * dot(k, a.data, na);
    double *t = g03_vector(ws, k);
    for (isize j = 0; j < k; j++) {
        double loading = dot(k, a.data, column(rotation, j));
        copy_vector(k, column(rotation, j), t);
        axpy(k, -loading, a.data, t);
        double b = dot(k, own_c, t) + loading / 2;
        double of_z = spread * quadratic_form(c->score_covariance, t) + square(dot(k, na, t)) / 4;
        double of_psi = quadratic_form(twice, t) / 4 - b * dot(k, with_psi, t) +
                        b * b * AT(c->psi_covariance, i, i);
        AT(variances, i, j) = c->weight * of_z + of_psi;
    }
}

void g03_loading_variances(g03_workspace *ws, const g03_loading_covariance *c, matrix rotation,
                           matrix variances) {
    g03_mark mark = ws->top;
    shared_error shared = shared_error_of(ws, c);
    for (isize i = 0; i < c->a.rows; i++) {
        g03_mark scratch = ws->top;
        row_variances(ws, c, shared, rotation, i, variances);
        g03_release(ws, scratch);
        g03_poll(ws);
    }
    g03_release(ws, mark);
}
