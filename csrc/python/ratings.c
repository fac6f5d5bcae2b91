#include "python/ratings.h"

#include "methods/ordinal/polychoric.h"
#include "methods/ordinal/polychoric_influence.h"
#include "methods/ordinal/polyserial.h"
#include "routines/door.h"

static matrix by_item(double *values, isize p) {
    return column_major(values, G03_MOST_LEVELS, p);
}

static g03_tables view_tables(g03_stored_tables stored) {
    return (g03_tables){.levels = by_item(stored.levels, stored.p),
                        .width = stored.width,
                        .cells = stored.cells,
                        .totals = column_major(stored.totals, G03_MOST_LEVELS + 1, stored.p)};
}

static void encode(g03_door *door, const void *arguments) {
    const g03_encode_call *call = arguments;
    matrix x = g03_matrix_argument(door, "x", call->x, call->rows, call->p, call->rows);
    g03_encode(x, call->weights, by_item(call->levels, call->p), call->codes, call->overflows);
}

static void count(g03_door *door, const void *arguments) {
    const g03_count_call *call = arguments;
    g03_tables tables = view_tables(call->tables);
    g03_count_pairs(&door->ws, call->rows, call->codes, call->weights, &tables);
}

static void correlate(g03_door *door, const void *arguments) {
    const g03_polychoric_call *call = arguments;
    g03_tables tables = view_tables(call->tables);
    isize p = call->tables.p;
    g03_polychoric_result result = {.correlations = column_major(call->correlations, p, p),
                                    .pair_counts = column_major(call->pair_counts, p, p),
                                    .is_pushed = call->is_pushed,
                                    .is_filled = call->is_filled,
                                    .level_counts = by_item(call->level_counts, p),
                                    .thresholds = by_item(call->thresholds, p),
                                    .kept_variance = call->kept_variance};
    g03_polychoric(&door->ws, &tables, call->empty, &result);
}

static void tabulate(g03_door *door, const void *arguments) {
    const g03_tabulate_call *call = arguments;
    g03_tables tables = view_tables(call->tables);
    matrix correlations = column_major(call->correlations, call->tables.p, call->tables.p);
    g03_tabulate_influences(&door->ws, &tables, correlations, call->influences);
}

static void look_up(g03_door *door, const void *arguments) {
    const g03_look_up_call *call = arguments;
    g03_tables tables = view_tables(call->tables);
    isize pairs = call->tables.p * (call->tables.p - 1) / 2;
    g03_look_up_pairs(&door->ws, call->codes, &tables,
                      column_major(call->found, pairs, call->rows));
}

static g03_polyserials view_polyserials(g03_stored_polyserials stored) {
    return (g03_polyserials){.tables = view_tables(stored.tables),
                             .measures = stored.measures,
                             .mean = stored.mean,
                             .deviation = stored.deviation,
                             .total = stored.total,
                             .pairs = (void *)stored.pairs};
}

static g03_mixed_rows view_rows(g03_door *door, g03_stored_rows rows, isize measures) {
    matrix values = g03_matrix_argument(door, "x", rows.values, rows.count, measures, rows.count);
    return (g03_mixed_rows){rows.codes, values};
}

static void add_polyserial_rows(g03_door *door, const void *arguments) {
    const g03_polyserial_add_call *call = arguments;
    g03_polyserials all = view_polyserials(call->all);
    g03_mixed_rows rows = view_rows(door, call->rows, all.measures);
    g03_add_polyserial_rows(&door->ws, &all, rows, call->weights);
}

static void step_polyserials(g03_door *door, const void *arguments) {
    (void)door;
    const g03_polyserial_step_call *call = arguments;
    g03_polyserials all = view_polyserials(call->all);
    *call->goes_on = g03_step_polyserials(&all, call->correlations, call->pair_counts);
}

static void polyserial_influences(g03_door *door, const void *arguments) {
    const g03_polyserial_influence_call *call = arguments;
    g03_polyserials all = view_polyserials(call->all);
    matrix found = column_major(call->found, call->all.tables.p * all.measures, call->rows.count);
    g03_polyserial_influences(&door->ws, &all, view_rows(door, call->rows, all.measures), found);
}

void g03_encode_run(const g03_encode_call *call, isize ifail, g03_outcome *outcome) {
    g03_enter((g03_routine){"encode", encode, IFAIL_NO_DECOMPOSITION}, call, ifail, outcome);
}

void g03_count_run(const g03_count_call *call, isize ifail, g03_outcome *outcome) {
    g03_enter((g03_routine){"count", count, IFAIL_NO_DECOMPOSITION}, call, ifail, outcome);
}

void g03_polychoric_run(const g03_polychoric_call *call, isize ifail, g03_outcome *outcome) {
    g03_enter((g03_routine){"polychoric", correlate, IFAIL_NO_DECOMPOSITION}, call, ifail, outcome);
}

void g03_tabulate_run(const g03_tabulate_call *call, isize ifail, g03_outcome *outcome) {
    g03_enter((g03_routine){"tabulate", tabulate, IFAIL_NO_DECOMPOSITION}, call, ifail, outcome);
}

void g03_look_up_run(const g03_look_up_call *call, isize ifail, g03_outcome *outcome) {
    g03_enter((g03_routine){"look up", look_up, IFAIL_NO_DECOMPOSITION}, call, ifail, outcome);
}

void g03_polyserial_add_run(const g03_polyserial_add_call *call, isize ifail,
                            g03_outcome *outcome) {
    g03_routine routine = {"polyserial", add_polyserial_rows, IFAIL_NO_DECOMPOSITION};
    g03_enter(routine, call, ifail, outcome);
}

void g03_polyserial_step_run(const g03_polyserial_step_call *call, isize ifail,
                             g03_outcome *outcome) {
    g03_routine routine = {"polyserial", step_polyserials, IFAIL_NO_DECOMPOSITION};
    g03_enter(routine, call, ifail, outcome);
}

void g03_polyserial_influence_run(const g03_polyserial_influence_call *call, isize ifail,
                                  g03_outcome *outcome) {
    g03_routine routine = {"polyserial", polyserial_influences, IFAIL_NO_DECOMPOSITION};
    g03_enter(routine, call, ifail, outcome);
}
