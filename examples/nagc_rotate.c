/* Three rotations through NAG's C interface, with the newer names.
 * The data and the results are those of NAG's examples for g03bac, g03bcc and g03bdc.
 *
 *     cc nagc_rotate.c $(pkg-config --cflags --libs g03-nagc)
 */
#include <nag.h>

#include "nagc_check.h"

static void varimax(void) {
    /* clang-format off */
    static const double fl[] = {
         0.788, -0.152, -0.352,
         0.874,  0.381,  0.041,
         0.814, -0.043, -0.213,
         0.798, -0.170, -0.204,
         0.641,  0.070, -0.042,
         0.755, -0.298,  0.067,
         0.782, -0.221,  0.028,
         0.767, -0.091,  0.358,
         0.733, -0.384,  0.229,
         0.771, -0.101,  0.071,
    };
    static const double nag_flr[] = {
         0.3293, -0.2888, -0.7590,
         0.8488, -0.2735, -0.3397,
         0.4500, -0.3266, -0.6330,
         0.3450, -0.3965, -0.6566,
         0.4526, -0.2758, -0.3696,
         0.2628, -0.6154, -0.4642,
         0.3322, -0.5614, -0.4854,
         0.4725, -0.6841, -0.1832,
         0.2088, -0.7537, -0.3543,
         0.4229, -0.5135, -0.4089,
    };
    static const double nag_r[] = {
         0.6335, -0.5337, -0.5603,
         0.7580,  0.5733,  0.3109,
         0.1553, -0.6217,  0.7677,
    };
    /* clang-format on */
    double flr[10 * 3], r[3 * 3];
    Integer sweeps;

    nag_mv_rot_orthomax(Nag_RoLoadNotStand, 1.0, 10, 3, fl, 3, flr, r, 3, 1e-5, 20, &sweeps,
                        NAGERR_DEFAULT);
    show("Varimax: loadings", 10, 3, flr, nag_flr, 1e-4);
    show("Rotation", 3, 3, r, nag_r, 1e-4);
}

static void procrustes(void) {
    /* clang-format off */
    double x[] = {
        0.63, 0.58,
        1.36, 0.39,
        1.01, 1.76,
    };
    double y[] = {
        0.0, 0.0,
        1.0, 0.0,
        0.0, 2.0,
    };
    static const double nag_yhat[] = {
        -0.0934,  0.0239,
         1.0805,  0.0259,
         0.0130,  1.9502,
    };
    static const double nag_r[] = {
         0.9673,  0.2536,
        -0.2536,  0.9673,
    };
    /* clang-format on */
    static const double nag_alpha = 1.556, nag_rss = 0.019;
    double yhat[3 * 2], r[2 * 2], alpha, rss, res[3];

    nag_mv_rot_procrustes(Nag_OrigCentroid, Nag_LsqScale, 3, 2, x, 2, y, 2, yhat, r, 2, &alpha,
                          &rss, res, NAGERR_DEFAULT);
    show("Procrustes: fitted points", 3, 2, yhat, nag_yhat, 1e-4);
    show("Rotation", 2, 2, r, nag_r, 1e-4);
    show("Dilation", 1, 1, &alpha, &nag_alpha, 1e-3);
    show("Residual sum of squares", 1, 1, &rss, &nag_rss, 1e-3);
}

static void promax(void) {
    /* clang-format off */
    static const double fl[] = {
         0.74215, -0.57806,
         0.71370, -0.55515,
         0.87899, -0.15847,
         0.62533,  0.76621,
         0.71447,  0.67936,
    };
    static const double nag_fp[] = {
         0.9556, -0.0979,
         0.9184, -0.0935,
         0.7605,  0.3393,
        -0.0791,  1.0019,
         0.0480,  0.9751,
    };
    static const double nag_r[] = {
         0.7380,  0.5420,
        -0.7055,  0.8653,
    };
    static const double nag_phi[] = {
        1.0000, 0.2019,
        0.2019, 1.0000,
    };
    static const double nag_fs[] = {
        0.9358, 0.0950,
        0.8995, 0.0919,
        0.8290, 0.4928,
        0.1232, 0.9860,
        0.2448, 0.9848,
    };
    /* clang-format on */
    double flr[5 * 2], ro[2 * 2], fp[5 * 2], r[2 * 2], phi[2 * 2], fs[5 * 2];
    Nag_RotationLoading stand = (Nag_RotationLoading)nag_enum_name_to_value("Nag_RoLoadStand");
    Integer sweeps;

    nag_mv_rot_orthomax(stand, 1.0, 5, 2, fl, 2, flr, ro, 2, 1e-5, 200, &sweeps, NAGERR_DEFAULT);
    nag_mv_rot_promax(stand, 5, 2, flr, 2, ro, 2, 3.0, fp, 2, r, 2, phi, 2, fs, 2, NAGERR_DEFAULT);
    show("Promax: pattern", 5, 2, fp, nag_fp, 1e-4);
    show("Rotation", 2, 2, r, nag_r, 1e-4);
    show("Correlations of the factors", 2, 2, phi, nag_phi, 1e-4);
    show("Structure", 5, 2, fs, nag_fs, 1e-4);
}

int main(void) {
    varimax();
    procrustes();
    promax();
    return verdict();
}
