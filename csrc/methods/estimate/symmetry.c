#include "methods/estimate/symmetry.h"

#include <stdlib.h>

#include "methods/optimise/projected_newton.h"
#include "support/random.h"

/* Two figures each agree to t by chance in about 30 (p t)^2 of problems, since there are p^2 / 2
 * pairs. With p t at this value, that is one in 300, and costs it only time.
 */
static const double AGREEMENT_TIMES_ORDER = 0.01;

/* A quasi-Newton iteration leaves exchanged variables up to this far apart. */
static const double CLOSEST_AGREEMENT = 1e-6;

typedef struct {
    double figure, psi, scale;
} variable;

static int by_figure(const void *first, const void *second) {
    double a = ((const variable *)first)->figure, b = ((const variable *)second)->figure;
    return (a > b) - (a < b);
}

/* One that psi does not determine: the partial variance, or for wide data, which have none, the
 * variable's share of the factors' space.
 */
static double second_figure(const g03_objective *f, isize i) {
    return is_wide(f->correlation) ? 1 - f->psi[i] / f->scale[i] : f->correlation->partial[i];
}

bool g03_may_be_symmetric(const g03_objective *f, double lower) {
    g03_mark mark = f->ws->top;
    variable *all = g03_zeroed(f->ws, f->p, sizeof *all);
    for (isize i = 0; i < f->p; i++)
        all[i] = (variable){second_figure(f, i), f->psi[i], f->scale[i]};
    qsort(all, (size_t)f->p, sizeof *all, by_figure);
    double agreement = larger(AGREEMENT_TIMES_ORDER / (double)f->p, CLOSEST_AGREEMENT);
    bool found = false;
    for (isize i = 0; i < f->p && !found; i++) {
        if (g03_is_at_bound(all[i].psi, lower))
            continue;
        for (isize j = i + 1; j < f->p && all[j].figure <= all[i].figure * (1 + agreement); j++)
            found |= fabs(all[j].psi - all[i].psi) <= agreement * all[i].scale;
    }
    g03_release(f->ws, mark);
    return found;
}

void g03_break_symmetry(isize p, double *psi) {
    g03_random stream = {0};
    for (isize i = 0; i < p; i++)
        psi[i] *= 1 + G03_SAME_BASIN * (2 * random_uniform(&stream) - 1);
}
