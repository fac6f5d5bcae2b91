/* Householder's reduction of a symmetric matrix to tridiagonal form, as part of variant.h.
 *
 * Columns are padded with finite numbers to a whole number of vectors, so that no loop has a
 * remainder.
 */

/* Ones in the lanes before `count`, which is from 0 to LANES, and then zeros. */
static ALWAYS_INLINE TARGET vec VARIANT(first_lanes)(isize count) {
    static const double STEP[2 * G03_WIDEST_VECTOR] = {1, 1, 1, 1, 1, 1, 1, 1};
    return VEC(STEP + G03_WIDEST_VECTOR - count);
}

/* A strip of A = A - v w' - w v', and then of y = A x. */
static ALWAYS_INLINE TARGET void VARIANT(update_strip)(int height, isize top, matrix a,
                                                       const double *v, const double *w,
                                                       const double *x, double *y) {
    vec v_rows[6], w_rows[6], sum[6];
    FOR_VECTORS {
        v_rows[i] = VEC(v + top + i * LANES);
        w_rows[i] = VEC(w + top + i * LANES);
        sum[i] = (vec){0};
    }
    for (isize j = 0; j < a.cols; j++) {
        double *rows = column(a, j) + top;
        vec vj = EVERY_LANE(v[j]), wj = EVERY_LANE(w[j]), xj = EVERY_LANE(x[j]);
        FOR_VECTORS {
            vec updated = VEC(rows + i * LANES) - v_rows[i] * wj - w_rows[i] * vj;
            VEC(rows + i * LANES) = updated;
            sum[i] += updated * xj;
        }
    }
    FOR_VECTORS VEC(y + top + i * LANES) = sum[i];
}

/* The reflector I - v v' that clears the first m elements of x but the last, whose place `off`
 * takes: v = scale (x - off e), where e is the last unit vector.
 */
static ALWAYS_INLINE TARGET double VARIANT(find_reflector)(isize m, const double *x, double *off) {
    isize end = VARIANT(padded)(m) - LANES;
    vec tail = VEC(x + end) * VARIANT(first_lanes)(m - 1 - end), sum = tail * tail;
    for (isize i = 0; i < end; i += LANES)
        sum += VEC(x + i) * VEC(x + i);
    double rest = VARIANT(total)(sum), last = x[m - 1];
    if (rest < NEGLIGIBLE_COLUMN) {
        *off = last;
        return 0;
    }
    double length = copysign(sqrt(rest + last * last), last);
    *off = -length;
    return 1 / sqrt(length * (length + last));
}

/* Leaves in column m the v of the reflector that cleared it. With w = A v - (v'A v / 2) v, the
 * reflected matrix is A - v w' - w v'.
 *
 * One pass over A makes that change and the next column's product y = A x. The next A v follows
 * from y, so the pass need not wait for the roots that v takes. A vector that is loaded just after
 * one of its elements was stored has to wait too, so the ragged end of v is cut by masks.
 */
static TARGET void VARIANT(tridiagonalise)(matrix a, double *diagonal, double *off, double *w,
                                           double *y) {
    isize n = a.cols;
    memset(w, 0, (size_t)VARIANT(padded)(n) * sizeof *w);
    const double *previous = w;
    for (isize m = n - 1; m > 0; m--) {
        double *v = column(a, m), *next = column(a, m - 1);
        isize height = VARIANT(padded)(m), end = height - LANES;
        diagonal[m] = v[m];
        double scale = VARIANT(find_reflector)(m, v, &off[m - 1]);
        /* A is tridiagonal so far. An infinity must go on, to spoil the diagonal and be seen. */
        if (scale == 0 && previous == w && isfinite(off[m - 1])) {
            memset(v, 0, (size_t)height * sizeof *v);
            continue;
        }
        FOR_STRIPS(m, 4, VARIANT(update_strip), columns(a, 0, m), previous, w, v, y);

        double length = -off[m - 1];
        vec within = VARIANT(first_lanes)(m - end), sum = {0};
        VEC(v + end) =
            VEC(v + end) * within + (within - VARIANT(first_lanes)(m - 1 - end)) * length;
        for (isize i = 0; i < height; i += LANES) {
            VEC(v + i) *= scale;
            VEC(w + i) = scale * (VEC(y + i) + length * VEC(next + i));
            sum += VEC(v + i) * VEC(w + i);
        }
        double half = VARIANT(total)(sum) / 2, v_last = v[m - 1], w_last = w[m - 1] - half * v_last;
        for (isize i = 0; i < height; i += LANES) {
            VEC(w + i) -= half * VEC(v + i);
            VEC(next + i) = VEC(next + i) - VEC(v + i) * w_last - VEC(w + i) * v_last;
        }
        previous = v;
    }
    diagonal[0] = AT(a, 0, 0);
}

