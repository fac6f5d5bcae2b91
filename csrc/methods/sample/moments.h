/* Weighted means and cross-products of raw data, in one pass and O(p^2) memory. */
#ifndef G03_MOMENTS_H
#define G03_MOMENTS_H

#include "support/workspace.h"

typedef struct {
    matrix x;            /* a row per observation, with any strides */
    const isize *chosen; /* the p columns to read */
    isize p;
    matrix weights; /* a column, not negative; data is NULL for equal weights */
} g03_data;

/* All zeros is the state of no data. The origin keeps a large mean from costing accuracy, and the
 * unit keeps the squares of very large or small data in range.
 */
typedef struct {
    isize p;
    double weight;
    double *origin; /* one of the observations */
    double *mean;   /* measured from the origin */
    double *unit;   /* a power of two near the largest deviation; 0 for a constant column */
    matrix cross;   /* lower triangle: sums of products about the mean, in those units */
} g03_moments;

g03_moments g03_no_moments(g03_workspace *ws, isize p);

/* Rows of weight 0 are not read. On a value that is not finite, or too large to take differences
 * of, returns false with its row and its column of x in `where`; the moments are then spoilt.
 */
bool g03_add_data(g03_workspace *ws, g03_moments *moments, const g03_data *data, isize where[2]);
void g03_merge_moments(g03_workspace *ws, g03_moments *moments, const g03_moments *other);

double g03_standard_deviation(const g03_moments *moments, isize j, double divisor);

/* Turns `cross` into the correlation matrix, both triangles. Constant columns get zeros. */
void g03_moments_to_correlation(g03_workspace *ws, g03_moments *moments);

/* Fills columns of z with observations from row *next on, skipping those of weight 0, and returns
 * how many. Each is centred, then multiplied by `scale` and the root of its weight.
 */
isize g03_standardised_rows(g03_workspace *ws, const g03_data *data, const g03_moments *moments,
                            const double *scale, isize *next, matrix z);

#endif
