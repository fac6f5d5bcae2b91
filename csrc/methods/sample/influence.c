/* With a and b a row's two values, standardised over the rows that have both, the correlation r
 * moves by a b - r (a^2 + b^2) / 2 for each share of their weight that goes to this row.
 */
#include "methods/sample/influence.h"

#include <math.h>

#include "support/linalg.h"

typedef struct {
    double first_mean, first_scale, second_mean, second_scale;
    double half_correlation, share;
} pair;

void g03_pearson_influences(g03_workspace *ws, const g03_pair_moments *moments, matrix x,
                            matrix influences) {
    g03_mark mark = ws->top;
    isize p = x.cols;
    pair *pairs = g03_zeroed(ws, influences.rows, sizeof(pair));
    for (isize j = 1, at = 0; j < p; j++)
        for (isize i = 0; i < j; i++)
            pairs[at++] = (pair){.first_mean = AT(moments->means, i, j),
                                 .first_scale = 1 / AT(moments->deviations, i, j),
                                 .second_mean = AT(moments->means, j, i),
                                 .second_scale = 1 / AT(moments->deviations, j, i),
                                 .half_correlation = AT(moments->correlations, i, j) / 2,
                                 .share = 1 / AT(moments->weights, i, j)};
    for (isize m = 0; m < x.rows; m++) {
        double *out = column(influences, m);
        const pair *s = pairs;
        for (isize j = 1; j < p; j++)
            for (isize i = 0; i < j; i++, s++) {
                double a = (AT(x, m, i) - s->first_mean) * s->first_scale;
                double b = (AT(x, m, j) - s->second_mean) * s->second_scale;
                double influence = s->share * (a * b - s->half_correlation * (a * a + b * b));
                *out++ = isnan(influence) ? 0 : influence;
            }
    }
    g03_release(ws, mark);
}
