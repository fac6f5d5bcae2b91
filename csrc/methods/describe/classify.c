/* Three tests of independence, for n normal observations of p variables with correlations S:
 *
 *     a pair               t = r sqrt((n - 2) / (1 - r^2)), on n - 2 degrees of freedom
 *     one and the rest     F = (R^2 / (p - 1)) / ((1 - R^2) / (n - p)), on p - 1 and n - p
 *     the groups           -(n - 3/2 - c3 / (3 c2)) log(|S| / prod |S_gg|), chi-square on c2 / 2
 *
 * where c2 = p^2 - sum p_g^2 and c3 = p^3 - sum p_g^3, for groups of p_g variables. Of m pairs,
 * Holm multiplies the least p-value by m, the next by m - 1 and so on; Bonferroni multiplies all by
 * m.
 */
#include "methods/describe/classify.h"

#include <math.h>
#include <stdlib.h>

#include "support/linalg.h"
#include "support/tails.h"

static isize best_factor(matrix loadings, isize i, double cut) {
    isize best = 0;
    for (isize j = 1; j < loadings.cols; j++)
        if (fabs(AT(loadings, i, j)) > fabs(AT(loadings, i, best)))
            best = j;
    double size = fabs(AT(loadings, i, best));
    return size >= cut && size > 0 ? best : G03_ALONE;
}

static int by_value(const void *left, const void *right) {
    double a = **(double *const *)left, b = **(double *const *)right;
    return (a > b) - (a < b);
}

static matrix test_pairs(g03_workspace *ws, matrix s, double n, bool holm) {
    isize p = s.rows, count = 0;
    matrix adjusted = g03_matrix(ws, p, p);
    g03_mark mark = ws->top;
    double **tests = g03_zeroed(ws, p * (p - 1) / 2, sizeof *tests), running = 0;
    for (isize j = 0; j < p; j++) {
        AT(adjusted, j, j) = 1;
        for (isize i = j + 1; i < p; i++) {
            double r = AT(s, i, j);
            AT(adjusted, i, j) = g03_t_tails(r * sqrt((n - 2) / ((1 - r) * (1 + r))), n - 2);
            tests[count++] = &AT(adjusted, i, j);
        }
        g03_poll(ws);
    }
    qsort(tests, (size_t)count, sizeof *tests, by_value);
    for (isize rank = 0; rank < count; rank++) {
        running = larger(running, *tests[rank] * (double)(holm ? count - rank : count));
        *tests[rank] = smaller(running, 1);
    }
    g03_mirror_lower(adjusted);
    g03_release(ws, mark);
    return adjusted;
}

static void test_each_against_the_rest(const g03_correlation *c, double n,
                                       g03_classification *out) {
    double others = (double)c->p - 1, df = n - (double)c->p;
    for (isize i = 0; i < c->p; i++) {
        out->squared_multiple[i] = larger(1 - c->partial[i], 0);
        out->multiple_significance[i] =
            g03_f_tail(out->squared_multiple[i] / others / (c->partial[i] / df), others, df);
    }
}

/* The likelihood ratio |S| / prod |S_gg|, with Box's multiplier. */
static void test_groups(g03_workspace *ws, const g03_correlation *c, double n, const isize *group,
                        isize groups, g03_classification *out) {
    double p = (double)c->p, log_ratio = c->log_det, squares = p * p, cubes = p * p * p;
    for (isize g = 0; g < groups; g++) {
        g03_mark mark = ws->top;
        isize size = 0, *members = g03_zeroed(ws, c->p, sizeof(isize));
        for (isize i = 0; i < c->p; i++)
            if (group[i] == g)
                members[size++] = i;
        matrix within = g03_submatrix(ws, c->s, members, size, members, size);
        log_ratio -= g03_cholesky(within) ? g03_cholesky_log_det(within) : NAN;
        squares -= pow((double)size, 2);
        cubes -= pow((double)size, 3);
        g03_release(ws, mark);
    }
    out->df = squares / 2;
    out->chi_square = squares > 0 ? (n - 1.5 - cubes / (3 * squares)) * larger(0, -log_ratio) : 0;
    out->significance = g03_chi_square_tail(out->chi_square, out->df);
}

/* A variable that bridges two groups makes every member of the other depend on two as well. So
 * blame goes to the variable with the most dependences outside its group, until none are left.
 */
static void find_bridges(g03_workspace *ws, const isize *group, isize groups, double alpha,
                         g03_classification *out) {
    isize p = out->adjusted.rows, *outside = g03_zeroed(ws, p, sizeof(isize));
    isize *seen_by = g03_zeroed(ws, groups, sizeof(isize));
    for (isize i = 0; i < p; i++)
        for (isize j = 0; j < p; j++)
            if (AT(out->adjusted, j, i) <= alpha) {
                out->groups[i] += seen_by[group[j]] != i + 1;
                seen_by[group[j]] = i + 1;
                outside[i] += group[i] != group[j];
                out->crossings += group[i] < group[j];
            }
    for (;;) {
        isize worst = 0;
        for (isize i = 1; i < p; i++)
            worst = outside[i] > outside[worst] ? i : worst;
        if (outside[worst] <= 0)
            return;
        out->bridge[worst] = true;
        outside[worst] = 0;
        for (isize j = 0; j < p; j++)
            outside[j] -= AT(out->adjusted, j, worst) <= alpha && group[j] != group[worst];
    }
}

g03_classification g03_classify_variables(g03_workspace *ws, const g03_correlation *c, double n,
                                          matrix loadings, g03_classify_settings settings) {
    isize p = c->p, groups = loadings.cols, *group = g03_zeroed(ws, p, sizeof(isize));
    g03_classification out = {.factor = g03_zeroed(ws, p, sizeof(isize)),
                              .adjusted = test_pairs(ws, c->s, n, settings.holm),
                              .groups = g03_zeroed(ws, p, sizeof(isize)),
                              .bridge = g03_zeroed(ws, p, sizeof(bool)),
                              .squared_multiple = g03_vector(ws, p),
                              .multiple_significance = g03_vector(ws, p)};
    for (isize i = 0; i < p; i++) {
        out.factor[i] = best_factor(loadings, i, settings.cut);
        group[i] = out.factor[i] == G03_ALONE ? groups++ : out.factor[i];
    }
    test_each_against_the_rest(c, n, &out);
    test_groups(ws, c, n, group, groups, &out);
    find_bridges(ws, group, groups, settings.alpha, &out);
    return out;
}
