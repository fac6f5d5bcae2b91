/* G03CCF: factor score coefficients from G03CAF's results. */
#include "routines/routines.h"
#include "support/linalg.h"

static void check_above(g03_door *door, const char *name, matrix vector, isize count,
                        double least) {
    for (isize i = 0; i < count; i++)
        if (g03_finite_element(door, name, vector, i) <= least)
            g03_fail(door, 2, CAUSE_ELEMENT,
                     "On entry, %s(%lld) = %g.\nConstraint: %s(i) > %.1f, for i = 1 to %lld.", name,
                     i + 1, AT(vector, i, 0), name, least, count);
}

static void score(g03_door *door, const void *arguments) {
    const g03ccf_call *call = arguments;
    isize p = call->nvar, k = call->nfac;
    g03_at_least(door, 1, "NFAC", k, NULL, 1);
    g03_at_least(door, 1, "NVAR", p, "NFAC", k);
    g03_check_leading(door, 1, "LDFL", call->ldfl, "NVAR", p, "NFAC", k);
    g03_check_leading(door, 1, "LDFS", call->ldfs, "NVAR", p, "NFAC", k);
    bool bartlett = g03_option(door, 1, "METHOD", call->method, "RB") == 'B';
    bool rotate = g03_option(door, 1, "ROTATE", call->rotate, "RU") == 'R';
    if (rotate)
        g03_at_least(door, 1, "LDR", call->ldr, "NFAC", k);

    matrix fl = g03_matrix_argument(door, "fl", call->fl, p, k, call->ldfl);
    matrix psi = g03_vector_argument(door, "psi", call->psi, p);
    matrix e = g03_vector_argument(door, "e", call->e, p);
    matrix r = g03_matrix_argument(door, "r", call->r, rotate ? k : 0, k, call->ldr);
    matrix fs = g03_matrix_argument(door, "fs", call->fs, p, k, call->ldfs);

    matrix coefficients = g03_finite_copy(door, "FL", fl), rotation = g03_finite_copy(door, "R", r);
    check_above(door, "PSI", psi, p, 0);
    check_above(door, "E", e, k, 1);
    for (isize j = 0; j < k; j++)
        for (isize i = 0; i < p; i++)
            AT(coefficients, i, j) =
                AT(coefficients, i, j) / (AT(e, j, 0) - bartlett) / AT(psi, i, 0);
    if (rotate)
        coefficients = g03_product(&door->ws, coefficients, rotation);
    g03_check_range(door, "FS", coefficients);
    g03_copy(coefficients, fs);
}

const g03_routine g03ccf_routine = {"g03ccf", score, IFAIL_UNEXPECTED};

void g03ccf_run(const g03ccf_call *call, isize ifail, g03_outcome *outcome) {
    g03_enter(g03ccf_routine, call, ifail, outcome);
}
