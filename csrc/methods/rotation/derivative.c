/* A rotation keeps its criterion stationary, so X follows from the implicit function theorem.
 *
 * The turns that keep the factors' variances at 1 are X = Y Phi^-1, where Y has a zero diagonal;
 * for orthogonal factors Y is also skew. With y the free elements of Y, and f the criterion's
 * gradient in y, f stays zero if y = -H^-1 (df/dA) dA. H is the Hessian in y.
 */
#include "methods/rotation/derivative.h"

#include <math.h>

#include "methods/estimate/solution.h"
#include "methods/rotation/promax.h"
#include "support/linalg.h"

/* A curvature, relative to the criterion's size, that a converged fit cannot tell from zero. */
static const double FLAT = 1e-7;

typedef struct {
    bool is_oblique;
    matrix a, rotation, inverse_phi;
    /* The criterion sees row i as scale_i a_i, which changes by scale_i (I + stretch_i a_i a_i').
     */
    double *scale, *stretch;
    matrix pattern, slope; /* of those scaled rows */
    g03_curvature curvature;
    matrix inverse_hessian;
} optimum;

/* Promax's pattern L is the regression on A of P, a power of the varimax loadings. */
typedef struct {
    matrix varimax, pattern;
    matrix misfit;       /* P - L */
    matrix steepness;    /* of each element of P in its varimax loading */
    matrix inverse_gram; /* of L */
} regression;

struct g03_sensitivity {
    g03_factors factors;
    optimum optimum;
    bool is_promax;
    regression promax;
};

static bool is_free(const optimum *o, isize i, isize j) {
    return o->is_oblique ? i != j : i > j;
}

/* The gradient in y of sum(weights * X). */
static void gather(g03_workspace *ws, const optimum *o, matrix weights, double *y) {
    matrix w = g03_product(ws, weights, o->inverse_phi);
    for (isize j = 0; j < w.cols; j++)
        for (isize i = 0; i < w.rows; i++)
            if (is_free(o, i, j))
                *y++ = AT(w, i, j) - (o->is_oblique ? 0 : AT(w, j, i));
}

static matrix scatter(g03_workspace *ws, const optimum *o, const double *y) {
    isize k = o->a.cols;
    matrix whole = column_major(g03_vector(ws, k * k), k, k);
    for (isize j = 0; j < k; j++)
        for (isize i = 0; i < k; i++)
            if (is_free(o, i, j)) {
                AT(whole, i, j) = *y++;
                if (!o->is_oblique)
                    AT(whole, j, i) = -AT(whole, i, j);
            }
    return whole;
}

/* The gradient in the pattern of f'y, which is sum(slope * L X). */
static matrix condition_gradient(g03_workspace *ws, const optimum *o, matrix y) {
    matrix x = g03_product(ws, y, o->inverse_phi), gradient = g03_matrix(ws, o->a.rows, o->a.cols);
    g03_apply_curvature(ws, &o->curvature, g03_product(ws, o->pattern, x), gradient);
    g03_multiply(ws, 1, o->slope, transposed(x), 1, gradient);
    return gradient;
}

/* A turn changes f through the pattern, and through Phi^-1. `moment` is L' slope. */
static void hessian_column(g03_workspace *ws, const optimum *o, matrix moment, isize which,
                           double *result) {
    g03_mark mark = ws->top;
    double *unit = g03_vector(ws, o->inverse_hessian.rows);
    unit[which] = 1;
    matrix y = scatter(ws, o, unit), half = g03_product(ws, transposed(y), moment);
    matrix weights = g03_product(ws, transposed(o->pattern), condition_gradient(ws, o, y));
    g03_multiply(ws, 1, o->inverse_phi, half, 1, weights);
    g03_multiply(ws, 1, o->inverse_phi, transposed(half), 1, weights);
    gather(ws, o, weights, result);
    g03_release(ws, mark);
    g03_poll(ws);
}

