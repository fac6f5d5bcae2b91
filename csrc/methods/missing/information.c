/* The Hessian H of -log L in the means, the loadings A and psi, where Sigma = A A' + Psi. The
 * expected information would be right only for gaps that are completely at random.
 *
 * For one pattern of weight w, let K be the inverse of its part of Sigma, with zeros at the gaps.
 * With z = K (x - mean) for each row, let u = sum z and M = sum z z' - w K / 2. The second
 * differential of -log L is then
 *
 *     tr(K dSigma M dSigma) + tr(G d2Sigma) / 2 + 2 dmean' K dSigma u + w dmean' K dmean,
 *
 * where G = w K / 2 - M. A loading a_ib moves Sigma by e_i a_b' + a_b e_i', and psi_i by e_i e_i'.
 * So each pattern adds, for the variables i and j and the factors a and b:
 *
 *     mean_i, mean_j   w K_ij
 *     mean_i, a_jb     K_ij (A'u)_b + (K A)_ib u_j
 *     a_ia,   a_jb     K_ij (A'M A)_ab + M_ij (A'K A)_ab + (K A)_ib (M A)_ja + (M A)_ib (K A)_ja,
 *                      and G_ij if a = b
 *     mean_i, psi_j    K_ij u_j
 *     a_ia,   psi_j    K_ij (M A)_ja + M_ij (K A)_ja
 *     psi_i,  psi_j    K_ij M_ij
 *
 * Over a batch of patterns these sums are matrix products. The means' rows are like a factor's,
 * with u for the column of M A and zero for that of K A.
 *
 * At a maximum, H is singular along the rotations A S, for skew S. With those directions as the
 * columns of T, the inverse of H + T T' is H's pseudo-inverse and a part along T alone.
 */
#include "methods/missing/information.h"

#include <math.h>

#include "methods/estimate/solution.h"
#include "methods/missing/patterns.h"
#include "support/linalg.h"

/* A batch passes over H twice, which this many patterns repay. It has fewer where their K and M
 * would have more elements than this. Both are empirical, and change only the time and memory.
 */
enum { MOST_PATTERNS = 32, MOST_ELEMENTS = 1 << 23 };

/* K has a limit as a psi vanishes, but loses the digits of 1 / psi. This floor leaves half. */
static const double LEAST_PSI = 1e-8;

/* Of a parameter's variance, over what it would be were the others known. Where the model is not
 * identified, the ratio is finite only by the error of the maximum, and is far above this.
 */
static const double MOST_INFLATION = 1e6;

/* H has k + 2 blocks of p each way: the means, each factor's loadings, and psi. Only the blocks on
 * and above the diagonal are summed. In the batch, a pattern has two neighbouring columns.
 */
typedef struct {
    const g03_fiml_estimate *estimate;
    isize p, k;
    matrix hessian;
    matrix slope;    /* the sum of G */
    matrix squares;  /* K, M */
    matrix images;   /* K A, M A */
    matrix partners; /* [u, M A], [0, K A]: what multiplies each of those above */
    isize filled;    /* columns of the batch */
} information;

static matrix hessian_block(const information *s, isize row, isize col) {
    return block(s->hessian, row * s->p, col * s->p, s->p, s->p);
}

/* The first `count` blocks of one column of H, side by side. */
static matrix folded_column(const information *s, isize col, isize count) {
    return column_major(column(s->hessian, col), s->p, count);
}

/* The rows of the batch that hold column j of each pattern's matrices. */
static matrix across_batch(const information *s, matrix batch, isize j) {
    return block(batch, j * s->p, 0, s->p, s->filled);
}

/* With D = Psi^-1 where the record has a value and 0 elsewhere, K = D - D A (I + A'D A)^-1 A'D. */
static bool invert_observed(g03_workspace *ws, const g03_fiml_estimate *e, const double *values,
                            matrix inverse) {
    isize p = e->loadings.rows, k = e->loadings.cols;
    double *d = g03_vector(ws, p);
    for (isize i = 0; i < p; i++)
        d[i] = isnan(values[i]) ? 0 : 1 / larger(e->psi[i], LEAST_PSI);
    matrix weighted = g03_matrix(ws, p, k);
    g03_scale_rows(d, e->loadings, weighted);
    matrix core = g03_product(ws, transposed(e->loadings), weighted);
    for (isize a = 0; a < k; a++)
        AT(core, a, a) += 1;
    if (!g03_cholesky(core))
        return false;
    g03_invert_lower(ws, core);
    matrix root = g03_product(ws, weighted, transposed(core));
    g03_multiply(ws, -1, root, transposed(root), 0, inverse);
    for (isize i = 0; i < p; i++)
        AT(inverse, i, i) += d[i];
    return true;
}

