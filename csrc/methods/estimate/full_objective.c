/* With S = L L', let L^-1 Psi L^-T = U diag(gamma) U' and Z = L^-T U. Unlike Psi^-1/2 S Psi^-1/2,
 * this form stays accurate at psi = 0. With G(w) the sum over m > r of w_m z_m z_m', and * for the
 * elementwise product:
 *
 *   gradient     diag G(phi')
 *   ML Hessian   G(1/gamma) * G(2/gamma^2 - 1/gamma) + the sum over n <= r of G(c_n) * z_n z_n'
 *   GLS Hessian  G(1) * G(1)                         + the same sum
 *
 * where c_n is `coupling` between gamma_n and each gamma_m. For GLS these are Joreskog and
 * Goldberger's (1971) equations 28 and 30, taken in psi and not in its logarithm.
 */
#include "methods/estimate/full_objective.h"

#include "methods/eigen/dense.h"
#include "methods/eigen/graded.h"
#include "methods/optimise/bound_saddle.h"
#include "support/linalg.h"

/* An eigensolver's error is ROUNDOFF times the largest gamma. Past this size, which takes a nearly
 * singular S, the SVD's square root of that is worth its cost.
 */
static const double NEEDS_SVD = 1e5;

/* A nearly singular S starts some psi too small by this factor or more. Newton's steps would grow
 * them by half each time, where one step with the expected Hessian, G(1/gamma) squared, is enough.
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

/* A gamma above the first share of its error's scale has lost under three digits. One above the
 * second is too near those that count in the criterion. Neither is ever found again.
 */
static const double TINY_SHARE = 1e-3, LARGEST_TINY = 0.1;

/* Up to this many vectors in a column, calls and copies measured as dear as the arithmetic. */
enum { MOST_VECTORS_IF_SMALL = 13 };

static bool is_small(isize p) {
    return p <= MOST_VECTORS_IF_SMALL * g03_kernels->lanes;
}

typedef struct {
    g03_objective base;
    isize r;
    double *gamma;
    double error_scale; /* the absolute error of a gamma up to 1, over ROUNDOFF */
    matrix z, hessian;
    matrix back;                /* L^-T */
    double *weights, *diagonal; /* scratch */
} full_objective;

static void decompose(full_objective *f) {
    g03_workspace *ws = f->base.ws;
    g03_mark mark = ws->top;
    const g03_correlation *c = f->base.correlation;
    isize p = c->p;
    double *root = f->weights, largest = 0;
    for (isize i = 0; i < p; i++) {
        root[i] = sqrt(f->base.psi[i]);
        largest = larger(largest, f->base.psi[i] / c->partial[i]);
    }
    matrix u = g03_matrix(ws, p, p);
    if (largest < NEEDS_SVD) {
        g03_scale_columns(root, c->inverse_factor, f->z);
        g03_gram(ws, f->z, 0, u);
        g03_eigen(ws, u, f->gamma);
        f->error_scale = f->gamma[p - 1];
    } else {
        double *sigma = g03_vector(ws, p);
        g03_scale_columns(root, c->inverse_factor, u);
        g03_svd(ws, u, sigma, (matrix){0});
        g03_reverse_columns(u);
        for (isize m = 0; m < p; m++)
            f->gamma[m] = square(sigma[p - 1 - m]);
        f->error_scale = sigma[0];
    }
    g03_multiply(ws, 1, f->back, u, 0, f->z);
    g03_release(ws, mark);
}

/* The columns of Z that count in the criterion. */
static matrix tail(const full_objective *f) {
    return columns(f->z, f->r, f->base.p - f->r);
}

/* The weights of the G that inverts the matrix by which the criterion is weighted. */
static double metric(const full_objective *f, isize m) {
    return m >= f->r && f->base.criterion == G03_LIKELIHOOD ? 1 / f->gamma[m] : 1;
}

static void find_scale(full_objective *f) {
    for (isize m = 0; m < f->base.p; m++)
        f->weights[m] = metric(f, m);
    g03_kernels->gram_diagonal(f->z, f->weights, f->diagonal);
    for (isize i = 0; i < f->base.p; i++)
        f->base.scale[i] = larger(1 / f->diagonal[i], f->base.psi[i]);
}

