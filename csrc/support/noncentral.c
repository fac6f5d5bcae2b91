/* With noncentrality c, the tail is the mean of the central tails on df + 2 j degrees of freedom,
 * where j is Poisson with the mean c / 2. Both the weights and the tails follow by recurrence.
 */
#include "support/noncentral.h"

#include <math.h>

#include "support/matrix.h"
#include "support/tails.h"

/* In standard deviations. What is farther from a mean has no weight in double precision. */
static const double REACH = 10;

/* From here the distribution is taken as normal, which moves c by a few parts in this many. */
static const double NEARLY_NORMAL = 1e7;

enum { BISECTIONS = 50 };

static double reach_from(double mean) {
    return REACH * (sqrt(mean) + 2);
}

static double noncentral_tail(double x, double df, double c) {
    if (x > NEARLY_NORMAL)
        return erfc((x - df - c) / (2 * sqrt(df + 2 * c))) / 2;
    double mean = c / 2, first = floor(larger(0, mean - reach_from(mean)));
    double tail = g03_chi_square_tail(x, df + 2 * first);
    double rise = g03_chi_square_tail(x, df + 2 * first + 2) - tail;
    double weight = 1, weights = 0, sum = 0;
    for (double j = first, last = mean + reach_from(mean); j < last; j++) {
        sum += weight * tail;
        weights += weight;
        weight *= mean / (j + 1);
        tail += rise;
        rise *= x / (df + 2 * j + 2);
    }
    return sum / weights;
}

double g03_noncentrality(double x, double df, double tail) {
    if (!(df > 0 && x >= 0 && isfinite(x)))
        return NAN;
    if (noncentral_tail(x, df, 0) >= tail)
        return 0;
    double low = larger(0, x - df - 2 * reach_from(x)), high = x - df + 2 * reach_from(x);
    for (int count = 0; count < BISECTIONS; count++) {
        double middle = (low + high) / 2;
        if (noncentral_tail(x, df, middle) < tail)
            low = middle;
        else
            high = middle;
    }
    return (low + high) / 2;
}
