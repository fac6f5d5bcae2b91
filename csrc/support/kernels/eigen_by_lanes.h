/* The eigenpairs of a symmetric tridiagonal T, one to a lane, as part of variant.h.
 *
 * The QR iteration is one long chain of roots and quotients, which vectors cannot shorten. Here
 * each pair is found on its own. With diagonal d and off-diagonal e, the leading minors of T - x I
 * are, by expansion along the last row,
 *
 *     p_i(x) = (d_i - x) p_(i-1)(x) - e_(i-1)^2 p_(i-2)(x),    p_(-1) = 1,  p_(-2) = 0.
 *
 * 1. Their ratios are the pivots of T - x I = L D L', so by Sylvester's law of inertia their
 *    changes of sign count the eigenvalues below x. Bisection on the count separates them.
 * 2. The last minor is p = det(T - x I), and the recurrence, differentiated, gives p' and p''.
 *    Halley's step, x -= p p' / (p'^2 - p p'' / 2), then converges cubically to each root.
 * 3. The rows of (T - x I) z = 0 above any r give z_i = up_i z_(i+1), and those below it give
 *    z_i = down_i z_(i-1), where
 *
 *        up_i = e_i / (x - d_i - e_(i-1) up_(i-1)),
 *        down_i = e_(i-1) / (x - d_i - e_i down_(i+1)).
 *
 *    With z_r = 1 only row r is unmet, by g_r = d_r - x + e_(r-1) up_(r-1) + e_r down_(r+1). So
 *    1 / g_r is element (r, r) of the inverse of T - x I, which near an eigenpair (l, v) is about
 *    v_r^2 / (l - x). The least |g_r| therefore marks the largest |v_r|, at least 1 / sqrt(n), and
 *    the unit vector has a residual of at most sqrt(n) |l - x|. This is the twisted factorisation.
 * 4. Two vectors so found, as rows of Z, are orthogonal only to their residuals over their gap.
 *    If Z Z' = I + E, Newton and Schulz's step Z = (I - E / 2) Z leaves an error of order E^2.
 *
 * That needs eigenvalues which stand apart. Each function returns false unless it can vouch for its
 * result, and eigen.h then turns to QR.
 */

/* Eigenvalues nearer than this, relative to the norm, are left to QR. At this gap and order 200, E
 * in step 4 is at most about 1e-8, and so its square is rounding error.
 */
#define LEAST_GAP 1e-6

/* Bisection ends when a gap is this many times the error. Each root is then much the nearest to its
 * estimate.
 */
#define SEPARATION 8

/* A step of this share of the gap leaves its cube, which is below rounding. From 1 / SEPARATION the
 * third step is that small, and twice as many are allowed.
 */
#define LAST_STEP 1e-6
#define MOST_STEPS 6

/* A guess that needs more steps than this is seldom on its way to the right root. A step of this
 * share of the norm is the last, unless a gap is narrow. Both are empirical, and change only the
 * time.
 */
#define MOST_POLISHES 4
#define LAST_POLISH 3e-7

/* Added to each pivot of step 3. It changes none but a zero, and its inverse has a finite square.
 */
#define NOT_ZERO 1e-100

/* The error allowed in an eigenvalue, in roundings of the norm, when its vector is judged by the
 * bound of step 3. Empirical: less sends more matrices to QR, and more allows larger residuals.
 */
#define ROUNDINGS 8

#define bits VARIANT(bits)
typedef unsigned long long bits __attribute__((vector_size(sizeof(vec))));

#define CHOOSE(condition, yes, no)                                                                 \
    ((vec)(((bits)(condition) & (bits)(yes)) | (~(bits)(condition) & (bits)(no))))
#define MAGNITUDE(x) ((vec)((bits)(x) << 1 >> 1))

static ALWAYS_INLINE TARGET bool VARIANT(all)(bits condition) {
    return VARIANT(total)((vec)(condition & (bits)EVERY_LANE(1.0))) == LANES;
}

/* How many eigenvalues are below x: the changes of sign among the leading minors of T - x I. */
static ALWAYS_INLINE TARGET vec VARIANT(count_below)(const tridiagonal *t, vec x) {
    vec before = {0}, minor = EVERY_LANE(1.0);
    bits count = (bits)EVERY_LANE(0x1p52); /* whose last bit is worth 1 */
    for (isize i = 0;;) {
        for (isize end = min_size(i + MINORS_IN_RANGE, t->n); i < end; i++) {
            vec carried = t->squares[i] * before;
            before = minor;
            minor = (t->diagonal[i] - x) * minor - carried;
            count += ((bits)minor ^ (bits)before) >> 63;
        }
        if (i == t->n)
            return (vec)count - 0x1p52;
        vec scale = 1 / (MAGNITUDE(minor) + MAGNITUDE(before));
        minor *= scale;
        before *= scale;
    }
}

