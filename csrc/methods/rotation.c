#include "methods/rotation.h"

#include <math.h>

#include "methods/oblique.h"
#include "methods/orthomax.h"
#include "methods/promax.h"
#include "support/linalg.h"
#include "support/random.h"

static bool is_oblique(g03_rotation_kind kind) {
    return kind == G03_OBLIMIN || kind == G03_GEOMIN_ROTATION;
}

/* Rotates from the orthogonal `start`, which ends as T with T'T the factor correlations. Returns a
 * criterion for which lower is better.
 */
static double rotate_from(g03_workspace *ws, matrix a, g03_rotation_kind kind, matrix start,
                          matrix rotation, bool *converged) {
    if (is_oblique(kind))
        return g03_oblique(ws, a, kind == G03_OBLIMIN ? G03_QUARTIMIN : G03_GEOMIN, start, rotation,
                           converged);
    double gamma = kind == G03_QUARTIMAX ? 0 : kind == G03_EQUAMAX ? (double)a.cols / 2 : 1;
    g03_orthomax_settings settings = {gamma, 1e-10, 5000, G03_CONVERGE_FULLY};
    *converged = g03_orthomax(ws, a, settings, start) > 0;
    g03_copy(start, rotation);
    return -g03_orthomax_criterion(g03_product(ws, a, rotation), gamma);
}

static void order_and_sign(g03_workspace *ws, matrix loadings, matrix rotation,
                           matrix correlations) {
    isize k = rotation.cols, *order = g03_zeroed(ws, k, sizeof(isize));
    matrix pattern = g03_product(ws, loadings, rotation);
    matrix structure = g03_product(ws, pattern, correlations);
    double *variance = g03_vector(ws, k), *sign = g03_vector(ws, k);
    for (isize j = 0; j < k; j++) {
        variance[j] = dot(pattern.rows, column(pattern, j), column(structure, j));
        for (isize i = 0; i < pattern.rows; i++)
            sign[j] += AT(pattern, i, j);
        sign[j] = sign[j] < 0 ? -1 : 1;
    }
    g03_order_descending(k, variance, order);
    g03_scale_columns(sign, rotation, rotation);
    g03_scale_columns(sign, correlations, correlations);
    g03_scale_rows(sign, correlations, correlations);
    g03_copy(g03_submatrix(ws, rotation, g03_all_columns(ws, k), k, order, k), rotation);
    g03_copy(g03_submatrix(ws, correlations, order, k, order, k), correlations);
}

g03_rotation_status g03_rotate(g03_workspace *ws, matrix loadings, g03_rotation_settings settings,
                               matrix rotation, matrix correlations) {
    g03_mark mark = ws->top;
    isize k = loadings.cols;
    matrix a = g03_clone(ws, loadings), start = g03_matrix(ws, k, k), trial = g03_matrix(ws, k, k);
    /* A row of mere rounding error has no direction, and must not be given one. */
    for (isize i = 0; i < a.rows && settings.normalise; i++)
        if (g03_row_squares(a, i) < 1e-14)
            g03_fill(row_of(a, i), 0);
    if (settings.normalise)
        g03_normalise_rows(a);

    g03_random stream = {settings.seed};
    g03_rotation_status status = G03_ROTATION_UNFINISHED;
    double best = INFINITY;
    g03_set_identity(start);
    g03_set_identity(rotation);
    g03_set_identity(correlations);
    for (isize done = 0; done < settings.starts; done++) {
        g03_mark scratch = ws->top;
        bool converged;
        double value = rotate_from(ws, a, settings.kind, start, trial, &converged);
        if (value + 1e-10 * fabs(value) < best) {
            best = value;
            status = converged ? G03_ROTATED : G03_ROTATION_UNFINISHED;
            g03_copy(trial, rotation);
            if (is_oblique(settings.kind))
                g03_multiply(ws, 1, transposed(start), start, 0, correlations);
        }
        fill_random(&stream, start);
        g03_polar(ws, start);
        g03_release(ws, scratch);
    }
    if (settings.kind == G03_PROMAX) {
        if (g03_promax(ws, g03_product(ws, loadings, rotation), settings.power, false, trial,
                       correlations))
            g03_copy(g03_product(ws, rotation, trial), rotation);
        else
            status = G03_ROTATION_SINGULAR;
    }
    for (isize j = 0; j < k; j++)
        AT(correlations, j, j) = 1;
    order_and_sign(ws, loadings, rotation, correlations);
    g03_release(ws, mark);
    return status;
}
