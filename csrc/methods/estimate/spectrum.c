/* With S = L L', T is Q'C Q for C = L^-1 Psi L^-T, and Z is L^-T Q. Unlike Psi^-1/2 S Psi^-1/2, C
 * stays accurate at psi = 0.
 *
 * Householder's reduction gives such a T, and the factors' eigenvalues are then taken out of it.
 * That costs about a third of finding every eigenpair, which is done only for a large or nearly
 * singular S, or where `is_enough` fails.
 */
#include "methods/estimate/spectrum.h"

#include <math.h>

#include "methods/eigen/deflation.h"
#include "methods/eigen/dense.h"
#include "methods/eigen/graded.h"
#include "support/linalg.h"

/* An eigensolver's error is ROUNDOFF times the largest gamma. Past this size, which takes a nearly
 * singular S, the SVD's square root of that is worth its cost.
 */
static const double NEEDS_SVD = 1e5;

/* A gamma above the first share of its error's scale has lost under three digits. One above the
 * second is too near those that count in the criterion. Neither is ever found again.
 */
static const double TINY_SHARE = 1e-3, LARGEST_TINY = 0.1;

/* Each rotation of Z leaves an error of ROUNDOFF in its elements, which reach the inverse root of
 * the least partial variance. Below this one, Z is formed by a single product, after the rotations.
 */
static const double NEARLY_SINGULAR = 1e-6;

/* Of the last factor's eigenvalue from the next, as a share. A hundred times that of a tie. */
static const double LEAST_GAP = 1e-5;

g03_spectrum g03_new_spectrum(g03_workspace *ws, const g03_correlation *correlation) {
    isize p = correlation->p;
    g03_spectrum s = {correlation, .z = g03_padded(ws, p, p)};
    s.t = (g03_tridiagonal){p, g03_padded(ws, p, 1).data, g03_vector(ws, p + 1) + 1};
    s.work = g03_padded(ws, p, 5);
    s.least_partial = 1;
    for (isize i = 0; i < p; i++)
        s.least_partial = smaller(s.least_partial, correlation->partial[i]);
    if (p <= G03_LARGEST_EIGEN_ORDER && s.least_partial > NEARLY_SINGULAR) {
        /* One block, which an allocator is less apt to hand back to the system after each call. */
        isize width = (p + 3) / 4 * 4; /* as g03_padded rounds it */
        matrix all = g03_padded(ws, p, 4 * width);
        s.inverse_factor = columns(all, 0, p);
        s.scaled = columns(all, width, p);
        s.reduced = columns(all, 2 * width, p);
        s.back = columns(all, 3 * width, p);
        s.lowest = g03_padded(ws, p + 1, 1).data;
        g03_fill(as_column(s.lowest, p + 1), NAN);
        g03_copy(correlation->inverse_factor, s.inverse_factor);
        g03_copy(transposed(correlation->inverse_factor), s.back);
    }
    return s;
}

static bool needs_svd(const g03_correlation *c, const double *psi) {
    for (isize i = 0; i < c->p; i++)
        if (!(psi[i] < NEEDS_SVD * c->partial[i]))
            return true;
    return false;
}

/* The elements of z reach the inverse root of the least partial variance, and cancel in S z. So a
 * gamma is found from that only if it has lost more.
 */
static double largest_to_resolve(const g03_spectrum *s) {
    double share = smaller(sqrt(s->least_partial), TINY_SHARE);
    return smaller(share * larger(s->error_scale, 1), LARGEST_TINY);
}

static void reverse(isize n, double *x) {
    for (isize i = 0; i < n / 2; i++)
        swap(&x[i], &x[n - 1 - i]);
}

/* The reduction and the deflation work from the last row, so they are given Z backwards. */
static void solve_in_part(g03_spectrum *s, const double *psi, isize k) {
    isize p = s->t.n;
    double *root = column(s->work, 0);
    /* The last point's vectors give Rayleigh's quotients as guesses. */
    g03_scale_rows(psi, columns(s->z, 0, s->r), s->reduced);
    for (isize n = 0; n < s->r; n++)
        s->lowest[n] = dot(p, column(s->z, n), column(s->reduced, n));
    for (isize i = 0; i < p; i++)
        root[i] = sqrt(psi[i]);
    /* The padding too, since the reduction needs that finite whatever was last there. */
    matrix padded = s->inverse_factor;
    padded.rows = padded.col_step;
    g03_scale_columns(root, padded, s->scaled);
    g03_kernels->triangular_gram(s->scaled, s->reduced);
    g03_kernels->reduce(s->reduced, s->t, s->back, reversed(s->z), s->work);
    g03_deflation found = g03_deflate_lowest(s->t, k, 1, s->lowest, reversed(s->z));
    reverse(p, s->t.diagonal);
    reverse(p - 1, s->t.off);
    s->r = found.count;
    s->next = found.count < 0 ? NAN : s->lowest[found.count];
    s->error_scale = found.norm;
}

/* An eigenvalue in the criterion must be found for itself if it is tiny, or ties with a factor's.
 */
