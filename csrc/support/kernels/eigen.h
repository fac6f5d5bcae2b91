/* The symmetric eigenproblem, as part of variant.h: householder.h's reduction to tridiagonal form,
 * then eigen_by_lanes.h if it can, or else the implicit QR iteration with Wilkinson's shift.
 *
 * Columns are padded with zeros to a whole number of vectors, so that no loop has a remainder.
 */

static TARGET void VARIANT(qr_step)(g03_tridiagonal t, isize first, isize last, double shift,
                                    matrix q) {
    double *diagonal = t.diagonal, *off = t.off;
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
        IN_PAIRS for (isize i = 0; i < q.rows; i += LANES) {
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
            VARIANT(qr_step)((g03_tridiagonal){n, diagonal, off}, first, last,
                             wilkinson_shift(diagonal, off, last), q);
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
    VARIANT(tridiagonalise)(r.reflectors, r.t.diagonal, r.t.off, r.w, r.spare);
    if (!VARIANT(solve_in_lanes)(&r, values, a) && !VARIANT(solve_by_qr)(&r, values, a))
        return false;
    VARIANT(scale)(n, scale, values, values);
    return true;
}
