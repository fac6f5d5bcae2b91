/* The incomplete gamma and beta functions, by their power series and continued fractions
 * (Abramowitz and Stegun 6.5.29, 6.5.31 and 26.5.8).
 *
 * The factor in front of each is written with Stirling's formula taken out. A difference of
 * log-gammas would lose eight digits at 1e7 degrees of freedom.
 */
#include "support/tails.h"

#include <math.h>

#include "support/matrix.h"

static const double TWO_PI = 6.283185307179586;

/* Near the mean the terms needed grow as the root of the degrees of freedom. This only ends a loop
 * on absurdly many.
 */
enum { MOST_TERMS = 10000000 };

/* From here Stirling's series is exact to rounding: its sixth term, 691 / 360360 a^11, is 1e-17. */
static const double STIRLING_FROM = 20;

/* Stands for a zero that Lentz's method would divide by. Its inverse is finite. */
static const double NOT_ZERO = 1e-300;

/* The two quotients and the product that make a term's factor each round once. */
static const double NO_CHANGE = 4 * ROUNDOFF;

/* F's fraction loses about df2 * ROUNDOFF, and its chi-square limit is out by order 1 / df2. Past
 * this ratio of df2 to df1 the limit is the better.
 */
static const double CHI_SQUARE_FROM = 1e10;

/* Nearly all the logarithms of doubles, and the halvings that narrow them to a roundoff. */
static const double WIDEST_LOG = 512;
enum { HALVINGS = 63 };

/* log Gamma(a) - log(sqrt(2 pi / a) (a / e)^a) */
static double stirling_error(double a) {
    if (a < STIRLING_FROM)
        return log(tgamma(a) * sqrt(a / TWO_PI)) + a - a * log(a);
    double r = 1 / (a * a);
    return (1. / 12 - r * (1. / 360 - r * (1. / 1260 - r * (1. / 1680 - r / 1188)))) / a;
}

/* a log(x / a) + a - x, by log1p where x is near a and the terms would cancel. */
static double log_power_ratio(double a, double x) {
    double excess = (x - a) / a;
    return fabs(excess) < 0.5 ? a * (log1p(excess) - excess) : a * log(x / a) + a - x;
}

/* b0 + a1 / (b1 + a2 / (b2 + ...)), summed forwards by Lentz's method. */
typedef struct {
    double value, c, d;
} fraction;

static double nonzero(double x) {
    return fabs(x) < NOT_ZERO ? NOT_ZERO : x;
}

static fraction begin_fraction(double b0) {
    return (fraction){nonzero(b0), nonzero(b0), 0};
}

/* True once a term changes nothing. */
static bool add_term(fraction *f, double a, double b) {
    f->d = 1 / nonzero(b + a * f->d);
    f->c = nonzero(b + a / f->c);
    f->value *= f->c * f->d;
    return fabs(f->c * f->d - 1) <= NO_CHANGE;
}

double g03_chi_square_tail(double x, double df) {
    if (!(df > 0) || isnan(x))
        return NAN;
    if (x <= 0 || isinf(x))
        return x <= 0;
    double a = df / 2, y = x / 2;
    double front = sqrt(a / TWO_PI) * exp(log_power_ratio(a, y) - stirling_error(a));
    if (y < a + 1) {
        double term = 1 / a, sum = term;
        for (int n = 1; n < MOST_TERMS && term > ROUNDOFF * sum; n++) {
            term *= y / (a + n);
            sum += term;
        }
        return 1 - front * sum;
    }
    fraction f = begin_fraction(y + 1 - a);
    for (int n = 1; n < MOST_TERMS; n++)
        if (add_term(&f, n * (a - n), y + 1 - a + 2 * n))
            break;
    return front / f.value;
}

/* I_x(a, b), given both x and y = 1 - x. Converges quickly for x < (a + 1) / (a + b + 2). */
static double incomplete_beta(double a, double b, double x, double y) {
    double n = a + b;
    double front =
        sqrt(a / n * b / TWO_PI) * exp(log_power_ratio(a, n * x) + log_power_ratio(b, n * y) +
                                       stirling_error(n) - stirling_error(a) - stirling_error(b));
    fraction f = begin_fraction(1);
    for (int m = 0; m < MOST_TERMS; m++) {
        double middle = a + 2 * m + 1;
        bool odd = add_term(&f, -(a + m) / (middle - 1) * (n + m) / middle * x, 1);
        bool even = add_term(&f, (m + 1) / middle * (b - m - 1) / (middle + 1) * x, 1);
        if (odd && even)
            break;
    }
    return front / (a * f.value);
}

double g03_f_tail(double f, double df1, double df2) {
    if (!(df1 > 0 && df2 > 0) || isnan(f))
        return NAN;
    double odds = df1 / df2 * f;
    if (f <= 0 || isinf(odds))
        return f <= 0;
    if (df2 > CHI_SQUARE_FROM * df1)
        return g03_chi_square_tail(df1 * f, df1);
    double a = df2 / 2, b = df1 / 2, x = 1 / (1 + odds), y = odds / (1 + odds);
    return x < (a + 1) / (a + b + 2) ? incomplete_beta(a, b, x, y)
                                     : 1 - incomplete_beta(b, a, y, x);
}

double g03_t_tails(double t, double df) {
    return g03_f_tail(t * t, 1, df);
}

/* By bisection on log f. Two calls make an interval, so its speed is of no account. */
double g03_f_critical_value(double tail, double df1, double df2) {
    if (!(df1 > 0 && df2 > 0 && tail > 0 && tail < 1))
        return NAN;
    double low = -WIDEST_LOG, high = WIDEST_LOG;
    for (int n = 0; n < HALVINGS; n++) {
        double middle = (low + high) / 2;
        if (g03_f_tail(exp(middle), df1, df2) > tail)
            low = middle;
        else
            high = middle;
    }
    return exp((low + high) / 2);
}
