/* Over the variables that a row has, its scores f minimise
 *
 *   sum (z_i - a_i'f)^2 / psi_i + prior f'f,
 *
 * with prior = 1 for regression scores and 0 for Bartlett's. That is weighted least squares, with a
 * row more for each factor. A QR factorisation keeps its accuracy where a uniqueness is near 0.
 */
#include "methods/missing/partial_scores.h"

#include <math.h>

#include "support/linalg.h"

/* The part of a factor's column that the others must leave, for its score to be determined. It
 * is about a thousand roundoffs.
 */
static const double INDEPENDENT = 1e-13;

/* The variables go in `order`, with the heaviest first. False if the row has no value. */
static bool set_up(matrix loadings, const double *psi, const isize *order, const double *prior,
                   const double *z, matrix system) {
    isize p = loadings.rows, k = loadings.cols, present = 0;
    g03_fill(system, 0);
    for (const isize *i = order; i < order + p; i++)
        if (!isnan(z[*i])) {
            double weight = 1 / sqrt(psi[*i]);
            for (isize n = 0; n < k; n++)
                AT(system, present, n) = weight * AT(loadings, *i, n);
            AT(system, present++, k) = weight * z[*i];
        }
    for (isize n = 0; n < k; n++)
        AT(system, present + n, n) = prior[n];
    return present > 0;
}

static bool solve(g03_workspace *ws, matrix system, double *scores) {
    isize k = system.cols - 1;
    g03_triangularise(ws, system);
    for (isize n = k - 1; n >= 0; n--) {
        if (!(fabs(AT(system, n, n)) > INDEPENDENT * g03_norm(block(system, 0, n, n + 1, 1))))
            return false;
        scores[n] = AT(system, n, k);
        for (isize m = n + 1; m < k; m++)
            scores[n] -= AT(system, n, m) * scores[m];
        scores[n] /= AT(system, n, n);
    }
    return true;
}

void g03_partial_scores(g03_workspace *ws, matrix loadings, const double *psi, bool regression,
                        matrix z, matrix scores) {
    isize p = loadings.rows, k = loadings.cols, *order = g03_zeroed(ws, p, sizeof(isize));
    matrix system = g03_matrix(ws, p + k, k + 1);
    double *prior = g03_vector(ws, k), *keys = g03_vector(ws, p);
    for (isize n = 0; n < k; n++)
        prior[n] = regression || g03_largest_size(columns(loadings, n, 1)) == 0;
    for (isize i = 0; i < p; i++)
        keys[i] = -psi[i];
    g03_order_descending(p, keys, order);
    for (isize j = 0; j < z.cols; j++) {
        if (!set_up(loadings, psi, order, prior, column(z, j), system) ||
            !solve(ws, system, column(scores, j)))
            g03_fill(columns(scores, j, 1), NAN);
        g03_poll(ws);
    }
}
