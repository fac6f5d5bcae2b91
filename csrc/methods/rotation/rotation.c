#include "methods/rotation/rotation.h"

#include <math.h>

#include "methods/eigen/dense.h"
#include "methods/rotation/assignment.h"
#include "methods/rotation/oblique.h"
#include "methods/rotation/orthomax.h"
#include "methods/rotation/procrustes.h"
#include "methods/rotation/promax.h"
#include "methods/rotation/target.h"
#include "support/linalg.h"
#include "support/random.h"

g03_simplicity g03_criterion_of(g03_rotation_settings settings, isize k) {
    switch (settings.kind) {
    case G03_OBLIMIN:
        return (g03_simplicity){.kind = G03_QUARTIMIN};
    case G03_GEOMIN_ROTATION:
        return (g03_simplicity){.kind = G03_GEOMIN};
    case G03_TARGET:
        return (g03_simplicity){.kind = G03_DISTANCE, .target = settings.target};
    case G03_UNROTATED:
        return (g03_simplicity){.kind = G03_PRINCIPAL_AXES};
    case G03_QUARTIMAX:
        return (g03_simplicity){.kind = G03_ORTHOMAX, .gamma = 0};
    case G03_EQUAMAX:
        return (g03_simplicity){.kind = G03_ORTHOMAX, .gamma = (double)k / 2};
    default:
        return (g03_simplicity){.kind = G03_ORTHOMAX, .gamma = 1};
    }
}

bool g03_is_oblique(g03_simplicity criterion) {
    return criterion.kind != G03_ORTHOMAX && criterion.kind != G03_PRINCIPAL_AXES;
}

static matrix as_judged(g03_workspace *ws, matrix loadings, bool normalise) {
    matrix a = g03_clone(ws, loadings);
    for (isize i = 0; i < a.rows && normalise; i++)
        if (g03_row_squares(a, i) < G03_EMPTY_ROW)
            g03_fill(row_of(a, i), 0);
    if (normalise)
        g03_normalise_rows(a);
    return a;
}

typedef struct {
    matrix a;
    g03_simplicity criterion;
    g03_factors best;
    double lowest;
    g03_rotation_status status;
} contest;

/* `start` ends as T, with T'T the factor correlations. */
static void try_start(g03_workspace *ws, contest *c, matrix start) {
    g03_mark mark = ws->top;
    bool converged, is_oblique = g03_is_oblique(c->criterion);
    matrix rotation = is_oblique ? g03_clone(ws, start) : start;
    double value;
    if (is_oblique) {
        value = g03_oblique(ws, c->a, c->criterion, start, rotation, &converged);
    } else {
        g03_orthomax_settings settings = {c->criterion.gamma, 1e-10, 5000, G03_CONVERGE_FULLY};
        converged = g03_orthomax(ws, c->a, settings, start) > 0;
        value = -g03_orthomax_criterion(g03_product(ws, c->a, rotation), settings.gamma);
    }
    /* A target can be met exactly, and rounding error must not choose among the ways. */
    double margin = 1e-10 * fabs(value) + (c->criterion.kind == G03_DISTANCE ? 1e-12 : 0);
    if (value + margin < c->lowest) {
        c->lowest = value;
        c->status = converged ? G03_ROTATED : G03_ROTATION_UNFINISHED;
        g03_copy(rotation, c->best.rotation);
        if (is_oblique)
            g03_multiply(ws, 1, transposed(start), start, 0, c->best.correlations);
    }
    g03_release(ws, mark);
}

static bool finish_promax(g03_workspace *ws, double power, g03_factors f) {
    matrix varimax = g03_product(ws, f.loadings, f.rotation), q = g03_clone(ws, f.rotation);
    if (!g03_promax(ws, varimax, power, false, q, f.correlations))
        return false;
    g03_copy(g03_product(ws, f.rotation, q), f.rotation);
    return true;
}

/* The best from `first`, if that has data, and from the starts of the settings. */
static g03_rotation_status search(g03_workspace *ws, g03_rotation_settings settings, matrix a,
                                  matrix first, g03_factors f) {
    isize k = a.cols;
    contest c = {a, g03_criterion_of(settings, k), f, INFINITY, G03_ROTATION_UNFINISHED};
    g03_random stream = {settings.seed};
    matrix start = g03_matrix(ws, k, k);
    g03_set_identity(start);
    if (first.data)
        try_start(ws, &c, first);
    for (isize done = 0; done < settings.starts; done++) {
        if (done > 0) {
            fill_random(&stream, start);
            g03_polar(ws, start);
        }
        try_start(ws, &c, start);
    }
    if (settings.kind == G03_PROMAX && !finish_promax(ws, settings.power, f))
        c.status = G03_ROTATION_SINGULAR;
    for (isize j = 0; j < k; j++)
        AT(f.correlations, j, j) = 1;
    return c.status;
}

