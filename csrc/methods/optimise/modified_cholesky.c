/* Each pivot is raised until it is positive, and until no element of L below it is larger than
 * beta. That beta is the least which leaves a positive definite matrix alone.
 */
#include "methods/optimise/modified_cholesky.h"

#include <math.h>

#include "support/linalg.h"

typedef struct {
    double least_pivot, beta_squared;
} limits;

static limits gather(matrix h, const isize *chosen, matrix a) {
    double on = 0, off = 0, n = (double)a.rows; /* the largest sizes on and off the diagonal */
    for (isize j = 0; j < a.cols; j++) {
        const double *source = column(h, chosen[j]);
        on = larger(on, fabs(column(a, j)[j] = source[chosen[j]]));
        double below = 0; /* apart from `off`, so that one column need not wait for another */
        for (isize i = j + 1; i < a.rows; i++)
            below = larger(below, fabs(column(a, j)[i] = source[chosen[i]]));
        off = larger(off, below);
    }
    return (limits){.least_pivot = ROUNDOFF * larger(on + off, 1),
                    .beta_squared = larger(larger(on, off / sqrt(larger(n * n - 1, 1))), ROUNDOFF)};
}

g03_modified_factor g03_modified_cholesky(g03_workspace *ws, matrix h, const isize *chosen,
                                          isize n) {
    matrix a = g03_matrix(ws, n, n);
    g03_modified_factor factor = {a, .definite = true, .most_curved = -1};
    limits limit = gather(h, chosen, a);
    if (g03_cholesky_with_floor(a, limit.least_pivot, 0))
        return factor;

    gather(h, chosen, a);
    factor.definite = false;
    double lowest = 0;
    for (isize j = 0; j < n; j++) {
        matrix done = block(a, j, 0, n - j, j), target = block(a, j, j, n - j, 1);
        g03_kernels->multiply(-1, done, transposed(row_of(done, 0)), 1, target);
        double pivot = target.data[0];
        if (pivot < lowest) {
            lowest = pivot;
            factor.most_curved = j;
        }
        double below = g03_largest_size(block(target, 1, 0, n - j - 1, 1));
        double enough = larger(square(below) / limit.beta_squared, limit.least_pivot);
        target.data[0] = sqrt(larger(fabs(pivot), enough));
        scale_vector(n - j - 1, 1 / target.data[0], target.data + 1);
    }
    return factor;
}

/* With L'x a multiple of that pivot's unit vector, x'Hx is at most the pivot times x_j^2. */
void g03_negative_curvature(g03_modified_factor factor, double *x) {
    matrix direction = as_column(x, factor.lower.rows);
    g03_fill(direction, 0);
    x[factor.most_curved] = 1;
    g03_back_substitute(factor.lower, x);
    g03_divide(direction, g03_norm(direction));
}
