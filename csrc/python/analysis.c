#include "python/analysis.h"

#include <math.h>

#include "methods/inference/psi_covariance.h"
#include "methods/sample/column_summary.h"
#include "methods/sample/influence.h"
#include "methods/search/search.h"
#include "routines/options.h"
#include "routines/sample.h"
#include "support/linalg.h"

static g03_data open_data(g03_door *door, g03_array x, isize rows, isize p, g03_array weights) {
    g03_data data = {
        g03_matrix_argument(door, "x", x, rows, p, rows), g03_all_columns(&door->ws, p), p, {0}};
    if (weights.layout != G03_UNUSABLE)
        data.weights = g03_vector_argument(door, "weights", weights, rows);
    return data;
}

static g03_defect prepare(g03_workspace *ws, const g03_fit_call *call, const g03_data *data,
                          g03_correlation *c) {
    if (call->source == G03_FROM_WIDE_DATA)
        return g03_standardise_data(ws, data, c);
    g03_defect defect = call->source == G03_FROM_DATA ? g03_correlate_data(ws, data, c)
                                                      : g03_correlate_matrix(ws, data, c);
    bool needs_inverse = call->method != G03_MINRES && call->method != G03_PCA;
    return defect.kind == G03_SOUND && needs_inverse ? g03_factorise(ws, c) : defect;
}

static bool is_sound(g03_defect defect, isize p, g03_fit_figures *figures, bool *involved) {
    figures->defect = defect.kind;
    figures->smallest = defect.smallest;
    for (isize i = 0; i < p && involved && defect.involved; i++)
        involved[i] = defect.involved[i];
    return defect.kind == G03_SOUND;
}

static void fit_one(g03_workspace *ws, const g03_fit_call *call, const g03_data *data,
                    isize which) {
    isize p = call->p, k = call->k;
    g03_fit_figures *figures = call->figures + which;
    g03_correlation c;
    g03_defect defect = prepare(ws, call, data, &c);
    if (!is_sound(defect, p, figures, call->involved))
        return;

    g03_settings settings = g03_default_settings(p, k);
    settings.lower = larger(call->lower, settings.lower);
    settings.max_evaluations = call->max_iterations;
    settings.start = call->start;
    g03_solution solution = {.psi = call->psi + which * p,
                             .communalities = call->communalities + which * p,
                             .loadings = column_major(call->loadings + which * p * k, p, k)};
    g03_search_plan plan = {call->starts, (uint64_t)call->seed, call->threads};
    g03_search_report search = {.starts = 1, .minima = 1};
    if (call->method == G03_PCA) {
        g03_component_loadings(ws, c.s, &solution);
        search.standard_value = solution.value;
    } else {
        search = g03_search(ws, &c, call->method, &settings, plan, &solution);
    }
    g03_fit_test test = g03_test_fit(ws, &c, call->method, &solution, call->n);
    *figures = (g03_fit_figures){.status = solution.status,
                                 .value = solution.value,
                                 .chi_square = test.chi_square,
                                 .df = test.df,
                                 .significance = test.significance,
                                 .log_det = test.log_det,
                                 .starts = (double)search.starts,
                                 .minima = (double)search.minima,
                                 .standard_value = search.standard_value,
                                 .inverse_trace = test.inverse_trace};
    if (call->mean && c.mean)
        copy_vector(p, c.mean, call->mean);
    if (call->sd)
        copy_vector(p, c.sd, call->sd);
    if (call->correlation)
        g03_copy(c.s, column_major(call->correlation, p, p));
}

static void fit(g03_door *door, const void *arguments) {
    const g03_fit_call *call = arguments;
    g03_data data = open_data(door, call->x, call->count * call->rows, call->p, call->weights);
    matrix all = data.x;
    for (isize which = 0; which < call->count; which++) {
        g03_mark mark = door->ws.top;
        data.x = block(all, which * call->rows, 0, call->rows, call->p);
        fit_one(&door->ws, call, &data, which);
        g03_release(&door->ws, mark);
        g03_poll(&door->ws);
    }
}

static void examine(g03_door *door, const void *arguments) {
    const g03_examine_call *call = arguments;
    g03_data data = open_data(door, call->x, call->p, call->p, (g03_array){0});
    g03_correlation c;
    g03_defect defect = g03_correlate_matrix(&door->ws, &data, &c);
    if (defect.kind == G03_SOUND)
        defect = g03_factorise(&door->ws, &c);
    if (is_sound(defect, call->p, call->figures, call->involved))
        call->figures->inverse_trace = g03_inverse_trace(&c);
}

