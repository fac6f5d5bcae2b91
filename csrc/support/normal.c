#include "support/normal.h"

#include <math.h>

static const double ROOT_TWO_PI = 2.5066282746310005024;

/* Newton's method squares the error, so a step this short leaves only rounding. It takes a handful,
 * and the limit is only a guard.
 */
static const double LAST_STEP = 1e-9;
enum { MOST_STEPS = 50 };

/* Keeps the tail and the density from underflowing. Its quantile is 37. */
static const double LEAST_TAIL = 1e-300;

double g03_normal_density(double x) {
    return exp(-x * x / 2) / ROOT_TWO_PI;
}

double g03_normal_between(double low, double high) {
    if (high < -low)
        return g03_normal_between(-high, -low);
    return (erfc(low / sqrt(2)) - erfc(high / sqrt(2))) / 2;
}

/* Newton's method on the log of the tail. That is concave, so from above it cannot overshoot. */
static double upper_quantile(double tail) {
    double x = sqrt(-2 * log(2 * tail)), step = 1;
    for (int count = 0; count < MOST_STEPS && fabs(step) > LAST_STEP; count++) {
        double beyond = erfc(x / sqrt(2)) / 2;
        step = log(beyond / tail) * beyond / g03_normal_density(x);
        x += step;
    }
    return x;
}

double g03_normal_quantile(double below, double above) {
    double tail = fmax(fmin(below, above) / (below + above), LEAST_TAIL);
    return below < above ? -upper_quantile(tail) : upper_quantile(tail);
}
