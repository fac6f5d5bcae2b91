/* Products and the Cholesky factor, as part of variant.h. */

static ALWAYS_INLINE TARGET double VARIANT(total)(vec x) {
    double lane[LANES];
    memcpy(lane, &x, sizeof lane);
    UNROLLED for (int half = LANES / 2; half > 0; half /= 2) {
        UNROLLED for (int i = 0; i < half; i++) {
            lane[i] += lane[i + half];
        }
    }
    return lane[0];
}

static TARGET double VARIANT(dot)(isize n, const double *x, const double *y) {
    vec even = {0}, odd = {0};
    isize i = 0;
    for (; i + 2 * LANES <= n; i += 2 * LANES) {
        even += VEC(x + i) * VEC(y + i);
        odd += VEC(x + i + LANES) * VEC(y + i + LANES);
    }
    if (i + LANES <= n) {
        even += VEC(x + i) * VEC(y + i);
        i += LANES;
    }
    double sum = VARIANT(total)(even + odd);
    for (; i < n; i++)
        sum += x[i] * y[i];
    return sum;
}

/* Ones for the lanes of the last vector of n elements that the vector before does not have too. */
static ALWAYS_INLINE const double *VARIANT(unshared)(isize n) {
    static const double RAMP[2 * G03_WIDEST_VECTOR] = {
        [G03_WIDEST_VECTOR] = 1, 1, 1, 1, 1, 1, 1, 1};
    return RAMP + G03_WIDEST_VECTOR - LANES + (n - 1) % LANES + 1;
}

static TARGET void VARIANT(project)(matrix a, const double *x, double *y) {
    isize n = a.rows, whole = (n - 1) / LANES * LANES;
    if (n < LANES || a.cols < 4) {
        for (isize j = 0; j < a.cols; j++)
            y[j] = VARIANT(dot)(n, column(a, j), x);
        return;
    }
    vec tail = VEC(x + n - LANES) * VEC(VARIANT(unshared)(n));
    for (isize next = 0; next < a.cols; next += 4) {
        isize first = min_size(next, a.cols - 4);
        vec sum[4];
        UNROLLED for (int j = 0; j < 4; j++) {
            sum[j] = VEC(column(a, first + j) + n - LANES) * tail;
        }
        for (isize i = 0; i < whole; i += LANES) {
            UNROLLED for (int j = 0; j < 4; j++) {
                sum[j] += VEC(column(a, first + j) + i) * VEC(x + i);
            }
        }
        UNROLLED for (int j = 0; j < 4; j++) {
            y[first + j] = VARIANT(total)(sum[j]);
        }
    }
}

/* Tiles overlap at the edges, where they write the same values again. */
static TARGET void VARIANT(cross)(matrix a, matrix b, matrix c) {
    enum { TALL = 3 * TILE_COLUMNS / 4, WIDE = 4 };
    isize n = a.rows, whole = (n - 1) / LANES * LANES;
    if (n < LANES || a.cols < TALL || b.cols < WIDE) {
        for (isize j = 0; j < b.cols; j++)
            VARIANT(project)(a, column(b, j), column(c, j));
        return;
    }
    for (isize row = 0; row < a.cols; row += TALL)
        for (isize col = 0; col < b.cols; col += WIDE) {
            isize top = min_size(row, a.cols - TALL), left = min_size(col, b.cols - WIDE);
            const double *x = column(a, top), *y = column(b, left);
            vec sum[TALL][WIDE];
            UNROLLED for (int j = 0; j < WIDE; j++) {
                vec tail = VEC(y + j * b.col_step + n - LANES) * VEC(VARIANT(unshared)(n));
                UNROLLED for (int i = 0; i < TALL; i++) {
                    sum[i][j] = VEC(x + i * a.col_step + n - LANES) * tail;
                }
            }
            for (isize inner = 0; inner < whole; inner += LANES) {
                UNROLLED for (int i = 0; i < TALL; i++) {
                    UNROLLED for (int j = 0; j < WIDE; j++) {
                        sum[i][j] +=
                            VEC(x + i * a.col_step + inner) * VEC(y + j * b.col_step + inner);
                    }
                }
            }
            UNROLLED for (int j = 0; j < WIDE; j++) {
                UNROLLED for (int i = 0; i < TALL; i++) {
                    column(c, left + j)[top + i] = VARIANT(total)(sum[i][j]);
                }
            }
        }
}

