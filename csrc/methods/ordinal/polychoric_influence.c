/* With s = d log P / dz the score of a row's cell, the estimate solves sum w s = 0 at the estimated
 * thresholds t. The derivatives of that sum are replaced by the products of scores that have the
 * same expectation (Muthen, 1984), so that a row changes z by
 *
 *   (s - sum_t J_t dt) / I,   I = sum w s^2,   J_t = sum w s d log P / dt,
 *
 * where dt is its influence on a threshold. A row with one item of the pair has no s, but has that
 * item's dt. The correlation changes by 1 - r^2 times as much, and so not at all at 1 or -1.
 *
 * The sums are over the rows themselves, also where an empty cell was filled for the estimate.
 */
#include "methods/ordinal/polychoric_influence.h"

#include <math.h>

#include "methods/ordinal/item.h"
#include "support/normal.h"

/* The derivative, in a threshold at `at`, of the probability that one variable is below it and the
 * other has that level.
 */
static double edge_slope(double at, const g03_margin *other, int level, double z) {
    double stretch = cosh(z), shift = at * sinh(z);
    double low = edge(other, level) * stretch - shift;
    double high = edge(other, level + 1) * stretch - shift;
    return g03_normal_density(at) * g03_normal_between(low, high);
}

/* Adds `factor` times a cell's derivatives in the two thresholds around its level of `own`. */
static void add_edge_slopes(const g03_margin *own, int level, const g03_margin *other,
                            int other_level, double z, double factor, double *sums) {
    if (level > 0)
        sums[level] -= factor * edge_slope(own->threshold[level], other, other_level, z);
    if (level + 1 < own->levels)
        sums[level + 1] += factor * edge_slope(own->threshold[level + 1], other, other_level, z);
}

static void tabulate(const g03_item *first, const g03_item *second, matrix counts, double r,
                     matrix out) {
    const g03_margin *down = &first->margin, *across = &second->margin;
    double z = atanh(r), information = 0;
    double with_first[G03_MOST_LEVELS + 1] = {0}, with_second[G03_MOST_LEVELS + 1] = {0};
    g03_bivariate_normal b;
    g03_begin_bivariate_normal(&b, down, across);
    g03_move_bivariate_normal(&b, z);
    for (int i = 0; i < down->levels; i++)
        for (int j = 0; j < across->levels; j++) {
            double count = AT(counts, first->code[i], second->code[j]);
            double probability = count > 0 ? g03_cell_probability(&b, i, j) : 0;
            if (!(probability > G03_IMPOSSIBLE))
                continue;
            double score = b.slope[i][j] / probability;
            /* The weights are taken as shares, so that no size of theirs can overflow. */
            double weighted = count / first->total * score;
            AT(out, first->code[i], second->code[j]) = score;
            information += weighted * score;
            add_edge_slopes(down, i, across, j, z, weighted / probability, with_first);
            add_edge_slopes(across, j, down, i, z, weighted / probability, with_second);
        }

    double of_first[G03_MOST_LEVELS + 1], of_second[G03_MOST_LEVELS + 1];
    g03_change_through_thresholds(first, with_first, of_first);
    g03_change_through_thresholds(second, with_second, of_second);
    double rate = information > G03_IMPOSSIBLE ? (1 - r * r) / information : 0;
    for (int i = 0; i <= down->levels; i++)
        for (int j = 0; j <= across->levels; j++)
            AT(out, i, j) = rate * (AT(out, i, j) / first->total - of_first[i] - of_second[j]);
}

void g03_tabulate_influences(g03_workspace *ws, const g03_tables *tables, matrix correlations,
                             double *influences) {
    const g03_item *items = g03_cut_items(ws, tables);
    g03_tables out = *tables;
    out.cells = influences;
    for (isize j = 1; j < tables->levels.cols; j++) {
        for (isize i = 0; i < j; i++) {
            double r = AT(correlations, j, i);
            if (fabs(r) < 1)
                tabulate(items + i, items + j, table_of(tables, i, j), r, table_of(&out, i, j));
        }
        g03_poll(ws);
    }
}