static void evaluate(g03_objective *base, const double *psi) {
    full_objective *f = (full_objective *)base;
    isize p = base->p;
    base->psi = psi;
    decompose(f);
    for (f->r = 0; f->r < base->k && f->gamma[f->r] < 1;)
        f->r++;

    double sensitivity = 0, value = 0;
    for (isize m = f->r; m < p; m++) {
        f->weights[m] = phi_slope(base->criterion, f->gamma[m]);
        value += phi(base->criterion, f->gamma[m]);
        sensitivity += fabs(f->weights[m]) * larger(f->gamma[m], f->error_scale);
    }
    base->value = value;
    base->noise = 8 * ROUNDOFF * (1 + value + sensitivity);
    g03_kernels->gram_diagonal(tail(f), f->weights + f->r, f->diagonal);
    copy_vector(p, f->diagonal, base->gradient);
    find_scale(f);
}

/* The lower triangle of G(weights). */
static void weighted_gram(full_objective *f, const double *weights, matrix scratch, matrix g) {
    g03_scale_columns(weights, tail(f), scratch);
    g03_multiply_lower(f->base.ws, 1, scratch, transposed(tail(f)), 0, g);
}

/* What the kernel gram_products does, a whole G at a time. `squared` if the first two are equal. */
static void large_gram_products(full_objective *f, matrix weights, bool squared) {
    isize p = f->base.p;
    matrix h = f->hessian, g = g03_matrix(f->base.ws, p, p);
    matrix scratch = g03_matrix(f->base.ws, p, weights.rows);
    weighted_gram(f, column(weights, 0), scratch, h);
    if (!squared)
        weighted_gram(f, column(weights, 1), scratch, g);
    for (isize j = 0; j < p; j++)
        for (isize i = j; i < p; i++)
            column(h, j)[i] *= column(squared ? h : g, j)[i];
    for (isize n = 0; n + 2 < weights.cols; n++) {
        const double *z = column(f->z, n);
        weighted_gram(f, column(weights, n + 2), scratch, g);
        for (isize j = 0; j < p; j++)
            add_product(p - j, z[j], column(g, j) + j, z + j, column(h, j) + j);
    }
}

/* With `scoring`, ML's expected Hessian. */
static void form_hessian(g03_objective *base, bool scoring) {
    full_objective *f = (full_objective *)base;
    g03_mark mark = base->ws->top;
    g03_criterion criterion = base->criterion;
    isize r = f->r, coupled = scoring ? 0 : r;
    bool squared = scoring || criterion != G03_LIKELIHOOD;
    matrix weights = g03_matrix(base->ws, base->p - r, 2 + coupled);
    for (isize m = 0; m < weights.rows; m++) {
        double first = AT(weights, m, 0) = metric(f, r + m);
        AT(weights, m, 1) = squared ? first : first * (2 * first - 1);
        for (isize n = 0; n < coupled; n++)
            AT(weights, m, n + 2) = coupling(criterion, f->gamma[n], f->gamma[r + m]);
    }
    if (is_small(base->p))
        g03_kernels->gram_products(tail(f), weights, columns(f->z, 0, coupled), f->hessian);
    else
        large_gram_products(f, weights, squared);
    g03_release(base->ws, mark);
}

static void prepare(g03_objective *base) {
    full_objective *f = (full_objective *)base;
    base->curves_down = false;
    bool far = f->r < base->p && f->gamma[f->r] < FAR_TOO_SMALL;
    form_hessian(base, far && base->criterion == G03_LIKELIHOOD);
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
    if (f->r == p)
        return false;
    for (isize m = 0; m < p; m++)
        f->weights[m] = phi_slope(base->criterion, f->gamma[m]);
    double *slope = f->diagonal;
    g03_kernels->gram_diagonal(f->z, f->weights, slope);
    for (isize i = 0; i < p; i++)
        if (slope[i] * partial[i] < slope[best] * partial[best])
            best = i;
    double gain = square(smaller(slope[best] * partial[best], 0)) / 2;
    double loss =
        phi(base->criterion, f->gamma[0]) - phi(base->criterion, smaller(f->gamma[f->r], 1));
    g03_fill(as_column(step, p), 0);
    step[best] = -slope[best] * square(partial[best]);
    return gain > loss + base->noise;
}

/* Exact fits of part of S, as symmetry gives, leave uniquenesses at the bound with no multiplier.
 */
static bool leave_bound_saddle(g03_objective *f, double lower, double *step) {
    g03_freedom *freedom = g03_zeroed(f->ws, f->p, sizeof *freedom);
    bool any_may_rise = false;
    for (isize i = 0; i < f->p; i++)
        if (f->psi[i] - lower < NEAR_SADDLE * f->scale[i]) {
            freedom[i] =
                f->gradient[i] * f->scale[i] > G03_SMALL_GRADIENT ? G03_HELD : G03_MAY_RISE;
            any_may_rise = any_may_rise || freedom[i] == G03_MAY_RISE;
        }
    if (!any_may_rise)
        return false;
    matrix hessian = g03_clone(f->ws, g03_full_hessian(f));
    g03_mirror_lower(hessian);
    g03_scale_rows(f->scale, hessian, hessian);
    g03_scale_columns(f->scale, hessian, hessian);
    if (!g03_find_bound_saddle(f->ws, hessian, freedom, SADDLE_CURVATURE, step))
        return false;
    for (isize i = 0; i < f->p; i++)
        step[i] *= SADDLE_STEP * f->scale[i];
    return true;
}