/* Standardised, and zero at the gaps. */
static matrix deviations(g03_workspace *ws, const g03_fiml_estimate *e, matrix group) {
    matrix d = g03_matrix(ws, group.rows - 1, group.cols);
    for (isize r = 0; r < d.cols; r++)
        for (isize i = 0; i < d.rows; i++) {
            double value = AT(group, i + 1, r);
            AT(d, i, r) = isnan(value) ? 0 : (value - AT(group, 0, r) * e->mean[i]) / e->sd[i];
        }
    return d;
}

/* Puts a pattern in the batch, and adds the terms that need no product. */
static bool take_pattern(g03_workspace *ws, information *s, matrix group) {
    isize p = s->p, k = s->k, first = s->filled, second = first + 1;
    matrix inverse = column_major(column(s->squares, first), p, p);
    matrix m = column_major(column(s->squares, second), p, p);
    if (!invert_observed(ws, s->estimate, column(group, 0) + 1, inverse))
        return false;
    matrix z = g03_product(ws, inverse, deviations(ws, s->estimate, group));
    matrix roots = g03_clone(ws, transposed(row_of(group, 0)));
    double weight = dot(roots.rows, roots.data, roots.data);
    g03_multiply(ws, 1, z, transposed(z), 0, m);
    axpy(p * p, -weight / 2, inverse.data, m.data);

    matrix ka = column_major(column(s->images, first), p, k);
    matrix ma = column_major(column(s->images, second), p, k);
    g03_multiply(ws, 1, inverse, s->estimate->loadings, 0, ka);
    g03_multiply(ws, 1, m, s->estimate->loadings, 0, ma);
    g03_multiply(ws, 1, z, roots, 0, as_column(column(s->partners, first), p));
    g03_fill(as_column(column(s->partners, second), p), 0);
    copy_vector(p * k, ma.data, column(s->partners, first) + p);
    copy_vector(p * k, ka.data, column(s->partners, second) + p);
    s->filled += 2;

    matrix of_means = hessian_block(s, 0, 0), of_psi = hessian_block(s, k + 1, k + 1);
    for (isize j = 0; j < p; j++) {
        axpy(p, weight, column(inverse, j), column(of_means, j));
        add_product(p, 1, column(inverse, j), column(m, j), column(of_psi, j));
    }
    axpy(p * p, weight / 2, inverse.data, s->slope.data);
    axpy(p * p, -1, m.data, s->slope.data);
    return true;
}

/* The terms in K_ij and M_ij. */
static void add_multiples_of_squares(g03_workspace *ws, information *s) {
    isize p = s->p, k = s->k;
    /* Column b holds, for each block of rows in turn, the multipliers for factor b's columns. */
    matrix for_loadings = g03_matrix(ws, s->filled * (k + 1), k);
    for (isize a = 0; a <= k; a++)
        g03_multiply(ws, 1, transposed(across_batch(s, s->partners, a)), s->estimate->loadings, 0,
                     block(for_loadings, a * s->filled, 0, s->filled, k));
    matrix for_psi = g03_matrix(ws, s->filled, k + 1);
    matrix squares = g03_matrix(ws, p, s->filled);
    for (isize j = 0; j < p; j++) {
        g03_copy(across_batch(s, s->squares, j), squares); /* contiguous, to stay in the cache */
        for (isize b = 0; b < k; b++)
            g03_multiply(ws, 1, squares, column_major(column(for_loadings, b), s->filled, b + 2), 1,
                         folded_column(s, (b + 1) * p + j, b + 2));
        for (isize a = 0; a <= k; a++)
            g03_copy(transposed(row_of(across_batch(s, s->partners, a), j)),
                     columns(for_psi, a, 1));
        g03_multiply(ws, 1, squares, for_psi, 1, folded_column(s, (k + 1) * p + j, k + 1));
    }
}

static void empty_batch(g03_workspace *ws, information *s) {
    add_multiples_of_squares(ws, s);
    for (isize b = 0; b < s->k; b++)
        for (isize a = 0; a <= b + 1; a++)
            g03_multiply(ws, 1, across_batch(s, s->images, b),
                         transposed(across_batch(s, s->partners, a)), 1,
                         hessian_block(s, a, b + 1));
    s->filled = 0;
    g03_poll(ws);
}

/* Adds G and n T T', where n matches it to H in size. The block of T T' for the factors a and b is
 * -a_b a_a', with A A' too if a = b.
 */
static void add_slope_and_rotations(g03_workspace *ws, information *s) {
    matrix loadings = s->estimate->loadings;
    double n = g03_row_squares(s->estimate->records, 0);
    g03_multiply(ws, n, loadings, transposed(loadings), 1, s->slope);
    for (isize b = 0; b < s->k; b++) {
        for (isize j = 0; j < s->p; j++)
            axpy(s->p, 1, column(s->slope, j), column(hessian_block(s, b + 1, b + 1), j));
        for (isize a = 0; a <= b; a++)
            g03_multiply(ws, -n, columns(loadings, b, 1), transposed(columns(loadings, a, 1)), 1,
                         hessian_block(s, a + 1, b + 1));
    }
}

