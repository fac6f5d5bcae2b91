/* The derivative of the distribution function in the correlation is the density (Plackett, 1954).
 * In z that is, at the corner (h, k),
 *
 *     exp(-(h - k)^2 (1 + e^2z) / 8 - (h + k)^2 (1 + e^-2z) / 8) / (2 pi cosh z),
 *
 * which is as smooth near a correlation of 1 as anywhere. So one rule of quadrature serves for all.
 */
#include "methods/ordinal/bivariate_normal.h"

#include <math.h>

#include "support/normal.h"

/* Gauss and Legendre's rules on [0, 1]. On a panel up to the longest, the error is near 1e-13. */
typedef struct {
    double longest;
    int nodes;
    double node[6], weight[6];
} rule;

static const rule SHORT = {0.01, 2, {0.21132486540518712, 0.78867513459481288}, {0.5, 0.5}};
static const rule LONG = {0.3,
                          6,
                          {0.033765242898423986, 0.16939530676686774, 0.38069040695840155,
                           0.61930959304159845, 0.83060469323313226, 0.96623475710157601},
                          {0.085662246189585173, 0.18038078652406930, 0.23395696728634552,
                           0.23395696728634552, 0.18038078652406930, 0.085662246189585173}};

static const double TWO_PI = 6.2831853071795864769;

/* A probability that was found as a difference has the quadrature's absolute error. Below this,
 * that leaves fewer than six digits.
 */
static const double TINY = 1e-7;

/* The integral of a tail ends at a panel that adds less than the quadrature's own error. The count
 * is only a guard.
 */
static const double NEGLIGIBLE_PANEL = 1e-14;
enum { MOST_PANELS = 200 };

typedef double corners[G03_MOST_LEVELS + 1][G03_MOST_LEVELS + 1];

/* What every corner needs of z. */
typedef struct {
    double across, along; /* e^2z / 8 and e^-2z / 8 */
    double height;
} point;

static point point_at(double z) {
    double e = exp(z);
    return (point){e * e / 8, 1 / (8 * e * e), 2 / (TWO_PI * (e + 1 / e))};
}

static double density(point at, double h, double k) {
    return at.height *
           exp(-square(h - k) * (0.125 + at.across) - square(h + k) * (0.125 + at.along));
}

static double over_cell(corners at, int i, int j) {
    return at[i + 1][j + 1] - at[i][j + 1] - at[i + 1][j] + at[i][j];
}

static void differentiate(g03_bivariate_normal *b) {
    corners slope = {{0}}, curvature = {{0}};
    point at = point_at(b->z);
    double correlation = tanh(b->z);
    for (int i = 1; i < b->first->levels; i++)
        for (int j = 1; j < b->second->levels; j++) {
            double h = b->first->threshold[i], k = b->second->threshold[j];
            double half_rate = square(h + k) * at.along - square(h - k) * at.across;
            slope[i][j] = density(at, h, k);
            curvature[i][j] = slope[i][j] * (2 * half_rate - correlation);
        }
    for (int i = 0; i < b->first->levels; i++)
        for (int j = 0; j < b->second->levels; j++) {
            b->slope[i][j] = over_cell(slope, i, j);
            b->curvature[i][j] = over_cell(curvature, i, j);
        }
}

void g03_begin_bivariate_normal(g03_bivariate_normal *b, const g03_margin *first,
                                const g03_margin *second) {
    b->first = first;
    b->second = second;
    b->z = 0;
    for (int i = 0; i < first->levels; i++)
        for (int j = 0; j < second->levels; j++)
            b->probability[i][j] = first->share[i] * second->share[j];
    differentiate(b);
}

void g03_move_bivariate_normal(g03_bivariate_normal *b, double z) {
    corners gain = {{0}};
    const rule *q = fabs(z - b->z) < SHORT.longest ? &SHORT : &LONG;
    int panels = 1 + (int)(fabs(z - b->z) / q->longest);
    double length = (z - b->z) / panels;
    for (int n = 0; n < panels * q->nodes; n++) {
        point at = point_at(b->z + length * (n / q->nodes + q->node[n % q->nodes]));
        at.height *= length * q->weight[n % q->nodes];
        for (int i = 1; i < b->first->levels; i++)
            for (int j = 1; j < b->second->levels; j++)
                gain[i][j] += density(at, b->first->threshold[i], b->second->threshold[j]);
    }
    for (int i = 0; i < b->first->levels; i++)
        for (int j = 0; j < b->second->levels; j++)
            b->probability[i][j] += over_cell(gain, i, j);
    b->z = z;
    differentiate(b);
}

/* The part of the line x = sign y that is in the cell. If it misses, low - high is by how much. */
typedef struct {
    double low, high;
} interval;

static interval crossing(const g03_bivariate_normal *b, int i, int j, double sign) {
    double one_end = sign * edge(b->second, j), other_end = sign * edge(b->second, j + 1);
    return (interval){larger(edge(b->first, i), smaller(one_end, other_end)),
                      smaller(edge(b->first, i + 1), larger(one_end, other_end))};
}

double g03_limiting_cell_probability(const g03_bivariate_normal *b, int i, int j, double sign) {
    interval s = crossing(b, i, j, sign);
    return s.low < s.high ? g03_normal_between(s.low, s.high) : 0;
}

static double cell_slope(const g03_bivariate_normal *b, int i, int j, double z) {
    point at = point_at(z);
    double sum = 0;
    for (int down = 0; down < 2; down++)
        for (int right = 0; right < 2; right++) {
            double h = edge(b->first, i + down), k = edge(b->second, j + right);
            if (isfinite(h) && isfinite(k))
                sum += (down == right ? 1 : -1) * density(at, h, k);
        }
    return sum;
}

/* A cell off the line empties as the correlation goes to its limit, and holds what it will lose. */
double g03_cell_probability(const g03_bivariate_normal *b, int i, int j) {
    if (b->probability[i][j] > TINY)
        return b->probability[i][j];
    double sign = copysign(1, b->z), z = b->z, sum = 0, lost = 1;
    interval s = crossing(b, i, j, sign);
    if (s.low < s.high)
        return b->probability[i][j];
    for (int panel = 0; panel < MOST_PANELS && fabs(lost) > NEGLIGIBLE_PANEL * sum; panel++) {
        /* The slope falls at this rate in z, and a panel spans at most a factor of e^2. */
        double decay = square(s.low - s.high) * exp(2 * fabs(z)) / 4;
        double length = sign * smaller(LONG.longest, 2 / decay);
        lost = 0;
        for (int n = 0; n < LONG.nodes; n++)
            lost -= length * LONG.weight[n] * cell_slope(b, i, j, z + length * LONG.node[n]);
        sum += lost;
        z += length;
    }
    return sum;
}
