/* The symmetric eigenproblem, as part of kernels_variant.h: Householder's reduction to tridiagonal
 * form, then the implicit QR iteration with Wilkinson's shift.
 *
 * Columns are padded with zeros to a whole number of vectors, so that no loop has a remainder.
 */

/* y = A x over the leading m x m block. Elements of y past m are left meaningless. */
static ALWAYS_INLINE TARGET void VARIANT(leading_product)(matrix a, isize m, const double *x,
                                                          double *y) {
    if (m > 6 * LANES) {
        isize padded = (m + LANES - 1) / LANES * LANES;
        VARIANT(multiply)(1, block(a, 0, 0, padded, m), as_column(x, m), 0, as_column(y, padded));
        return;
    }
    for (isize i = 0; i < m; i += LANES) {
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

/* Leaves in column m the v of the reflector I - vv' that cleared it. off[m] joins m, m + 1. */
static TARGET void VARIANT(tridiagonalise)(matrix a, double *diagonal, double *off, double *w) {
    for (isize m = a.cols - 1; m > 0; m--) {
        double *v = column(a, m);
        isize padded = (m + LANES - 1) / LANES * LANES;
        diagonal[m] = v[m];
        for (isize i = m; i < padded; i++)
            v[i] = 0;
        double last = v[m - 1], rest = VARIANT(dot)(m - 1, v, v);
        if (rest < 1e-200) { /* nothing to clear: the matrix was scaled to a norm near 1 */
            off[m - 1] = last;
            memset(v, 0, (size_t)m * sizeof *v);
            continue;
        }
        double length = copysign(sqrt(rest + last * last), last);
        double scale = 1 / sqrt(length * (length + last));
        off[m - 1] = -length;
        v[m - 1] += length;
        for (isize i = 0; i < m; i += LANES)
            VEC(v + i) *= scale;

        VARIANT(leading_product)(a, m, v, w);
        double half = VARIANT(dot)(padded, v, w) / 2;
        for (isize i = 0; i < m; i += LANES)
            VEC(w + i) -= half * VEC(v + i);
        for (isize j = 0; j < m; j++) {
            double *target = column(a, j), vj = v[j], wj = w[j];
            for (isize i = 0; i < m; i += LANES)
                VEC(target + i) = VEC(target + i) - VEC(v + i) * wj - VEC(w + i) * vj;
        }
    }
    diagonal[0] = AT(a, 0, 0);
}

/* q, zero on entry, becomes the product of the reflectors. */
static TARGET void VARIANT(accumulate)(matrix reflectors, matrix q, double *w) {
    isize n = q.cols;
    for (isize i = 0; i < n; i++)
        AT(q, i, i) = 1;
    /* Building the transpose needs only sums of columns, and only within a growing block. */
    for (isize m = 2; m < n; m++) {
        const double *v = column(reflectors, m);
        VARIANT(leading_product)(q, m, v, w);
        for (isize i = 0; i < m; i += LANES) {
            vec wi = VEC(w + i);
            for (isize j = 0; j < m; j++)
                VEC(column(q, j) + i) -= wi * v[j];
        }
    }
    for (isize j = 0; j < n; j++)
        for (isize i = 0; i < j; i++) {
            double upper = AT(q, i, j);
            AT(q, i, j) = AT(q, j, i);
            AT(q, j, i) = upper;
        }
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
        if (!(squares > 1e-280)) { /* the matrix has split here */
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
        while (first > 0 && !(fabs(off[first - 1]) <= 4 * ROUNDOFF * norm))
            first--;
        if (first == last)
            last--;
        else if (++steps > 30 * n)
            return false;
        else
            VARIANT(chase)(diagonal, off, first, last, q);
    }
    return true;
}

static TARGET bool VARIANT(eigen)(matrix a, double *values, bool vectors, double *work) {
    isize n = a.rows, padded = (n + LANES - 1) / LANES * LANES;
    matrix t = column_major(work, padded, n), q = column_major(work + padded * n, padded, n);
    double *diagonal = work + 2 * padded * n, *off = diagonal + padded, *w = off + padded;

    double size = 1e-300;
    for (isize j = 0; j < n; j++)
        for (isize i = j; i < n; i++)
            size = larger(size, fabs(AT(a, i, j)));
    int exponent;
    frexp(size, &exponent);
    double down = ldexp(1, -exponent), up = 1 / down;
    for (isize j = 0; j < n; j++)
        for (isize i = j; i < n; i++)
            AT(t, i, j) = AT(t, j, i) = down * AT(a, i, j);

    VARIANT(tridiagonalise)(t, diagonal, off, w);
    if (vectors)
        VARIANT(accumulate)(t, q, w);
    else
        q.rows = 0;
    if (!VARIANT(diagonalise)(n, diagonal, off, q))
        return false;

    for (isize j = 0; j < n; j++) {
        isize rank = 0;
        if (!isfinite(diagonal[j]))
            return false;
        for (isize i = 0; i < j; i++)
            rank += diagonal[i] <= diagonal[j];
        for (isize i = j + 1; i < n; i++)
            rank += diagonal[i] < diagonal[j];
        values[rank] = up * diagonal[j];
        if (vectors)
            memcpy(column(a, rank), column(q, j), (size_t)n * sizeof(double));
    }
    return true;
}