/* Writes both triangles of H + n T T'. */
static bool sum_information(g03_workspace *ws, const g03_fiml_estimate *e, matrix hessian) {
    isize p = e->loadings.rows, k = e->loadings.cols;
    isize width = 2 * max_size(1, min_size(MOST_PATTERNS, MOST_ELEMENTS / (2 * p * p)));
    information s = {.estimate = e,
                     .p = p,
                     .k = k,
                     .hessian = hessian,
                     .slope = column_major(g03_vector(ws, p * p), p, p),
                     .squares = g03_matrix(ws, p * p, width),
                     .images = g03_matrix(ws, p * k, width),
                     .partners = g03_matrix(ws, p * (k + 1), width)};
    g03_fill(hessian, 0);
    for (isize first = 0, length; first < e->records.cols; first += length) {
        g03_mark mark = ws->top;
        length = g03_pattern_length(e->records, first);
        if (!take_pattern(ws, &s, columns(e->records, first, length)))
            return false;
        if (s.filled == width || first + length == e->records.cols)
            empty_batch(ws, &s);
        g03_release(ws, mark);
    }
    add_slope_and_rotations(ws, &s);
    g03_mirror_lower(transposed(hessian));
    return true;
}

static void clear_row_and_column(matrix a, isize i) {
    g03_fill(row_of(a, i), 0);
    g03_fill(columns(a, i, 1), 0);
}

static bool invert_information(g03_workspace *ws, matrix hessian) {
    double *diagonal = g03_vector(ws, hessian.rows);
    for (isize i = 0; i < hessian.rows; i++)
        diagonal[i] = AT(hessian, i, i);
    if (!g03_cholesky(hessian))
        return false;
    g03_cholesky_inverse(ws, hessian);
    for (isize i = 0; i < hessian.rows; i++)
        if (!(AT(hessian, i, i) * diagonal[i] < MOST_INFLATION))
            return false;
    return true;
}

/* Each column is a change in A and psi, and becomes that in a_i / sqrt(v_i) and psi_i / v_i, where
 * v_i = a_i'a_i + psi_i. That is not 1 where psi_i is at its bound.
 */
static void standardise_changes(g03_workspace *ws, const g03_fiml_estimate *e, matrix changes) {
    isize p = e->loadings.rows, k = e->loadings.cols;
    double *by_variance = g03_row_products(ws, e->loadings, e->loadings);
    double *by_deviation = g03_vector(ws, p);
    for (isize i = 0; i < p; i++) {
        by_variance[i] = 1 / (by_variance[i] + e->psi[i]);
        by_deviation[i] = sqrt(by_variance[i]);
    }
    for (isize c = 0; c < changes.cols; c++) {
        g03_mark mark = ws->top;
        matrix in_loadings = column_major(column(changes, c), p, k);
        double *in_psi = column(changes, c) + p * k;
        double *in_log_variance = g03_row_products(ws, e->loadings, in_loadings);
        for (isize i = 0; i < p; i++) {
            in_log_variance[i] = (2 * in_log_variance[i] + in_psi[i]) * by_variance[i];
            in_psi[i] = (in_psi[i] - e->psi[i] * in_log_variance[i]) * by_variance[i];
        }
        g03_add_scaled_rows(-0.5, in_log_variance, e->loadings, in_loadings);
        g03_scale_rows(by_deviation, in_loadings, in_loadings);
        g03_release(ws, mark);
    }
}

static bool find_covariance(g03_workspace *ws, const g03_fiml_estimate *e, matrix covariance) {
    isize p = e->loadings.rows, k = e->loadings.cols, order = covariance.rows;
    matrix hessian = g03_matrix(ws, p + order, p + order);
    matrix of_model = block(hessian, p, p, order, order); /* without the means */
    if (!sum_information(ws, e, hessian))
        return false;
    for (isize i = 0; i < p; i++)
        if (g03_is_at_bound(e->psi[i], e->lower)) {
            clear_row_and_column(hessian, p * (k + 1) + i);
            AT(of_model, p * k + i, p * k + i) = 1;
        }
    if (!invert_information(ws, hessian))
        return false;
    for (isize i = 0; i < p; i++)
        if (g03_is_at_bound(e->psi[i], e->lower))
            AT(of_model, p * k + i, p * k + i) = 0;
    standardise_changes(ws, e, of_model);
    g03_copy(transposed(of_model), covariance);
    standardise_changes(ws, e, covariance);
    g03_mirror_lower(covariance);
    /* The bound is a share of the variance, so the standardised psi stays on it too. */
    for (isize i = 0; i < p; i++)
        if (g03_is_at_bound(e->psi[i], e->lower))
            clear_row_and_column(covariance, p * k + i);
    return true;
}

bool g03_fiml_covariance(g03_workspace *ws, const g03_fiml_estimate *estimate, matrix covariance) {
    g03_mark mark = ws->top;
    bool is_identified = find_covariance(ws, estimate, covariance);
    g03_release(ws, mark);
    return is_identified;
}
