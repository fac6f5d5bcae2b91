/* The symmetric eigenproblem, as part of variant.h: Householder's reduction to tridiagonal
 * form, then eigen_by_lanes.h if it can, or else the implicit QR iteration with Wilkinson's
 * shift.
 *
 * Columns are padded with zeros to a whole number of vectors, so that no loop has a remainder.
 */

/* Calls a function of a strip with its height in vectors, up to three, as a constant. */
#define WITH_HEIGHT(rows, function, ...)                                                           \
    ((rows) > 2 * LANES ? function(3, __VA_ARGS__)                                                 \
     : (rows) > LANES   ? function(2, __VA_ARGS__)                                                 \
                        : function(1, __VA_ARGS__))

/* y = A x, where A's height is padded. */
static ALWAYS_INLINE TARGET void VARIANT(padded_product)(matrix a, const double *x, double *y) {
    enum { TWO_STRIPS = 6 * LANES }; /* of `multiply`. Empirical: it changes only the time */
    isize m = a.cols;
    if (a.rows > TWO_STRIPS) {
        VARIANT(multiply)(1, a, as_column(x, m), 0, as_column(y, a.rows));
        return;
    }
    for (isize i = 0; i < a.rows; i += LANES) {
        vec even = {0}, odd = {0};
        for (isize j = 0; j + 1 < m; j += 2) {
            even += VEC(column(a, j) + i) * x[j];
            odd += VEC(column(a, j + 1) + i) * x[j + 1];
        }
        if (m % 2)
            even += VEC(column(a, m - 1) + i) * x[m - 1];
        VEC(y + i) = even + odd;
    }
}

static ALWAYS_INLINE isize VARIANT(padded)(isize n) {
    return (n + LANES - 1) & -(isize)LANES;
}

/* Ones in the lanes before `count`, which is from 0 to LANES, and then zeros. */
static ALWAYS_INLINE TARGET vec VARIANT(first_lanes)(isize count) {
    static const double STEP[2 * G03_WIDEST_VECTOR] = {1, 1, 1, 1, 1, 1, 1, 1};
    return VEC(STEP + G03_WIDEST_VECTOR - count);
}

/* A strip of A - v w' - w v', from the right, where the next reflector will come from. */
static ALWAYS_INLINE TARGET void VARIANT(update_strip)(int height, matrix a, isize top,
                                                       const double *v, const double *w) {
    vec v_rows[3], w_rows[3];
    UNROLLED for (int i = 0; i < height; i++) {
        v_rows[i] = VEC(v + top + i * LANES);
        w_rows[i] = VEC(w + top + i * LANES);
    }
    for (isize j = a.cols - 1; j >= 0; j--) {
        double *rows = column(a, j) + top, vj = v[j], wj = w[j];
        UNROLLED for (int i = 0; i < height; i++) {
            VEC(rows + i * LANES) = VEC(rows + i * LANES) - v_rows[i] * wj - w_rows[i] * vj;
        }
    }
}

/* Leaves in column m the v of the reflector I - vv' that cleared it. off[m] joins m, m + 1.
 *
 * A vector that is loaded just after one of its elements was stored has to wait, so the ragged end
 * of v is cut by masks.
 */
static TARGET void VARIANT(tridiagonalise)(matrix a, double *diagonal, double *off, double *w) {
    for (isize m = a.cols - 1; m > 0; m--) {
        double *v = column(a, m), last = v[m - 1];
        isize height = VARIANT(padded)(m), end = height - LANES;
        diagonal[m] = v[m];
        vec before_last = VARIANT(first_lanes)(m - 1 - end);
        vec at_last = VARIANT(first_lanes)(m - end) - before_last;
        vec tail = VEC(v + end) * before_last, sum = tail * tail;
        for (isize i = 0; i < end; i += LANES)
            sum += VEC(v + i) * VEC(v + i);
        double rest = VARIANT(total)(sum);
        if (rest < NEGLIGIBLE_COLUMN) {
            off[m - 1] = last;
            memset(v, 0, (size_t)m * sizeof *v);
            continue;
        }
        double length = copysign(sqrt(rest + last * last), last);
        double scale = 1 / sqrt(length * (length + last));
        off[m - 1] = -length;
        for (isize i = 0; i < end; i += LANES)
            VEC(v + i) *= scale;
        VEC(v + end) = (tail + at_last * (last + length)) * scale;

        VARIANT(padded_product)(block(a, 0, 0, height, m), v, w);
        sum = (vec){0};
        for (isize i = 0; i < height; i += LANES)
            sum += VEC(v + i) * VEC(w + i);
        double half = VARIANT(total)(sum) / 2;
        for (isize i = 0; i < height; i += LANES)
            VEC(w + i) -= half * VEC(v + i);
        for (isize top = 0; top < height; top += 3 * LANES)
            WITH_HEIGHT(height - top, VARIANT(update_strip), columns(a, 0, m), top, v, w);
    }
    diagonal[0] = AT(a, 0, 0);
}

