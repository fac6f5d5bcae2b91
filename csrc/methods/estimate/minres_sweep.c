/* Row j solves min ||b_j - A_-j a_j|| with ||a_j|| <= radius (Luk's equations 2.5 and 2.8), where
 * A_-j is A without that row, and b_j is column j of S without its diagonal.
 *
 * Luk updates a QR factorisation as rows leave and return. This keeps the inverse of G = A'A
 * instead, at O(k^2) a row, so that the one O(pk) step is the product of A' with a column of S.
 *
 * Normal equations lose the square of the condition number, but only of A with its columns scaled
 * to one length. The canonical form has orthogonal columns, so near it nothing is lost, however
 * close A is to losing rank.
 */
#include "methods/estimate/minres_sweep.h"

#include <math.h>

#include "methods/eigen/dense.h"
#include "support/linalg.h"

/* The least pivot, relative to its diagonal element, for forming or updating the inverse. It loses
 * four digits at most.
 */
static const double SAFE_PIVOT = 1e-4;

/* A relative pivot below this has the columns made orthogonal again, long before one is unsafe. */
static const double NEARLY_DEPENDENT = 0.05;

/* A guard against NaN, as Newton's method on the secular equation cannot fail otherwise. */
enum { MOST_SECULAR_STEPS = 100 };

typedef struct {
    g03_workspace *ws;
    isize k;
    matrix a; /* with zeros for the row that is out */
    matrix inverse;
    bool inverse_is_valid;
    double *image; /* scratch */
} normal_equations;

/* The rounding error in an element of A's_j - A'A a_j, given A'A's largest eigenvalue. The factor
 * is empirical.
 */
static double slope_error(double largest) {
    return 16 * ROUNDOFF * (1 + largest);
}

double g03_sweep_error(double largest) {
    return slope_error(largest) / SAFE_PIVOT;
}

static void refresh_inverse(normal_equations *n) {
    g03_multiply(n->ws, 1, transposed(n->a), n->a, 0, n->inverse);
    n->inverse_is_valid = g03_cholesky_with_floor(n->inverse, G03_EMPTY_COLUMN, SAFE_PIVOT);
    if (n->inverse_is_valid) {
        g03_cholesky_inverse(n->ws, n->inverse);
    }
}

static void add_outer_product(double factor, const double *x, matrix a) {
    g03_kernels->multiply(factor, as_column(x, a.rows), transposed(as_column(x, a.rows)), 1, a);
}

/* Adds a row (sign 1) or takes it out (sign -1), by Sherman and Morrison's formula. */
static void update(normal_equations *n, double sign, const double *row) {
    if (!n->inverse_is_valid)
        return;
    g03_kernels->multiply(1, n->inverse, as_column(row, n->k), 0, as_column(n->image, n->k));
    double pivot = 1 + sign * dot(n->k, row, n->image);
    n->inverse_is_valid = pivot > SAFE_PIVOT && pivot < 1 / SAFE_PIVOT;
    if (n->inverse_is_valid)
        add_outer_product(-sign / pivot, n->image, n->inverse);
}

/* The least multiplier for which x_i = u_i / (d_i + multiplier) has length at most `radius`.
 *
 * Newton's method runs on 1 / ||x||, which is concave and nearly linear in the multiplier, where
 * ||x|| itself has poles. From the left it converges without overshooting.
 */
static double secular_root(isize k, const double *d, const double *u, double radius) {
    double multiplier = 0;
    for (int step = 0; step < MOST_SECULAR_STEPS; step++) {
        double squares = 0, slope = 0;
        for (isize i = 0; i < k; i++) {
            double x = u[i] / (d[i] + multiplier);
            squares += x * x;
            slope += x * x / (d[i] + multiplier);
        }
        double excess = sqrt(squares) / radius - 1;
        if (excess <= 4 * ROUNDOFF)
            break;
        multiplier += excess * squares / slope;
    }
    return multiplier;
}

