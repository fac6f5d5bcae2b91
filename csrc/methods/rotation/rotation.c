/* A criterion may have several minima. From each start a first-order method goes far enough to
 * compare the values, and the best alone is then taken to its minimum by Newton's method.
 */
#include "methods/rotation/rotation.h"

#include <math.h>

#include "methods/eigen/dense.h"
#include "methods/rotation/assignment.h"
#include "methods/rotation/axes.h"
#include "methods/rotation/oblique.h"
#include "methods/rotation/orthomax.h"
#include "methods/rotation/procrustes.h"
#include "methods/rotation/promax.h"
#include "methods/rotation/target.h"
#include "methods/rotation/trust_region.h"
#include "support/linalg.h"
#include "support/random.h"

/* Relative to the criterion's scale. A later start must win by this, which is more than the error
 * that the first-order methods leave in a value. So of equal minima the first is kept.
 */
static const double CLEAR_GAIN = 1e-9;
/* The accuracy of the sweeps from each start. The gains still to come add up to less than
 * CLEAR_GAIN, unless each is over 99% of the last.
 */
static const double SMALL_GAIN = 1e-11;
enum { MOST_SWEEPS = 300 }; /* sweeps that need more are left to Newton's method */

g03_rotation_criterion g03_criterion_of(g03_rotation_settings settings, isize k) {
    switch (settings.kind) {
    case G03_OBLIMIN:
        return (g03_rotation_criterion){.kind = G03_QUARTIMIN};
    case G03_GEOMIN_ROTATION:
        return (g03_rotation_criterion){.kind = G03_GEOMIN};
    case G03_TARGET:
        return (g03_rotation_criterion){.kind = G03_DISTANCE, .target = settings.target};
    case G03_UNROTATED:
        return (g03_rotation_criterion){.kind = G03_PRINCIPAL_AXES};
    case G03_QUARTIMAX:
        return (g03_rotation_criterion){.kind = G03_ORTHOMAX, .gamma = 0};
    case G03_EQUAMAX:
        return (g03_rotation_criterion){.kind = G03_ORTHOMAX, .gamma = (double)k / 2};
    default:
        return (g03_rotation_criterion){.kind = G03_ORTHOMAX, .gamma = 1};
    }
}

/* The loadings that the criterion is given. */
static matrix as_judged(g03_workspace *ws, g03_rotation_settings settings, matrix loadings) {
    matrix a = g03_clone(ws, loadings);
    if (settings.normalise) {
        for (isize i = 0; i < a.rows; i++)
            if (g03_row_squares(a, i) < G03_EMPTY_ROW)
                g03_fill(row_of(a, i), 0);
        g03_normalise_rows(a);
    }
    /* The other criteria have the same minima at any size, and at 1 no fourth power vanishes. */
    if (settings.kind != G03_GEOMIN_ROTATION && settings.kind != G03_TARGET)
        g03_divide(a, g03_largest_size(a));
    return a;
}

typedef struct {
    matrix t, rotation;
    double value;
    bool is_stationary;
} candidate;

static bool sweep_to(g03_workspace *ws, matrix a, double gamma, double accuracy, candidate c) {
    g03_orthomax_settings settings = {gamma, accuracy, MOST_SWEEPS, .finishes_as_nag = false};
    isize sweeps = g03_orthomax(ws, a, settings, c.t);
    g03_copy(c.t, c.rotation);
    return sweeps > 0;
}

static candidate descend(g03_workspace *ws, matrix a, g03_rotation_criterion criterion,
                         matrix start) {
    candidate c = {.t = g03_clone(ws, start), .rotation = g03_clone(ws, start)};
    if (g03_is_oblique(criterion))
        c.is_stationary = g03_oblique(ws, a, criterion, c.t, c.rotation);
    else
        c.is_stationary = sweep_to(ws, a, criterion.gamma, SMALL_GAIN, c);
    if (!c.is_stationary)
        c.is_stationary = g03_refine_rotation(ws, a, criterion, c.t, c.rotation);
    c.value = g03_criterion_of_rotation(ws, criterion, a, c.rotation);
    return c;
}

static void try_start(g03_workspace *ws, matrix a, g03_rotation_criterion criterion, matrix start,
                      candidate *best) {
    g03_mark mark = ws->top;
    candidate c = descend(ws, a, criterion, start);
    double margin = CLEAR_GAIN * g03_criterion_scale(criterion, a);
    if (c.is_stationary && !best->is_stationary) /* which wins a tie */
        margin = -margin;
    if (c.value + margin < best->value) {
        g03_copy(c.t, best->t);
        g03_copy(c.rotation, best->rotation);
        best->value = c.value;
        best->is_stationary = c.is_stationary;
    }
    g03_release(ws, mark);
}

