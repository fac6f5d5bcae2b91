/* G03ZAF: standardised values of chosen columns. */
#include <math.h>

#include "routines/routines.h"
#include "routines/sample.h"
#include "support/linalg.h"

static void standardise(g03_door *door, const void *arguments) {
    const g03zaf_call *call = arguments;
    isize n = call->n, m = call->m, p = call->nvar;
    g03_at_least(door, 1, "N", n, NULL, 1);
    g03_at_least(door, 1, "NVAR", p, NULL, 1);
    g03_at_least(door, 1, "M", m, "NVAR", p);
    g03_check_leading(door, 1, "LDX", call->ldx, "N", n, "M", m);
    g03_check_leading(door, 1, "LDZ", call->ldz, "N", n, "NVAR", p);

    matrix x = g03_matrix_argument(door, "x", call->x, n, m, call->ldx);
    g03_array isx = g03_integer_argument(door, "isx", call->isx, m);
    matrix s = g03_vector_argument(door, "s", call->s, m);
    matrix e = g03_vector_argument(door, "e", call->e, m);
    matrix z = g03_matrix_argument(door, "z", call->z, n, p, call->ldz);

    const isize *chosen = g03_chosen_columns(door, 2, isx, m, p, true);
    matrix result = g03_matrix(&door->ws, n, p);
    for (isize j = 0; j < p; j++) {
        isize col = chosen[j];
        double centre = g03_finite_element(door, "E", e, col);
        double spread = g03_finite_element(door, "S", s, col);
        if (spread <= 0)
            g03_fail(door, 3, CAUSE_ELEMENT,
                     "On entry, S(%lld) = %g.\nConstraint: S(j) > 0.0 where ISX(j) is not 0.",
                     col + 1, spread);
        for (isize i = 0; i < n; i++) {
            if (!isfinite(AT(x, i, col)))
                g03_not_finite(door, "X", x, i, col);
            AT(result, i, j) = (AT(x, i, col) - centre) / spread;
        }
    }
    g03_check_range(door, "Z", result);
    g03_copy(result, z);
}

const g03_routine g03zaf_routine = {"g03zaf", standardise, IFAIL_UNEXPECTED};

void g03zaf_run(const g03zaf_call *call, isize ifail, g03_outcome *outcome) {
    g03_enter(g03zaf_routine, call, ifail, outcome);
}
