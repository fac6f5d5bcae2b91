/* A threshold t is the normal quantile of the share s of an item's values below it. So a row that
 * has the item moves it, per unit of weight, by
 *
 *   (1[the row's value is below t] - s) / (density(t) * the weight of all such rows).
 */
#include "methods/ordinal/item.h"

#include <math.h>

#include "support/linalg.h"
#include "support/normal.h"

static void order_levels(const double *values, g03_item *item) {
    double keys[G03_MOST_LEVELS];
    int count = 0;
    for (; count < G03_MOST_LEVELS && !isnan(values[count]); count++)
        keys[count] = -values[count];
    g03_order_descending(count, keys, item->code);
    for (int n = 0; n < count; n++) {
        item->code[n]++;
        item->level[item->code[n]] = n;
    }
    item->margin.levels = count;
}

static double sum_of(const double *x, int first, int end) {
    double sum = 0;
    for (int n = first; n < end; n++)
        sum += x[n];
    return sum;
}

static void cut(const double *values, const double *totals, g03_item *item) {
    g03_margin *margin = &item->margin;
    order_levels(values, item);
    for (int n = 0; n < margin->levels; n++)
        item->count[n] = totals[item->code[n]];
    item->total = sum_of(item->count, 0, margin->levels);
    for (int n = 0; n < margin->levels; n++)
        margin->share[n] = item->count[n] / item->total;
    for (int n = 1; n < margin->levels; n++)
        margin->threshold[n] =
            g03_normal_quantile(sum_of(item->count, 0, n), sum_of(item->count, n, margin->levels));
}

g03_item *g03_cut_items(g03_workspace *ws, const g03_tables *tables) {
    g03_item *items = g03_zeroed(ws, tables->levels.cols, sizeof(g03_item));
    for (isize j = 0; j < tables->levels.cols; j++)
        cut(column(tables->levels, j), column(tables->totals, j), items + j);
    return items;
}

double g03_kept_variance(const g03_item *item) {
    const g03_margin *margin = &item->margin;
    double kept = 0;
    for (int n = 0; n < margin->levels; n++) {
        double below = g03_normal_density(edge(margin, n));
        double above = g03_normal_density(edge(margin, n + 1));
        kept += square(below - above) / margin->share[n];
    }
    return kept;
}

void g03_change_through_thresholds(const g03_item *item, const double *slopes,
                                   double by_code[G03_MOST_LEVELS + 1]) {
    const g03_margin *margin = &item->margin;
    for (int code = 0; code <= G03_MOST_LEVELS; code++)
        by_code[code] = 0;
    for (int t = 1; t < margin->levels; t++) {
        double below = sum_of(margin->share, 0, t);
        double above = sum_of(margin->share, t, margin->levels);
        double rate = slopes[t] / g03_normal_density(margin->threshold[t]) / item->total;
        for (int n = 0; n < margin->levels; n++)
            by_code[item->code[n]] += rate * (n < t ? above : -below);
    }
}
