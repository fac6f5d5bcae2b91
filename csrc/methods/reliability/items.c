#include "methods/reliability/items.h"

#include <math.h>

#include "methods/eigen/dense.h"
#include "support/linalg.h"

/* Eigenvalues this close are tied, and a loading this small has no sign. It is about the root of
 * the roundoff: an eigenvector is that accurate if its eigenvalue is that far from the next.
 */
static const double INDISTINCT = 1e-8;

enum { NO_ITEM = -1 };

/* The two parts of the variance of a sum of items. */
typedef struct {
    double unit; /* the largest of their standard deviations, so that nothing overflows */
    double variances, covariances;
} item_sum;

/* Of standardised item i with the sum of the others, but for `left_out`. */
static double covariance_with_rest(const g03_correlation *c, isize i, isize left_out, double unit) {
    double sum = 0;
    for (isize j = 0; j < c->p; j++)
        if (j != i && j != left_out)
            sum += AT(c->s, j, i) * (c->sd[j] / unit);
    return sum;
}

static item_sum sum_without(const g03_correlation *c, isize left_out) {
    item_sum sum = {0};
    for (isize i = 0; i < c->p; i++)
        if (i != left_out)
            sum.unit = larger(sum.unit, c->sd[i]);
    for (isize i = 0; i < c->p && sum.unit > 0; i++)
        if (i != left_out) {
            sum.variances += square(c->sd[i] / sum.unit);
            sum.covariances += c->sd[i] / sum.unit * covariance_with_rest(c, i, left_out, sum.unit);
        }
    return sum;
}

static double variance_of(item_sum sum, isize p) {
    double variance = sum.variances + sum.covariances;
    return variance > negligible_eigenvalue(p) * sum.variances ? variance : NAN;
}

void g03_item_statistics(const g03_correlation *c, double *item_rest, double *alpha_if_dropped) {
    isize p = c->p, widest = 0;
    for (isize i = 0; i < p; i++)
        widest = c->sd[i] > c->sd[widest] ? i : widest;
    item_sum whole = sum_without(c, NO_ITEM);
    for (isize i = 0; i < p; i++) {
        /* Only the item of most variance can leave too little for a subtraction to find. */
        item_sum rest = i == widest ? sum_without(c, i) : whole;
        double shared = covariance_with_rest(c, i, NO_ITEM, rest.unit);
        if (i != widest) {
            rest.variances -= square(c->sd[i] / rest.unit);
            rest.covariances -= 2 * (c->sd[i] / rest.unit) * shared;
        }
        double variance = variance_of(rest, p), others = (double)(p - 1);
        item_rest[i] = c->sd[i] > 0 ? shared / sqrt(variance) : NAN;
        alpha_if_dropped[i] = p > 2 ? others / (others - 1) * rest.covariances / variance : NAN;
    }
}

/* Projects `target` on the orthonormal columns of `axes`. False if nothing is left of it. */
static bool project(matrix axes, const double *target, double *projection) {
    isize p = axes.rows;
    g03_fill(as_column(projection, p), 0);
    for (isize j = 0; j < axes.cols; j++)
        axpy(p, dot(p, column(axes, j), target), column(axes, j), projection);
    return g03_largest_size(as_column(projection, p)) > INDISTINCT;
}

void g03_find_reversed(g03_workspace *ws, const g03_correlation *c, bool *is_reversed) {
    isize p = c->p, tied = 1;
    matrix axes = g03_clone(ws, c->s);
    double *values = g03_vector(ws, p), *target = g03_vector(ws, p), *first = g03_vector(ws, p);
    g03_eigen(ws, axes, values);
    while (tied < p && values[p - 1 - tied] >= (1 - INDISTINCT) * values[p - 1])
        tied++;
    axes = columns(axes, p - tied, tied);

    /* The component nearest to the plain sum settles both the sign and any tie. If the two sides
     * balance exactly, the first item that takes a side is the one that is right.
     */
    g03_fill(as_column(target, p), 1);
    for (isize i = 0; !project(axes, target, first) && i < p; i++)
        for (isize j = 0; j < p; j++)
            target[j] = j == i;
    double noise = INDISTINCT * g03_largest_size(as_column(first, p));
    for (isize i = 0; i < p; i++)
        is_reversed[i] = first[i] < -noise;
}

double g03_omega(const g03_correlation *c, const double *psi) {
    item_sum whole = sum_without(c, NO_ITEM);
    double unique = 0;
    for (isize i = 0; i < c->p; i++)
        unique += psi[i] * square(c->sd[i] / whole.unit);
    return 1 - unique / variance_of(whole, c->p);
}