/* False unless it reaches a minimum. */
static bool finish(g03_workspace *ws, matrix a, g03_rotation_criterion criterion, candidate best) {
    /* Sweeps are accurate in each plane, even for factors too weak to show in the gradient. */
    if (!g03_is_oblique(criterion))
        sweep_to(ws, a, criterion.gamma, 0, best);
    return g03_refine_rotation(ws, a, criterion, best.t, best.rotation);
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
    g03_rotation_criterion criterion = g03_criterion_of(settings, k);
    g03_random stream = {settings.seed};
    matrix start = g03_matrix(ws, k, k);
    g03_set_identity(start);
    candidate best = {g03_clone(ws, start), f.rotation, INFINITY, false};
    if (first.data)
        try_start(ws, a, criterion, first, &best);
    for (isize done = 0; done < settings.starts; done++) {
        if (done > 0) {
            fill_random(&stream, start);
            g03_polar(ws, start);
        }
        try_start(ws, a, criterion, start, &best);
    }
    bool is_minimum = finish(ws, a, criterion, best);
    if (g03_is_oblique(criterion))
        g03_multiply(ws, 1, transposed(best.t), best.t, 0, f.correlations);
    for (isize j = 0; j < k; j++)
        AT(f.correlations, j, j) = 1;
    if (settings.kind == G03_PROMAX && !finish_promax(ws, settings.power, f))
        return G03_ROTATION_SINGULAR;
    return is_minimum ? G03_ROTATED : G03_ROTATION_UNFINISHED;
}

/* Factor j takes the sign of guide[j], unless a target has settled it. */
static void set_signs(g03_workspace *ws, g03_rotation_settings settings, const double *guide,
                      g03_factors f) {
    double *sign = g03_vector(ws, f.rotation.cols);
    for (isize j = 0; j < f.rotation.cols; j++) {
        bool is_settled = settings.kind == G03_TARGET && g03_target_has_sign(settings.target, j);
        sign[j] = guide[j] < 0 && !is_settled ? -1 : 1;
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

/* Loadings, sums and variances that differ by less than this share are tied. It is above the error
 * of a converged fit, and below what is printed. Empirical.
 */
static const double TIED = 1e-5;

/* The first row whose loading in column j is largest in size. */
static isize leading_row(matrix pattern, isize j) {
    double largest = g03_largest_size(columns(pattern, j, 1));
    isize i = 0;
    while (fabs(AT(pattern, i, j)) < (1 - TIED) * largest)
        i++;
    return i;
}

/* The column's sum, or where that is zero, as with half the items reversed, its leading loading. */
static double guide_to_sign(matrix pattern, isize j) {
    double sum = 0, leading = AT(pattern, leading_row(pattern, j), j);
    for (isize i = 0; i < pattern.rows; i++)
        sum += AT(pattern, i, j);
    return fabs(sum) > TIED * fabs(leading) ? sum : leading;
}

/* Puts factors of equal variance in the order of their leading rows. */
static void order_ties(matrix pattern, const double *variance, isize *order) {
    for (isize j = 1; j < pattern.cols; j++) {
        isize factor = order[j], place = j;
        for (; place > 0; place--) {
            isize before = order[place - 1];
            bool is_tied = fabs(variance[before] - variance[factor]) <= TIED * variance[before];
            if (!is_tied || leading_row(pattern, before) <= leading_row(pattern, factor))
                break;
            order[place] = before;
        }
        order[place] = factor;
    }
}

static void arrange(g03_workspace *ws, g03_rotation_settings settings, g03_factors f) {
    isize k = f.rotation.cols, *order = g03_zeroed(ws, k, sizeof(isize));
    matrix pattern = g03_product(ws, f.loadings, f.rotation);
    matrix structure = g03_product(ws, pattern, f.correlations);
    double *variance = g03_vector(ws, k), *guide = g03_vector(ws, k);
    for (isize j = 0; j < k; j++) {
        variance[j] = dot(pattern.rows, column(pattern, j), column(structure, j));
        guide[j] = guide_to_sign(pattern, j);
    }
    set_signs(ws, settings, guide, f);
    g03_order_descending(k, variance, order);
    order_ties(pattern, variance, order);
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
    matrix a = as_judged(ws, settings, factors.loadings);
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
        status = search(ws, settings, as_judged(ws, settings, factors.loadings),
                        start_like(ws, settings.kind, model, factors.loadings), factors);
    }
    arrange_like(ws, settings, g03_product(ws, model.loadings, model.rotation), factors);
    g03_release(ws, mark);
    return status;
}
