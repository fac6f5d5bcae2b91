/* Newton's model of the criterion, from the exact derivatives of criterion.c and hessian.c. */
#include "methods/estimate/full_objective.h"

#include "methods/eigen/dense.h"
#include "methods/estimate/hessian.h"
#include "methods/optimise/bound_saddle.h"
#include "support/linalg.h"

/* A nearly singular S starts some psi too small by this factor or more. Newton's steps would grow
 * them by half each time, where one step with the expected Hessian is enough.
 */
static const double FAR_TOO_SMALL = 1e-3;

/* The curvature, on the natural scale, below which a direction counts as flat. */
static const double FLAT = 1e-11;

/* A curvature below this is no rounding error, nor the trace of a gradient that is not yet zero. */
static const double SADDLE_CURVATURE = -1e-6;

/* A step shorter than the first, where the curvature is negative, is lengthened to the second. That
 * is far enough for the gradient to lead on, and near enough for the quadratic model to hold.
 */
static const double NEAR_SADDLE = 1e-3, SADDLE_STEP = 0.1;

/* The longest step, on the natural scale, that a flat direction is given. Empirical. */
static const double LONGEST_FLAT_STEP = 10;

typedef struct {
    g03_objective base;
    g03_spectrum spectrum;
    matrix hessian;
    const isize *all; /* the variables */
} full_objective;

void g03_full_evaluate(g03_objective *base, const double *psi) {
    base->psi = psi;
    g03_evaluate_criterion(base, &((full_objective *)base)->spectrum);
}

static void evaluate(g03_objective *base, const double *psi) {
    g03_full_evaluate(base, psi);
    g03_find_scale(base, &((full_objective *)base)->spectrum);
}

static void prepare(g03_objective *base) {
    full_objective *f = (full_objective *)base;
    base->curves_down = false;
    bool expected = f->spectrum.next < FAR_TOO_SMALL && base->criterion == G03_LIKELIHOOD;
    g03_form_hessian(base, &f->spectrum, f->all, expected, f->hessian);
}

/* Solves H x = b in place, with each eigenvalue of H replaced by its size, or by a floor that
 * bounds the step. Destroys H, and returns whether it had negative curvature. */
static bool solve_modified(g03_workspace *ws, matrix h, double *b) {
    isize n = h.rows;
    double *curvature = g03_vector(ws, n), *along = g03_vector(ws, n);
    double floor = larger(sqrt(dot(n, b, b)) / LONGEST_FLAT_STEP, FLAT);
    g03_eigen(ws, h, curvature);
    g03_kernels->project(h, b, along);
    for (isize j = 0; j < n; j++)
        along[j] /= larger(fabs(curvature[j]), floor);
    bool curves_down = curvature[0] < SADDLE_CURVATURE;
    /* Near a saddle the gradient is no guide, and a symmetric S can lead exactly to one. */
    if (curves_down && dot(n, along, along) < square(NEAR_SADDLE))
        along[0] = copysign(SADDLE_STEP, along[0]);
    g03_multiply(ws, 1, h, as_column(along, n), 0, as_column(b, n));
    return curves_down;
}

static void free_block(matrix h, const isize *index, const double *scale, matrix out) {
    for (isize j = 0; j < out.cols; j++)
        for (isize i = j; i < out.rows; i++)
            column(out, j)[i] = column(h, index[j])[index[i]] * scale[i] * scale[j];
}

static void solve(g03_objective *base, const bool *pinned, double *step) {
    g03_workspace *ws = base->ws;
    g03_mark mark = ws->top;
    matrix h = ((full_objective *)base)->hessian;
    isize p = base->p, n = 0, *index = g03_zeroed(ws, p, sizeof(isize));
    double *scale = g03_vector(ws, p), *b = g03_vector(ws, p);
    for (isize i = 0; i < p; i++)
        if (!pinned[i]) {
            scale[n] = base->scale[i];
            b[n] = -base->gradient[i] * scale[n];
            index[n++] = i;
        }
    for (isize j = 0; j < p; j++)
        for (isize i = 0; i < n && pinned[j] && step[j] != 0; i++)
            b[i] -= AT(h, max_size(index[i], j), min_size(index[i], j)) * step[j] * scale[i];

    matrix reduced = g03_matrix(ws, n, n);
    free_block(h, index, scale, reduced);
    if (g03_cholesky_with_floor(reduced, FLAT, 0)) {
        g03_cholesky_solve(reduced, b);
    } else {
        free_block(h, index, scale, reduced);
        base->curves_down |= solve_modified(ws, reduced, b);
    }
    for (isize i = 0; i < n; i++)
        step[index[i]] = b[i] * scale[i];
    g03_release(ws, mark);
}

