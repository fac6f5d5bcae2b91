#include "python/inference.h"

#include <math.h>

#include "methods/inference/normal_covariance.h"
#include "methods/inference/sandwich.h"
#include "routines/door.h"
#include "support/linalg.h"

static void root(g03_door *door, const void *arguments) {
    const g03_root_call *call = arguments;
    matrix covariance = column_major(call->covariance, call->rows, call->rows);
    if (call->people > 0)
        g03_gram(&door->ws, column_major(call->influences, call->rows, call->people), 1,
                 covariance);
    else
        door->outcome->ifail = !g03_semidefinite_root(covariance);
}

static g03_fitted_model view_model(g03_stored_model stored) {
    return (g03_fitted_model){.method = stored.method,
                              .s = column_major(stored.s, stored.p, stored.p),
                              .loadings = column_major(stored.loadings, stored.p, stored.k),
                              .psi = stored.psi,
                              .lower = stored.lower};
}

static matrix view_covariance(g03_stored_model stored, double *values) {
    isize order = stored.p * (stored.k + 1);
    return column_major(values, order, order);
}

static void sandwich(g03_door *door, const void *arguments) {
    const g03_sandwich_call *call = arguments;
    isize p = call->model.p, k = call->model.k;
    g03_fitted_model model = view_model(call->model);
    g03_linearised fit = {.is_identified = false};
    matrix whole = column_major(call->root, call->rows, call->columns);
    isize pairs = p * (p - 1) / 2;
    g03_sandwich sums = {.root = call->residuals ? whole : block(whole, 0, 0, pairs, whole.cols),
                         .residuals = column_major(call->residuals, p, p),
                         .moments = *call->moments,
                         .covariance = view_covariance(call->model, call->covariance)};
    if (k == 0 || g03_linearise(&door->ws, &model, &fit))
        g03_add_to_sandwich(&door->ws, k > 0 ? &fit : NULL, call->first, call->count, &sums);
    else
        sums.moments = (g03_null_moments){NAN, NAN};
    if (call->covariance && call->first + call->count == call->columns)
        g03_mirror_lower(sums.covariance);
    *call->moments = sums.moments;
    door->outcome->ifail = !fit.is_identified;
}

static void normal_covariance(g03_door *door, const void *arguments) {
    const g03_normal_covariance_call *call = arguments;
    g03_fitted_model model = view_model(call->model);
    g03_linearised fit;
    if (g03_linearise(&door->ws, &model, &fit) && fit.is_identified)
        g03_normal_covariance(&door->ws, &fit, model.s, call->n,
                              view_covariance(call->model, call->covariance));
    else
        door->outcome->ifail = 1;
}

void g03_root_run(const g03_root_call *call, isize ifail, g03_outcome *outcome) {
    g03_enter((g03_routine){"root", root, IFAIL_NO_DECOMPOSITION}, call, ifail, outcome);
}

void g03_sandwich_run(const g03_sandwich_call *call, isize ifail, g03_outcome *outcome) {
    g03_enter((g03_routine){"sandwich", sandwich, IFAIL_NO_DECOMPOSITION}, call, ifail, outcome);
}

void g03_normal_covariance_run(const g03_normal_covariance_call *call, isize ifail,
                               g03_outcome *outcome) {
    g03_enter((g03_routine){"normal_covariance", normal_covariance, IFAIL_NO_DECOMPOSITION}, call,
              ifail, outcome);
}
