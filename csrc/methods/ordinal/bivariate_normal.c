/* The derivative of the distribution function in the correlation is the density (Plackett, 1954).
 * In z that is, at the corner (h, k),
 *
 *     exp(-(h - k)^2 (1 + e^2z) / 8 - (h + k)^2 (1 + e^-2z) / 8) / (2 pi cosh z),
 *
 * which is as smooth near a correlation of 1 as anywhere. So one rule of quadrature serves for all.
 */
#include "methods/ordinal/bivariate_normal.h"

#include <math.h>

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

/* Below this, a probability that was found as a difference has too few digits. */
static const double TINY = 1e-7;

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

static void differentiate(g03_rectangles *r) {
    corners slope = {{0}}, bend = {{0}};
    point at = point_at(r->z);
    double correlation = tanh(r->z);
    for (int i = 1; i < r->first->levels; i++)
        for (int j = 1; j < r->second->levels; j++) {
            double h = r->first->threshold[i], k = r->second->threshold[j];
            double pull = square(h + k) * at.along - square(h - k) * at.across;
            slope[i][j] = density(at, h, k);
            bend[i][j] = slope[i][j] * (2 * pull - correlation);
        }
    for (int i = 0; i < r->first->levels; i++)
        for (int j = 0; j < r->second->levels; j++) {
            r->slope[i][j] = over_cell(slope, i, j);
            r->bend[i][j] = over_cell(bend, i, j);
        }
}

void g03_begin_rectangles(g03_rectangles *r, const g03_cuts *first, const g03_cuts *second) {
    r->first = first;
    r->second = second;
    r->z = 0;
    for (int i = 0; i < first->levels; i++)
        for (int j = 0; j < second->levels; j++)
            r->probability[i][j] = first->share[i] * second->share[j];
    differentiate(r);
}

void g03_move_rectangles(g03_rectangles *r, double z) {
    corners gain = {{0}};
    const rule *q = fabs(z - r->z) < SHORT.longest ? &SHORT : &LONG;
    int panels = 1 + (int)(fabs(z - r->z) / q->longest);
    double length = (z - r->z) / panels;
    for (int n = 0; n < panels * q->nodes; n++) {
        point at = point_at(r->z + length * (n / q->nodes + q->node[n % q->nodes]));
        at.height *= length * q->weight[n % q->nodes];
        for (int i = 1; i < r->first->levels; i++)
            for (int j = 1; j < r->second->levels; j++)
                gain[i][j] += density(at, r->first->threshold[i], r->second->threshold[j]);
    }
    for (int i = 0; i < r->first->levels; i++)
        for (int j = 0; j < r->second->levels; j++)
            r->probability[i][j] += over_cell(gain, i, j);
    r->z = z;
    differentiate(r);
}

static double edge(const g03_cuts *cuts, int n) {
    return n == 0 ? -INFINITY : n == cuts->levels ? INFINITY : cuts->threshold[n];
}

/* The part of the line x = sign y that is in the cell. If it misses, low - high is by how much. */
typedef struct {
    double low, high;
} stretch;

static stretch crossing(const g03_rectangles *r, int i, int j, double sign) {
    double one_end = sign * edge(r->second, j), other_end = sign * edge(r->second, j + 1);
    return (stretch){larger(edge(r->first, i), smaller(one_end, other_end)),
                     smaller(edge(r->first, i + 1), larger(one_end, other_end))};
}

double g03_limiting_rectangle(const g03_rectangles *r, int i, int j, double sign) {
    stretch s = crossing(r, i, j, sign);
    return larger(erfc(s.low / sqrt(2)) - erfc(s.high / sqrt(2)), 0) / 2;
}

static double cell_slope(const g03_rectangles *r, int i, int j, double z) {
    point at = point_at(z);
    double sum = 0;
    for (int down = 0; down < 2; down++)
        for (int right = 0; right < 2; right++) {
            double h = edge(r->first, i + down), k = edge(r->second, j + right);
            if (isfinite(h) && isfinite(k))
                sum += (down == right ? 1 : -1) * density(at, h, k);
        }
    return sum;
}

/* A cell off the line empties as the correlation goes to its limit, and holds what it will lose. */
double g03_rectangle(const g03_rectangles *r, int i, int j) {
    if (r->probability[i][j] > TINY)
        return r->probability[i][j];
    double sign = copysign(1, r->z), z = r->z, sum = 0, lost = 1;
    stretch s = crossing(r, i, j, sign);
    if (s.low < s.high)
        return r->probability[i][j];
    for (int panel = 0; panel < 200 && fabs(lost) > 1e-14 * sum; panel++) {
        double decay = square(s.low - s.high) * exp(2 * fabs(z)) / 4;
        double length = sign * smaller(LONG.longest, 2 / decay);
        lost = 0;
        for (int n = 0; n < LONG.nodes; n++)
            lost -= length * LONG.weight[n] * cell_slope(r, i, j, z + length * LONG.node[n]);
        sum += lost;
        z += length;
    }
    return sum;
}