static bool invert_hessian(g03_workspace *ws, optimum *o) {
    isize k = o->a.cols, count = k * (k - 1) / (o->is_oblique ? 1 : 2);
    matrix h = o->inverse_hessian = g03_matrix(ws, count, count);
    matrix moment = g03_product(ws, transposed(o->pattern), o->slope);
    double *size = g03_vector(ws, count);
    for (isize j = 0, m = 0; j < k; j++)
        for (isize i = 0; i < k; i++)
            if (is_free(o, i, j)) {
                hessian_column(ws, o, moment, m, column(h, m));
                size[m] = AT(h, m, m) + fabs(AT(moment, i, i)) + fabs(AT(moment, j, j));
                m++;
            }
    if (count == 0)
        return true;
    if (!g03_cholesky(h))
        return false;
    g03_cholesky_inverse(ws, h);
    for (isize m = 0; m < count; m++)
        if (!(AT(h, m, m) * size[m] * FLAT < 1))
            return false;
    return true;
}

/* Kaiser's scale is 1 / |a_i|. Unrotated factors are the principal axes of rows scaled by
 * 1 / sqrt(psi_i), where psi_i = 1 - |a_i|^2.
 */
static bool scale_rows(g03_rotation_settings settings, const double *psi, double lower,
                       optimum *o) {
    for (isize i = 0; i < o->a.rows; i++) {
        o->scale[i] = 1;
        if (settings.kind == G03_UNROTATED) {
            o->scale[i] = 1 / sqrt(psi[i]);
            o->stretch[i] = g03_is_at_bound(psi[i], lower) ? 0 : 1 / psi[i];
        } else if (settings.normalise) {
            double communality = g03_row_squares(o->a, i);
            if (communality < G03_EMPTY_ROW)
                return false;
            o->scale[i] = 1 / sqrt(communality);
            o->stretch[i] = -1 / communality;
        }
    }
    return true;
}

/* For an optimum that has its loadings, rotation and scales. */
static bool expand(g03_workspace *ws, g03_simplicity criterion, optimum *o) {
    o->is_oblique = g03_is_oblique(criterion);
    o->inverse_phi = g03_product(ws, transposed(o->rotation), o->rotation);
    if (!o->is_oblique)
        g03_set_identity(o->inverse_phi);
    o->pattern = g03_product(ws, o->a, o->rotation);
    g03_scale_rows(o->scale, o->pattern, o->pattern);
    o->slope = g03_clone(ws, o->pattern);
    g03_simplicity_at(criterion, o->pattern, o->slope);
    o->curvature = g03_curvature_at(ws, criterion, o->pattern);
    return invert_hessian(ws, o);
}

static void optimum_gradient(g03_workspace *ws, const optimum *o, matrix weights, matrix gradient) {
    isize count = o->inverse_hessian.rows;
    double *wanted = g03_vector(ws, count), *y = g03_vector(ws, count);
    gather(ws, o, weights, wanted);
    for (isize m = 0; m < count; m++)
        if (wanted[m] != 0) /* which few are */
            axpy(count, -wanted[m], column(o->inverse_hessian, m), y);
    g03_multiply(ws, 1, condition_gradient(ws, o, scatter(ws, o, y)), transposed(o->rotation), 0,
                 gradient);
    double *along = g03_row_products(ws, o->a, gradient);
    for (isize i = 0; i < o->a.rows; i++)
        along[i] *= o->stretch[i];
    g03_add_scaled_rows(1, along, o->a, gradient);
    g03_scale_rows(o->scale, gradient, gradient);
}

/* Finds again the varimax rotation behind promax factors, in their order and with their signs. */
static bool find_varimax(g03_workspace *ws, g03_rotation_settings settings, g03_factors promax,
                         matrix *rotation) {
    isize k = promax.rotation.cols;
    matrix turn = g03_matrix(ws, k, k), q = g03_matrix(ws, k, k), phi = g03_matrix(ws, k, k);
    settings.kind = G03_VARIMAX;
    if (g03_rotate(ws, settings, (g03_factors){promax.loadings, turn, phi}) != G03_ROTATED ||
        !g03_promax(ws, g03_product(ws, promax.loadings, turn), settings.power, false, q, phi))
        return false;
    matrix inverse = g03_product(ws, phi, transposed(g03_product(ws, turn, q)));
    *rotation = g03_product(ws, turn, g03_product(ws, inverse, promax.rotation));
    return true;
}

