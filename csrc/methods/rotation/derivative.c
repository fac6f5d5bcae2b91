/* A rotation keeps its criterion stationary, so X follows from the implicit function theorem.
 *
 * Coordinates. The admissible turns of expansion.h are X = Y Phi^-1, where Y has a zero diagonal,
 * and for orthogonal factors is skew. Let y be the free elements of Y, f the criterion's gradient
 * in y, and H its Hessian. When the loadings change by dA, f stays zero if
 *
 *     y = -H^-1 (df/dA) dA.
 *
 * The adjoint. What is wanted is the gradient in A of <W, X> = w'y. Solve H z = -w; then w'y is the
 * change in z'f, with z held fixed. And z'f = <L'G, Z Phi^-1>, the criterion's slope along the turn
 * that z stands for, whose gradient in L is g03_mixed_derivative. So each W costs one solve.
 *
 * Scaled rows. The criterion sees L = B R, where b_i = s_i a_i. A gradient in L times R' is that in
 * B, and db_i = s_i (I + c_i a_i a_i') da_i takes it to A. Kaiser's s_i = 1 / |a_i| has
 * c_i = -1 / |a_i|^2. Unrotated ML factors are the principal axes for s_i = psi_i^-1/2, and since
 * psi_i = 1 - |a_i|^2, that has c_i = 1 / psi_i.
 *
 * Promax has no criterion. It is varimax and then a regression, which is differentiated below.
 */
#include "methods/rotation/derivative.h"

#include <math.h>

#include "methods/estimate/solution.h"
#include "methods/rotation/expansion.h"
#include "methods/rotation/promax.h"
#include "support/linalg.h"

typedef struct {
    matrix a, rotation, inverse_phi;
    double *scale, *stretch; /* s and c */
    g03_expansion expansion;
    matrix inverse_hessian;
} optimum;

/* Promax's pattern L is the regression on A of P, a power of the varimax loadings. */
typedef struct {
    matrix varimax, pattern;
    matrix misfit;       /* P - L */
    matrix power_slope;  /* of each element of P in its varimax loading */
    matrix inverse_gram; /* of L */
} regression;

struct g03_rotation_derivative {
    g03_factors factors;
    optimum optimum;
    bool is_promax;
    regression promax;
};

static bool is_free(const optimum *o, isize i, isize j) {
    return o->expansion.is_oblique ? i != j : i > j;
}

/* The gradient in y of sum(weights * X). */
static void gather(g03_workspace *ws, const optimum *o, matrix weights, double *y) {
    matrix w = g03_product(ws, weights, o->inverse_phi);
    for (isize j = 0; j < w.cols; j++)
        for (isize i = 0; i < w.rows; i++)
            if (is_free(o, i, j))
                *y++ = AT(w, i, j) - (o->expansion.is_oblique ? 0 : AT(w, j, i));
}

/* The X that y stands for. */
static matrix scatter(g03_workspace *ws, const optimum *o, const double *y) {
    isize k = o->a.cols;
    matrix whole = column_major(g03_vector(ws, k * k), k, k);
    for (isize j = 0; j < k; j++)
        for (isize i = 0; i < k; i++)
            if (is_free(o, i, j)) {
                AT(whole, i, j) = *y++;
                if (!o->expansion.is_oblique)
                    AT(whole, j, i) = -AT(whole, i, j);
            }
    return g03_product(ws, whole, o->inverse_phi);
}

static void hessian_column(g03_workspace *ws, const optimum *o, isize which, double *result) {
    g03_mark mark = ws->top;
    double *unit = g03_vector(ws, o->inverse_hessian.rows);
    unit[which] = 1;
    matrix image = g03_matrix(ws, o->a.cols, o->a.cols);
    g03_apply_turn_hessian(ws, &o->expansion, scatter(ws, o, unit), image);
    gather(ws, o, image, result);
    g03_release(ws, mark);
}

/* False if the criterion is flat in some direction. */
static bool invert_hessian(g03_workspace *ws, optimum *o) {
    isize k = o->a.cols, count = k * (k - 1) / (o->expansion.is_oblique ? 1 : 2);
    matrix h = o->inverse_hessian = g03_matrix(ws, count, count);
    matrix moment = o->expansion.moment;
    double *size = g03_vector(ws, count);
    for (isize j = 0, m = 0; j < k; j++)
        for (isize i = 0; i < k; i++)
            if (is_free(o, i, j)) {
                hessian_column(ws, o, m, column(h, m));
                size[m] = AT(h, m, m) + fabs(AT(moment, i, i)) + fabs(AT(moment, j, j));
                m++;
            }
    if (count == 0)
        return true;
    if (!g03_cholesky(h))
        return false;
    g03_cholesky_inverse(ws, h);
    for (isize m = 0; m < count; m++)
        if (!(AT(h, m, m) * size[m] * G03_FLAT_CURVATURE < 1))
            return false;
    return true;
}

