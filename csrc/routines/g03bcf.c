/* G03BCF: Procrustes rotation of X to Y. */
#include <string.h>

#include "methods/rotation/procrustes.h"
#include "routines/routines.h"
#include "support/linalg.h"
#include "support/rounding.h"

/* Returns the centroid. Measuring from the first row makes a constant column exactly zero. */
static double *centre(g03_workspace *ws, matrix a) {
    double *centroid = g03_vector(ws, a.cols), share = g03_noise_in_rotating(a);
    for (isize j = 0; j < a.cols; j++) {
        double *x = column(a, j), first = x[0], mean = 0;
        for (isize i = 0; i < a.rows; i++)
            mean += (x[i] - first) / (double)a.rows;
        for (isize i = 0; i < a.rows; i++)
            x[i] = x[i] - first - mean;
        double noise = share * g03_largest_size(columns(a, j, 1));
        g03_clear_noise(columns(a, j, 1), noise);
        centroid[j] = g03_unless_noise(first + mean, noise);
    }
    return centroid;
}

static double nonzero_norm(g03_door *door, const char *name, matrix a, int stand) {
    double norm = g03_norm(a);
    g03_check_range(door, name, as_column(&norm, 1));
    if (norm == 0)
        g03_fail(door, 2, CAUSE_ZERO_POINTS,
                 "On entry, STAND = '%c' and %s %s.\nIt cannot be normalised.", stand, name,
                 stand == 'U' ? "is all zero" : "has only one distinct point");
    return norm;
}

/* Returns Y's centroid if the result is to be moved there, or else NULL. */
static const double *standardise(g03_door *door, int stand, matrix x, matrix y) {
    const double *centroid = NULL;
    if (strchr("ZCSM", stand)) {
        centre(&door->ws, x);
        centroid = centre(&door->ws, y);
        g03_check_range(door, "X", x);
        g03_check_range(door, "Y", y);
    }
    if (strchr("USM", stand)) {
        g03_divide(x, nonzero_norm(door, "X", x, stand));
        double size = nonzero_norm(door, "Y", y, stand);
        if (stand == 'M')
            scale_vector(x.rows * x.cols, size, x.data);
        else
            g03_divide(y, size);
    }
    return strchr("CM", stand) ? centroid : NULL;
}

/* Returns Y less the fitted points, and then moves those to the centroid, if there is one. */
static matrix subtract_and_move(g03_workspace *ws, matrix y, const double *centroid, double noise,
                                matrix fitted) {
    matrix misfit = g03_matrix(ws, y.rows, y.cols);
    double *errors = g03_vector(ws, y.rows);
    for (isize j = 0; j < y.cols; j++)
        for (isize i = 0; i < y.rows; i++)
            errors[i] = larger(errors[i], noise * fabs(AT(y, i, j)));
    for (isize j = 0; j < y.cols; j++)
        for (isize i = 0; i < y.rows; i++) {
            AT(misfit, i, j) = g03_unless_noise(AT(y, i, j) - AT(fitted, i, j), errors[i]);
            if (AT(misfit, i, j) == 0)
                AT(fitted, i, j) = AT(y, i, j);
            if (centroid && centroid[j] != 0)
                AT(fitted, i, j) = g03_unless_noise(AT(fitted, i, j) + centroid[j], errors[i]);
        }
    return misfit;
}

static void match(g03_door *door, const void *arguments) {
    const g03bcf_call *call = arguments;
    g03_workspace *ws = &door->ws;
    isize n = call->n, m = call->m;
    g03_at_least(door, 1, "M", m, NULL, 1);
    g03_at_least(door, 1, "N", n, "M", m);
    g03_check_leading(door, 1, "LDX", call->ldx, "N", n, "M", m);
    g03_check_leading(door, 1, "LDY", call->ldy, "N", n, "M", m);
    g03_at_least(door, 1, "LDR", call->ldr, "M", m);
    int stand = g03_option(door, 1, "STAND", call->stand, "NZCUSM");
    bool dilate = g03_option(door, 1, "PSCALE", call->pscale, "SU") == 'S';
    g03_limit_order(door, "M", m);

    matrix x_argument = g03_matrix_argument(door, "x", call->x, n, m, call->ldx);
    matrix y_argument = g03_matrix_argument(door, "y", call->y, n, m, call->ldy);
    matrix yhat = g03_matrix_argument(door, "yhat", call->yhat, n, m, call->ldy);
    matrix r = g03_matrix_argument(door, "r", call->r, m, m, call->ldr);
    bool has_alpha = dilate || (call->alpha.layout != G03_UNUSABLE && call->alpha.rows != 0);
    matrix alpha = g03_vector_argument(door, "alpha", call->alpha, has_alpha);
    matrix rss = g03_vector_argument(door, "rss", call->rss, 1);
    matrix res = g03_vector_argument(door, "res", call->res, n);

    matrix x = g03_finite_copy(door, "X", x_argument), y = g03_finite_copy(door, "Y", y_argument);
    const double *centroid = standardise(door, stand, x, y);
    matrix rotation = g03_matrix(ws, m, m);
    double best_dilation = g03_procrustes(ws, x, y, rotation);
    double dilation = dilate ? best_dilation : 1;
    double noise = smaller(g03_noise_in_rotating(x), g03_noise_in_rotating(y));
    g03_clear_cosines(rotation, noise);
    matrix fitted = g03_product_without_noise(ws, x, rotation, noise);
    scale_vector(n * m, dilation, fitted.data);
    matrix misfit = subtract_and_move(ws, y, centroid, noise, fitted);
    double squares = square(g03_norm(misfit));
    g03_check_range(door, "YHAT", fitted);
    g03_check_range(door, "RSS", as_column(&squares, 1));
    if (dilation == 0 || g03_largest_size(fitted) == 0)
        g03_fail(door, 3, CAUSE_ZERO_FIT,
                 "The rotated points YHAT are all zero.\nCheck X and Y, and STAND.");

    g03_copy(x, x_argument);
    if (!centroid)
        g03_copy(y, y_argument);
    g03_copy(fitted, yhat);
    g03_copy(rotation, r);
    g03_fill(alpha, dilation);
    g03_fill(rss, squares);
    for (isize i = 0; i < n; i++)
        AT(res, i, 0) = g03_norm(row_of(misfit, i));
}

const g03_routine g03bcf_routine = {"g03bcf", match, 4};

void g03bcf_run(const g03bcf_call *call, isize ifail, g03_outcome *outcome) {
    g03_enter(g03bcf_routine, call, ifail, outcome);
}
