/* G03BAF: orthomax rotation of loadings. */
#include "methods/rotation/axes.h"
#include "methods/rotation/orthomax.h"
#include "routines/routines.h"
#include "support/linalg.h"
#include "support/rounding.h"

static void rotate(g03_door *door, const void *arguments) {
    const g03baf_call *call = arguments;
    g03_workspace *ws = &door->ws;
    isize p = call->nvar, k = call->k;
    g03_at_least(door, 1, "K", k, NULL, 2);
    g03_at_least(door, 1, "NVAR", p, "K", k);
    g03_check_not_negative(door, "G", call->g);
    g03_check_not_negative(door, "ACC", call->acc);
    g03_at_least(door, 1, "MAXIT", call->maxit, NULL, 1);
    g03_check_leading(door, 1, "LDFL", call->ldfl, "NVAR", p, "K", k);
    g03_at_least(door, 1, "LDR", call->ldr, "K", k);
    int stand = g03_option(door, 1, "STAND", call->stand, "SU");
    g03_limit_order(door, "K", k);

    matrix fl = g03_matrix_argument(door, "fl", call->fl, p, k, call->ldfl);
    matrix flr = g03_matrix_argument(door, "flr", call->flr, p, k, call->ldfl);
    matrix r = g03_matrix_argument(door, "r", call->r, k, k, call->ldr);
    g03_array iter = g03_integer_argument(door, "iter", call->iter, 1);

    matrix loadings = g03_finite_copy(door, "FL", fl), scaled = g03_clone(ws, loadings);
    if (stand == 'S')
        g03_normalise_rows(scaled);
    double accuracy = call->acc < ROUNDOFF || call->acc > 1 ? ROUNDOFF : call->acc;
    matrix rotation = g03_matrix(ws, k, k);
    g03_set_identity(rotation);
    g03_orthomax_settings settings = {call->g, accuracy, call->maxit, .finishes_as_nag = true};
    isize sweeps = g03_orthomax(ws, scaled, settings, rotation);

    double noise = g03_noise_in_rotating(loadings);
    g03_clear_cosines(rotation, noise);
    matrix rotated = g03_product_without_noise(ws, loadings, rotation, noise);
    g03_check_range(door, "FLR", rotated);
    g03_copy(rotated, flr);
    g03_copy(rotation, r);
    g03_set_integer(iter, 0, sweeps ? sweeps : call->maxit);
    if (!sweeps)
        g03_fail(door, 3, CAUSE_ITERATIONS_SPENT,
                 "The rotation did not reach ACC = %.1e within MAXIT = %lld sweeps.\n"
                 "The results are for the last sweep. Raise MAXIT or ACC.",
                 accuracy, call->maxit);
}

const g03_routine g03baf_routine = {"g03baf", rotate, 2};

void g03baf_run(const g03baf_call *call, isize ifail, g03_outcome *outcome) {
    g03_enter(g03baf_routine, call, ifail, outcome);
}