/* `height` vectors by `width` columns of C = alpha A B + beta C, summed in registers. */
static ALWAYS_INLINE TARGET void VARIANT(tile)(int height, int width, const isize *row, isize col,
                                               double alpha, const matrix *a, const matrix *b,
                                               double beta, const matrix *c) {
    vec sum[3][TILE_COLUMNS];
    UNROLLED for (int j = 0; j < width; j++) {
        UNROLLED for (int i = 0; i < height; i++) {
            sum[i][j] = (vec){0};
        }
    }
    for (isize inner = 0; inner < a->cols; inner++) {
        UNROLLED for (int j = 0; j < width; j++) {
            UNROLLED for (int i = 0; i < height; i++) {
                sum[i][j] += VEC(column(*a, inner) + row[i]) * AT(*b, inner, col + j);
            }
        }
    }
    UNROLLED for (int j = 0; j < width; j++) {
        double *out = column(*c, col + j);
        /* Vectors may overlap, so a column is read whole before any of it is written. */
        UNROLLED for (int i = 0; i < height; i++) {
            sum[i][j] =
                beta == 0 ? alpha * sum[i][j] : alpha * sum[i][j] + beta * VEC(out + row[i]);
        }
        UNROLLED for (int i = 0; i < height; i++) {
            VEC(out + row[i]) = sum[i][j];
        }
    }
}

static ALWAYS_INLINE TARGET void VARIANT(strip)(int height, isize top, double alpha, matrix a,
                                                matrix b, double beta, matrix c) {
    isize row[3], col = 0;
    UNROLLED for (int i = 0; i < height; i++) {
        row[i] = min_size(top + i * LANES, c.rows - LANES);
    }
    for (; col + TILE_COLUMNS <= c.cols; col += TILE_COLUMNS)
        VARIANT(tile)(height, TILE_COLUMNS, row, col, alpha, &a, &b, beta, &c);
    for (; TILE_COLUMNS > 4 && col + 4 <= c.cols; col += 4)
        VARIANT(tile)(height, 4, row, col, alpha, &a, &b, beta, &c);
    for (; col + 2 <= c.cols; col += 2)
        VARIANT(tile)(height, 2, row, col, alpha, &a, &b, beta, &c);
    if (col < c.cols)
        VARIANT(tile)(height, 1, row, col, alpha, &a, &b, beta, &c);
}

static TARGET void VARIANT(multiply)(double alpha, matrix a, matrix b, double beta, matrix c) {
    if (c.rows < LANES) {
#ifdef NARROWER
        NARROWER.multiply(alpha, a, b, beta, c);
#else
        for (isize j = 0; j < c.cols && c.rows == 1; j++) {
            double sum = 0;
            for (isize inner = 0; inner < a.cols; inner++)
                sum += AT(a, 0, inner) * AT(b, inner, j);
            AT(c, 0, j) = beta == 0 ? alpha * sum : alpha * sum + beta * AT(c, 0, j);
        }
#endif
        return;
    }
    /* Strips of three vectors, then of two: a ragged last vector overlaps only its own strip. */
    isize vectors = (c.rows + LANES - 1) / LANES, top = 0;
    if (vectors == 1)
        VARIANT(strip)(1, top, alpha, a, b, beta, c);
    for (; vectors >= 3 && vectors != 4; vectors -= 3, top += 3 * LANES)
        VARIANT(strip)(3, top, alpha, a, b, beta, c);
    for (; vectors >= 2; vectors -= 2, top += 2 * LANES)
        VARIANT(strip)(2, top, alpha, a, b, beta, c);
}

/* A vector of column j from row `top`, less what the factor's columns from `left` account for. */
static ALWAYS_INLINE TARGET vec VARIANT(remainder)(matrix a, isize top, isize left, isize j) {
    vec rest = VEC(column(a, j) + top);
    for (isize m = left; m < j; m++)
        rest -= VEC(column(a, m) + top) * column(a, m)[j];
    return rest;
}

/* A panel at a time, so that nearly all the work is in products. Writes above the diagonal too. */
static TARGET bool VARIANT(cholesky)(matrix a) {
    enum { PANEL = 8 };
    isize n = a.rows;
    if (n < LANES) {
#ifdef NARROWER
        return NARROWER.cholesky(a);
#else
        return n == 0 || (a.data[0] = sqrt(a.data[0])) > 0;
#endif
    }
    for (isize left = 0, right; left < n; left = right) {
        right = n - left < 2 * PANEL ? n : left + PANEL;
        matrix done = block(a, left, 0, n - left, left);
        if (left > 0)
            VARIANT(multiply)(-1, done, transposed(block(done, 0, 0, right - left, left)), 1,
                              block(a, left, left, n - left, right - left));
        for (isize j = left; j < right; j++) {
            double *target = column(a, j), pivot = target[j];
            for (isize m = left; m < j; m++)
                pivot -= square(column(a, m)[j]);
            if (!(pivot > 0))
                return false;
            double root = sqrt(pivot), reciprocal = 1 / root;
            /* The last vector may overlap the one before, so it is read first and written last. */
            vec last = VARIANT(remainder)(a, n - LANES, left, j);
            for (isize top = j / LANES * LANES; top + LANES < n; top += LANES)
                VEC(target + top) = reciprocal * VARIANT(remainder)(a, top, left, j);
            VEC(target + n - LANES) = reciprocal * last;
            target[j] = root;
        }
    }
    return true;
}
