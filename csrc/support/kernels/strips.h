/* Passes over a matrix whose columns are padded to whole vectors, as part of variant.h. A pass
 * takes a strip of rows at a time from left to right, and keeps what it carries in registers.
 */

static ALWAYS_INLINE isize VARIANT(padded)(isize n) {
    return (n + LANES - 1) & -(isize)LANES;
}

/* Calls function(height, top, ...) for strips of about equal heights, of `tallest` vectors at most
 * and 6 in any case. Each call has a constant height, so that its loops are unrolled.
 */
#define FOR_STRIPS(rows, tallest, function, ...)                                                   \
    for (unsigned top = 0, left = (unsigned)((rows) + LANES - 1) / LANES; left > 0;) {             \
        unsigned tall = left > 2 * (tallest) ? (tallest)                                           \
                        : left > (tallest)   ? (left + 1) / 2                                      \
                                             : left;                                               \
        if (tall == 1)                                                                             \
            function(1, top, __VA_ARGS__);                                                         \
        else if (tall == 2)                                                                        \
            function(2, top, __VA_ARGS__);                                                         \
        else if (tall == 3 || (tallest) == 3)                                                      \
            function(3, top, __VA_ARGS__);                                                         \
        else if (tall == 4 || (tallest) == 4)                                                      \
            function(4, top, __VA_ARGS__);                                                         \
        else if (tall == 5)                                                                        \
            function(5, top, __VA_ARGS__);                                                         \
        else                                                                                       \
            function(6, top, __VA_ARGS__);                                                         \
        top += tall * LANES;                                                                       \
        left -= tall;                                                                              \
    }

#define FOR_VECTORS UNROLLED for (int i = 0; i < height; i++)
#define FOR_TILE UNROLLED for (int j = 0; j < 4; j++) FOR_VECTORS
#define TALLEST_TILE (3 * TILE_COLUMNS / 4) /* of four columns */

static ALWAYS_INLINE TARGET void VARIANT(recur_strip)(int height, isize top, const double *rows,
                                                      matrix from, matrix steps, matrix to) {
    vec carried[6], factor[6];
    FOR_VECTORS {
        carried[i] = (vec){0};
        factor[i] = carried[i] + 1;
        if (rows)
            factor[i] = VEC(rows + top + i * LANES);
    }
    for (isize j = 0; j < from.cols; j++) {
        const double *x = column(from, j) + top;
        double *y = column(to, j) + top, own = AT(steps, 0, j), last = AT(steps, 1, j);
        FOR_VECTORS {
            vec fresh = own * factor[i] * VEC(x + i * LANES);
            VEC(y + i * LANES) = carried[i] = last * carried[i] + fresh;
        }
    }
}

static TARGET void VARIANT(recur)(const double *rows, matrix from, matrix steps, matrix to) {
    FOR_STRIPS(from.rows, 6, VARIANT(recur_strip), rows, from, steps, to);
}

/* A shift to a lane, since each pivot must wait for the last. The compiler vectorises the inner
 * loop only if that is not unrolled.
 */
static TARGET void VARIANT(shifted_factors)(g03_tridiagonal t, isize count, const double *shifts,
                                            double tie, matrix steps) {
    for (isize top = 0; top < count; top += LANES) {
        double inverse[LANES] = {0}, root[LANES] = {0}, shift[LANES];
        memcpy(shift, shifts + top, sizeof shift);
        for (isize j = 0; j < t.n; j++) {
            double last[LANES], on = t.diagonal[j], beside = t.off[j - 1];
            ROLLED for (int i = 0; i < LANES; i++) {
                double pivot = on - shift[i] - beside * beside * inverse[i];
                double untied = fabs(1 - shift[i]), last_root = root[i];
                inverse[i] = 1 / (pivot > tie * fabs(shift[i]) ? pivot : untied);
                root[i] = sqrt(inverse[i]);
                last[i] = -beside * last_root * root[i];
            }
            memcpy(column(steps, 2 * j) + top, root, sizeof root);
            memcpy(column(steps, 2 * j + 1) + top, last, sizeof last);
        }
    }
}

