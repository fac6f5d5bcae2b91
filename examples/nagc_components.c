/* Principal components, weighted correlations and z-scores through NAG's C interface.
 * The data and the results are those of NAG's examples for g03aac, g02bxc and g03zac.
 *
 *     cc nagc_components.c $(pkg-config --cflags --libs g03-nagc)
 */
#include <nag.h>

#include "nagc_check.h"

static void components(void) {
    /* clang-format off */
    static const double x[] = {
        7, 4, 3,
        4, 1, 8,
        6, 3, 5,
        8, 6, 1,
        8, 5, 7,
        7, 2, 9,
        5, 3, 3,
        9, 5, 8,
        7, 4, 5,
        8, 2, 2,
    };
    static const double nag_e[] = {
        8.2739, 0.6515, 0.6515, 8.6127, 5.0000, 0.1255,
        3.6761, 0.2895, 0.9410, 4.1183, 2.0000, 0.1276,
        0.7499, 0.0590, 1.0000, 0.0000, 0.0000, 0.0000,
    };
    static const double nag_p[] = {
        -0.1376,  0.6990, -0.7017,
        -0.2505,  0.6609,  0.7075,
         0.9583,  0.2731,  0.0842,
    };
    static const double nag_v[] = {
        -2.151, -0.173,  0.107,
         3.804, -2.887,  0.510,
         0.153, -0.987,  0.269,
        -4.707,  1.302,  0.652,
         1.294,  2.279,  0.449,
         4.099,  0.144, -0.803,
        -1.626, -2.232,  0.803,
         2.114,  3.251, -0.168,
        -0.235,  0.373,  0.275,
        -2.746, -1.069, -2.094,
    };
    /* clang-format on */
    static const Integer isx[] = {1, 1, 1};
    double s[3], e[3 * 6], p[3 * 3], v[10 * 3];

    nag_mv_prin_comp(Nag_MatVarCovar, Nag_ScoresEigenval, 10, 3, x, 3, isx, s, NULL, 3, e, 6, p, 3,
                     v, 3, NAGERR_DEFAULT);
    show("Eigenvalue, share, cumulative share, chi-square, df, significance", 3, 6, e, nag_e, 1e-4);
    show("Loadings", 3, 3, p, nag_p, 1e-4);
    show("Scores", 10, 3, v, nag_v, 1e-3);
}

static void correlations(void) {
    /* clang-format off */
    static const double x[] = {
        0.9310, 0.0900, 0.8870,
        0.0009, 0.0099, 0.0999,
        0.1300, 1.3070, 0.3700,
    };
    static const double wt[] = {9.1231, 3.7011, 4.5230};
    static const double nag_r[] = {
         1.0000, -0.4932,  0.9839,
        -0.4932,  1.0000, -0.3298,
         0.9839, -0.3298,  1.0000,
    };
    static const double nag_v[] = {
         0.197, -0.123,  0.149,
        -0.123,  0.316, -0.063,
         0.149, -0.063,  0.117,
    };
    /* clang-format on */
    double sw, wmean[3], std[3], r[3 * 3], v[3 * 3];

    nag_correg_corrmat(3, 3, x, 3, NULL, wt, &sw, wmean, std, r, 3, v, 3, NAGERR_DEFAULT);
    show("Correlations", 3, 3, r, nag_r, 1e-4);
    show("Covariances", 3, 3, v, nag_v, 1e-3);
}

static void z_scores(void) {
    /* clang-format off */
    static const double x[] = {
          15,    0, 1500,
          12,    1, 1000,
          18,    2, 1200,
          14,    3,  500,
    };
    static const double e[] = {14.75, 0.00, 1050.00};
    static const double s[] = {2.5, 0.0, 420.3};
    static const double nag_z[] = {
         0.1000,  1.0707,
        -1.1000, -0.1190,
         1.3000,  0.3569,
        -0.3000, -1.3086,
    };
    /* clang-format on */
    static const Integer isx[] = {1, 0, 1};
    double z[4 * 2];

    nag_mv_z_scores(4, 3, x, 3, 2, isx, s, e, z, 2, NAGERR_DEFAULT);
    show("Standardised values", 4, 2, z, nag_z, 1e-4);
}

/* NAG's second table for x04cac. What is above the diagonal is not read. */
static void triangle(void) {
    double a[5 * 5];
    int i, j;

    for (i = 0; i < 5; i++)
        for (j = 0; j <= i; j++)
            a[j * 5 + i] = 10 * (i + 1) + j + 1;
    printf("\n");
    nag_file_print_matrix_real_gen(Nag_ColMajor, Nag_LowerMatrix, Nag_NonUnitDiag, 5, 5, a, 5,
                                   "Example 2:", NULL, NAGERR_DEFAULT);
}

int main(void) {
    components();
    correlations();
    z_scores();
    triangle();
    return verdict();
}
