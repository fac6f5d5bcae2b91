#include "support/linalg.h"

#include <math.h>

#include "support/lapack.h"

/* Up to this order the kernels measured faster than OpenBLAS, and they start no threads. */
enum { SMALL = 200 };

/* OpenBLAS's threaded dsyrk packs a thread's whole share of the columns into a buffer of fixed
 * size, and overruns it from an order near 15,000. Its dpotrf and dlauum call the same code.
 */
isize g03_widest_panel = 4096;

/* The side of a square that stays in the first-level cache while it is transposed. */
enum { TILE = 32 };

/* These are empirical, and change only the time and the rounding. */
enum {
    LONG_DOT = 64,       /* beyond which A'B is better as dot products than by a copy of A' */
    SMALL_TRIANGLE = 16, /* a triangle up to this order is not worth dividing */
    BLAS_PANEL = 128     /* columns of a triangle that BLAS is given at a time */
};

void g03_fill(matrix a, double value) {
    for (isize j = 0; j < a.cols; j++)
        for (isize i = 0; i < a.rows; i++)
            AT(a, i, j) = value;
}

void g03_set_identity(matrix a) {
    g03_fill(a, 0);
    for (isize i = 0; i < min_size(a.rows, a.cols); i++)
        AT(a, i, i) = 1;
}

void g03_copy(matrix from, matrix to) {
    if (from.row_step == 1 && to.row_step == 1) {
        for (isize j = 0; j < from.cols; j++)
            copy_vector(from.rows, column(from, j), column(to, j));
        return;
    }
    for (isize top = 0; top < from.rows; top += TILE)
        for (isize j = 0; j < from.cols; j++)
            for (isize i = top; i < min_size(top + TILE, from.rows); i++)
                AT(to, i, j) = AT(from, i, j);
}

matrix g03_clone(g03_workspace *ws, matrix a) {
    matrix clone = g03_matrix(ws, a.rows, a.cols);
    g03_copy(a, clone);
    return clone;
}

static isize whole_vectors(isize n) {
    return (n + G03_WIDEST_VECTOR - 1) / G03_WIDEST_VECTOR * G03_WIDEST_VECTOR;
}

matrix g03_padded(g03_workspace *ws, isize rows, isize cols) {
    isize height = whole_vectors(rows);
    if (height % 32 == 0) /* columns a power of two apart compete for a few lines of the cache */
        height += G03_WIDEST_VECTOR;
    return (matrix){g03_vector(ws, height * ((cols + 3) / 4 * 4)), rows, cols, 1, height};
}

const isize *g03_all_columns(g03_workspace *ws, isize p) {
    isize *chosen = g03_zeroed(ws, p, sizeof(isize));
    for (isize j = 0; j < p; j++)
        chosen[j] = j;
    return chosen;
}

/* By insertion, which is stable and needs no memory. It costs O(n^2). */
void g03_order_descending(isize n, const double *keys, isize *order) {
    for (isize j = 0; j < n; j++) {
        isize place = j;
        for (; place > 0 && keys[order[place - 1]] < keys[j]; place--)
            order[place] = order[place - 1];
        order[place] = j;
    }
}

matrix g03_submatrix(g03_workspace *ws, matrix s, const isize *row, isize rows, const isize *col,
                     isize cols) {
    matrix part = g03_matrix(ws, rows, cols);
    for (isize j = 0; j < cols; j++)
        for (isize i = 0; i < rows; i++)
            AT(part, i, j) = AT(s, row[i], col[j]);
    return part;
}

double g03_largest_size(matrix a) {
    double size = 0;
    for (isize j = 0; j < a.cols; j++)
        for (isize i = 0; i < a.rows; i++)
            size = larger(fabs(AT(a, i, j)), size);
    return size;
}

double g03_norm(matrix a) {
    double size = g03_largest_size(a), sum = 0;
    for (isize j = 0; j < a.cols && size > 0; j++)
        for (isize i = 0; i < a.rows; i++)
            sum += square(AT(a, i, j) / size);
    return size * sqrt(sum);
}

