/* With the thresholds fixed, and P_ij(z) the probability of a cell that holds the share n_ij of the
 * rows, each pair maximises
 *
 *   l(z) = sum n_ij log P_ij,   l' = sum n_ij P'_ij / P_ij,
 *   l'' = sum n_ij (P''_ij / P_ij - (P'_ij / P_ij)^2)
 *
 * by Newton's method in z = atanh(correlation). Where l'' is not negative, its second part alone is
 * used.
 */
#include "methods/ordinal/polychoric.h"

#include <math.h>

#include "methods/ordinal/item.h"
#include "support/linalg.h"

/* In z. At the farthest the correlation is within 3e-8 of 1. The longest step is three panels of
 * the quadrature. The last step is taken unchecked, and leaves about its square.
 */
static const double FARTHEST = 9, LONGEST_STEP = 0.9, LAST_STEP = 1e-5;

/* A loss of log-likelihood, for each row, that the quadrature's error could account for. */
static const double NO_LOSS = 1e-12;

/* A loss of log-likelihood that is within one standard error. */
static const double SLIGHT_LOSS = 0.5;

/* Bisection alone would close the bracket in under 40. */
enum { MOST_STEPS = 100 };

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
    return slope == 0 ? 0 : slope / (squares > curvature ? squares - curvature : squares);
}

/* Newton's method within a bracket. Returns z, and leaves the distribution within LAST_STEP of it.
 */
static double maximise(g03_bivariate_normal *b, const occupied *o) {
    double low = -FARTHEST, high = FARTHEST;
    for (int count = 0; count < MOST_STEPS && high - low > square(LAST_STEP); count++) {
        double step = newton_step(b, o);
        if (fabs(step) < LAST_STEP)
            return b->z + step;
        if (step > 0)
            low = b->z;
        else
            high = b->z;
        double next = b->z + larger(-LONGEST_STEP, smaller(step, LONGEST_STEP));
        g03_move_bivariate_normal(b, low < next && next < high ? next : (low + high) / 2);
    }
    return b->z;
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

void g03_polychoric(g03_workspace *ws, const g03_tables *tables, const g03_polychoric_result *out) {
    isize p = tables->levels.cols;
    const g03_item *items = g03_cut_items(ws, tables);
    for (isize j = 0; j < p; j++) {
        describe_item(items + j, j, out);
        for (isize i = 0; i < j; i++) {
            occupied o;
            bool varies = find_occupied(table_of(tables, i, j), items + i, items + j, &o);
            bool is_pushed = false;
            AT(out->correlations, j, i) =
                varies ? correlate(items + i, items + j, &o, &is_pushed) : NAN;
            AT(out->pair_counts, j, i) = o.total;
            out->is_pushed[i * p + j] = out->is_pushed[j * p + i] = is_pushed;
        }
        g03_poll(ws);
    }
    g03_mirror_lower(out->correlations);
    g03_mirror_lower(out->pair_counts);
}
