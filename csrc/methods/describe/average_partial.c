/* Velicer (1976). With S = sum a_j a_j' over its components, m of them leave the covariances
 * C = sum_{j > m} a_j a_j', and the value for m is the mean of c_ih^2 / (c_ii c_hh) over i != h.
 *
 * So everything is added up from the last component to the first: each value then costs one update,
 * and nothing cancels.
 */
#include "methods/describe/average_partial.h"

#include <math.h>

#include "methods/eigen/dense.h"
#include "support/linalg.h"

enum { TILE = 32 }; /* a square of this side is 8 KB, and stays in the first-level cache */

/* A variance left over is a sum of eigenvalues' errors, where it should be zero. It must be this
 * many times a negligible eigenvalue to be divided by. Empirical.
 */
static const double CLEAR_OF_ROUNDING = 100;

/* S = sum of sign_m a_m a_m', by descending eigenvalue. Rows of zeros fill the last tile. */
typedef struct {
    isize p;
    matrix a;
    double *sign;
    matrix weights; /* column m has the reciprocals of the variances that m components leave */
    isize defined;  /* the leading columns in which all those variances are positive */
} components;

static matrix in_whole_tiles(g03_workspace *ws, isize rows, isize cols) {
    matrix a = g03_matrix(ws, (rows + TILE - 1) / TILE * TILE, cols);
    g03_fill(a, 0);
    return a;
}

static components decompose(g03_workspace *ws, g03_correlation *c) {
    isize p = c->p, count = is_wide(c) ? c->z.cols : p;
    components found = {.p = p, .a = in_whole_tiles(ws, p, count), .sign = g03_vector(ws, count)};
    matrix a = block(found.a, 0, 0, p, count);
    matrix vectors = is_wide(c) ? g03_product(ws, transposed(c->z), c->z) : c->s;
    double *ascending = g03_vector(ws, count), *lengths = g03_vector(ws, count);
    g03_eigen(ws, vectors, ascending);
    g03_reverse_columns(vectors);
    for (isize m = 0; m < count; m++) {
        found.sign[m] = is_wide(c) ? 1 : copysign(1, ascending[count - 1 - m]);
        lengths[m] = sqrt(fabs(ascending[count - 1 - m]));
    }
    if (is_wide(c))
        g03_multiply(ws, 1, c->z, vectors, 0, a);
    else
        g03_scale_columns(lengths, vectors, a);
    return found;
}

static void weigh(g03_workspace *ws, components *c) {
    double *variances = g03_vector(ws, c->p),
           rounding = CLEAR_OF_ROUNDING * negligible_eigenvalue(c->p);
    c->weights = in_whole_tiles(ws, c->p, c->a.cols);
    c->defined = c->a.cols;
    for (isize m = c->a.cols - 1; m >= 0; m--) {
        add_product(c->p, c->sign[m], column(c->a, m), column(c->a, m), variances);
        for (isize i = 0; i < c->p; i++)
            if (variances[i] > rounding)
                AT(c->weights, i, m) = 1 / variances[i];
            else
                c->defined = m;
    }
}

/* Adds to sums[m] the squared partial correlations in one tile, which stays in the cache. */
static void add_tile(const components *c, isize top, isize left, double *sums) {
    double covariances[TILE][TILE] = {{0}};
    for (isize m = c->a.cols - 1; m >= 0; m--) {
        const double *a = column(c->a, m), *weights = column(c->weights, m);
        double squares[TILE] = {0};
        for (int j = 0; j < TILE; j++) {
            double across = c->sign[m] * a[left + j], weight = weights[left + j];
            for (int i = 0; i < TILE; i++) {
                covariances[j][i] += across * a[top + i];
                squares[i] += weight * square(covariances[j][i]);
            }
        }
        if (m < c->defined)
            sums[m] += (top == left ? 1 : 2) * dot(TILE, squares, weights + top);
    }
}

static void sum_by_variables(g03_workspace *ws, const components *c, double *sums) {
    for (isize left = 0; left < c->p; left += TILE)
        for (isize top = left; top < c->p; top += TILE) {
            add_tile(c, top, left, sums);
            g03_poll(ws);
        }
}

/* The partial correlations are B B', whose sum of squares is that of the far smaller B' B. */
static void sum_by_components(g03_workspace *ws, const components *c, double *sums) {
    double *scale = g03_vector(ws, c->a.rows);
    for (isize m = 0; m < c->defined; m++) {
        g03_mark mark = ws->top;
        for (isize i = 0; i < c->p; i++)
            scale[i] = sqrt(AT(c->weights, i, m));
        matrix b = g03_matrix(ws, c->a.rows, c->a.cols - m);
        g03_scale_rows(scale, columns(c->a, m, b.cols), b);
        sums[m] = square(g03_norm(g03_product(ws, transposed(b), b)));
        g03_release(ws, mark);
        g03_poll(ws);
    }
}

isize g03_average_partials(g03_workspace *ws, g03_correlation *c, double *values) {
    components found = decompose(ws, c);
    weigh(ws, &found);
    double p = (double)c->p, *sums = g03_vector(ws, found.a.cols);
    if (is_wide(c) && square((double)c->z.cols) < 4 * p) /* about where their times cross */
        sum_by_components(ws, &found, sums);
    else
        sum_by_variables(ws, &found, sums);
    isize count = min_size(found.defined, c->p);
    for (isize m = 0; m < count; m++) /* the sums include the diagonal's ones */
        values[m] = larger(sums[m] - p, 0) / (p * (p - 1));
    return count;
}
