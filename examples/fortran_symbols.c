/* NAG's examples for G03CAF and G03BAF, by the Fortran symbols that nag.h declares. nagmk26.h would
 * serve as well. The program fails unless its results are those that NAG publishes.
 *
 *     cc fortran_symbols.c $(pkg-config --cflags --libs g03-nagc)
 */
#include <nag.h>
#include <stdio.h>
#include <string.h>

static int mismatches;

/* Prints a matrix, which must be within `unit`, one in the last published digit. */
static void show(const char *title, Integer rows, Integer cols, const double *actual,
                 const double *published, double unit) {
    Integer i, ifail = 0;
    printf("\n");
    x04caf_("G", " ", &rows, &cols, actual, &rows, title, &ifail, 1, 1, (Charlen)strlen(title));
    for (i = 0; i < rows * cols; i++)
        if (!(actual[i] - published[i] <= unit && published[i] - actual[i] <= unit))
            mismatches++;
}

/* Three factors of Emmett's nine tests. Matrices are stored by columns: a line is a column. */
static void factor(void) {
    /* clang-format off */
    static const double x[] = {
        1.000, 0.523, 0.395, 0.471, 0.346, 0.426, 0.576, 0.434, 0.639,
        0.523, 1.000, 0.479, 0.506, 0.418, 0.462, 0.547, 0.283, 0.645,
        0.395, 0.479, 1.000, 0.355, 0.270, 0.254, 0.452, 0.219, 0.504,
        0.471, 0.506, 0.355, 1.000, 0.691, 0.791, 0.443, 0.285, 0.505,
        0.346, 0.418, 0.270, 0.691, 1.000, 0.679, 0.383, 0.149, 0.409,
        0.426, 0.462, 0.254, 0.791, 0.679, 1.000, 0.372, 0.314, 0.472,
        0.576, 0.547, 0.452, 0.443, 0.383, 0.372, 1.000, 0.385, 0.680,
        0.434, 0.283, 0.219, 0.285, 0.149, 0.314, 0.385, 1.000, 0.470,
        0.639, 0.645, 0.504, 0.505, 0.409, 0.472, 0.680, 0.470, 1.000,
    };
    static const double nag_fl[] = {
         0.664,  0.689,  0.493,  0.837,  0.705,  0.819,  0.661,  0.458,  0.766,
        -0.321, -0.247, -0.302,  0.292,  0.315,  0.377, -0.396, -0.296, -0.427,
         0.074, -0.193, -0.222, -0.035, -0.153,  0.105, -0.078,  0.491, -0.012,
    };
    /* clang-format on */
    static const double nag_test[] = {7.149, 12.000, 0.848};
    enum { P = 9, K = 3, LWK = (5 * P * P + 33 * P - 4) / 2 };
    const Integer isx[P] = {1, 1, 1, 1, 1, 1, 1, 1, 1}, iop[] = {1, -1, 500, 2, 5};
    Integer n = 211, p = P, k = K, lwk = LWK, iwk[4 * P + 2], ifail = 0;
    double wt[1] = {0}, e[P], stat[4], com[P], psi[P], res[P * (P - 1) / 2], fl[P * K], wk[LWK];

    g03caf_("C", "U", &n, &p, x, &p, &p, isx, &k, wt, e, stat, com, psi, res, fl, &p, iop, iwk, wk,
            &lwk, &ifail, 1, 1);
    show("Loadings", p, k, fl, nag_fl, 1e-3);
    show("Chi-square, df and significance", 1, 3, stat + 1, nag_test, 1e-3);
}

/* A varimax rotation of ten variables' loadings. */
static void rotate(void) {
    /* clang-format off */
    static const double fl[] = {
         0.788,  0.874,  0.814,  0.798,  0.641,  0.755,  0.782,  0.767,  0.733,  0.771,
        -0.152,  0.381, -0.043, -0.170,  0.070, -0.298, -0.221, -0.091, -0.384, -0.101,
        -0.352,  0.041, -0.213, -0.204, -0.042,  0.067,  0.028,  0.358,  0.229,  0.071,
    };
    static const double nag_flr[] = {
         0.3293,  0.8488,  0.4500,  0.3450,  0.4526,  0.2628,  0.3322,  0.4725,  0.2088,  0.4229,
        -0.2888, -0.2735, -0.3266, -0.3965, -0.2758, -0.6154, -0.5614, -0.6841, -0.7537, -0.5135,
        -0.7590, -0.3397, -0.6330, -0.6566, -0.3696, -0.4642, -0.4854, -0.1832, -0.3543, -0.4089,
    };
    /* clang-format on */
    enum { P = 10, K = 3 };
    const double varimax = 1, acc = 1e-5;
    Integer p = P, k = K, maxit = 20, iter, ifail = 0;
    double flr[P * K], r[K * K], wk[2 * P + K * K + 5 * (K - 1)];

    g03baf_("U", &varimax, &p, &k, fl, &p, flr, r, &k, &acc, &maxit, &iter, wk, &ifail, 1);
    show("Rotated factor loadings", p, k, flr, nag_flr, 1e-4);
}

int main(void) {
    factor();
    rotate();
    printf("\n%s\n", mismatches ? "Some results differ from NAG's." : "All results are NAG's.");
    return mismatches != 0;
}
