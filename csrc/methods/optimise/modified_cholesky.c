/* Each pivot is raised until it is positive, and until no element of L below it is larger than
 * beta. That beta is the least which leaves a positive definite matrix alone.
 */
#include "methods/optimise/modified_cholesky.h"

#include <math.h>

#include "support/linalg.h"

typedef struct {
    double least_pivot, beta_squared;
} limits;

static limits find_limits(matrix h) {
    double on = 0, off = 0, n = (double)h.rows; /* the largest sizes on and off the diagonal */
    for (isize j = 0; j < h.cols; j++) {
        on = larger(on, fabs(AT(h, j, j)));
        off = larger(off, g03_largest_size(block(h, j + 1, j, h.rows - j - 1, 1)));
    }
    return (limits){.least_pivot = ROUNDOFF * larger(on + off, 1),
                    .beta_squared = larger(larger(on, off / sqrt(larger(n * n - 1, 1))), ROUNDOFF)};
}

g03_modified_factor g03_modified_cholesky(g03_workspace *ws, matrix h) {
    isize n = h.rows;
    matrix a = g03_clone(ws, h);
    g03_modified_factor factor = {a, .definite = true, .most_curved = -1};
    /* No element of a definite matrix is larger than its largest on the diagonal. */
    double largest = g03_largest_size((matrix){h.data, n, 1, h.col_step + 1, 1});
    if (g03_cholesky_with_floor(a, ROUNDOFF * larger(2 * largest, 1), 0)) {
        factor.least_pivot = 1;
        for (isize j = 0; j < n; j++)
            factor.least_pivot = smaller(factor.least_pivot, square(AT(a, j, j)) / AT(h, j, j));
        return factor;
    }

    limits limit = find_limits(h);
    g03_copy(h, a);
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
