/* G03BDF: promax rotation of G03BAF's results. */
#include <math.h>

#include "methods/rotation/promax.h"
#include "routines/routines.h"
#include "support/linalg.h"
#include "support/rounding.h"

static void rotate(g03_door *door, const void *arguments) {
    const g03bdf_call *call = arguments;
    g03_workspace *ws = &door->ws;
    isize n = call->n, m = call->m;
    int stand = g03_option(door, 1, "STAND", call->stand, "SU");
    g03_at_least(door, 1, "N", n, NULL, 1);
    g03_at_least(door, 1, "M", m, NULL, 1);
    if (!(call->power > 1 && isfinite(call->power)))
        g03_fail(door, 1, isfinite(call->power) ? CAUSE_REAL_NOT_ABOVE : CAUSE_NOT_FINITE,
                 "On entry, POWER = %g.\nConstraint: POWER > 1.0, and finite.", call->power);
    g03_at_least(door, 2, "N", n, "M", m);
    g03_check_leading(door, 2, "LDX", call->ldx, "N", n, "M", m);
    g03_at_least(door, 2, "LDRO", call->ldro, "M", m);
    g03_check_leading(door, 2, "LDFP", call->ldfp, "N", n, "M", m);
    g03_at_least(door, 2, "LDR", call->ldr, "M", m);
    g03_at_least(door, 2, "LDPHI", call->ldphi, "M", m);
    g03_check_leading(door, 2, "LDFS", call->ldfs, "N", n, "M", m);
    g03_limit_order(door, "M", m);

    matrix x = g03_matrix_argument(door, "x", call->x, n, m, call->ldx);
    matrix ro = g03_matrix_argument(door, "ro", call->ro, m, m, call->ldro);
    matrix fp = g03_matrix_argument(door, "fp", call->fp, n, m, call->ldfp);
    matrix r = g03_matrix_argument(door, "r", call->r, m, m, call->ldr);
    matrix phi = g03_matrix_argument(door, "phi", call->phi, m, m, call->ldphi);
    matrix fs = g03_matrix_argument(door, "fs", call->fs, n, m, call->ldfs);

    x = g03_finite_copy(door, "X", x);
    ro = g03_finite_copy(door, "RO", ro);
    matrix q = g03_matrix(ws, m, m), correlations = g03_matrix(ws, m, m);
    if (!g03_promax(ws, x, call->power, stand == 'S', q, correlations))
        g03_fail(door, 20, CAUSE_RANK,
                 "The singular value decomposition shows that X or its target has dependent "
                 "columns.\nUse fewer factors, or a lower POWER.");
    double noise = g03_noise_in_rotating(x);
    g03_clear_noise(q, noise); /* whose columns have a length of at least 1 */
    g03_clear_cosines(correlations, noise);
    matrix pattern = g03_product_without_noise(ws, x, q, noise);
    matrix rotation = g03_product_without_noise(ws, ro, q, noise);
    matrix structure = g03_product_without_noise(ws, pattern, correlations, noise);
    g03_check_range(door, "FS", structure);
    g03_check_range(door, "R", rotation);
    g03_copy(pattern, fp);
    g03_copy(rotation, r);
    g03_copy(correlations, phi);
    g03_copy(structure, fs);
}

const g03_routine g03bdf_routine = {"g03bdf", rotate, 20};

void g03bdf_run(const g03bdf_call *call, isize ifail, g03_outcome *outcome) {
    g03_enter(g03bdf_routine, call, ifail, outcome);
}