static bool regress(g03_workspace *ws, double power, g03_factors f, matrix turn, regression *r) {
    isize p = f.loadings.rows;
    r->varimax = g03_product(ws, f.loadings, turn);
    r->pattern = g03_product(ws, f.loadings, f.rotation);
    r->misfit = g03_clone(ws, r->pattern);
    r->steepness = g03_clone(ws, r->pattern);
    for (isize j = 0; j < turn.cols; j++) {
        const double *v = column(r->varimax, j), *l = column(r->pattern, j);
        double *misfit = column(r->misfit, j), *steepness = column(r->steepness, j);
        double size = g03_largest_size(as_column(v, p));
        for (isize i = 0; i < p; i++) {
            steepness[i] = pow(fabs(v[i]) / size, power - 1);
            misfit[i] = steepness[i] * v[i];
        }
        double scale = dot(p, l, l) / dot(p, l, misfit); /* which makes P - L orthogonal to L */
        scale_vector(p, scale * power, steepness);
        scale_vector(p, scale, misfit);
        axpy(p, -1, l, misfit);
    }
    r->inverse_gram = g03_product(ws, transposed(r->pattern), r->pattern);
    if (!g03_cholesky(r->inverse_gram))
        return false;
    g03_cholesky_inverse(ws, r->inverse_gram);
    return true;
}

/* With dL = dA R, the regression moves by X = (L'L)^-1 (dL' (P - L) + L' (dP - dL)). The diagonal
 * of X Phi is then taken from X, to restore the factors' variances.
 */
static void promax_gradient(g03_workspace *ws, const g03_sensitivity *s, matrix weights,
                            matrix gradient) {
    const regression *r = &s->promax;
    matrix net = g03_clone(ws, weights);
    for (isize j = 0; j < net.cols; j++)
        for (isize i = 0; i < net.rows; i++)
            AT(net, i, j) -= AT(weights, i, i) * AT(s->factors.correlations, i, j);
    matrix solved = g03_product(ws, r->inverse_gram, net);
    matrix in_pattern = g03_product(ws, r->pattern, solved), in_varimax = g03_clone(ws, in_pattern);
    for (isize j = 0; j < in_varimax.cols; j++)
        for (isize i = 0; i < in_varimax.rows; i++)
            AT(in_varimax, i, j) *= AT(r->steepness, i, j);
    g03_multiply(ws, 1, r->misfit, transposed(solved), -1, in_pattern);

    optimum_gradient(ws, &s->optimum, g03_product(ws, transposed(r->varimax), in_varimax),
                     gradient);
    g03_multiply(ws, 1, in_varimax, transposed(s->optimum.rotation), 1, gradient);
    g03_multiply(ws, 1, in_pattern, transposed(s->factors.rotation), 1, gradient);
}

const g03_sensitivity *g03_sensitivity_of(g03_workspace *ws, g03_rotation_settings settings,
                                          g03_factors factors, const double *psi, double lower) {
    isize p = factors.loadings.rows, k = factors.loadings.cols;
    g03_sensitivity *s = g03_zeroed(ws, 1, sizeof *s);
    optimum *o = &s->optimum;
    s->factors = factors;
    s->is_promax = settings.kind == G03_PROMAX;
    *o = (optimum){.a = factors.loadings,
                   .rotation = factors.rotation,
                   .scale = g03_vector(ws, p),
                   .stretch = g03_vector(ws, p)};
    if (s->is_promax && !(find_varimax(ws, settings, factors, &o->rotation) &&
                          regress(ws, settings.power, factors, o->rotation, &s->promax)))
        return NULL;
    bool is_smooth =
        scale_rows(settings, psi, lower, o) && expand(ws, g03_criterion_of(settings, k), o);
    return is_smooth ? s : NULL;
}

void g03_turn_gradient(g03_workspace *ws, const g03_sensitivity *s, matrix weights,
                       matrix gradient) {
    g03_mark mark = ws->top;
    if (s->is_promax)
        promax_gradient(ws, s, weights, gradient);
    else
        optimum_gradient(ws, &s->optimum, weights, gradient);
    g03_release(ws, mark);
}
