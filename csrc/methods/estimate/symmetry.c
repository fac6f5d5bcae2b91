#include "methods/estimate/symmetry.h"

#include <stdlib.h>

#include "methods/optimise/projected_newton.h"
#include "methods/sample/packed_product.h"
#include "support/linalg.h"
#include "support/random.h"

/* Two figures each agree to t by chance in about 30 (p t)^2 of problems, since there are p^2 / 2
 * pairs. With p t at this value, that is one in 300, and costs it only time.
 */
static const double AGREEMENT_TIMES_ORDER = 0.01;

/* A quasi-Newton iteration leaves exchanged variables up to this far apart. */
static const double CLOSEST_AGREEMENT = 1e-6;

/* Row sums of S this close differ by rounding alone. Chance does that in one problem in 10,000 at
 * p = 5000, and less below.
 */
static const double SAME_SUM = 1e-10;

typedef struct {
    double figure, psi, scale, lower;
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

static bool two_end_alike(const g03_objective *f, const g03_settings *settings) {
    g03_mark mark = f->ws->top;
    variable *all = g03_zeroed(f->ws, f->p, sizeof *all);
    for (isize i = 0; i < f->p; i++)
        all[i] =
            (variable){second_figure(f, i), f->psi[i], f->scale[i], g03_lower_bound(settings, i)};
    qsort(all, (size_t)f->p, sizeof *all, by_figure);
    double agreement = larger(AGREEMENT_TIMES_ORDER / (double)f->p, CLOSEST_AGREEMENT);
    bool found = false;
    for (isize i = 0; i < f->p && !found; i++) {
        if (g03_is_at_bound(all[i].psi, all[i].lower))
            continue;
        for (isize j = i + 1; j < f->p && all[j].figure <= all[i].figure * (1 + agreement); j++)
            found |= fabs(all[j].psi - all[i].psi) <= agreement * all[i].scale;
    }
    g03_release(f->ws, mark);
    return found;
}

static bool two_have_the_same_sum(const g03_objective *f) {
    g03_mark mark = f->ws->top;
    matrix ones = g03_matrix(f->ws, f->p, 1), sums = g03_matrix(f->ws, f->p, 1);
    g03_fill(ones, 1);
    g03_correlation_times(f->ws, f->correlation, ones, sums);
    variable *all = g03_zeroed(f->ws, f->p, sizeof *all);
    for (isize i = 0; i < f->p; i++)
        all[i].figure = sums.data[i];
    qsort(all, (size_t)f->p, sizeof *all, by_figure);
    bool found = false;
    for (isize i = 1; i < f->p; i++)
        found |= all[i].figure - all[i - 1].figure <= SAME_SUM;
    g03_release(f->ws, mark);
    return found;
}

/* With tied eigenvalues, rounding picks the factors, and the variables need not end alike. Then it
 * is S that shows the symmetry.
 */
bool g03_may_be_symmetric(const g03_objective *f, const g03_settings *settings) {
    return two_end_alike(f, settings) || (is_wide(f->correlation) && two_have_the_same_sum(f));
}

void g03_break_symmetry(isize p, double *psi) {
    g03_random stream = {0};
    for (isize i = 0; i < p; i++)
        psi[i] *= 1 + G03_SAME_BASIN * (2 * random_uniform(&stream) - 1);
}
