/* The probabilities that two normal variables give to the cells between their thresholds, followed
 * as z = atanh(correlation) changes.
 */
#ifndef G03_BIVARIATE_NORMAL_H
#define G03_BIVARIATE_NORMAL_H

#include <math.h>

#include "methods/ordinal/contingency.h"

/* Level n lies between thresholds n and n + 1. The first and the last are infinite, and not held.
 */
typedef struct {
    int levels;
    double threshold[G03_MOST_LEVELS + 1];
    double share[G03_MOST_LEVELS]; /* each level's probability */
} g03_margin;

static inline double edge(const g03_margin *margin, int n) {
    return n == 0 ? -INFINITY : n == margin->levels ? INFINITY : margin->threshold[n];
}

/* Below this a probability is close to underflow, and its derivatives may have got there. */
#define G03_IMPOSSIBLE 1e-290

typedef double g03_cells[G03_MOST_LEVELS][G03_MOST_LEVELS];

typedef struct {
    const g03_margin *first, *second;
    double z;
    g03_cells probability, slope, curvature; /* with its first and second derivatives in z */
} g03_bivariate_normal;

/* At z = 0. */
void g03_begin_bivariate_normal(g03_bivariate_normal *b, const g03_margin *first,
                                const g03_margin *second);

void g03_move_bivariate_normal(g03_bivariate_normal *b, double z);

/* One cell's probability, to full relative accuracy however small it is. */
double g03_cell_probability(const g03_bivariate_normal *b, int i, int j);

/* The same at a correlation of `sign`, 1 or -1. */
double g03_limiting_cell_probability(const g03_bivariate_normal *b, int i, int j, double sign);

#endif
