#include "support/rounding.h"

#include "support/linalg.h"

/* A sum above this share of its terms keeps ten digits, which is twice as many as are printed. */
static const double CANCELLED = 1e-6;

void g03_clear_noise(matrix a, double size) {
    for (isize j = 0; j < a.cols; j++)
        for (isize i = 0; i < a.rows; i++)
            AT(a, i, j) = g03_unless_noise(AT(a, i, j), size);
}

void g03_clear_cosines(matrix a) {
    for (isize j = 0; j < a.cols; j++)
        for (isize i = 0; i < a.rows; i++)
            AT(a, i, j) = larger(-1, smaller(1, g03_unless_noise(AT(a, i, j), 1)));
}

/* Element (i, j) of A B, summed in one order whichever kernels are in use. */
static double element_without_noise(matrix a, matrix b, isize i, isize j, double b_size) {
    double sum = 0, a_size = 0;
    for (isize m = 0; m < a.cols; m++)
        if (AT(b, m, j) != 0) {
            sum += AT(a, i, m) * AT(b, m, j);
            a_size = larger(a_size, fabs(AT(a, i, m)));
        }
    return fabs(sum) <= G03_NOISE * b_size * a_size ? 0 : sum;
}

matrix g03_product_without_noise(g03_workspace *ws, matrix a, matrix b) {
    matrix product = g03_product(ws, a, b);
    double a_size = g03_largest_size(a);
    for (isize j = 0; j < b.cols; j++) {
        double *x = column(product, j), b_size = g03_largest_size(columns(b, j, 1));
        for (isize i = 0; i < a.rows; i++)
            if (fabs(x[i]) <= CANCELLED * b_size * a_size)
                x[i] = element_without_noise(a, b, i, j, b_size);
        g03_poll(ws);
    }
    return product;
}