static bool leave_corner(g03_objective *f, double lower, double *step) {
    if (f->value < G03_EXACT_FIT)
        return false;
    if (f->criterion == G03_GENERALISED_SQUARES && leave_tie_at_zero(f, step))
        return true;
    g03_mark mark = f->ws->top;
    bool found = leave_bound_saddle(f, lower, step);
    g03_release(f->ws, mark);
    return found;
}

/* The elements of z reach the inverse root of the least partial variance, and cancel in S z. So a
 * gamma is found from that only if it has lost more.
 */
static double largest_to_resolve(const full_objective *f) {
    double least_partial = 1;
    for (isize i = 0; i < f->base.p; i++)
        least_partial = smaller(least_partial, f->base.correlation->partial[i]);
    double share = smaller(sqrt(least_partial), TINY_SHARE);
    return smaller(share * larger(f->error_scale, 1), LARGEST_TINY);
}

/* In a Heywood case the smallest gamma are rounding noise, and may be negative, but together their
 * vectors span the right space. There Y = S Z is accurate, and Y' Psi^-1 Y is a graded matrix with
 * the eigenvalues 1 / gamma. Writes every gamma, with those mended, and returns Y for them. The
 * objective is left as it was, so that monitoring changes no iterate.
 */
static matrix resolve_tiny_eigenvalues(const full_objective *f, double *gamma) {
    g03_workspace *ws = f->base.ws;
    isize p = f->base.p, tiny = 0;
    copy_vector(p, f->gamma, gamma);
    double largest = largest_to_resolve(f);
    while (tiny < p && gamma[tiny] < largest)
        tiny++;
    if (tiny == 0)
        return columns(f->z, 0, 0);
    matrix y = g03_product(ws, f->base.correlation->s, columns(f->z, 0, tiny));
    matrix weighted = g03_clone(ws, y), rotation = g03_matrix(ws, tiny, tiny);
    for (isize i = 0; i < p; i++)
        g03_divide(row_of(weighted, i), f->base.psi[i]);
    g03_graded_eigen(ws, g03_product(ws, transposed(y), weighted), gamma, rotation);
    for (isize n = 0; n < tiny; n++)
        gamma[n] = 1 / gamma[n];
    return g03_product(ws, y, rotation);
}

/* A column is S z (1 - gamma)^1/2, and S z = Psi z / gamma. The second form gives a variable at the
 * bound its tiny loadings with full relative accuracy, which factor scores need.
 */
static void loadings(g03_objective *base, matrix out) {
    full_objective *f = (full_objective *)base;
    g03_mark mark = base->ws->top;
    double *gamma = g03_vector(base->ws, base->p);
    matrix y = resolve_tiny_eigenvalues(f, gamma);
    isize tiny = min_size(y.cols, f->r);
    g03_fill(out, 0);
    g03_copy(columns(y, 0, tiny), out);
    g03_scale_rows(base->psi, columns(f->z, tiny, f->r - tiny), columns(out, tiny, f->r - tiny));
    for (isize n = 0; n < f->r; n++)
        scale_vector(base->p, sqrt(1 - gamma[n]) / (n < tiny ? 1 : gamma[n]), column(out, n));
    g03_release(base->ws, mark);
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
    f->gamma = g03_vector(ws, p);
    f->z = g03_padded(ws, p, p);
    f->hessian = g03_padded(ws, p, p);
    f->back = transposed(correlation->inverse_factor);
    if (is_small(p))
        f->back = g03_clone(ws, f->back);
    f->weights = g03_vector(ws, p);
    f->diagonal = g03_padded(ws, p, 1).data;
    return &f->base;
}

void g03_full_eigenvalues(g03_objective *base, double *theta) {
    full_objective *f = (full_objective *)base;
    g03_mark mark = base->ws->top;
    double *gamma = g03_vector(base->ws, base->p);
    resolve_tiny_eigenvalues(f, gamma);
    for (isize m = 0; m < base->p; m++)
        theta[m] = m > 0 ? smaller(theta[m - 1], 1 / gamma[m]) : 1 / gamma[m];
    g03_release(base->ws, mark);
}

matrix g03_full_hessian(g03_objective *f) {
    form_hessian(f, false);
    return ((full_objective *)f)->hessian;
}