/* Writes s and c. False for an empty row, whose direction has no derivative. */
static bool scale_rows(g03_rotation_settings settings, const double *psi, double lower,
                       optimum *o) {
    for (isize i = 0; i < o->a.rows; i++) {
        o->scale[i] = 1;
        if (settings.kind == G03_UNROTATED && psi) {
            o->scale[i] = 1 / sqrt(psi[i]);
            o->stretch[i] = g03_is_at_bound(psi[i], lower) ? 0 : 1 / psi[i];
        } else if (settings.kind != G03_UNROTATED && settings.normalise) {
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
static bool expand(g03_workspace *ws, g03_rotation_criterion criterion, matrix correlations,
                   optimum *o) {
    matrix pattern = g03_product(ws, o->a, o->rotation), phi = g03_clone(ws, correlations);
    g03_scale_rows(o->scale, pattern, pattern);
    o->inverse_phi = g03_product(ws, transposed(o->rotation), o->rotation);
    if (!g03_is_oblique(criterion)) {
        g03_set_identity(phi);
        g03_set_identity(o->inverse_phi);
    }
    o->expansion = g03_expand(ws, criterion, pattern, phi);
    return invert_hessian(ws, o);
}

static void optimum_gradient(g03_workspace *ws, const optimum *o, matrix weights, matrix gradient) {
    isize count = o->inverse_hessian.rows;
    double *wanted = g03_vector(ws, count), *y = g03_vector(ws, count);
    gather(ws, o, weights, wanted);
    for (isize m = 0; m < count; m++)
        if (wanted[m] != 0) /* which few are */
            axpy(count, -wanted[m], column(o->inverse_hessian, m), y);
    g03_multiply(ws, 1, g03_mixed_derivative(ws, &o->expansion, scatter(ws, o, y)),
                 transposed(o->rotation), 0, gradient);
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
    r->power_slope = g03_clone(ws, r->pattern);
    for (isize j = 0; j < turn.cols; j++) {
        const double *v = column(r->varimax, j), *l = column(r->pattern, j);
        double *misfit = column(r->misfit, j), *power_slope = column(r->power_slope, j);
        double size = g03_largest_size(as_column(v, p));
        for (isize i = 0; i < p; i++) {
            power_slope[i] = pow(fabs(v[i]) / size, power - 1);
            misfit[i] = power_slope[i] * v[i];
        }
        double scale = dot(p, l, l) / dot(p, l, misfit); /* which makes P - L orthogonal to L */
        scale_vector(p, scale * power, power_slope);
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
static void promax_gradient(g03_workspace *ws, const g03_rotation_derivative *s, matrix weights,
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
            AT(in_varimax, i, j) *= AT(r->power_slope, i, j);
    g03_multiply(ws, 1, r->misfit, transposed(solved), -1, in_pattern);

    optimum_gradient(ws, &s->optimum, g03_product(ws, transposed(r->varimax), in_varimax),
                     gradient);
    g03_multiply(ws, 1, in_varimax, transposed(s->optimum.rotation), 1, gradient);
    g03_multiply(ws, 1, in_pattern, transposed(s->factors.rotation), 1, gradient);
}

const g03_rotation_derivative *g03_differentiate_rotation(g03_workspace *ws,
                                                          g03_rotation_settings settings,
                                                          g03_factors factors, const double *psi,
                                                          double lower) {
    isize p = factors.loadings.rows, k = factors.loadings.cols;
    g03_rotation_derivative *s = g03_zeroed(ws, 1, sizeof *s);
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
    bool is_smooth = scale_rows(settings, psi, lower, o) &&
                     expand(ws, g03_criterion_of(settings, k), factors.correlations, o);
    return is_smooth ? s : NULL;
}

void g03_gradient_through_rotation(g03_workspace *ws, const g03_rotation_derivative *s,
                                   matrix weights, matrix gradient) {
    g03_mark mark = ws->top;
    if (s->is_promax)
        promax_gradient(ws, s, weights, gradient);
    else
        optimum_gradient(ws, &s->optimum, weights, gradient);
    g03_release(ws, mark);
}
