/* Six school subjects (Lawley and Maxwell 1971): two factors, a varimax rotation and regression
 * scores. This file is both C and C++.
 */
#include <g03.h>
#include <stdio.h>
#include <string.h>

enum { P = 6, K = 2, LWK = (5 * P * P + 33 * P - 4) / 2 };
static const g03_int p = P, k = K;

static void print_table(const char *title, const double *a) {
    g03_int ifail = 0;
    printf("\n");
    x04caf_("G", " ", &p, &k, a, &p, title, &ifail, 1, 1, strlen(title));
}

int main(void) {
    /* Stored by columns, so each line is a column. Only the upper triangle is read. */
    const double s[P][P] = {{1},
                            {.439, 1},
                            {.410, .351, 1},
                            {.288, .354, .164, 1},
                            {.329, .320, .190, .595, 1},
                            {.248, .329, .181, .470, .464, 1}};
    const g03_int n = 220, lwk = LWK, maxit = 30, isx[P] = {1, 1, 1, 1, 1, 1}, iop[5] = {0};
    const double varimax = 1, acc = 1e-5;
    double e[P], stat[4], com[P], psi[P], res[P * (P - 1) / 2];
    double fl[P * K], flr[P * K], r[K * K], fs[P * K];
    g03_int iter, ifail = 0;

    /* Weights and workspace are not referenced here, so they may be NULL. */
    g03caf_("C", "U", &n, &p, (const double *)s, &p, &p, isx, &k, NULL, e, stat, com, psi, res, fl,
            &p, iop, NULL, NULL, &lwk, &ifail);
    printf(" Chi-square =%7.3f, significance =%6.3f\n", stat[1], stat[3]);
    print_table("Loadings", fl);

    g03baf_("S", &varimax, &p, &k, fl, &p, flr, r, &k, &acc, &maxit, &iter, NULL, &ifail);
    print_table("Varimax loadings", flr);

    g03ccf_("R", "R", &p, &k, fl, &p, psi, e, r, &k, fs, &p, NULL, &ifail);
    print_table("Score coefficients", fs);
    return 0;
}
