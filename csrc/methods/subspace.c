/* Subspace iteration with a Chebyshev filter. Nearly all the work is block products with S, and the
 * only eigenproblem is of the block's own width.
 */
#include "methods/subspace.h"

#include <math.h>

#include "support/linalg.h"

enum { HIGHEST_DEGREE = 16 };

/* The most by which the filter may favour the first vector, before the others are lost in it. */
static const double LARGEST_GROWTH = 1e12;

static void apply(g03_workspace *ws, const g03_subspace *s, matrix x, matrix ax) {
    g03_mark mark = ws->top;
    matrix scaled = g03_matrix(ws, x.rows, x.cols);
    g03_scale_rows(s->weight, x, scaled);
    matrix z = s->correlation->z;
    if (is_wide(s->correlation))
        g03_multiply(ws, 1, z, g03_product(ws, transposed(z), scaled), 0, ax);
    else
        g03_multiply(ws, 1, s->correlation->s, scaled, 0, ax);
    g03_scale_rows(s->weight, ax, ax);
    g03_release(ws, mark);
    g03_poll(ws);
}

/* Gram-Schmidt, repeated on a column while it keeps shrinking. */
static void orthonormalise(g03_workspace *ws, g03_subspace *s) {
    isize p = s->v.rows;
    double *overlap = g03_vector(ws, s->v.cols);
    for (isize j = 0; j < s->v.cols; j++) {
        matrix earlier = columns(s->v, 0, j), target = columns(s->v, j, 1);
        double *x = target.data, after = dot(p, x, x), before = INFINITY;
        for (int pass = 0; after < before / 4; pass++) {
            if (after < 1e-250 || pass == 5) { /* A has less rank than the block has columns */
                fill_random(&s->stream, target);
                after = dot(p, x, x);
            }
            before = after;
            g03_kernels->project(earlier, x, overlap);
            g03_kernels->multiply(-1, earlier, as_column(overlap, j), 1, target);
            after = dot(p, x, x);
        }
        scale_vector(p, 1 / sqrt(after), x);
    }
}

/* Replaces any basis in v by the Ritz vectors of its span. */
static void rayleigh_ritz(g03_workspace *ws, g03_subspace *s) {
    g03_mark mark = ws->top;
    isize p = s->v.rows, width = s->v.cols;
    orthonormalise(ws, s);
    matrix basis = g03_clone(ws, s->v), image = g03_matrix(ws, p, width);
    matrix rotation = g03_matrix(ws, width, width);
    apply(ws, s, basis, image);
    g03_top_eigen(ws, g03_product(ws, transposed(basis), image), s->theta, rotation);
    g03_multiply(ws, 1, basis, rotation, 0, s->v);
    g03_multiply(ws, 1, image, rotation, 0, s->av);
    for (isize j = 0; j < width; j++) {
        double *difference = image.data;
        copy_vector(p, column(s->av, j), difference);
        axpy(p, -s->theta[j], column(s->v, j), difference);
        s->residual[j] = sqrt(dot(p, difference, difference));
    }
    g03_release(ws, mark);
}

/* v = T(2 A / cut - 1) v, for the Chebyshev polynomial T: it is within 1 on [0, cut] alone. */
static void filter(g03_workspace *ws, g03_subspace *s, double cut, int degree) {
    g03_mark mark = ws->top;
    isize size = s->v.rows * s->v.cols;
    matrix older = s->v, newer = s->av, image = g03_matrix(ws, s->v.rows, s->v.cols);
    double slope = 2 / cut;
    for (isize i = 0; i < size; i++)
        newer.data[i] = slope * newer.data[i] - older.data[i];
    for (int n = 1; n < degree; n++) {
        apply(ws, s, newer, image);
        for (isize i = 0; i < size; i++)
            older.data[i] = 2 * (slope * image.data[i] - newer.data[i]) - older.data[i];
        matrix newest = older;
        older = newer;
        newer = newest;
    }
    s->v = newer;
    s->av = older;
    g03_release(ws, mark);
}

g03_subspace g03_new_subspace(g03_workspace *ws, const g03_correlation *correlation, isize k) {
    isize p = correlation->p, width = min_size(subspace_width(k), p);
    g03_subspace s = {.correlation = correlation,
                      .weight = g03_vector(ws, p),
                      .v = g03_matrix(ws, p, width),
                      .av = g03_matrix(ws, p, width),
                      .theta = g03_vector(ws, width),
                      .residual = g03_vector(ws, width)};
    g03_fill(as_column(s.weight, p), 1);
    fill_random(&s.stream, s.v);
    apply(ws, &s, s.v, s.av);
    return s;
}

void g03_subspace_move(g03_workspace *ws, g03_subspace *s, const double *psi) {
    /* Psi^1/2 A v has the direction of the loadings, which change far less than v does. */
    for (isize i = 0; i < s->v.rows; i++)
        s->weight[i] = 1 / (s->weight[i] * sqrt(psi[i]));
    g03_scale_rows(s->weight, s->av, s->v);
    for (isize i = 0; i < s->v.rows; i++)
        s->weight[i] = 1 / sqrt(psi[i]);
    rayleigh_ritz(ws, s);
}

bool g03_subspace_improve(g03_workspace *ws, g03_subspace *s, isize k, double tolerance) {
    double cut = larger(s->theta[s->v.cols - 1], 0.25), degree = 0;
    double attainable = 16 * ROUNDOFF * s->theta[0] * sqrt((double)s->v.rows);
    for (isize n = 0; n < k; n++) {
        double ratio = larger(s->theta[n] / cut, 1.01);
        double excess = s->residual[n] / larger(tolerance * (1 - 1 / ratio), attainable);
        if (excess > 1)
            degree = larger(degree, acosh(2 * excess) / acosh(2 * ratio - 1));
    }
    if (degree == 0)
        return false;
    double safe = log(LARGEST_GROWTH) / acosh(2 * larger(s->theta[0] / cut, 1.01) - 1);
    filter(ws, s, cut, (int)smaller(ceil(degree), smaller(safe, HIGHEST_DEGREE)));
    rayleigh_ritz(ws, s);
    return true;
}
