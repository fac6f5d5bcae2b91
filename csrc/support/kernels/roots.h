/* Single eigenvalues of a symmetric tridiagonal T, as part of variant.h. They are the roots of
 * det(T - x I), whose recurrence eigen_by_lanes.h derives.
 */

static TARGET g03_characteristic VARIANT(characteristic)(g03_tridiagonal t, double x) {
    double before[3] = {0, 0, 0}, minor[3] = {1, 0, 0};
    for (isize i = 0; i < t.n;) {
        for (isize end = min_size(i + MINORS_IN_RANGE, t.n); i < end; i++) {
            UNROLLED for (int m = 2; m >= 0; m--) {
                double carried = square(t.off[i - 1]) * before[m] - (m > 0 ? minor[m - 1] : 0);
                before[m] = minor[m];
                minor[m] = (t.diagonal[i] - x) * minor[m] - carried;
            }
        }
        double scale = 1 / (fabs(minor[0]) + fabs(minor[1]) + fabs(minor[2]));
        UNROLLED for (int m = 0; m < 3; m++) {
            minor[m] *= scale;
            before[m] *= scale;
        }
    }
    return (g03_characteristic){minor[0], minor[1], minor[2]};
}

static TARGET void VARIANT(polish)(g03_tridiagonal given, double norm, double error, isize count,
                                   double *x) {
#if LANES >= 4
    double squares[G03_LARGEST_EIGEN_ORDER];
    for (isize i = 0; i < given.n; i++)
        squares[i] = square(given.off[i - 1]) + LEAST_SQUARE;
    tridiagonal t = {given.n, given.diagonal, given.off, squares, .norm = norm};
    for (isize j = count; j % LANES; j++)
        x[j] = NAN;
    for (isize j = 0; j < count; j += LANES)
        VEC(x + j) = VARIANT(polish_lanes)(&t, j, VEC(x + j), error);
#else
    (void)given, (void)norm, (void)error;
    for (isize j = 0; j < count; j++)
        x[j] = NAN;
#endif
}