/* GLS can have more than k uniquenesses at zero. Then gamma_1 to gamma_(r+1) tie at zero, the
 * factors may be any within that space, and the gradient is that of only one choice.
 *
 * The sum of phi over all m is a quadratic, with slope g_i and curvature 1 / partial_i^2 in psi_i.
 * Raising psi_i to its minimum gains (g_i partial_i)^2 / 2. No gamma passes its neighbour's old
 * place, so the factors give back at most phi(gamma_1) - phi(gamma_(r+1)), which here is nothing.
 */
static bool leave_tie_at_zero(g03_objective *base, double *step) {
    full_objective *f = (full_objective *)base;
    const double *partial = base->correlation->partial;
    isize p = base->p, best = 0;
    const g03_spectrum *s = &f->spectrum;
    if (s->r == p)
        return false;
    double *slope = column(s->work, 0);
    g03_kernels->quadratic_forms(s->z, s->t, 1, slope);
    for (isize i = 0; i < p; i++)
        if (slope[i] * partial[i] < slope[best] * partial[best])
            best = i;
    double gain = square(smaller(slope[best] * partial[best], 0)) / 2;
    double lowest = s->r > 0 ? s->t.diagonal[0] : s->next;
    double loss = phi(base->criterion, lowest) - phi(base->criterion, smaller(s->next, 1));
    g03_fill(as_column(step, p), 0);
    step[best] = -slope[best] * square(partial[best]);
    return gain > loss + base->noise;
}

/* Exact fits of part of S, as symmetry gives, leave uniquenesses at the bound with no multiplier.
 */
static bool leave_bound_saddle(g03_objective *f, const g03_settings *settings, double *step) {
    g03_freedom *freedom = g03_zeroed(f->ws, f->p, sizeof *freedom);
    bool any_may_rise = false;
    for (isize i = 0; i < f->p; i++)
        if (f->psi[i] - g03_lower_bound(settings, i) < NEAR_SADDLE * f->scale[i]) {
            freedom[i] =
                f->gradient[i] * f->scale[i] > G03_SMALL_GRADIENT ? G03_HELD : G03_MAY_RISE;
            any_may_rise = any_may_rise || freedom[i] == G03_MAY_RISE;
        }
    if (!any_may_rise)
        return false;
    matrix hessian = g03_clone(f->ws, g03_full_hessian(f, ((full_objective *)f)->all, f->p));
    g03_mirror_lower(hessian);
    g03_scale_rows(f->scale, hessian, hessian);
    g03_scale_columns(f->scale, hessian, hessian);
    if (!g03_find_bound_saddle(f->ws, hessian, freedom, SADDLE_CURVATURE, step))
        return false;
    for (isize i = 0; i < f->p; i++)
        step[i] *= SADDLE_STEP * f->scale[i];
    return true;
}

static bool leave_corner(g03_objective *f, const g03_settings *settings, double *step) {
    if (f->value < G03_EXACT_FIT)
        return false;
    if (f->criterion == G03_GENERALISED_SQUARES && leave_tie_at_zero(f, step))
        return true;
    g03_mark mark = f->ws->top;
    bool found = leave_bound_saddle(f, settings, step);
    g03_release(f->ws, mark);
    return found;
}

static void loadings(g03_objective *base, matrix out) {
    g03_spectrum_loadings(base->ws, &((full_objective *)base)->spectrum, base->psi, out);
}

g03_objective *g03_full_objective(g03_workspace *ws, const g03_correlation *correlation,
                                  g03_criterion criterion, isize k) {
    isize p = correlation->p;
    full_objective *f = g03_zeroed(ws, 1, sizeof *f);
    f->base = g03_new_objective(ws, correlation, criterion, k);
    f->base.evaluate = evaluate;
    f->base.prepare = prepare;
    f->base.solve = solve;
    f->base.leave_corner = leave_corner;
    f->base.loadings = loadings;
    f->spectrum = g03_new_spectrum(ws, correlation);
    f->hessian = g03_padded(ws, p, p);
    f->all = g03_all_columns(ws, p);
    return &f->base;
}

void g03_full_eigenvalues(g03_objective *base, double *theta) {
    g03_spectrum_reciprocals(base->ws, &((full_objective *)base)->spectrum, base->psi, theta);
}

matrix g03_full_hessian(g03_objective *base, const isize *chosen, isize n) {
    full_objective *f = (full_objective *)base;
    matrix h = block(f->hessian, 0, 0, n, n);
    g03_form_hessian(base, &f->spectrum, chosen, false, h);
    return h;
}