/* From A itself: an eigenvalue of A'A is too inexact to tell. */
static bool is_empty_direction(const normal_equations *n, const double *direction) {
    matrix image = g03_product(n->ws, n->a, as_column(direction, n->k));
    return dot(image.rows, image.data, image.data) < G03_EMPTY_COLUMN;
}

/* Golub's constrained least squares (Luk's equation 3.9), which also serves when the other rows are
 * short of full rank. `row` has the old row on entry.
 */
static void solve_constrained(normal_equations *n, const double *right, double radius,
                              double *row) {
    g03_mark mark = n->ws->top;
    isize k = n->k;
    matrix v = g03_product(n->ws, transposed(n->a), n->a);
    double *d = g03_vector(n->ws, 3 * k), *u = d + k, *old = u + k;
    g03_eigen(n->ws, v, d);
    g03_kernels->project(v, right, u);
    g03_kernels->project(v, row, old);
    double noise = slope_error(d[k - 1]);
    for (isize i = 0; i < k; i++) {
        /* Rounding must not move a row along a direction that hardly changes the fit. Along one
         * that no other row has at all, the shortest solution is taken.
         */
        bool is_noise = fabs(u[i] - d[i] * old[i]) <= noise;
        bool is_unused = d[i] <= noise && is_empty_direction(n, column(v, i));
        d[i] = larger(d[i], noise);
        if (is_noise)
            u[i] = is_unused ? 0 : d[i] * old[i];
    }
    double multiplier = secular_root(k, d, u, radius);
    for (isize i = 0; i < k; i++)
        u[i] /= d[i] + multiplier;
    g03_kernels->multiply(1, v, as_column(u, k), 0, as_column(row, k));
    g03_release(n->ws, mark);
}

void g03_minres_sweep(g03_workspace *ws, matrix s, matrix a, double radius) {
    g03_mark mark = ws->top;
    isize k = a.cols;
    double *row = g03_vector(ws, 3 * k), *right = row + k;
    normal_equations n = {
        .ws = ws, .k = k, .a = a, .inverse = g03_matrix(ws, k, k), .image = right + k};
    for (isize j = 0; j < a.rows; j++) {
        for (isize c = 0; c < k; c++) {
            row[c] = AT(a, j, c);
            AT(a, j, c) = 0;
        }
        g03_kernels->project(a, column(s, j), right);
        update(&n, -1, row);
        if (!n.inverse_is_valid)
            refresh_inverse(&n);
        if (n.inverse_is_valid)
            g03_kernels->multiply(1, n.inverse, as_column(right, k), 0, as_column(n.image, k));
        if (n.inverse_is_valid && dot(k, n.image, n.image) <= radius * radius)
            copy_vector(k, n.image, row);
        else
            solve_constrained(&n, right, radius, row);
        update(&n, 1, row);
        for (isize c = 0; c < k; c++)
            AT(a, j, c) = row[c];
    }
    g03_release(ws, mark);
}

void g03_canonical_form(g03_workspace *ws, matrix a) {
    g03_mark mark = ws->top;
    matrix vt = g03_matrix(ws, a.cols, a.cols);
    g03_svd(ws, g03_clone(ws, a), g03_vector(ws, a.cols), vt);
    g03_copy(g03_product(ws, a, transposed(vt)), a);
    g03_release(ws, mark);
}

void g03_condition_columns(g03_workspace *ws, matrix a) {
    g03_mark mark = ws->top;
    matrix gram = g03_product(ws, transposed(a), a);
    for (isize j = 0; j < a.cols; j++) /* no rotation can help a column that is nothing */
        AT(gram, j, j) += 10 * G03_EMPTY_COLUMN;
    if (!g03_cholesky_with_floor(gram, G03_EMPTY_COLUMN, NEARLY_DEPENDENT))
        g03_canonical_form(ws, a);
    g03_release(ws, mark);
}
