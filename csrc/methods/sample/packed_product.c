/* S is cut into strips of rows, each of them contiguous. A product then reads it in the order of
 * memory, where BLAS would repack it each time.
 */
#include "methods/sample/packed_product.h"

#include <float.h>
#include <math.h>

#include "support/linalg.h"

/* A strip is as tall as the product kernel's tile, which then reads all of each cache line. */
enum { VECTORS_IN_STRIP = 3 };

/* The product of two numbers above this is not subnormal in single precision, and so not slow. */
static const double LEAST_SINGLE = 1e-18;

/* `scale` takes the numbers to 1 at most. */
static void narrow(isize n, const double *from, double scale, float *to) {
    for (isize i = 0; i < n; i++)
        to[i] = (float)(fabs(scale * from[i]) < LEAST_SINGLE ? 0 : scale * from[i]);
}

static isize rounded_up(isize n, isize unit) {
    return (n + unit - 1) / unit * unit;
}

void g03_pack_correlation(g03_workspace *ws, g03_correlation *c) {
    if (is_wide(c) || c->packed.data)
        return;
    isize p = c->p, strip = VECTORS_IN_STRIP * g03_kernels->lanes;
    c->packed = g03_matrix(ws, strip, rounded_up(p, strip) / strip * p);
    for (isize top = 0; top < p; top += strip)
        g03_copy(block(c->s, top, 0, min_size(strip, p - top), p),
                 columns(c->packed, top / strip * p, p));
    isize rows = g03_kernels->rough_rows;
    c->packed_single = g03_zeroed(ws, rounded_up(p, rows) * p, sizeof(float));
    for (isize top = 0; top < p; top += rows)
        for (isize j = 0; j < p; j++)
            narrow(min_size(rows, p - top), column(c->s, j) + top, 1,
                   c->packed_single + top * p + j * rows);
}

void g03_correlation_times(g03_workspace *ws, const g03_correlation *c, matrix x, matrix y) {
    g03_mark mark = ws->top;
    if (is_wide(c))
        g03_multiply(ws, 1, c->z, g03_product(ws, transposed(c->z), x), 0, y);
    else if (!c->packed.data)
        g03_multiply(ws, 1, c->s, x, 0, y);
    isize strip = c->packed.rows;
    for (isize top = 0; top < c->p && c->packed.data; top += strip) {
        isize height = min_size(strip, c->p - top);
        g03_kernels->multiply(1, block(c->packed, 0, top / strip * c->p, height, c->p), x, 0,
                              block(y, top, 0, height, y.cols));
    }
    g03_release(ws, mark);
}

void g03_correlation_times_roughly(g03_workspace *ws, const g03_correlation *c, matrix x,
                                   matrix y) {
    if (!c->packed_single) {
        g03_correlation_times(ws, c, x, y);
        return;
    }
    g03_mark mark = ws->top;
    isize p = c->p, rows = g03_kernels->rough_rows, width = rounded_up(x.cols, G03_ROUGH_COLUMNS);
    float *rough = g03_zeroed(ws, p * width, sizeof(float));
    float *image = g03_zeroed(ws, rows * width, sizeof(float));
    double *length = g03_vector(ws, x.cols);
    for (isize j = 0; j < x.cols; j++) {
        length[j] = sqrt(larger(DBL_MIN, dot(p, column(x, j), column(x, j))));
        narrow(p, column(x, j), 1 / length[j], rough + j * p);
    }
    for (isize top = 0; top < p; top += rows) {
        g03_kernels->multiply_roughly(p, width, c->packed_single + top * p, rough, image);
        for (isize j = 0; j < x.cols; j++)
            for (isize i = 0; i < min_size(rows, p - top); i++)
                column(y, j)[top + i] = length[j] * image[j * rows + i];
    }
    g03_release(ws, mark);
}
