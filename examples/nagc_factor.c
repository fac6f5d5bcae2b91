/* Factor analysis and factor scores through NAG's C interface, with the older names and headers.
 * The data and the results are those of NAG's examples for g03ccc and g03cac.
 *
 *     cc nagc_factor.c $(pkg-config --cflags --libs g03-nagc)
 */
#include <nag.h>
#include <nag_stdlib.h>
#include <nage04.h>
#include <nagg03.h>

#include "nagc_check.h"

static const Integer all[] = {1, 1, 1, 1, 1, 1, 1, 1, 1};

/* Lawley and Maxwell's six school subjects, with the iterations printed. */
static void six_subjects(void) {
    /* clang-format off */
    static const double x[] = {
        1.000, 0.439, 0.410, 0.288, 0.329, 0.248,
        0.439, 1.000, 0.351, 0.354, 0.320, 0.329,
        0.410, 0.351, 1.000, 0.164, 0.190, 0.181,
        0.288, 0.354, 0.164, 1.000, 0.595, 0.470,
        0.329, 0.320, 0.190, 0.595, 1.000, 0.464,
        0.248, 0.329, 0.181, 0.470, 0.464, 1.000,
    };
    static const double nag_fl[] = {
         0.553, -0.429,
         0.568, -0.288,
         0.392, -0.450,
         0.740,  0.273,
         0.724,  0.211,
         0.595,  0.132,
    };
    static const double nag_psi[] = {0.510, 0.594, 0.644, 0.377, 0.431, 0.628};
    static const double nag_fs[] = {
         0.1932, -0.3920,
         0.1703, -0.2265,
         0.1085, -0.3262,
         0.3495,  0.3374,
         0.2989,  0.2286,
         0.1688,  0.0978,
    };
    /* clang-format on */
    double e[6], stat[4], com[6], psi[6], res[15], fl[6 * 2], fs[6 * 2];
    Nag_E04_Opt options;

    nag_opt_init(&options);
    options.max_iter = 500;
    options.optim_tol = 1e-3;
    nag_mv_factor(Nag_MatCorr_Covar, 220, 6, x, 6, 6, all, 2, NULL, e, stat, com, psi, res, fl, 2,
                  &options, 1e-5, NAGERR_DEFAULT);
    nag_opt_free(&options, "all", NAGERR_DEFAULT);
    nag_mv_fac_score(Nag_FacScoreRegsn, Nag_FacNoRotate, 6, 2, fl, 2, psi, e, NULL, 0, fs, 2,
                     NAGERR_DEFAULT);

    show("Six subjects: loadings", 6, 2, fl, nag_fl, 1e-3);
    show("Uniquenesses", 1, 6, psi, nag_psi, 1e-3);
    show("Factor score coefficients", 6, 2, fs, nag_fs, 1e-4);
}

/* Emmett's nine tests, in silence, with a failure handled by the caller. */
static void nine_tests(void) {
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
         0.664, -0.321,  0.074,
         0.689, -0.247, -0.193,
         0.493, -0.302, -0.222,
         0.837,  0.292, -0.035,
         0.705,  0.315, -0.153,
         0.819,  0.377,  0.105,
         0.661, -0.396, -0.078,
         0.458, -0.296,  0.491,
         0.766, -0.427, -0.012,
    };
    static const double nag_com[] = {0.550, 0.573, 0.383, 0.788, 0.619, 0.823, 0.600, 0.538, 0.769};
    static const double nag_test[] = {7.149, 12.000, 0.848};
    /* clang-format on */
    double e[9], stat[4], com[9], psi[9], res[36], *fl = NAG_ALLOC(9 * 3, double);
    Nag_E04_Opt options;
    NagError fail;

    INIT_FAIL(fail);
    nag_opt_init(&options);
    options.list = Nag_FALSE;
    options.print_level = Nag_NoPrint;
    options.max_iter = 500;
    options.optim_tol = 1e-2;
    nag_mv_factor(Nag_MatCorr_Covar, 211, 9, x, 9, 9, all, 3, NULL, e, stat, com, psi, res, fl, 3,
                  &options, 1e-5, &fail);
    if (fail.code == NE_NOERROR) {
        show("Nine tests: loadings", 9, 3, fl, nag_fl, 1e-3);
        show("Communalities", 1, 9, com, nag_com, 1e-3);
        show("Chi-square, degrees of freedom and significance", 1, 3, stat + 1, nag_test, 1e-3);
    } else {
        printf("%s\n", fail.message);
        mismatches++;
    }
    NAG_FREE(fl);
}

int main(void) {
    six_subjects();
    nine_tests();
    return verdict();
}
