/* With the thresholds fixed, and P_ij(z) the probability of a cell that holds the share n_ij of the
 * rows, each pair maximises
 *
 *   l(z) = sum n_ij log P_ij,   l' = sum n_ij P'_ij / P_ij,
 *   l'' = sum n_ij (P''_ij / P_ij - (P'_ij / P_ij)^2)
 *
 * by Newton's method in z = atanh(correlation).
 */
#include "methods/ordinal/polychoric.h"

#include <math.h>

#include "methods/ordinal/bracket.h"
#include "methods/ordinal/item.h"
#include "support/linalg.h"

/* A loss of log-likelihood, for each row, that the quadrature's error could account for. */
static const double NO_LOSS = 1e-12;

/* A loss of log-likelihood that is within one standard error. */
static const double SLIGHT_LOSS = 0.5;

/* The cells of a pair's table that are not empty. */
typedef struct {
    int count;
    struct cell {
        int i, j;
        double share;
    } cells[G03_MOST_LEVELS * G03_MOST_LEVELS];
    double total;
} occupied;

/* False unless both items vary. */
static bool find_occupied(matrix table, const g03_item *first, const g03_item *second,
                          occupied *o) {
    bool first_varies = false, second_varies = false;
    o->count = 0;
    o->total = 0;
    for (int i = 0; i < first->margin.levels; i++)
        for (int j = 0; j < second->margin.levels; j++) {
            double count = AT(table, first->code[i], second->code[j]);
            if (count > 0) {
                o->cells[o->count++] = (struct cell){i, j, count};
                o->total += count;
                first_varies |= i != o->cells[0].i;
                second_varies |= j != o->cells[0].j;
            }
        }
    for (int n = 0; n < o->count; n++)
        o->cells[n].share /= o->total;
    return first_varies && second_varies;
}

/* One empty cell of four would give a correlation of 1 or -1, however rare its levels. It gets
 * `empty` rows, as does the opposite cell, from the two others, so that the margins stay. Those
 * give no more than half of what they hold. Two empty cells are perfect agreement, and are left.
 */
static bool fill_empty_cell(const g03_item *first, const g03_item *second, double empty,
                            occupied *o) {
    if (!(first->margin.levels == 2 && second->margin.levels == 2 && o->count == 3 && empty > 0))
        return false;
    struct cell lacking = {0, 0, 0};
    for (const struct cell *c = o->cells; c < o->cells + 3; c++) {
        lacking.i ^= c->i; /* each level is in two of the four cells */
        lacking.j ^= c->j;
    }
    o->cells[o->count++] = lacking;
    double moved = empty / o->total;
    for (const struct cell *c = o->cells; c < o->cells + 4; c++)
        if ((c->i == lacking.i) != (c->j == lacking.j))
            moved = smaller(moved, c->share / 2);
    for (struct cell *c = o->cells; c < o->cells + 4; c++)
        c->share += (c->i == lacking.i) != (c->j == lacking.j) ? -moved : moved;
    return true;
}

/* Infinite, and towards 0, from where an occupied cell seems impossible. */
static double newton_step(const g03_bivariate_normal *b, const occupied *o) {
    double slope = 0, squares = 0, curvature = 0;
    for (const struct cell *c = o->cells; c < o->cells + o->count; c++) {
        double probability = g03_cell_probability(b, c->i, c->j);
        if (!(probability > G03_IMPOSSIBLE))
            return -copysign(INFINITY, b->z);
        double score = b->slope[c->i][c->j] / probability;
        slope += c->share * score;
        squares += c->share * square(score);
        curvature += c->share * b->curvature[c->i][c->j] / probability;
    }
    return g03_newton_step(slope, curvature - squares, squares);
}

/* Returns z, and leaves the distribution within a last step of it. */
static double maximise(g03_bivariate_normal *b, const occupied *o) {
    g03_bracket bracket = g03_whole_bracket();
    while (g03_advance(&bracket, newton_step(b, o)))
        g03_move_bivariate_normal(b, bracket.z);
    return bracket.z;
}

/* The log-likelihood, for each row, that is lost by going on to a correlation of 1 or -1. */
static double loss_at_limit(const g03_bivariate_normal *b, const occupied *o, double sign) {
    double loss = 0;
    for (const struct cell *c = o->cells; c < o->cells + o->count; c++) {
        double limit = g03_limiting_cell_probability(b, c->i, c->j, sign);
        if (limit == 0)
            return INFINITY;
        loss += c->share * log(g03_cell_probability(b, c->i, c->j) / limit);
    }
    return loss;
}

static double correlate(const g03_item *first, const g03_item *second, const occupied *o,
                        bool *is_pushed) {
    g03_bivariate_normal b;
    g03_begin_bivariate_normal(&b, &first->margin, &second->margin);
    double z = maximise(&b, o), sign = copysign(1, z), loss = loss_at_limit(&b, o, sign);
    *is_pushed = loss * o->total < SLIGHT_LOSS;
    return loss < NO_LOSS ? sign : tanh(z);
}

static void describe_item(const g03_item *item, isize j, const g03_polychoric_result *out) {
    for (int n = 0; n < item->margin.levels; n++)
        AT(out->level_counts, n, j) = item->count[n];
    for (int n = 1; n < item->margin.levels; n++)
        AT(out->thresholds, n - 1, j) = item->margin.threshold[n];
    out->kept_variance[j] = g03_kept_variance(item);
    AT(out->correlations, j, j) = 1;
    AT(out->pair_counts, j, j) = item->total;
}

void g03_polychoric(g03_workspace *ws, const g03_tables *tables, double empty,
                    const g03_polychoric_result *out) {
    isize p = tables->levels.cols;
    const g03_item *items = g03_cut_items(ws, tables);
    for (isize j = 0; j < p; j++) {
        describe_item(items + j, j, out);
        for (isize i = 0; i < j; i++) {
            occupied o;
            bool varies = find_occupied(table_of(tables, i, j), items + i, items + j, &o);
            bool is_filled = fill_empty_cell(items + i, items + j, empty, &o), is_pushed = false;
            AT(out->correlations, j, i) =
                varies ? correlate(items + i, items + j, &o, &is_pushed) : NAN;
            AT(out->pair_counts, j, i) = o.total;
            out->is_pushed[i * p + j] = out->is_pushed[j * p + i] = is_pushed;
            out->is_filled[i * p + j] = out->is_filled[j * p + i] = is_filled;
        }
        g03_poll(ws);
    }
    g03_mirror_lower(out->correlations);
    g03_mirror_lower(out->pair_counts);
}
