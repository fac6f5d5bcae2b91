#include "python/scales.h"

#include "methods/describe/average_partial.h"
#include "methods/reliability/items.h"
#include "routines/door.h"
#include "support/linalg.h"

static g03_data all_of(g03_door *door, g03_array x, isize rows, isize p) {
    return (g03_data){.x = g03_matrix_argument(door, "x", x, rows, p, rows),
                      .chosen = g03_all_columns(&door->ws, p),
                      .p = p};
}

static void describe_items(g03_door *door, const void *arguments) {
    const g03_items_call *call = arguments;
    g03_data data = all_of(door, call->x, call->p, call->p);
    g03_correlation c;
    if (g03_correlate_matrix(&door->ws, &data, &c).kind == G03_NOT_FINITE)
        g03_fail(door, 4, CAUSE_RANK, "The correlations are not all finite.");
    if (call->item_rest)
        g03_item_statistics(&c, call->item_rest, call->alpha_if_dropped);
    if (call->is_reversed)
        g03_find_reversed(&door->ws, &c, call->is_reversed);
    if (call->psi)
        *call->omega = g03_omega(&c, call->psi);
}

static void average_partials(g03_door *door, const void *arguments) {
    const g03_map_call *call = arguments;
    if (!call->is_wide)
        g03_limit_order(door, "p", call->p);
    g03_data data = all_of(door, call->x, call->rows, call->p);
    if (call->weights.layout != G03_UNUSABLE)
        data.weights = g03_vector_argument(door, "weights", call->weights, call->rows);
    g03_correlation c;
    g03_defect defect = call->is_wide ? g03_standardise_data(&door->ws, &data, &c)
                                      : g03_correlate_matrix(&door->ws, &data, &c);
    *call->defect = (int)defect.kind;
    for (isize i = 0; i < call->p && defect.involved; i++)
        call->involved[i] = defect.involved[i];
    if (defect.kind == G03_SOUND)
        *call->count = g03_average_partials(&door->ws, &c, call->values);
}

void g03_items_run(const g03_items_call *call, isize ifail, g03_outcome *outcome) {
    g03_enter((g03_routine){"items", describe_items, IFAIL_NO_DECOMPOSITION}, call, ifail, outcome);
}

void g03_map_run(const g03_map_call *call, isize ifail, g03_outcome *outcome) {
    g03_enter((g03_routine){"map", average_partials, IFAIL_NO_DECOMPOSITION}, call, ifail, outcome);
}