/* Halley's step towards a root of det(T - x I). Element m of an array is the Taylor coefficient of
 * order m in -x.
 */
static ALWAYS_INLINE TARGET vec VARIANT(halley_step)(const tridiagonal *t, vec x) {
    vec before[3] = {{0}}, minor[3] = {EVERY_LANE(1.0)};
    for (isize i = 0;;) {
        for (isize end = min_size(i + MINORS_IN_RANGE, t->n); i < end; i++) {
            UNROLLED for (int m = 2; m >= 0; m--) {
                vec carried = t->squares[i] * before[m] - (m > 0 ? minor[m - 1] : (vec){0});
                before[m] = minor[m];
                minor[m] = (t->diagonal[i] - x) * minor[m] - carried;
            }
        }
        if (i == t->n)
            return minor[0] * minor[1] / (minor[1] * minor[1] - minor[0] * minor[2]);
        vec scale = 1 / (MAGNITUDE(minor[0]) + MAGNITUDE(before[0]) + MAGNITUDE(minor[1]));
        UNROLLED for (int m = 0; m < 3; m++) {
            minor[m] *= scale;
            before[m] *= scale;
        }
    }
}

static ALWAYS_INLINE TARGET vec VARIANT(numbers_from)(isize first) {
    static const double NUMBERS[G03_WIDEST_VECTOR] = {0, 1, 2, 3, 4, 5, 6, 7};
    return VEC(NUMBERS) + (double)first;
}

/* The first few bisections would all try the same points, so one pass over a grid stands for them.
 * Sets each x to the middle of its eigenvalue's cell, and returns half a cell's width.
 */
static TARGET double VARIANT(find_cells)(const tridiagonal *t, double *x, double *counts) {
    double width = (t->high - t->low) / (double)(t->n + 1);
    for (isize j = 0; j < t->n; j += LANES)
        VEC(counts + j) = VARIANT(count_below)(t, t->low + width * VARIANT(numbers_from)(j + 1));
    for (isize j = 0; j < t->n; j += LANES) {
        vec cell = EVERY_LANE(0.5);
        for (isize i = 0; i < t->n; i++)
            cell += CHOOSE(counts[i] <= VARIANT(numbers_from)(j), EVERY_LANE(1.0), (vec){0});
        VEC(x + j) = t->low + width * cell;
    }
    return width / 2;
}

/* Bisects until each x is off its eigenvalue by no more than `gap` / SEPARATION, where `gap`
 * is the distance to its nearer neighbour. x needs an element to spare at each end.
 */
static TARGET bool VARIANT(separate)(const tridiagonal *t, double *x, double *gap) {
    const vec far = EVERY_LANE(2 * t->norm);
    const double last = (double)(t->n - 1);
    bool apart[G03_LARGEST_EIGEN_ORDER / LANES + 1] = {false};
    double error = VARIANT(find_cells)(t, x, gap);
    for (bool done = false; !done;) {
        error /= 2;
        if (!(error > LEAST_GAP / SEPARATION * t->norm))
            return false;
        for (isize j = 0; j < t->n; j += LANES)
            if (!apart[j / LANES]) {
                vec count = VARIANT(count_below)(t, VEC(x + j)), move = EVERY_LANE(error);
                VEC(x + j) += CHOOSE(count <= VARIANT(numbers_from)(j), move, -move);
            }
        done = true;
        for (isize j = 0; j < t->n; j += LANES) {
            if (apart[j / LANES])
                continue;
            vec index = VARIANT(numbers_from)(j);
            vec below = CHOOSE((index > 0) & (index <= last), VEC(x + j) - VEC(x + j - 1), far);
            vec above = CHOOSE(index < last, VEC(x + j + 1) - VEC(x + j), far);
            VEC(gap + j) = CHOOSE(below < above, below, above);
            /* A gap is a whole multiple of the error, so the half allows for rounding. */
            apart[j / LANES] = VARIANT(all)((bits)(VEC(gap + j) >= (SEPARATION - 0.5) * error));
            done &= apart[j / LANES];
        }
    }
    return true;
}