/* Factor j takes the sign of leaning[j], unless a target has settled it. */
static void set_signs(g03_workspace *ws, g03_rotation_settings settings, const double *leaning,
                      g03_factors f) {
    double *sign = g03_vector(ws, f.rotation.cols);
    for (isize j = 0; j < f.rotation.cols; j++) {
        bool is_settled = settings.kind == G03_TARGET && g03_target_has_sign(settings.target, j);
        sign[j] = leaning[j] < 0 && !is_settled ? -1 : 1;
    }
    g03_scale_columns(sign, f.rotation, f.rotation);
    g03_scale_columns(sign, f.correlations, f.correlations);
    g03_scale_rows(sign, f.correlations, f.correlations);
}

static void set_order(g03_workspace *ws, const isize *order, g03_factors f) {
    isize k = f.rotation.cols;
    g03_copy(g03_submatrix(ws, f.rotation, g03_all_columns(ws, k), k, order, k), f.rotation);
    g03_copy(g03_submatrix(ws, f.correlations, order, k, order, k), f.correlations);
}

static void arrange(g03_workspace *ws, g03_rotation_settings settings, g03_factors f) {
    isize k = f.rotation.cols, *order = g03_zeroed(ws, k, sizeof(isize));
    matrix pattern = g03_product(ws, f.loadings, f.rotation);
    matrix structure = g03_product(ws, pattern, f.correlations);
    double *variance = g03_vector(ws, k), *sum = g03_vector(ws, k);
    for (isize j = 0; j < k; j++) {
        variance[j] = dot(pattern.rows, column(pattern, j), column(structure, j));
        for (isize i = 0; i < pattern.rows; i++)
            sum[j] += AT(pattern, i, j);
    }
    set_signs(ws, settings, sum, f);
    g03_order_descending(k, variance, order);
    if (settings.kind != G03_TARGET)
        set_order(ws, order, f);
}

/* The least sum of squared differences from `wanted` has the greatest sum of products. */
static void arrange_like(g03_workspace *ws, g03_rotation_settings settings, matrix wanted,
                         g03_factors f) {
    isize k = f.rotation.cols, *order = g03_zeroed(ws, k, sizeof(isize));
    matrix products = g03_product(ws, transposed(g03_product(ws, f.loadings, f.rotation)), wanted);
    matrix cost = g03_matrix(ws, k, k);
    for (isize j = 0; j < k; j++) {
        order[j] = j;
        for (isize i = 0; i < k; i++)
            AT(cost, i, j) = -fabs(AT(products, i, j));
    }
    if (settings.kind != G03_TARGET)
        g03_assign(ws, cost, order);
    double *agreement = g03_vector(ws, k);
    for (isize j = 0; j < k; j++)
        agreement[j] = AT(products, order[j], j);
    set_order(ws, order, f);
    set_signs(ws, settings, agreement, f);
}

g03_rotation_status g03_rotate(g03_workspace *ws, g03_rotation_settings settings,
                               g03_factors factors) {
    g03_mark mark = ws->top;
    g03_set_identity(factors.rotation);
    g03_set_identity(factors.correlations);
    matrix a = as_judged(ws, factors.loadings, settings.normalise);
    matrix first = settings.kind == G03_TARGET ? g03_matrix(ws, a.cols, a.cols) : (matrix){0};
    g03_rotation_status status = G03_ROTATION_UNDETERMINED;
    if (!first.data || g03_target_start(ws, a, settings.target, first)) {
        status = search(ws, settings, a, first, factors);
        arrange(ws, settings, factors);
    }
    g03_release(ws, mark);
    return status;
}

/* The model's T, after the turn that brings these loadings nearest to its own. */
static matrix start_like(g03_workspace *ws, g03_rotation_kind kind, g03_factors model,
                         matrix loadings) {
    matrix turn = g03_clone(ws, model.rotation);
    g03_procrustes(ws, loadings, model.loadings, turn);
    matrix start = g03_product(ws, turn, g03_product(ws, model.rotation, model.correlations));
    if (kind == G03_PROMAX) /* whose varimax needs an orthogonal start */
        g03_polar(ws, start);
    return start;
}

g03_rotation_status g03_rotate_like(g03_workspace *ws, g03_rotation_settings settings,
                                    g03_factors model, g03_factors factors) {
    g03_mark mark = ws->top;
    g03_set_identity(factors.rotation);
    g03_set_identity(factors.correlations);
    g03_rotation_status status = G03_ROTATED;
    if (settings.kind != G03_UNROTATED) {
        settings.starts--;
        status = search(ws, settings, as_judged(ws, factors.loadings, settings.normalise),
                        start_like(ws, settings.kind, model, factors.loadings), factors);
    }
    arrange_like(ws, settings, g03_product(ws, model.loadings, model.rotation), factors);
    g03_release(ws, mark);
    return status;
}
