#include "python/factors.h"

#include "methods/inference/loading_errors.h"
#include "routines/door.h"

static g03_rotation_settings view_settings(g03_stored_rotation stored, isize p, isize k) {
    return (g03_rotation_settings){.kind = stored.kind,
                                   .normalise = stored.normalise,
                                   .power = stored.power,
                                   .starts = stored.starts,
                                   .seed = (uint64_t)stored.seed,
                                   .target = column_major(stored.target, p, k)};
}

static g03_factors view_factors(g03_stored_factors stored, isize p, isize k, isize which) {
    return (g03_factors){column_major(stored.loadings + which * p * k, p, k),
                         column_major(stored.rotation + which * k * k, k, k),
                         column_major(stored.correlations + which * k * k, k, k)};
}

static void rotate(g03_door *door, const void *arguments) {
    const g03_rotate_call *call = arguments;
    door->outcome->ifail = g03_rotate(&door->ws, view_settings(call->settings, call->p, call->k),
                                      view_factors(call->factors, call->p, call->k, 0));
}

static void rotate_like(g03_door *door, const void *arguments) {
    const g03_rotate_like_call *call = arguments;
    isize p = call->p, k = call->k;
    for (isize which = 0; which < call->count; which++) {
        g03_rotation_status status = g03_rotate_like(&door->ws, view_settings(call->settings, p, k),
                                                     view_factors(call->model, p, k, 0),
                                                     view_factors(call->replicates, p, k, which));
        call->is_rotated[which] = status == G03_ROTATED;
        g03_poll(&door->ws);
    }
}

static void loading_errors(g03_door *door, const void *arguments) {
    const g03_loading_errors_call *call = arguments;
    isize p = call->p, k = call->k;
    g03_rotated_fit fit = {.factors = view_factors(call->factors, p, k, 0),
                           .settings = view_settings(call->settings, p, k),
                           .psi = call->psi,
                           .lower = call->lower,
                           .n = call->n,
                           .method = call->method,
                           .covariance = {call->covariance, p * k, p * k, 1, p * (k + 1)}};
    door->outcome->ifail =
        g03_loading_errors(&door->ws, &fit, column_major(call->of_loadings, p, k),
                           column_major(call->of_correlations, k, k));
}

void g03_rotate_run(const g03_rotate_call *call, isize ifail, g03_outcome *outcome) {
    g03_enter((g03_routine){"rotate", rotate, IFAIL_NO_DECOMPOSITION}, call, ifail, outcome);
}

void g03_rotate_like_run(const g03_rotate_like_call *call, isize ifail, g03_outcome *outcome) {
    g03_enter((g03_routine){"rotate_like", rotate_like, IFAIL_NO_DECOMPOSITION}, call, ifail,
              outcome);
}

void g03_loading_errors_run(const g03_loading_errors_call *call, isize ifail,
                            g03_outcome *outcome) {
    g03_enter((g03_routine){"loading_errors", loading_errors, IFAIL_NO_DECOMPOSITION}, call, ifail,
              outcome);
}