void g03_divide(matrix a, double divisor) {
    for (isize j = 0; j < a.cols && divisor != 0; j++)
        for (isize i = 0; i < a.rows; i++)
            AT(a, i, j) /= divisor;
}

bool g03_all_finite(matrix a, isize where[2]) {
    for (isize j = 0; j < a.cols; j++)
        for (isize i = 0; i < a.rows; i++)
            if (!isfinite(AT(a, i, j))) {
                where[0] = i;
                where[1] = j;
                return false;
            }
    return true;
}

double g03_row_squares(matrix a, isize i) {
    double sum = 0;
    for (isize j = 0; j < a.cols; j++)
        sum += square(AT(a, i, j));
    return sum;
}

void g03_mirror_lower(matrix a) {
    for (isize left = 0; left < a.cols; left += TILE)
        for (isize i = left + 1; i < a.rows; i++)
            for (isize j = left; j < min_size(left + TILE, i); j++)
                AT(a, j, i) = AT(a, i, j);
}

void g03_reverse_columns(matrix a) {
    for (isize j = 0, mirror = a.cols - 1; j < mirror; j++, mirror--)
        for (isize i = 0; i < a.rows; i++) {
            double kept = AT(a, i, j);
            AT(a, i, j) = AT(a, i, mirror);
            AT(a, i, mirror) = kept;
        }
}

void g03_rotate_columns(matrix a, isize first, isize second, double cosine, double sine) {
    double *x = column(a, first), *y = column(a, second);
    for (isize i = 0; i < a.rows; i++) {
        double old = x[i];
        x[i] = cosine * old + sine * y[i];
        y[i] = cosine * y[i] - sine * old;
    }
}

void g03_scale_rows(const double *factors, matrix from, matrix to) {
    g03_kernels->scale_rows(factors, from, to);
}

void g03_scale_columns(const double *factors, matrix from, matrix to) {
    g03_kernels->scale_columns(factors, from, to);
}

void g03_add_scaled_rows(double alpha, const double *factors, matrix from, matrix to) {
    for (isize j = 0; j < from.cols; j++)
        add_product(from.rows, alpha, factors, column(from, j), column(to, j));
}

double *g03_row_products(g03_workspace *ws, matrix a, matrix b) {
    double *products = g03_vector(ws, a.rows);
    for (isize j = 0; j < a.cols; j++)
        add_product(a.rows, 1, column(a, j), column(b, j), products);
    return products;
}

static bool is_small(matrix a) {
    return a.rows * a.cols <= SMALL * SMALL;
}

/* A crew has the cores already, so its products go to the kernels whatever their size. */
static bool is_in_crew(const g03_workspace *ws) {
    return ws->crew_ending != NULL;
}

void g03_multiply(g03_workspace *ws, double alpha, matrix a, matrix b, double beta, matrix c) {
    if (c.rows == 0 || c.cols == 0)
        return;
    if (!is_in_crew(ws) && !(is_small(a) && is_small(b))) {
        g03_dgemm(alpha, a, b, beta, c);
        g03_poll(ws);
    } else if (a.row_step == 1) {
        g03_kernels->multiply(alpha, a, b, beta, c);
    } else if (b.row_step == 1 && alpha == 1 && beta == 0 && (a.cols > LONG_DOT || c.cols == 1)) {
        g03_kernels->cross(transposed(a), b, c);
    } else {
        g03_mark mark = ws->top;
        g03_kernels->multiply(alpha, g03_clone(ws, a), b, beta, c);
        g03_release(ws, mark);
    }
}

matrix g03_product(g03_workspace *ws, matrix a, matrix b) {
    matrix c = g03_matrix(ws, a.rows, b.cols);
    g03_multiply(ws, 1, a, b, 0, c);
    return c;
}

