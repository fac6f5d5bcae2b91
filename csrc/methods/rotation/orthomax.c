/* Sweeps of plane rotations. In one plane the criterion is a sinusoid in four times the angle, so
 * each rotation is the exact maximum and a saddle cannot hold it.
 */
#include "methods/rotation/orthomax.h"

#include <math.h>

#include "methods/eigen/dense.h"
#include "support/linalg.h"

enum { MOST_REFINING_SWEEPS = 5000 };

/* Returns the gain, which is exactly 0 where rounding error would decide the angle. */
static double improve_plane(matrix l, double gamma, isize first, isize second, matrix rotation) {
    const double *x = column(l, first), *y = column(l, second);
    double sum_u = 0, sum_v = 0, sum_uu = 0, sum_vv = 0, sum_uv = 0, p = (double)l.rows;
    for (isize i = 0; i < l.rows; i++) {
        double u = (x[i] - y[i]) * (x[i] + y[i]), v = 2 * x[i] * y[i];
        sum_u += u;
        sum_v += v;
        sum_uu += u * u;
        sum_vv += v * v;
        sum_uv += u * v;
    }
    /* Divided through by 1 + gamma, so that no gamma overflows. */
    double own = 1 / (1 + gamma), shared = gamma * own / p;
    double sine = 2 * (own * sum_uv - shared * sum_u * sum_v);
    double cosine = own * (sum_uu - sum_vv) - shared * (sum_u - sum_v) * (sum_u + sum_v);
    double noise = 16 * ROUNDOFF * sqrt(p) * (sum_uu + sum_vv);
    if (fabs(sine) <= noise && cosine >= -noise)
        return 0;
    double angle = atan2(sine, cosine) / 4, c = cos(angle), s = sin(angle);
    g03_rotate_columns(l, first, second, c, s);
    g03_rotate_columns(rotation, first, second, c, s);
    return (1 + gamma) * hypot(sine, cosine) * square(2 * s * c) / 2;
}

static double sweep(g03_workspace *ws, matrix l, double gamma, matrix rotation) {
    double gain = 0;
    for (isize first = 0; first + 1 < l.cols; first++) {
        for (isize second = first + 1; second < l.cols; second++)
            gain += improve_plane(l, gamma, first, second, rotation);
        g03_poll(ws);
    }
    return gain;
}

/* L' (L^3 - (gamma / p) L diag(L'L)), divided by 1 + gamma so that no gamma overflows. */
static matrix gradient_in_rotation(g03_workspace *ws, matrix l, double gamma) {
    double own = 1 / (1 + gamma), shared = gamma * own / (double)l.rows;
    matrix slope = g03_matrix(ws, l.rows, l.cols);
    for (isize j = 0; j < l.cols; j++) {
        const double *x = column(l, j);
        double level = shared * dot(l.rows, x, x);
        for (isize i = 0; i < l.rows; i++)
            AT(slope, i, j) = x[i] * (own * square(x[i]) - level);
    }
    return g03_product(ws, transposed(l), slope);
}

/* Turns by the orthogonal matrix nearest to the gradient, if that gains more than rounding error.
 * It need not: the step is sure to climb only where the criterion is convex.
 */
static void try_svd_step(g03_workspace *ws, matrix l, double gamma, matrix rotation) {
    matrix step = gradient_in_rotation(ws, l, gamma);
    /* A singular gradient leaves some directions open. This keeps them where they are. */
    double nudge = 1e-12 * g03_largest_size(step);
    for (isize j = 0; j < l.cols; j++)
        AT(step, j, j) += nudge;
    g03_polar(ws, step);
    /* The criterion is blind to a factor's sign, so the step has no reason to change it. */
    for (isize j = 0; j < l.cols; j++)
        if (AT(step, j, j) < 0)
            scale_vector(l.cols, -1, column(step, j));

    double before = g03_orthomax_criterion(l, gamma);
    double after = g03_orthomax_criterion(g03_product(ws, l, step), gamma);
    double noise = 16 * ROUNDOFF * (1 + gamma) * g03_orthomax_criterion(l, 0);
    if (isfinite(before) && after > before + noise)
        g03_copy(g03_product(ws, rotation, step), rotation);
}

isize g03_orthomax(g03_workspace *ws, matrix loadings, g03_orthomax_settings settings,
                   matrix rotation) {
    g03_mark mark = ws->top;

    /* Fourth powers overflow early, so work at size 1 and scale the accuracy to match. */
    double size = larger(g03_largest_size(loadings), 1e-300);
    double least_gain = settings.accuracy / size / size / size / size;
    matrix scaled = g03_clone(ws, loadings);
    g03_divide(scaled, size);
    matrix l = g03_product(ws, scaled, rotation);

    isize sweeps = 0;
    double gain, enough;
    do {
        gain = sweep(ws, l, settings.gamma, rotation);
        enough = larger(settings.accuracy * g03_orthomax_criterion(l, settings.gamma), least_gain);
    } while (++sweeps < settings.max_sweeps && gain > enough);
    if (gain > enough) {
        sweeps = 0;
    } else {
        if (settings.finish == G03_CONVERGE_FULLY) {
            for (int extra = 0; extra < MOST_REFINING_SWEEPS && gain > 0; extra++)
                gain = sweep(ws, l, settings.gamma, rotation);
        } else {
            sweep(ws, l, settings.gamma, rotation);
            try_svd_step(ws, l, settings.gamma, rotation);
        }
        g03_polar(ws, rotation); /* undoes the rounding of many small rotations */
    }
    g03_release(ws, mark);
    return sweeps;
}

double g03_orthomax_criterion(matrix loadings, double gamma) {
    double value = 0;
    for (isize j = 0; j < loadings.cols; j++) {
        const double *l = column(loadings, j);
        for (isize i = 0; i < loadings.rows; i++)
            value += square(square(l[i]));
        value -= gamma / (double)loadings.rows * square(dot(loadings.rows, l, l));
    }
    return value;
}

void g03_normalise_rows(matrix loadings) {
    for (isize i = 0; i < loadings.rows; i++)
        g03_divide(row_of(loadings, i), g03_norm(row_of(loadings, i)));
}
