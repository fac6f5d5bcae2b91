#include "python/incomplete.h"

#include "methods/missing/fiml.h"
#include "methods/missing/information.h"
#include "methods/missing/partial_scores.h"
#include "methods/missing/patterns.h"
#include "routines/options.h"

static void condense(g03_door *door, const void *arguments) {
    const g03_condense_call *call = arguments;
    *call->kept =
        g03_condense_patterns(&door->ws, column_major(call->records, call->p + 1, call->count));
}

static void fiml(g03_door *door, const void *arguments) {
    const g03_fiml_call *call = arguments;
    isize p = call->p;
    g03_settings settings = g03_default_settings(p, call->k);
    settings.lower = larger(call->lower, settings.lower);
    g03_em em = {.records = column_major(call->records, p + 1, call->count),
                 .max_iterations = call->max_iterations,
                 .moments = column_major(call->moments, p, p + 1),
                 .psi = call->psi};
    call->figures->status = g03_fiml(&door->ws, &settings, &em);
    call->figures->deviance = em.deviance;
}

static void covariance(g03_door *door, const void *arguments) {
    const g03_fiml_covariance_call *call = arguments;
    isize p = call->p, order = p * (call->k + 1);
    g03_fiml_estimate estimate = {.records = column_major(call->records, p + 1, call->count),
                                  .mean = call->mean,
                                  .sd = call->sd,
                                  .loadings = column_major(call->loadings, p, call->k),
                                  .psi = call->psi,
                                  .lower = call->lower};
    *call->is_identified =
        g03_fiml_covariance(&door->ws, &estimate, column_major(call->covariance, order, order));
}

static void score(g03_door *door, const void *arguments) {
    const g03_partial_scores_call *call = arguments;
    g03_partial_scores(&door->ws, column_major(call->loadings, call->p, call->k), call->psi,
                       call->regression, column_major(call->z, call->p, call->rows),
                       column_major(call->scores, call->k, call->rows));
}

void g03_condense_run(const g03_condense_call *call, isize ifail, g03_outcome *outcome) {
    g03_enter((g03_routine){"condense", condense, IFAIL_NO_DECOMPOSITION}, call, ifail, outcome);
}

void g03_fiml_run(const g03_fiml_call *call, isize ifail, g03_outcome *outcome) {
    g03_enter((g03_routine){"fiml", fiml, IFAIL_NO_DECOMPOSITION}, call, ifail, outcome);
}

void g03_fiml_covariance_run(const g03_fiml_covariance_call *call, isize ifail,
                             g03_outcome *outcome) {
    g03_enter((g03_routine){"information", covariance, IFAIL_NO_DECOMPOSITION}, call, ifail,
              outcome);
}

void g03_partial_scores_run(const g03_partial_scores_call *call, isize ifail,
                            g03_outcome *outcome) {
    g03_enter((g03_routine){"scores", score, IFAIL_NO_DECOMPOSITION}, call, ifail, outcome);
}
