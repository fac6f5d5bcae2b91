/* Let F be the error in the covariances of standardised normal rows, and D = diag(F) / 2. The error
 * in the correlations is E = F - D S - S D. So all that the estimates see of E, which is E H and
 * diag(Phi E Phi), follows from p (k + 2) values: F H, diag(Phi F Phi) and diag(F).
 *
 * Each of those is x'F y for two columns of [I Phi H], and
 *
 *     cov(x'F y, u'F v) = (x'S u y'S v + x'S v y'S u) / (n - 1).
 *
 * The linear map to the estimates is applied to the columns of that matrix, and then to the rows.
 */
#include "methods/inference/normal_covariance.h"

#include "support/linalg.h"

/* Two columns of [I Phi H]. */
typedef struct {
    isize x, y;
} form;

static const form *list_forms(g03_workspace *ws, isize p, isize k) {
    form *forms = g03_zeroed(ws, p * (k + 2), sizeof(form));
    for (isize i = 0; i < p; i++) {
        for (isize j = 0; j < k; j++)
            forms[j * p + i] = (form){i, 2 * p + j};
        forms[k * p + i] = (form){p + i, p + i};
        forms[(k + 1) * p + i] = (form){i, i};
    }
    return forms;
}

typedef struct {
    const g03_linearised *fit;
    matrix s, sh;
    matrix phi_by_phi_s; /* elementwise: it takes diag(F) to diag(Phi (D S + S D) Phi) */
} linear_map;

/* Destroys `values`. */
static void apply(g03_workspace *ws, const linear_map *map, double *values, double *change) {
    g03_mark mark = ws->top;
    isize p = map->sh.rows, k = map->sh.cols;
    g03_projected_error error = {column_major(values, p, k), values + p * k};
    const double *variances = values + p * (k + 1);
    matrix scaled = g03_matrix(ws, p, k);
    g03_scale_rows(variances, map->fit->h, scaled);
    g03_multiply(ws, -0.5, map->s, scaled, 1, error.eh);
    g03_add_scaled_rows(-0.5, variances, map->sh, error.eh);
    g03_multiply(ws, -1, map->phi_by_phi_s, as_column(variances, p), 1,
                 as_column(error.diagonal, p));
    g03_change_estimates(ws, map->fit, error, change);
    g03_release(ws, mark);
    g03_poll(ws);
}

void g03_normal_covariance(g03_workspace *ws, const g03_linearised *fit, matrix s, double n,
                           matrix covariance) {
    g03_mark mark = ws->top;
    isize p = s.rows, k = fit->h.cols, count = p * (k + 2);
    matrix vectors = g03_matrix(ws, p, 2 * p + k);
    g03_set_identity(columns(vectors, 0, p));
    g03_copy(fit->phi, columns(vectors, p, p));
    g03_copy(fit->h, columns(vectors, 2 * p, k));
    matrix products = g03_product(ws, transposed(vectors), g03_product(ws, s, vectors));
    linear_map map = {.fit = fit,
                      .s = s,
                      .sh = block(products, 0, 2 * p, p, k),
                      .phi_by_phi_s = column_major(g03_vector(ws, p * p), p, p)};
    for (isize j = 0; j < p; j++)
        add_product(p, 1, column(fit->phi, j), column(products, j) + p,
                    column(map.phi_by_phi_s, j));

    const form *forms = list_forms(ws, p, k);
    double *values = g03_vector(ws, count);
    matrix halfway = g03_matrix(ws, covariance.rows, count);
    for (isize b = 0; b < count; b++) {
        const double *u = column(products, forms[b].x), *v = column(products, forms[b].y);
        for (isize a = 0; a < count; a++)
            values[a] = (u[forms[a].x] * v[forms[a].y] + v[forms[a].x] * u[forms[a].y]) / (n - 1);
        apply(ws, &map, values, column(halfway, b));
    }
    for (isize a = 0; a < covariance.rows; a++) {
        g03_copy(transposed(row_of(halfway, a)), as_column(values, count));
        apply(ws, &map, values, column(covariance, a));
    }
    g03_release(ws, mark);
}