/* The eigenvalues in ascending order. Lanes past the last repeat it. */
static TARGET bool VARIANT(find_values)(const tridiagonal *t, double *x, double *gap) {
    if (!VARIANT(separate)(t, x, gap))
        return false;
    for (isize j = t->n; j % LANES; j++) {
        x[j] = x[t->n - 1];
        gap[j] = gap[t->n - 1];
    }
    for (isize j = 0; j < t->n; j += LANES) {
        vec root = VEC(x + j), step;
        int steps = 0;
        do { /* the first step is seldom small, and so is not tested */
            if (++steps > MOST_STEPS)
                return false;
            step = VARIANT(halley_step)(t, root);
            root += step;
        } while (steps < 2 || !VARIANT(all)((bits)(MAGNITUDE(step) <= LAST_STEP * VEC(gap + j))));
        /* Roots that moved by a quarter of their gaps at most are distinct, and so are all n. */
        if (!VARIANT(all)((bits)(MAGNITUDE(root - VEC(x + j)) <= VEC(gap + j) / 4)))
            return false;
        VEC(x + j) = root;
    }
    return true;
}

/* Steps 2 and 1 in that order, for guesses at the eigenvalues from number `first` on. */
static TARGET vec VARIANT(polish_lanes)(const tridiagonal *t, isize first, vec x, double error) {
    for (int steps = 0; steps < MOST_POLISHES; steps++) {
        vec step = VARIANT(halley_step)(t, x), size = MAGNITUDE(step);
        x += CHOOSE(size > 0, step, (vec){0});
        if (VARIANT(all)(~(bits)(size > LAST_POLISH * t->norm)))
            break;
    }
    vec number = VARIANT(numbers_from)(first);
    vec below = VARIANT(count_below)(t, x - error), above = VARIANT(count_below)(t, x + error);
    return CHOOSE((below <= number) & (above > number), x, EVERY_LANE((double)NAN));
}

/* Step 3: unit vectors for the LANES eigenvalues x, in the rows of z. `twist` is r, and `work`
 * holds 2n + 4 vectors.
 */
static TARGET bool VARIANT(find_vectors)(const tridiagonal *t, vec x, matrix z, vec *work) {
    const double *off = t->off;
    const vec one = EVERY_LANE(1.0);
    isize n = t->n;
    vec *up = work + 1, *down = work + n + 2, rising = {0}, falling = {0};
    up[-1] = down[n] = (vec){0};
    for (isize i = 0, j = n - 1; i < n; i++, j--) {
        up[i] = rising = off[i] / (x - t->diagonal[i] - off[i - 1] * rising + NOT_ZERO);
        down[j] = falling = off[j - 1] / (x - t->diagonal[j] - off[j] * falling + NOT_ZERO);
    }

    vec residual = EVERY_LANE(INFINITY);
    bits twist = {0}, index = {0};
    for (isize i = 0; i < n; i++, index += 1) {
        vec left = MAGNITUDE(t->diagonal[i] - x + off[i - 1] * up[i - 1] + off[i] * down[i + 1]);
        twist = (bits)CHOOSE(left < residual, index, twist);
        residual = CHOOSE(left < residual, left, residual);
    }

    /* Each recurrence gives zeros until it comes to the twist. */
    vec squares = -one;
    rising = falling = (vec){0};
    for (isize i = 0, j = n - 1; i < n; i++, j--) {
        up[j] = rising = up[j] * rising + CHOOSE(twist == (unsigned)j, one, (vec){0});
        down[i] = falling = down[i] * falling + CHOOSE(twist == (unsigned)i, one, (vec){0});
        squares += rising * rising + falling * falling;
    }
    vec scale = {0};
    for (int i = 0; i < LANES; i++)
        scale[i] = sqrt(squares[i]);
    scale = 1 / scale;
    for (isize i = 0; i < n; i++)
        VEC(column(z, i)) = scale * CHOOSE(twist == (unsigned)i, one, up[i] + down[i]);
    double tolerance = ROUNDINGS * ROUNDOFF * sqrt((double)n) * t->norm;
    return VARIANT(all)((bits)((residual * scale <= tolerance) & (scale > 0)));
}

/* Steps 3 and 4: the eigenvectors, in the rows of z. `work` holds two matrices like z, and 4
 * vectors.
 */
static TARGET bool VARIANT(find_basis)(const tridiagonal *t, const double *values, matrix z,
                                       double *work) {
    isize n = t->n;
    matrix rough = column_major(work, z.rows, n), mix = column_major(work + z.rows * n, z.rows, n);
    for (isize j = 0; j < n; j += LANES)
        if (!VARIANT(find_vectors)(t, VEC(values + j), block(rough, j, 0, LANES, n),
                                   (vec *)mix.data))
            return false;
    VARIANT(multiply)(-0.5, rough, transposed(block(rough, 0, 0, n, n)), 0, mix);
    for (isize j = 0; j < n; j++)
        AT(mix, j, j) += 1.5;
    VARIANT(multiply)(1, mix, block(rough, 0, 0, n, n), 0, z);
    return true;
}

#undef bits
#undef CHOOSE
#undef MAGNITUDE
