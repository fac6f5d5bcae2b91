/* Sweeps of plane rotations (Kaiser 1958). Take two columns as z = x + iy, and let z^2 = u + iv.
 * Turning them by an angle a multiplies z by exp(-ia), and adds Re(w exp(-4ia) - w) / 4 to V, where
 *
 *     w = sum(z^4) - (gamma / p) (sum z^2)^2.
 *
 * So the best angle is arg(w) / 4, and it gains |w| sin^2(2a) / 2.
 */
#include "methods/rotation/orthomax.h"

#include <float.h>
#include <math.h>

#include "methods/eigen/dense.h"
#include "methods/rotation/criteria.h"
#include "support/linalg.h"
#include "support/rounding.h"

/* Relative to the gradient: well above its rounding errors, and well below NAG's printed digits. */
static const double NUDGE = 1e-12;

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
    double noise = g03_rounding_of_sum(l.rows) * (sum_uu + sum_vv);
    if (fabs(sine) <= noise) {
        if (cosine >= -noise)
            return 0;
        sine = 0; /* the two ways round tie, and this takes the same one on every processor */
    }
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

/* Turns by the orthogonal matrix nearest to V's gradient L' (L^3 - (gamma / p) L diag(L'L)), if
 * that gains more than rounding error. It need not: the step is sure to climb only where V is
 * convex.
 */
static void try_svd_step(g03_workspace *ws, matrix l, double gamma, matrix rotation) {
    g03_rotation_criterion criterion = {.kind = G03_ORTHOMAX, .gamma = gamma};
    matrix gradient = g03_matrix(ws, l.rows, l.cols), step = g03_matrix(ws, l.cols, l.cols);
    double before = g03_criterion_at(ws, criterion, l, gradient);
    g03_multiply(ws, -1, transposed(l), gradient, 0, step);
    if (!isfinite(before) || !isfinite(g03_norm(step))) /* as gamma can make them */
        return;
    /* A singular gradient leaves some directions open. This keeps them where they are. */
    double nudge = NUDGE * g03_largest_size(step);
    for (isize j = 0; j < l.cols; j++)
        AT(step, j, j) += nudge;
    g03_polar(ws, step);
    /* The criterion is blind to a factor's sign, so the step has no reason to change it. */
    for (isize j = 0; j < l.cols; j++)
        if (AT(step, j, j) < 0)
            scale_vector(l.cols, -1, column(step, j));

    double gain = before - g03_criterion_of_rotation(ws, criterion, l, step);
    if (gain > g03_rounding_of_sum(l.cols) * (1 + gamma) * g03_orthomax_criterion(l, 0) / 4)
        g03_copy(g03_product(ws, rotation, step), rotation);
}

isize g03_orthomax(g03_workspace *ws, matrix loadings, g03_orthomax_settings settings,
                   matrix rotation) {
    g03_mark mark = ws->top;

    /* Fourth powers overflow early, so work at size 1 and scale the accuracy to match. */
    double size = larger(g03_largest_size(loadings), DBL_MIN);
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
    if (gain <= enough && settings.finishes_as_nag) {
        sweep(ws, l, settings.gamma, rotation);
        try_svd_step(ws, l, settings.gamma, rotation);
    }
    g03_release(ws, mark);
    return gain <= enough ? sweeps : 0;
}