/* Four reflectors in the order of their use. They are applied together, so that Q is loaded and
 * stored a quarter as often.
 */
typedef struct {
    const double *v[4];
    isize length;
    double overlap[4][4]; /* v_j'v_k, for k < j */
} VARIANT(reflectors);

#define FOR_PAIRS UNROLLED for (int j = 1; j < 4; j++) UNROLLED for (int k = 0; k < j; k++)

static ALWAYS_INLINE TARGET void VARIANT(reflect_strip)(int height, isize top,
                                                        const VARIANT(reflectors) * four,
                                                        matrix from, matrix to) {
    const double *v[4] = {four->v[0], four->v[1], four->v[2], four->v[3]};
    isize length = four->length;
    vec w[4][6];
    FOR_TILE w[j][i] = (vec){0};
    for (isize m = 0; m < length; m++)
        FOR_TILE w[j][i] += VEC(column(from, m) + top + i * LANES) * v[j][m];
    FOR_PAIRS FOR_VECTORS w[j][i] -= w[k][i] * four->overlap[j][k];
    for (isize m = 0; m < length; m++) {
        vec x[6];
        FOR_VECTORS x[i] = VEC(column(from, m) + top + i * LANES);
        FOR_TILE x[i] -= w[j][i] * v[j][m];
        FOR_VECTORS VEC(column(to, m) + top + i * LANES) = x[i];
    }
}

/* Sets `to` to `from` times the reflectors in columns `first` to `first` + 3 of A, those from the
 * last if `backwards`. Only the first `first` + 3 columns change, and the rest are not copied.
 */
static TARGET void VARIANT(reflect)(matrix a, isize first, bool backwards, matrix from, matrix to) {
    static const double NONE[G03_LARGEST_EIGEN_ORDER];
    VARIANT(reflectors) four;
    four.length = min_size(first + 3, a.cols);
    for (int j = 0; j < 4; j++) {
        isize m = backwards ? first + 3 - j : first + j;
        for (isize i = VARIANT(padded)(m); i < four.length && m < a.cols; i += LANES)
            VEC(column(a, m) + i) = (vec){0};
        four.v[j] = m < a.cols ? column(a, m) : NONE;
    }
    vec sum[4][4] = {0};
    for (isize i = 0; i < four.length; i += LANES)
        FOR_PAIRS sum[j][k] += VEC(four.v[j] + i) * VEC(four.v[k] + i);
    FOR_PAIRS four.overlap[j][k] = VARIANT(total)(sum[j][k]);
    FOR_STRIPS(to.rows, TALLEST_TILE, VARIANT(reflect_strip), &four, from, to);
}

/* Takes each row of q from the tridiagonal matrix's basis to the original one. Row i of the
 * identity is not changed by the reflectors up to i.
 */
static TARGET void VARIANT(reflect_rows)(matrix reflectors, matrix q, bool identity) {
    for (isize first = 0; first < q.cols; first += 4) {
        matrix rows = block(q, 0, 0, identity ? min_size(first + 3, q.rows) : q.rows, q.cols);
        VARIANT(reflect)(reflectors, first, false, rows, rows);
    }
}

static TARGET void VARIANT(reduce)(matrix a, g03_tridiagonal t, matrix b, matrix z, matrix work) {
    VARIANT(tridiagonalise)(a, t.diagonal, t.off, column(work, 0), column(work, 1));
    /* No reflector changes the last column, and the first four may not reach it. */
    memcpy(column(z, z.cols - 1), column(b, z.cols - 1), (size_t)z.rows * sizeof(double));
    for (isize first = (z.cols - 1) / 4 * 4; first >= 0; first -= 4) {
        VARIANT(reflect)(a, first, true, b, z);
        b = z;
    }
}

#undef FOR_PAIRS
