/* Elementwise operations, as part of variant.h. */

/* out[i] = `vector`, or `scalar` where n is below one vector. The last vector may overlap the one
 * before, so it is computed first and stored last: `out` may be one of the inputs.
 */
#define ELEMENTWISE(n, out, scalar, vector)                                                        \
    do {                                                                                           \
        isize i = 0;                                                                               \
        if ((n) < LANES) {                                                                         \
            for (; i < (n); i++)                                                                   \
                (out)[i] = (scalar);                                                               \
            break;                                                                                 \
        }                                                                                          \
        i = (n) - LANES;                                                                           \
        vec last = (vector);                                                                       \
        for (i = 0; i + LANES < (n); i += LANES)                                                   \
            VEC((out) + i) = (vector);                                                             \
        VEC((out) + (n) - LANES) = last;                                                           \
    } while (0)

static inline TARGET void VARIANT(axpy)(isize n, double alpha, const double *x, double *y) {
    ELEMENTWISE(n, y, y[i] + alpha * x[i], VEC(y + i) + alpha * VEC(x + i));
}

static inline TARGET void VARIANT(scale)(isize n, double factor, const double *x, double *y) {
    ELEMENTWISE(n, y, factor * x[i], factor * VEC(x + i));
}

static TARGET void VARIANT(scale_rows)(const double *factors, matrix from, matrix to) {
    for (isize j = 0; j < from.cols; j++) {
        const double *x = column(from, j);
        double *y = column(to, j);
        ELEMENTWISE(from.rows, y, factors[i] * x[i], VEC(factors + i) * VEC(x + i));
    }
}

static TARGET void VARIANT(scale_columns)(const double *factors, matrix from, matrix to) {
    for (isize j = 0; j < from.cols; j++)
        VARIANT(scale)(from.rows, factors[j], column(from, j), column(to, j));
}

static TARGET void VARIANT(add_product)(isize n, double alpha, const double *x, const double *y,
                                        double *sum) {
    ELEMENTWISE(n, sum, sum[i] + alpha * x[i] * y[i],
                VEC(sum + i) + alpha * VEC(x + i) * VEC(y + i));
}

static TARGET void VARIANT(standardise)(isize n, const double *centre, const double *scale,
                                        double factor, double *x) {
    ELEMENTWISE(n, x, (x[i] - centre[i]) * scale[i] * factor,
                (VEC(x + i) - VEC(centre + i)) * VEC(scale + i) * factor);
}

/* A plain loop, which the compiler vectorises for this target: its vectors have no maximum. */
static TARGET void VARIANT(widen)(matrix a, double *restrict reach) {
    for (isize j = 0; j < a.cols; j++)
        for (isize i = 0; i < a.rows; i++)
            reach[i] = larger(reach[i], fabs(column(a, j)[i]));
}

/* Likewise. The compiler needs each array as an argument to know that they do not overlap. */
static ALWAYS_INLINE TARGET void
VARIANT(summarise_fields)(isize n, const double *restrict x, const double *restrict origin,
                          double *restrict count, double *restrict sum, double *restrict squares,
                          double *restrict low, double *restrict high) {
    for (isize i = 0; i < n; i++) {
        double offset = x[i] - origin[i], present = x[i] == x[i] ? 1 : 0;
        offset = x[i] == x[i] ? offset : 0;
        count[i] += present;
        sum[i] += offset;
        squares[i] += offset * offset;
        low[i] = smaller(x[i], low[i]);
        high[i] = larger(x[i], high[i]);
    }
}

static TARGET void VARIANT(summarise)(isize n, const double *x, matrix state) {
    VARIANT(summarise_fields)(n, x, column(state, G03_ORIGIN), column(state, G03_COUNT),
                              column(state, G03_SUM), column(state, G03_SQUARES),
                              column(state, G03_LOW), column(state, G03_HIGH));
}

#undef ELEMENTWISE