static void summarise(g03_door *door, const void *arguments) {
    const g03_column_summary_call *call = arguments;
    g03_data data = open_data(door, call->x, call->rows, call->p, call->weights);
    g03_summarise_columns(data.x, data.weights,
                          column_major(call->state, call->p, G03_SUMMARY_FIELDS));
}

static void standard_errors(g03_door *door, const void *arguments) {
    const g03_errors_call *call = arguments;
    matrix covariance = g03_matrix(&door->ws, call->p, call->p);
    double *lower = g03_vector(&door->ws, call->p);
    g03_fill(as_column(lower, call->p), larger(call->lower, ROUNDOFF));
    g03_psi_covariance(&door->ws, column_major(call->loadings, call->p, call->k), call->psi, lower,
                       call->n, covariance);
    for (isize i = 0; i < call->p; i++)
        call->standard_errors[i] = sqrt(AT(covariance, i, i));
}

static g03_moments view_moments(isize p, double *state) {
    double *origin = state + 1, *mean = origin + p, *unit = mean + p;
    return (g03_moments){p, *state, origin, mean, unit, column_major(unit + p, p, p)};
}

static void accumulate(g03_door *door, const void *arguments) {
    const g03_moments_call *call = arguments;
    g03_workspace *ws = &door->ws;
    isize p = call->p, where[2];
    g03_moments moments = view_moments(p, call->state);
    if (call->rows > 0) {
        g03_data data = open_data(door, call->x, call->rows, p, call->weights);
        if (!g03_add_data(ws, &moments, &data, where))
            g03_refuse_value(door, 1, data.x, where);
    }
    if (call->other) {
        g03_moments other = view_moments(p, call->other);
        g03_merge_moments(ws, &moments, &other);
    }
    *call->state = moments.weight;
    if (call->correlation) {
        for (isize j = 0; j < p; j++)
            call->sd[j] = g03_standard_deviation(&moments, j, moments.weight - 1);
        g03_copy(moments.cross, column_major(call->correlation, p, p));
        moments.cross.data = call->correlation;
        g03_moments_to_correlation(ws, &moments);
    }
}

static void influence(g03_door *door, const void *arguments) {
    const g03_influence_call *call = arguments;
    isize p = call->p;
    g03_pair_moments moments = {.weights = column_major(call->weights, p, p),
                                .means = column_major(call->means, p, p),
                                .deviations = column_major(call->deviations, p, p),
                                .correlations = column_major(call->correlations, p, p)};
    g03_pearson_influences(&door->ws, &moments,
                           g03_matrix_argument(door, "x", call->x, call->rows, p, call->rows),
                           column_major(call->influences, p * (p - 1) / 2, call->rows));
}

void g03_influence_run(const g03_influence_call *call, isize ifail, g03_outcome *outcome) {
    g03_enter((g03_routine){"influence", influence, IFAIL_NO_DECOMPOSITION}, call, ifail, outcome);
}

void g03_examine_run(const g03_examine_call *call, isize ifail, g03_outcome *outcome) {
    g03_enter((g03_routine){"examine", examine, IFAIL_NO_DECOMPOSITION}, call, ifail, outcome);
}

void g03_column_summary_run(const g03_column_summary_call *call, isize ifail,
                            g03_outcome *outcome) {
    g03_enter((g03_routine){"column_summary", summarise, IFAIL_NO_DECOMPOSITION}, call, ifail,
              outcome);
}

void g03_fit_run(const g03_fit_call *call, isize ifail, g03_outcome *outcome) {
    g03_enter((g03_routine){"fit", fit, IFAIL_NO_DECOMPOSITION}, call, ifail, outcome);
}

void g03_errors_run(const g03_errors_call *call, isize ifail, g03_outcome *outcome) {
    g03_enter((g03_routine){"errors", standard_errors, IFAIL_NO_DECOMPOSITION}, call, ifail,
              outcome);
}

void g03_moments_run(const g03_moments_call *call, isize ifail, g03_outcome *outcome) {
    g03_enter((g03_routine){"moments", accumulate, IFAIL_NO_DECOMPOSITION}, call, ifail, outcome);
}
