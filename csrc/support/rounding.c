#include "support/rounding.h"

#include "support/linalg.h"

/* A sum above this share of its terms keeps ten digits, which is twice as many as are printed. */
static const double CANCELLED = 1e-6;

/* Up to this ratio of scales, G03_NOISE of the largest is below the printed digits of the least. */
static const double WIDEST_SCALES = 1e8;

double g03_noise_in_rotating(matrix a) {
    double least = INFINITY, most = 0;
    for (isize j = 0; j < a.cols; j++) {
        double size = g03_largest_size(columns(a, j, 1));
        most = larger(most, size);
        if (size > 0)
            least = smaller(least, size);
    }
    return most > 0 ? G03_NOISE * smaller(WIDEST_SCALES * (least / most), 1) : G03_NOISE;
}

void g03_clear_noise(matrix a, double noise) {
    for (isize j = 0; j < a.cols; j++)
        for (isize i = 0; i < a.rows; i++)
            AT(a, i, j) = g03_unless_noise(AT(a, i, j), noise);
}

void g03_clear_cosines(matrix a, double noise) {
    for (isize j = 0; j < a.cols; j++)
        for (isize i = 0; i < a.rows; i++)
            AT(a, i, j) = larger(-1, smaller(1, g03_unless_noise(AT(a, i, j), noise)));
}

/* Element (i, j) of A B, summed in one order whichever kernels are in use. */
static double element_without_noise(matrix a, matrix b, isize i, isize j, double b_noise) {
    double sum = 0, a_size = 0;
    for (isize m = 0; m < a.cols; m++)
        if (AT(b, m, j) != 0) {
            sum += AT(a, i, m) * AT(b, m, j);
            a_size = larger(a_size, fabs(AT(a, i, m)));
        }
    return fabs(sum) <= b_noise * a_size ? 0 : sum;
}

matrix g03_product_without_noise(g03_workspace *ws, matrix a, matrix b, double noise) {
    matrix product = g03_product(ws, a, b);
    double a_size = g03_largest_size(a);
    for (isize j = 0; j < b.cols; j++) {
        double *x = column(product, j), b_size = g03_largest_size(columns(b, j, 1));
        for (isize i = 0; i < a.rows; i++)
            if (fabs(x[i]) <= CANCELLED * b_size * a_size)
                x[i] = element_without_noise(a, b, i, j, noise * b_size);
        g03_poll(ws);
    }
    return product;
}
