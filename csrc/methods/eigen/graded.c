/* Jacobi's rotations keep the relative accuracy of small elements beside large ones, but are slow.
 * So they only part the few large rows from the rest, which go to the ordinary solver.
 */
#include "methods/eigen/graded.h"

#include <math.h>

#include "methods/eigen/dense.h"
#include "support/linalg.h"

/* The large rows are above this size, where they would cost the rest four digits, and above the
 * rest by this factor, so that the rotations are small and few sweeps are needed.
 */
static const double LARGE = 1e4, GAP = 30;

/* Convergence is quadratic, so this only guards against a NaN. */
enum { MOST_SWEEPS = 30 };

static isize count_large(matrix a) {
    isize count = 0;
    for (isize i = 1; i < a.rows && AT(a, i - 1, i - 1) > LARGE; i++)
        count = AT(a, i - 1, i - 1) > GAP * AT(a, i, i) ? i : count;
    return count;
}

/* Makes element (i, j) zero. False if it was as good as zero already. */
static bool annihilate(matrix a, matrix vectors, isize i, isize j) {
    double first = AT(a, i, i), second = AT(a, j, j), off = AT(a, i, j);
    if (square(off) <= square(4 * ROUNDOFF) * first * larger(second, 1))
        return false;
    double half_gap = (first - second) / 2;
    double tangent = off / (half_gap + copysign(sqrt(square(half_gap) + square(off)), half_gap));
    double cosine = 1 / sqrt(1 + square(tangent));
    g03_rotate_columns(vectors, i, j, cosine, tangent * cosine);
    g03_rotate_columns(a, i, j, cosine, tangent * cosine);
    AT(a, i, i) = first + tangent * off;
    AT(a, j, j) = second - tangent * off;
    AT(a, i, j) = AT(a, j, i) = 0;
    for (isize m = 0; m < a.rows; m++) {
        AT(a, i, m) = AT(a, m, i);
        AT(a, j, m) = AT(a, m, j);
    }
    return true;
}

static void part_large_rows(matrix a, isize large, matrix vectors) {
    bool changed = true;
    for (int sweep = 0; sweep < MOST_SWEEPS && changed; sweep++) {
        changed = false;
        for (isize i = 0; i < large; i++)
            for (isize j = i + 1; j < a.rows; j++)
                changed |= annihilate(a, vectors, i, j);
    }
}

static void order_diagonal(matrix a, double *diagonal, isize *order) {
    for (isize i = 0; i < a.rows; i++)
        diagonal[i] = AT(a, i, i);
    g03_order_descending(a.rows, diagonal, order);
}

double g03_graded_eigen(g03_workspace *ws, matrix a, double *values, matrix vectors) {
    g03_mark mark = ws->top;
    isize n = a.rows, *order = g03_zeroed(ws, n, sizeof(isize));
    order_diagonal(a, values, order);
    if (values[order[0]] <= LARGE) {
        g03_release(ws, mark);
        g03_top_eigen(ws, a, values, vectors);
        return values[0];
    }
    g03_mirror_lower(a);
    a = g03_submatrix(ws, a, order, n, order, n);
    matrix turned = g03_matrix(ws, n, n);
    g03_fill(turned, 0);
    for (isize j = 0; j < n; j++)
        AT(turned, order[j], j) = 1;
    isize large = count_large(a), rest = n - large;
    part_large_rows(a, large, turned);

    matrix inner = g03_matrix(ws, rest, rest);
    double *found = g03_vector(ws, n);
    for (isize i = 0; i < large; i++)
        found[i] = AT(a, i, i);
    g03_top_eigen(ws, block(a, large, large, rest, rest), found + large, inner);
    g03_copy(g03_product(ws, columns(turned, large, rest), inner), columns(turned, large, rest));
    g03_order_descending(n, found, order);
    for (isize j = 0; j < n; j++) {
        values[j] = found[order[j]];
        copy_vector(n, column(turned, order[j]), column(vectors, j));
    }
    double error_scale = found[large];
    g03_release(ws, mark);
    return error_scale;
}
