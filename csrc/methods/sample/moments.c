/* Each block of rows is centred on its own mean, and merged with the rest by the formula of Chan,
 * Golub and LeVeque. The merge's rank-one term rides along as one more row of the block.
 */
#include "methods/sample/moments.h"

#include <math.h>

#include "support/compiler.h"
#include "support/linalg.h"

/* A block of few variables must stay in cache. With many, dsyrk needs a long one. */
enum { FEW_VARIABLES = 200, SHORT_BLOCK = 199, LONG_BLOCK = 511, CACHE_LINE = 8 };

/* Sums of a few deviations below this size cannot overflow. */
static const double TOO_LARGE = 1e307;

/* A unit is no smaller than this, so that its reciprocal is finite. */
static const double LEAST_UNIT = 1e-300;

typedef struct {
    isize count;
    isize *row;
    double *weight, total;
} batch;

static batch new_batch(g03_workspace *ws, isize capacity) {
    return (batch){.row = g03_zeroed(ws, capacity, sizeof(isize)),
                   .weight = g03_vector(ws, capacity)};
}

static void next_batch(const g03_data *data, isize *next, isize capacity, batch *b) {
    b->count = 0;
    b->total = 0;
    for (; *next < data->x.rows && b->count < capacity; ++*next) {
        double weight = data->weights.data ? AT(data->weights, *next, 0) : 1;
        if (weight > 0) {
            b->row[b->count] = *next;
            b->weight[b->count++] = weight;
            b->total += weight;
        }
    }
}

/* Column i of z becomes the batch's observation i, less the origin. */
static void gather(const g03_data *data, const batch *b, const double *origin, matrix z) {
    matrix x = data->x;
    isize p = data->p;
    if (x.col_step == 1 && x.cols == p) {
        for (isize i = 0; i < b->count; i++)
            for (isize j = 0; j < p; j++)
                column(z, i)[j] = x.data[b->row[i] * x.row_step + j] - origin[j];
        return;
    }
    /* A few columns at a time, so that both sides of the transposition use whole cache lines. */
    for (isize left = 0; left < p; left += CACHE_LINE) {
        isize width = min_size(CACHE_LINE, p - left);
        const double *source[CACHE_LINE];
        for (isize j = 0; j < width; j++)
            source[j] = &AT(x, 0, data->chosen[left + j]);
        for (isize i = 0; i < b->count; i++) {
            isize offset = b->row[i] * x.row_step;
            double *out = column(z, i) + left;
            /* The next columns are too far off in memory for the processor to foresee. */
            isize ahead = left + CACHE_LINE + i % CACHE_LINE;
            if (ahead < p)
                PREFETCH(&AT(x, b->row[i], data->chosen[ahead]));
            for (isize j = 0; j < width; j++)
                out[j] = source[j][offset] - origin[left + j];
        }
    }
}

/* The heaviest row is the least likely to lie far from the mean. */
static void choose_origin(g03_moments *moments, const g03_data *data, const batch *b) {
    isize heaviest = 0;
    for (isize i = 1; i < b->count; i++)
        if (b->weight[i] > b->weight[heaviest])
            heaviest = i;
    for (isize j = 0; j < data->p; j++)
        moments->origin[j] = AT(data->x, b->row[heaviest], data->chosen[j]);
}

static void summarise(g03_workspace *ws, const batch *b, matrix z, double *mean, double *reach) {
    g03_mark mark = ws->top;
    matrix shares = g03_clone(ws, as_column(b->weight, b->count));
    z = columns(z, 0, b->count);
    g03_divide(shares, b->total);
    g03_kernels->multiply(1, z, shares, 0, as_column(mean, z.rows));
    g03_fill(as_column(reach, z.rows), 0);
    g03_kernels->widen(z, reach);
    g03_release(ws, mark);
}

static void centre_and_scale(const batch *b, const double *mean, const double *scale, matrix z) {
    for (isize i = 0; i < b->count; i++)
        g03_kernels->standardise(z.rows, mean, scale, sqrt(b->weight[i]), column(z, i));
}

/* The first value that is not finite, or else the largest. */
static isize worst_row(const g03_data *data, const batch *b, isize col) {
    isize worst = b->row[0];
    for (isize i = 1; i < b->count && isfinite(AT(data->x, worst, col)); i++)
        if (!(fabs(AT(data->x, b->row[i], col)) <= fabs(AT(data->x, worst, col))))
            worst = b->row[i];
    return worst;
}

/* Enlarges variable j's unit to cover deviations of size `reach`. Returns its reciprocal. */
static double cover(g03_moments *moments, isize j, double reach) {
    double old = moments->unit[j];
    if (reach > old) {
        int exponent;
        frexp(larger(reach, LEAST_UNIT), &exponent);
        moments->unit[j] = ldexp(1, exponent);
        double ratio = old / moments->unit[j];
        for (isize i = 0; i <= j && old > 0; i++)
            AT(moments->cross, j, i) *= ratio;
        for (isize i = j; i < moments->p && old > 0; i++)
            AT(moments->cross, i, j) *= ratio;
    }
    return moments->unit[j] > 0 ? 1 / moments->unit[j] : 0;
}