/* Applies reflectors `first` and up to a strip of q. Each pass forms the next one's product too. */
static ALWAYS_INLINE TARGET void VARIANT(reflect_strip)(int height, matrix reflectors, isize first,
                                                        matrix q, isize top) {
    vec w[3] = {0};
    for (isize m = first - 1; m < q.cols; m++) {
        const double *v = column(reflectors, m),
                     *next = column(reflectors, min_size(m + 1, q.cols - 1));
        vec sum[3];
        UNROLLED for (int i = 0; i < height; i++) {
            sum[i] = VEC(column(q, m) + top + i * LANES) * next[m];
        }
        for (isize j = 0; j < m; j++) {
            double *rows = column(q, j) + top, vj = v[j], next_j = next[j];
            UNROLLED for (int i = 0; i < height; i++) {
                vec reflected = VEC(rows + i * LANES) - w[i] * vj;
                VEC(rows + i * LANES) = reflected;
                sum[i] += reflected * next_j;
            }
        }
        UNROLLED for (int i = 0; i < height; i++) {
            w[i] = sum[i];
        }
    }
}

/* Takes each row of q from the tridiagonal matrix's basis to the original one. Row i of the
 * identity is not changed by the reflectors up to i.
 */
static TARGET void VARIANT(reflect_rows)(matrix reflectors, matrix q, bool identity) {
    for (isize top = 0; top < q.rows; top += 3 * LANES)
        WITH_HEIGHT(q.rows - top, VARIANT(reflect_strip), reflectors, identity ? top + 1 : 1, q,
                    top);
}

/* One shifted QR step on rows first to last of the tridiagonal matrix. */
static ALWAYS_INLINE TARGET void VARIANT(chase)(double *diagonal, double *off, isize first,
                                                isize last, matrix q) {
    double gap = (diagonal[last - 1] - diagonal[last]) / 2, corner = square(off[last - 1]);
    double shift = diagonal[last] - corner / (gap + copysign(sqrt(gap * gap + corner), gap));
    /* The time goes in waiting for each rotation's root and quotient. Here the next sum of squares
     * needs only the quotient, so the root overlaps the next rotation.
     */
    double x = diagonal[first] - shift, c = 1, s = 1, s_squared = 1, moved = 0;
    for (isize m = first; m < last; m++) {
        double bulge = s * off[m], kept = c * off[m];
        double squares = x * x + s_squared * square(off[m]);
        double inverse = 1 / squares, length = sqrt(squares);
        if (m > first)
            off[m - 1] = length;
        if (!(squares > NEGLIGIBLE_ROTATION)) { /* the matrix has split here */
            diagonal[m] -= moved;
            off[m] = kept;
            return;
        }
        double here = diagonal[m] - moved;
        double mixed = (diagonal[m + 1] - here) * bulge + 2 * x * kept;
        c = x * (length * inverse);
        s = bulge * (length * inverse);
        s_squared = bulge * bulge * inverse;
        moved = bulge * mixed * inverse;
        diagonal[m] = here + moved;
        x = x * mixed * inverse - kept;

        double *left = column(q, m), *right = column(q, m + 1);
        for (isize i = 0; i < q.rows; i += LANES) {
            vec l = VEC(left + i), r = VEC(right + i);
            VEC(left + i) = c * l + s * r;
            VEC(right + i) = c * r - s * l;
        }
    }
    diagonal[last] -= moved;
    off[last - 1] = x;
}

static TARGET bool VARIANT(diagonalise)(isize n, double *diagonal, double *off, matrix q) {
    double norm = 0;
    for (isize i = 0; i < n; i++)
        norm = larger(norm, fabs(diagonal[i]) + fabs(off[i]));
    for (isize last = n - 1, steps = 0; last > 0;) {
        isize first = last;
        while (first > 0 && !(fabs(off[first - 1]) <= DEFLATION * norm))
            first--;
        if (first == last)
            last--;
        else if (++steps > MOST_QR_STEPS * n)
            return false;
        else
            VARIANT(chase)(diagonal, off, first, last, q);
    }
    return true;
}

