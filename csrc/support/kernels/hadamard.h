/* Elementwise products of Gram matrices, as part of variant.h. G(w) is Z diag(w) Z'. */

#define TILE_VECTORS (LANES < G03_WIDEST_VECTOR ? 2 : 1)
#define FOR_TILE                                                                                   \
    UNROLLED for (int j = 0; j < TILE_COLUMNS; j++) UNROLLED for (int i = 0; i < TILE_VECTORS; i++)

static TARGET void VARIANT(gram_diagonal)(matrix z, const double *weights, double *diagonal) {
    for (isize i = 0; i < z.rows; i += LANES) {
        vec sum = {0};
        for (isize m = 0; m < z.cols; m++)
            sum += weights[m] * VEC(column(z, m) + i) * VEC(column(z, m) + i);
        VEC(diagonal + i) = sum;
    }
}

static ALWAYS_INLINE TARGET void VARIANT(gram_tile)(matrix z, const double *weights, isize top,
                                                    isize left, vec g[][TILE_VECTORS]) {
    FOR_TILE g[j][i] = (vec){0};
    for (isize m = 0; m < z.cols; m++) {
        const double *x = column(z, m);
        FOR_TILE g[j][i] += (weights[m] * VEC(x + top + i * LANES)) * x[left + j];
    }
}

/* A tile at a time, so that no G is ever stored. */
static TARGET void VARIANT(gram_products)(matrix z, matrix weights, matrix u, matrix h) {
    for (isize left = 0; left < h.cols; left += TILE_COLUMNS)
        for (isize top = left - left % (TILE_VECTORS * LANES); top < h.rows;
             top += TILE_VECTORS * LANES) {
            vec sum[TILE_COLUMNS][TILE_VECTORS], g[TILE_COLUMNS][TILE_VECTORS];
            VARIANT(gram_tile)(z, column(weights, 0), top, left, sum);
            VARIANT(gram_tile)(z, column(weights, 1), top, left, g);
            FOR_TILE sum[j][i] *= g[j][i];
            for (isize n = 0; n < u.cols; n++) {
                const double *x = column(u, n);
                VARIANT(gram_tile)(z, column(weights, n + 2), top, left, g);
                FOR_TILE sum[j][i] += g[j][i] * VEC(x + top + i * LANES) * x[left + j];
            }
            FOR_TILE VEC(column(h, left + j) + top + i * LANES) = sum[j][i];
        }
}

#undef TILE_VECTORS
#undef FOR_TILE