void g03_project_out(g03_workspace *ws, matrix basis, matrix x) {
    if (basis.cols == 0 || x.cols == 0)
        return;
    g03_mark mark = ws->top;
    g03_multiply(ws, -1, basis, g03_product(ws, transposed(basis), x), 1, x);
    g03_release(ws, mark);
}

void g03_multiply_lower(g03_workspace *ws, double alpha, matrix a, matrix b, double beta,
                        matrix c) {
    isize n = c.rows, panel = n;
    if (n > SMALL)
        panel = BLAS_PANEL;
    else if (n > SMALL_TRIANGLE && a.row_step == 1)
        panel = G03_WIDEST_VECTOR;
    for (isize left = 0; left < n; left += panel) {
        isize width = min_size(panel, n - left);
        g03_multiply(ws, alpha, block(a, left, 0, n - left, a.cols), columns(b, left, width), beta,
                     block(c, left, left, n - left, width));
    }
}

void g03_gram(g03_workspace *ws, matrix a, double beta, matrix c) {
    if (is_in_crew(ws) || (is_small(a) && c.rows <= SMALL)) {
        g03_multiply_lower(ws, 1, a, transposed(a), beta, c);
        return;
    }
    for (isize n = c.rows, left = 0; left < n; left += g03_widest_panel) {
        isize width = min_size(g03_widest_panel, n - left), end = left + width;
        matrix rows = block(a, left, 0, width, a.cols);
        g03_dsyrk(rows, beta, block(c, left, left, width, width));
        g03_poll(ws);
        g03_multiply(ws, 1, block(a, end, 0, n - end, a.cols), transposed(rows), beta,
                     block(c, end, left, n - end, width));
    }
}

/* B = B L^-T, by halves, so that nearly all the work is in products. */
static void divide_by_transpose(matrix lower, matrix b) {
    isize n = lower.rows, half = n / 2, rest = n - half;
    if (n == 1) {
        g03_divide(b, AT(lower, 0, 0));
        return;
    }
    matrix first = columns(b, 0, half), second = columns(b, half, rest);
    divide_by_transpose(block(lower, 0, 0, half, half), first);
    g03_dgemm(-1, first, transposed(block(lower, half, 0, rest, half)), 1, second);
    divide_by_transpose(block(lower, half, half, rest, rest), second);
}

/* Each panel is brought up to date with those on its left, and then factorised. */
static bool cholesky_in_panels(matrix a) {
    for (isize n = a.rows, left = 0; left < n; left += g03_widest_panel) {
        isize width = min_size(g03_widest_panel, n - left), end = left + width;
        matrix diagonal = block(a, left, left, width, width);
        if (left > 0)
            g03_dgemm(-1, block(a, left, 0, n - left, left),
                      transposed(block(a, left, 0, width, left)), 1,
                      block(a, left, left, n - left, width));
        if (!g03_dpotrf(diagonal))
            return false;
        if (end < n)
            divide_by_transpose(diagonal, block(a, end, left, n - end, width));
    }
    return true;
}

bool g03_cholesky(matrix a) {
    if (!(a.rows <= SMALL ? g03_kernels->cholesky(a) : cholesky_in_panels(a)))
        return false;
    for (isize j = 0; j < a.cols; j++) {
        if (!isfinite(AT(a, j, j))) /* not every dpotrf notices a NaN */
            return false;
        for (isize i = 0; i < j; i++)
            column(a, j)[i] = 0;
    }
    return true;
}

bool g03_cholesky_with_floor(matrix a, double least, double share) {
    if (!g03_cholesky(a))
        return false;
    for (isize j = 0; j < a.cols; j++) {
        double pivot = square(AT(a, j, j));
        if (pivot < least || (share > 0 && pivot < share * g03_row_squares(a, j)))
            return false;
    }
    return true;
}

double g03_cholesky_log_det(matrix lower) {
    double sum = 0;
    for (isize i = 0; i < lower.rows; i++)
        sum += log(fabs(AT(lower, i, i)));
    return 2 * sum;
}

