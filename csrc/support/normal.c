#include "support/normal.h"

#include <math.h>

static const double ROOT_TWO_PI = 2.5066282746310005024;

double g03_normal_density(double x) {
    return exp(-x * x / 2) / ROOT_TWO_PI;
}

/* Newton's method on the log of the tail. That is concave, so from above it cannot overshoot. */
static double upper_quantile(double tail) {
    double x = sqrt(-2 * log(2 * tail)), step = 1;
    for (int count = 0; count < 50 && fabs(step) > 1e-9; count++) {
        double beyond = erfc(x / sqrt(2)) / 2;
        step = log(beyond / tail) * beyond / g03_normal_density(x);
        x += step;
    }
    return x;
}

double g03_normal_quantile(double below, double above) {
    double tail = fmax(fmin(below, above) / (below + above), 1e-300);
    return below < above ? -upper_quantile(tail) : upper_quantile(tail);
}