static bool is_enough(const g03_spectrum *s) {
    if (s->r < 0 || !(s->next > largest_to_resolve(s)))
        return false;
    return s->r == 0 || s->t.diagonal[s->r - 1] < (1 - LEAST_GAP) * s->next;
}

static void solve_in_full(g03_workspace *ws, g03_spectrum *s, const double *psi, isize k) {
    g03_mark mark = ws->top;
    const g03_correlation *c = s->correlation;
    isize p = c->p;
    double *root = g03_vector(ws, p), *gamma = s->t.diagonal;
    for (isize i = 0; i < p; i++)
        root[i] = sqrt(psi[i]);
    matrix u = g03_matrix(ws, p, p);
    if (needs_svd(c, psi)) {
        double *sigma = g03_vector(ws, p);
        g03_scale_columns(root, c->inverse_factor, u);
        g03_svd(ws, u, sigma, (matrix){0});
        g03_reverse_columns(u);
        for (isize m = 0; m < p; m++)
            gamma[m] = square(sigma[p - 1 - m]);
        s->error_scale = sigma[0];
    } else {
        g03_scale_columns(root, c->inverse_factor, s->z);
        g03_gram(ws, s->z, 0, u);
        g03_eigen(ws, u, gamma);
        s->error_scale = gamma[p - 1];
    }
    g03_multiply(ws, 1, s->back.data ? s->back : transposed(c->inverse_factor), u, 0, s->z);
    g03_fill(as_column(s->t.off, p), 0);
    for (s->r = 0; s->r < k && gamma[s->r] < 1;)
        s->r++;
    s->next = s->r < p ? gamma[s->r] : INFINITY;
    g03_release(ws, mark);
}

void g03_decompose(g03_workspace *ws, g03_spectrum *s, const double *psi, isize k) {
    s->is_diagonal = !s->back.data || needs_svd(s->correlation, psi);
    if (!s->is_diagonal) {
        solve_in_part(s, psi, k);
        s->is_diagonal = !is_enough(s);
    }
    if (s->is_diagonal)
        solve_in_full(ws, s, psi, k);
}

/* In a Heywood case the smallest gamma are rounding noise, and may be negative, but together their
 * vectors span the right space. There Y = S Z is accurate, and Y' Psi^-1 Y is a graded matrix with
 * the eigenvalues 1 / gamma. Copies T's diagonal to `gamma` with those mended, and returns Y for
 * them. The spectrum is left as it was, so that monitoring changes no iterate.
 */
static matrix resolve_tiny_eigenvalues(g03_workspace *ws, const g03_spectrum *s, const double *psi,
                                       double *gamma) {
    isize p = s->t.n, known = s->is_diagonal ? p : s->r, tiny = 0;
    copy_vector(p, s->t.diagonal, gamma);
    double largest = largest_to_resolve(s);
    while (tiny < known && gamma[tiny] < largest)
        tiny++;
    if (tiny == 0)
        return columns(s->z, 0, 0);
    matrix y = g03_product(ws, s->correlation->s, columns(s->z, 0, tiny));
    matrix weighted = g03_clone(ws, y), rotation = g03_matrix(ws, tiny, tiny);
    for (isize i = 0; i < p; i++)
        g03_divide(row_of(weighted, i), psi[i]);
    g03_graded_eigen(ws, g03_product(ws, transposed(y), weighted), gamma, rotation);
    for (isize n = 0; n < tiny; n++)
        gamma[n] = 1 / gamma[n];
    return g03_product(ws, y, rotation);
}

/* A column is S z (1 - gamma)^1/2, and S z = Psi z / gamma. The second form gives a variable at the
 * bound its tiny loadings with full relative accuracy, which factor scores need.
 */
void g03_spectrum_loadings(g03_workspace *ws, const g03_spectrum *s, const double *psi,
                           matrix out) {
    g03_mark mark = ws->top;
    double *gamma = g03_vector(ws, s->t.n);
    matrix y = resolve_tiny_eigenvalues(ws, s, psi, gamma);
    isize tiny = min_size(y.cols, s->r);
    g03_fill(out, 0);
    g03_copy(columns(y, 0, tiny), out);
    g03_scale_rows(psi, columns(s->z, tiny, s->r - tiny), columns(out, tiny, s->r - tiny));
    for (isize n = 0; n < s->r; n++)
        scale_vector(out.rows, sqrt(larger(1 - gamma[n], 0)) / (n < tiny ? 1 : gamma[n]),
                     column(out, n));
    g03_release(ws, mark);
}

void g03_spectrum_reciprocals(g03_workspace *ws, const g03_spectrum *s, const double *psi,
                              double *theta) {
    g03_mark mark = ws->top;
    double *gamma = g03_vector(ws, s->t.n);
    resolve_tiny_eigenvalues(ws, s, psi, gamma);
    if (!s->is_diagonal)
        g03_tridiagonal_eigenvalues(ws, tail_matrix(s), gamma + s->r);
    for (isize m = 0; m < s->t.n; m++)
        theta[m] = m > 0 ? smaller(theta[m - 1], 1 / gamma[m]) : 1 / gamma[m];
    g03_release(ws, mark);
}