static TARGET void VARIANT(lower_products)(matrix m, matrix q, matrix h) {
    for (isize j = 0; j < h.cols; j++)
        for (isize i = j & -(isize)LANES; i < h.rows; i += LANES) {
            vec element = VEC(column(m, j) + i);
            VEC(column(h, j) + i) = element * (2 * VEC(column(q, j) + i) - element);
        }
}

static ALWAYS_INLINE TARGET void VARIANT(form_strip)(int height, isize top, matrix z,
                                                     g03_tridiagonal t, double shift, double *out) {
    vec sum[6], before[6];
    FOR_VECTORS sum[i] = before[i] = (vec){0};
    for (isize j = 0; j < z.cols; j++) {
        double on = t.diagonal[j] - shift, beside = 2 * t.off[j - 1];
        FOR_VECTORS {
            vec x = VEC(column(z, j) + top + i * LANES);
            sum[i] += x * (on * x + beside * before[i]);
            before[i] = x;
        }
    }
    FOR_VECTORS VEC(out + top + i * LANES) = sum[i];
}

static TARGET void VARIANT(quadratic_forms)(matrix z, g03_tridiagonal t, double shift,
                                            double *out) {
    FOR_STRIPS(z.rows, 6, VARIANT(form_strip), z, t, shift, out);
}

/* The sums of `height` vectors by four columns of A B', from that corner, over `depth` columns. */
static ALWAYS_INLINE TARGET void VARIANT(outer_tile)(int height, isize top, isize first,
                                                     isize depth, const matrix *a, const matrix *b,
                                                     vec sum[4][6]) {
    FOR_TILE sum[j][i] = (vec){0};
    const double *x = a->data + top, *y = b->data + first;
    for (isize m = 0; m < depth; m++)
        FOR_TILE sum[j][i] += VEC(x + m * a->col_step + i * LANES) * y[m * b->col_step + j];
}

static ALWAYS_INLINE TARGET void VARIANT(outer_strip)(int height, isize below, isize first,
                                                      double alpha, const matrix *a,
                                                      const matrix *b, const matrix *mask,
                                                      double beta, const matrix *c) {
    vec sum[4][6];
    isize top = first - first % LANES + below, step = c->col_step;
    VARIANT(outer_tile)(height, top, first, a->cols, a, b, sum);
    if (mask->data)
        FOR_TILE sum[j][i] *= VEC(column(*mask, first + j) + top + i * LANES);
    double *out = column(*c, first) + top;
    if (beta == 0)
        FOR_TILE VEC(out + j * step + i * LANES) = alpha * sum[j][i];
    else
        FOR_TILE VEC(out + j * step + i * LANES) += alpha * sum[j][i];
}

static TARGET void VARIANT(outer_lower)(double alpha, matrix a, matrix b, matrix mask, double beta,
                                        matrix c) {
    for (isize first = 0; first < c.cols; first += 4)
        FOR_STRIPS(c.rows - (first - first % LANES), TALLEST_TILE, VARIANT(outer_strip), first,
                   alpha, &a, &b, &mask, beta, &c);
}

static ALWAYS_INLINE TARGET void VARIANT(gram_strip)(int height, isize top, const matrix *a,
                                                     const matrix *c) {
    isize step = c->col_step;
    for (isize first = 0; first < c->cols; first += 4) {
        vec sum[4][6];
        isize depth = min_size(min_size(first + 4, top + height * LANES), a->cols);
        VARIANT(outer_tile)(height, top, first, depth, a, a, sum);
        double *out = column(*c, first) + top;
        FOR_TILE VEC(out + j * step + i * LANES) = sum[j][i];
    }
}

static TARGET void VARIANT(triangular_gram)(matrix lower, matrix c) {
    FOR_STRIPS(c.rows, TALLEST_TILE, VARIANT(gram_strip), &lower, &c);
}