static TARGET bool VARIANT(solve_by_qr)(const reduced *r, double *values, matrix vectors) {
    isize n = r->t.n;
    matrix q = r->q;
    double *diagonal = r->t.diagonal;
    if (q.rows > 0) {
        memset(q.data, 0, (size_t)(q.col_step * n) * sizeof(double));
        for (isize i = 0; i < n; i++)
            AT(q, i, i) = 1;
        VARIANT(reflect_rows)(r->reflectors, q, true);
        for (isize j = 0; j < n; j++)
            for (isize i = 0; i < j; i++) {
                double upper = AT(q, i, j);
                AT(q, i, j) = AT(q, j, i);
                AT(q, j, i) = upper;
            }
    }
    if (!VARIANT(diagonalise)(n, diagonal, r->t.off, q))
        return false;

    for (isize j = 0; j < n; j++) {
        isize rank = 0;
        if (!isfinite(diagonal[j]))
            return false;
        for (isize i = 0; i < j; i++)
            rank += diagonal[i] <= diagonal[j];
        for (isize i = j + 1; i < n; i++)
            rank += diagonal[i] < diagonal[j];
        values[rank] = diagonal[j];
        if (q.rows > 0)
            memcpy(column(vectors, rank), column(q, j), (size_t)n * sizeof(double));
    }
    return true;
}

static TARGET bool VARIANT(solve_in_lanes)(reduced *r, double *values, matrix vectors) {
#if LANES >= 4
    isize n = r->t.n;
    if (n < SMALLEST_ORDER_IN_LANES)
        return false;
    bound_spectrum(&r->t);
    if (!VARIANT(find_values)(&r->t, r->w, r->spare))
        return false;
    memcpy(values, r->w, (size_t)n * sizeof *values);
    if (r->q.rows == 0)
        return true;
    if (!VARIANT(find_basis)(&r->t, r->w, r->q, r->spare))
        return false;
    VARIANT(reflect_rows)(r->reflectors, r->q, false);
    for (isize j = 0; j < n; j++)
        UNROLLED for (isize i = 0; i < n; i++) {
            column(vectors, j)[i] = column(r->q, i)[j];
        }
    return true;
#else
    (void)r, (void)values, (void)vectors;
    return false;
#endif
}

/* Both triangles of A, with zeros below, over the power of two that is returned. */
static TARGET double VARIANT(copy_scaled)(matrix a, matrix to, double *reach) {
    isize n = a.rows;
    for (isize j = 0; j < n; j++)
        VEC(column(to, j) + to.rows - LANES) = (vec){0};
    for (isize j = 0; j < n; j++)
        for (isize i = j; i < n; i++)
            column(to, j)[i] = column(to, i)[j] = column(a, j)[i];
    for (isize i = 0; i < to.rows; i += LANES) {
        double most[LANES] = {0};
        for (isize j = 0; j < n; j++)
            for (int lane = 0; lane < LANES; lane++)
                most[lane] = larger(most[lane], fabs(column(to, j)[i + lane]));
        memcpy(reach + i, most, sizeof most);
    }
    double size = LEAST_SCALE;
    for (isize i = 0; i < n; i++)
        size = larger(size, reach[i]);
    int exponent;
    frexp(size, &exponent);
    double down = ldexp(1, -exponent);
    for (isize i = 0; i < to.rows; i += LANES)
        for (isize j = 0; j < n; j++)
            VEC(column(to, j) + i) *= down;
    return 1 / down;
}

static TARGET bool VARIANT(eigen)(matrix a, double *values, bool vectors, double *work) {
    /* Each of the first four arrays has zeros on both sides. */
    isize n = a.rows, height = VARIANT(padded)(n), step = height + LANES;
    memset(work, 0, (size_t)(4 * step + LANES) * sizeof *work);
    /* Columns a power of two apart would compete for a few lines of the cache. */
    isize leading = height % 32 ? height : height + LANES;
    double *arrays = work + LANES, *matrices = arrays + 4 * step;
    reduced r = {
        .t = {.n = n, .diagonal = arrays, .off = arrays + step, .squares = arrays + 2 * step},
        .w = arrays + 3 * step,
        .reflectors = {matrices, height, n, 1, leading},
        .q = {matrices + leading * n, vectors ? height : 0, n, 1, leading},
        .spare = matrices + (vectors ? 2 : 1) * leading * n};

    double scale = VARIANT(copy_scaled)(a, r.reflectors, r.w);
    VARIANT(tridiagonalise)(r.reflectors, r.t.diagonal, r.t.off, r.w);
    if (!VARIANT(solve_in_lanes)(&r, values, a) && !VARIANT(solve_by_qr)(&r, values, a))
        return false;
    VARIANT(scale)(n, scale, values, values);
    return true;
}

#undef WITH_HEIGHT