static void forward_substitute(matrix lower, double *x) {
    for (isize j = 0, n = lower.rows; j < n; j++) {
        x[j] *= 1 / AT(lower, j, j); /* a quotient that need not wait for x */
        axpy(n - j - 1, -x[j], column(lower, j) + j + 1, x + j + 1);
    }
}

void g03_back_substitute(matrix lower, double *x) {
    for (isize n = lower.rows, j = n - 1; j >= 0; j--)
        x[j] = (x[j] - dot(n - j - 1, column(lower, j) + j + 1, x + j + 1)) * (1 / AT(lower, j, j));
}

void g03_cholesky_solve(matrix lower, double *x) {
    forward_substitute(lower, x);
    g03_back_substitute(lower, x);
}

static void invert_by_halves(g03_workspace *ws, matrix lower) {
    isize n = lower.rows, half = whole_vectors(n / 2);
    if (n <= SMALL_TRIANGLE) {
        for (isize j = 0; j < n; j++) {
            double *pivot = &AT(lower, j, j);
            *pivot = 1 / *pivot;
            scale_vector(n - j - 1, -*pivot, pivot + 1);
            forward_substitute(block(lower, j + 1, j + 1, n - j - 1, n - j - 1), pivot + 1);
        }
        return;
    }
    g03_mark mark = ws->top;
    matrix first = block(lower, 0, 0, half, half), corner = block(lower, half, 0, n - half, half);
    matrix second = block(lower, half, half, n - half, n - half);
    invert_by_halves(ws, first);
    invert_by_halves(ws, second);
    g03_multiply(ws, -1, second, g03_product(ws, corner, first), 0, corner);
    g03_release(ws, mark);
}

void g03_invert_lower(g03_workspace *ws, matrix lower) {
    if (is_in_crew(ws) || lower.rows <= SMALL) {
        invert_by_halves(ws, lower);
        return;
    }
    g03_poll(ws); /* the factorisation before this took as long, and has no workspace to ask with */
    g03_dtrtri(lower);
    g03_poll(ws);
}

/* The lower triangle of L' L, in place: no band of rows needs those above it. A band has at `most`
 * so many rows, which should be few, since zeros are multiplied too.
 */
static void square_in_bands(g03_workspace *ws, matrix lower, isize most) {
    isize n = lower.rows;
    for (isize top = 0; top < n; top += most) {
        g03_mark mark = ws->top;
        isize height = min_size(most, n - top), end = top + height;
        /* Formed as its transpose, so that the kernels keep the thin factor in the cache. */
        matrix band = g03_product(ws, transposed(block(lower, top, 0, n - top, end)),
                                  block(lower, top, top, n - top, height));
        g03_copy(transposed(band), block(lower, top, 0, height, end));
        g03_release(ws, mark);
    }
}

void g03_inverse_from_factor(g03_workspace *ws, matrix inverse_lower) {
    g03_mark mark = ws->top;
    if (inverse_lower.rows <= SMALL)
        g03_gram(ws, g03_clone(ws, transposed(inverse_lower)), 0, inverse_lower);
    else if (is_in_crew(ws))
        square_in_bands(ws, inverse_lower, TILE);
    else if (inverse_lower.rows > g03_widest_panel)
        square_in_bands(ws, inverse_lower, g03_widest_panel / 8);
    else
        g03_dlauum(inverse_lower);
    g03_mirror_lower(inverse_lower);
    g03_release(ws, mark);
}

void g03_cholesky_inverse(g03_workspace *ws, matrix lower) {
    g03_invert_lower(ws, lower);
    g03_inverse_from_factor(ws, lower);
}

void g03_triangularise(g03_workspace *ws, matrix a) {
    g03_dgeqrf(ws, a);
    for (isize j = 0; j < a.cols; j++)
        g03_fill(block(a, j + 1, j, a.rows - j - 1, 1), 0);
}
