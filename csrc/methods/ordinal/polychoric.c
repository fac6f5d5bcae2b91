#include "methods/ordinal/polychoric.h"

#include <math.h>

#include "methods/ordinal/bivariate_normal.h"
#include "support/linalg.h"
#include "support/normal.h"

/* In z = atanh(correlation). The last step is taken unchecked, and leaves about its square. */
static const double FARTHEST = 9, LONGEST_STEP = 0.9, LAST_STEP = 1e-5;

/* A loss of log-likelihood that is within one standard error. */
static const double SLIGHT_LOSS = 0.5;

enum { MOST_STEPS = 100 };

typedef struct {
    g03_cuts cuts;
    isize code[G03_MOST_LEVELS]; /* of each level, in ascending order */
} item;

static void order_levels(const double *values, item *it) {
    double keys[G03_MOST_LEVELS];
    int count = 0;
    for (; count < G03_MOST_LEVELS && !isnan(values[count]); count++)
        keys[count] = -values[count];
    g03_order_descending(count, keys, it->code);
    for (int n = 0; n < count; n++)
        it->code[n]++;
    it->cuts.levels = count;
}

static double sum_of(const double *x, int first, int end) {
    double sum = 0;
    for (int n = first; n < end; n++)
        sum += x[n];
    return sum;
}

/* A table has a column for gaps, so any of an item's tables has all its values. */
static void cut_item(const g03_tables *tables, isize j, item *it,
                     const g03_polychoric_result *out) {
    matrix table = j == 0 ? table_of(tables, 0, 1) : transposed(table_of(tables, 0, j));
    g03_cuts *cuts = &it->cuts;
    double *counts = column(out->level_counts, j), height_below = 0;
    order_levels(column(tables->levels, j), it);
    for (int n = 0; n < cuts->levels; n++) {
        counts[n] = 0;
        for (isize other = 0; other < table.cols; other++)
            counts[n] += AT(table, it->code[n], other);
    }
    out->kept_variance[j] = 0;
    for (int n = 0; n < cuts->levels; n++) {
        double below = sum_of(counts, 0, n + 1), above = sum_of(counts, n + 1, cuts->levels);
        double height_above = 0;
        if (n + 1 < cuts->levels) {
            AT(out->thresholds, n, j) = cuts->threshold[n + 1] = g03_normal_quantile(below, above);
            height_above = g03_normal_density(cuts->threshold[n + 1]);
        }
        cuts->share[n] = counts[n] / (below + above);
        out->kept_variance[j] += square(height_below - height_above) / cuts->share[n];
        height_below = height_above;
    }
}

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
static bool find_occupied(matrix table, const item *first, const item *second, occupied *o) {
    bool first_varies = false, second_varies = false;
    o->count = 0;
    o->total = 0;
    for (int i = 0; i < first->cuts.levels; i++)
        for (int j = 0; j < second->cuts.levels; j++) {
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
static double newton_step(const g03_rectangles *r, const occupied *o) {
    double slope = 0, squares = 0, bend = 0;
    for (const struct cell *c = o->cells; c < o->cells + o->count; c++) {
        double probability = g03_rectangle(r, c->i, c->j);
        if (!(probability > 1e-290))
            return -copysign(INFINITY, r->z);
        double score = r->slope[c->i][c->j] / probability;
        slope += c->share * score;
        squares += c->share * square(score);
        bend += c->share * r->bend[c->i][c->j] / probability;
    }
    return slope == 0 ? 0 : slope / (squares > bend ? squares - bend : squares);
}

/* Newton's method within a bracket. Returns z, and leaves the rectangles within LAST_STEP of it. */
static double maximise(g03_rectangles *r, const occupied *o) {
    double low = -FARTHEST, high = FARTHEST;
    for (int count = 0; count < MOST_STEPS && high - low > square(LAST_STEP); count++) {
        double step = newton_step(r, o);
        if (fabs(step) < LAST_STEP)
            return r->z + step;
        if (step > 0)
            low = r->z;
        else
            high = r->z;
        double next = r->z + larger(-LONGEST_STEP, smaller(step, LONGEST_STEP));
        g03_move_rectangles(r, low < next && next < high ? next : (low + high) / 2);
    }
    return r->z;
}

/* The log-likelihood, for each row, that is lost by going on to a correlation of 1 or -1. */
static double loss_at_limit(const g03_rectangles *r, const occupied *o, double sign) {
    double loss = 0;
    for (const struct cell *c = o->cells; c < o->cells + o->count; c++) {
        double limit = g03_limiting_rectangle(r, c->i, c->j, sign);
        if (limit == 0)
            return INFINITY;
        loss += c->share * log(g03_rectangle(r, c->i, c->j) / limit);
    }
    return loss;
}

static double correlate(const item *first, const item *second, const occupied *o, bool *is_pushed) {
    g03_rectangles r;
    g03_begin_rectangles(&r, &first->cuts, &second->cuts);
    double z = maximise(&r, o), sign = copysign(1, z), loss = loss_at_limit(&r, o, sign);
    *is_pushed = loss * o->total < SLIGHT_LOSS;
    return loss < 1e-12 ? sign : tanh(z);
}

void g03_polychoric(g03_workspace *ws, const g03_tables *tables, const g03_polychoric_result *out) {
    isize p = tables->levels.cols;
    item *items = g03_zeroed(ws, p, sizeof(item));
    for (isize j = 0; j < p; j++) {
        cut_item(tables, j, items + j, out);
        AT(out->correlations, j, j) = 1;
        AT(out->pair_counts, j, j) = sum_of(column(out->level_counts, j), 0, items[j].cuts.levels);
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