/* Takes in a group's weight and mean. The cross-products then lack only `between` times itself. */
static void pool_means(g03_moments *moments, double weight, const double *mean, const double *scale,
                       double *between) {
    double share = weight / (moments->weight + weight), root = sqrt(moments->weight * share);
    for (isize j = 0; j < moments->p; j++) {
        double difference = mean[j] - moments->mean[j];
        between[j] = difference * scale[j] * root;
        moments->mean[j] += share * difference;
    }
    moments->weight += weight;
}

g03_moments g03_no_moments(g03_workspace *ws, isize p) {
    return (g03_moments){.p = p,
                         .origin = g03_vector(ws, p),
                         .mean = g03_vector(ws, p),
                         .unit = g03_vector(ws, p),
                         .cross = column_major(g03_vector(ws, p * p), p, p)};
}

bool g03_add_data(g03_workspace *ws, g03_moments *moments, const g03_data *data, isize where[2]) {
    g03_mark mark = ws->top;
    isize p = data->p, next = 0;
    isize capacity = min_size(p <= FEW_VARIABLES ? SHORT_BLOCK : LONG_BLOCK, data->x.rows);
    batch b = new_batch(ws, capacity);
    matrix z = g03_matrix(ws, (p + CACHE_LINE - 1) / CACHE_LINE * CACHE_LINE, capacity + 1);
    z.rows = p; /* each column starts a cache line */
    double *mean = g03_vector(ws, p), *reach = g03_vector(ws, p), *scale = g03_vector(ws, p);

    while (next_batch(data, &next, capacity, &b), b.count > 0) {
        if (moments->weight == 0)
            choose_origin(moments, data, &b);
        gather(data, &b, moments->origin, z);
        summarise(ws, &b, z, mean, reach);
        for (isize j = 0; j < p; j++) {
            if (!(fabs(mean[j]) < TOO_LARGE && reach[j] < TOO_LARGE)) {
                where[1] = data->chosen[j];
                where[0] = worst_row(data, &b, where[1]);
                g03_release(ws, mark);
                return false;
            }
            scale[j] = cover(moments, j, reach[j]);
        }
        centre_and_scale(&b, mean, scale, z);
        pool_means(moments, b.total, mean, scale, column(z, b.count));
        g03_gram(ws, columns(z, 0, b.count + 1), 1, moments->cross);
        g03_poll(ws);
    }
    g03_release(ws, mark);
    return true;
}

void g03_merge_moments(g03_workspace *ws, g03_moments *moments, const g03_moments *other) {
    if (other->weight == 0)
        return;
    g03_mark mark = ws->top;
    isize p = moments->p;
    double *mean = g03_vector(ws, p), *scale = g03_vector(ws, p);
    double *ratio = g03_vector(ws, p), *between = g03_vector(ws, p);
    if (moments->weight == 0)
        copy_vector(p, other->origin, moments->origin);
    for (isize j = 0; j < p; j++) {
        double offset = other->origin[j] - moments->origin[j];
        mean[j] = offset + other->mean[j];
        scale[j] = cover(moments, j, larger(other->unit[j], fabs(offset)));
        ratio[j] = other->unit[j] * scale[j];
    }
    pool_means(moments, other->weight, mean, scale, between);
    for (isize j = 0; j < p; j++)
        for (isize i = j; i < p; i++)
            AT(moments->cross, i, j) +=
                AT(other->cross, i, j) * ratio[i] * ratio[j] + between[i] * between[j];
    g03_release(ws, mark);
}

double g03_standard_deviation(const g03_moments *moments, isize j, double divisor) {
    return moments->unit[j] * sqrt(AT(moments->cross, j, j) / divisor);
}

void g03_moments_to_correlation(g03_workspace *ws, g03_moments *moments) {
    g03_mark mark = ws->top;
    matrix s = moments->cross;
    double *scale = g03_vector(ws, s.cols);
    for (isize j = 0; j < s.cols; j++)
        scale[j] = AT(s, j, j) > 0 ? 1 / sqrt(AT(s, j, j)) : 0;
    for (isize j = 0; j < s.cols; j++) {
        AT(s, j, j) = scale[j] > 0;
        for (isize i = j + 1; i < s.rows; i++)
            AT(s, i, j) = larger(-1, smaller(1, AT(s, i, j) * scale[i] * scale[j]));
    }
    g03_mirror_lower(s);
    g03_release(ws, mark);
}

isize g03_standardised_rows(g03_workspace *ws, const g03_data *data, const g03_moments *moments,
                            const double *scale, isize *next, matrix z) {
    g03_mark mark = ws->top;
    batch b = new_batch(ws, z.cols);
    next_batch(data, next, z.cols, &b);
    gather(data, &b, moments->origin, z);
    centre_and_scale(&b, moments->mean, scale, z);
    g03_release(ws, mark);
    return b.count;
}
