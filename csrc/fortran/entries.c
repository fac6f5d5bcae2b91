/* The exported symbols. Each packs its arguments for the routine of the same name.
 *
 * entries_64.c and entries_alias.c compile this file again, under the names that G03_SYMBOL gives.
 */
#include <stdint.h>
#include <stdlib.h>

#ifndef G03_SYMBOL
#include "g03.h"
#endif
#include "routines/calls.h"

static g03_array reals(const double *data) {
    return (g03_array){(void *)data, G03_UNCHECKED, .rows = -1, .row_step = 1};
}

static g03_array integers(const g03_int *data) {
    return (g03_array){(void *)data, G03_UNCHECKED, .rows = -1, .row_step = 1,
                       .integer_bytes = sizeof *data};
}

static void leave(const g03_outcome *outcome, g03_int *ifail) {
    *ifail = outcome->ifail;
    if (outcome->verdict == G03_STOP)
        exit(EXIT_FAILURE); /* which flushes Fortran's units as well as C's streams */
}

#define SAMPLE {*matrix, *weight, *n, *m, reals(x), *ldx, *nvar, integers(isx), reals(wt)}

#define ESTIMATOR(name)                                                                            \
    void name##_(const char *matrix, const char *weight, const g03_int *n, const g03_int *m,       \
                 const double x[], const g03_int *ldx, const g03_int *nvar, const g03_int isx[],   \
                 const g03_int *nfac, const double wt[], double e[], double stat[], double com[],  \
                 double psi[], double res[], double fl[], const g03_int *ldfl,                     \
                 const g03_int iop[], g03_int iwk[], double wk[], const g03_int *lwk,              \
                 g03_int *ifail, G03_LENGTHS_2) {                                                  \
        (void)iwk;                                                                                 \
        (void)wk;                                                                                  \
        g03_outcome outcome;                                                                       \
        g03caf_call call = {                                                                       \
            SAMPLE,     *nfac,     reals(e), reals(stat),   reals(com), reals(psi),                \
            reals(res), reals(fl), *ldfl,    integers(iop), *lwk};                                 \
        name##_run(&call, *ifail, &outcome);                                                       \
        leave(&outcome, ifail);                                                                    \
    }

ESTIMATOR(g03caf)
ESTIMATOR(g03caf_gls)
ESTIMATOR(g03caf_minres)
ESTIMATOR(g03caf_rao)

void g03caf_psicov_(const char *matrix, const char *weight, const g03_int *n, const g03_int *m,
                    const double x[], const g03_int *ldx, const g03_int *nvar, const g03_int isx[],
                    const g03_int *nfac, const double wt[], const double psi[], const double fl[],
                    const g03_int *ldfl, const g03_int iop[], double cov[], const g03_int *ldcov,
                    g03_int *ifail, G03_LENGTHS_2) {
    g03_outcome outcome;
    g03caf_psicov_call call = {SAMPLE, *nfac,         reals(psi), reals(fl),
                               *ldfl,  integers(iop), reals(cov), *ldcov};
    g03caf_psicov_run(&call, *ifail, &outcome);
    leave(&outcome, ifail);
}

void g03_mintrace_(const char *matrix, const char *weight, const g03_int *n, const g03_int *m,
                   const double x[], const g03_int *ldx, const g03_int *nvar, const g03_int isx[],
                   const double wt[], const char *constr, const double *acc, const g03_int *maxit,
                   const g03_int *seed, const g03_int *irank, double theta[], double stat[],
                   g03_int *nfac, double fl[], const g03_int *ldfl, g03_int *ifail, G03_LENGTHS_3) {
    g03_outcome outcome;
    g03_mintrace_call call = {SAMPLE,       *constr,     *acc,           *maxit,    *seed, *irank,
                              reals(theta), reals(stat), integers(nfac), reals(fl), *ldfl};
    g03_mintrace_run(&call, *ifail, &outcome);
    leave(&outcome, ifail);
}

void g03_classify_(const char *matrix, const char *weight, const g03_int *n, const g03_int *m,
                   const double x[], const g03_int *ldx, const g03_int *nvar, const g03_int isx[],
                   const g03_int *nfac, const double wt[], const double fl[], const g03_int *ldfl,
                   const double *cut, const double *alpha, const char *adjust, g03_int ifac[],
                   g03_int ngroup[], g03_int ibrdg[], double psi[], double rsq[], double sigr[],
                   double sigp[], const g03_int *ldsigp, double stat[], g03_int *ifail,
                   G03_LENGTHS_3) {
    g03_outcome outcome;
    g03_classify_call call = {
        SAMPLE,      *nfac,          reals(fl),        *ldfl,           *cut,       *alpha,
        *adjust,     integers(ifac), integers(ngroup), integers(ibrdg), reals(psi), reals(rsq),
        reals(sigr), reals(sigp),    *ldsigp,          reals(stat)};
    g03_classify_run(&call, *ifail, &outcome);
    leave(&outcome, ifail);
}

void g03aaf_(const char *matrix, const char *std, const char *weight, const g03_int *n,
             const g03_int *m, const double x[], const g03_int *ldx, const g03_int isx[],
             double s[], const double wt[], const g03_int *nvar, double e[], const g03_int *lde,
             double p[], const g03_int *ldp, double v[], const g03_int *ldv, double wk[],
             g03_int *ifail, G03_LENGTHS_3) {
    (void)wk;
    g03_outcome outcome;
    g03aaf_call call = {*matrix, *std,          *weight,  *n,        *m,    reals(x),
                        *ldx,    integers(isx), reals(s), reals(wt), *nvar, reals(e),
                        *lde,    reals(p),      *ldp,     reals(v),  *ldv};
    g03aaf_run(&call, *ifail, &outcome);
    leave(&outcome, ifail);
}

void g03baf_(const char *stand, const double *g, const g03_int *nvar, const g03_int *k,
             const double fl[], const g03_int *ldfl, double flr[], double r[], const g03_int *ldr,
             const double *acc, const g03_int *maxit, g03_int *iter, double wk[], g03_int *ifail,
             G03_LENGTHS_1) {
    (void)wk;
    g03_outcome outcome;
    g03baf_call call = {*stand,     *g,       *nvar, *k,   reals(fl), *ldfl,
                        reals(flr), reals(r), *ldr,  *acc, *maxit,    integers(iter)};
    g03baf_run(&call, *ifail, &outcome);
    leave(&outcome, ifail);
}

void g03ccf_(const char *method, const char *rotate, const g03_int *nvar, const g03_int *nfac,
             const double fl[], const g03_int *ldfl, const double psi[], const double e[],
             const double r[], const g03_int *ldr, double fs[], const g03_int *ldfs, double wk[],
             g03_int *ifail, G03_LENGTHS_2) {
    (void)wk;
    g03_outcome outcome;
    g03ccf_call call = {*method,    *rotate,  *nvar,    *nfac, reals(fl), *ldfl,
                        reals(psi), reals(e), reals(r), *ldr,  reals(fs), *ldfs};
    g03ccf_run(&call, *ifail, &outcome);
    leave(&outcome, ifail);
}

void g03bcf_(const char *stand, const char *pscale, const g03_int *n, const g03_int *m, double x[],
             const g03_int *ldx, double y[], const g03_int *ldy, double yhat[], double r[],
             const g03_int *ldr, double *alpha, double *rss, double res[], double wk[],
             g03_int *ifail, G03_LENGTHS_2) {
    (void)wk;
    g03_outcome outcome;
    g03bcf_call call = {*stand, *pscale,     *n,       *m,   reals(x),     *ldx,       reals(y),
                        *ldy,   reals(yhat), reals(r), *ldr, reals(alpha), reals(rss), reals(res)};
    g03bcf_run(&call, *ifail, &outcome);
    leave(&outcome, ifail);
}

void g03bdf_(const char *stand, const g03_int *n, const g03_int *m, const double x[],
             const g03_int *ldx, const double ro[], const g03_int *ldro, const double *power,
             double fp[], const g03_int *ldfp, double r[], const g03_int *ldr, double phi[],
             const g03_int *ldphi, double fs[], const g03_int *ldfs, g03_int *ifail,
             G03_LENGTHS_1) {
    g03_outcome outcome;
    g03bdf_call call = {*stand,     *n,     *m,        reals(x), *ldx,     reals(ro),
                        *ldro,      *power, reals(fp), *ldfp,    reals(r), *ldr,
                        reals(phi), *ldphi, reals(fs), *ldfs};
    g03bdf_run(&call, *ifail, &outcome);
    leave(&outcome, ifail);
}

void g03zaf_(const g03_int *n, const g03_int *m, const double x[], const g03_int *ldx,
             const g03_int *nvar, const g03_int isx[], const double s[], const double e[],
             double z[], const g03_int *ldz, g03_int *ifail) {
    g03_outcome outcome;
    g03zaf_call call = {*n,       *m,       reals(x), *ldx, *nvar, integers(isx),
                        reals(s), reals(e), reals(z), *ldz};
    g03zaf_run(&call, *ifail, &outcome);
    leave(&outcome, ifail);
}

/* NAG's other routines use these too, so a library that runs beside NAG's leaves them out. */
#ifndef G03_BESIDE_NAG

void g02bxf_(const char *weight, const g03_int *n, const g03_int *m, const double x[],
             const g03_int *ldx, const double wt[], double xbar[], double std[], double v[],
             const g03_int *ldv, double r[], g03_int *ifail, G03_LENGTHS_1) {
    g03_outcome outcome;
    g02bxf_call call = {*weight,     *n,         *m,       reals(x), *ldx,    reals(wt),
                        reals(xbar), reals(std), reals(v), *ldv,     reals(r)};
    g02bxf_run(&call, *ifail, &outcome);
    leave(&outcome, ifail);
}

void x04caf_(const char *matrix, const char *diag, const g03_int *m, const g03_int *n,
             const double a[], const g03_int *lda, const char *title, g03_int *ifail,
             size_t matrix_length, size_t diag_length, size_t title_length) {
    (void)matrix_length;
    (void)diag_length;
    /* Some compilers pass 32 bits, and leave the rest of the slot undefined. */
    isize most = (uint32_t)title_length, length = 0;
    while (length < most && title[length] != '\0')
        length++;
    g03_outcome outcome;
    x04caf_call call = {*matrix, *diag, *m, *n, reals(a), *lda, title, length};
    x04caf_run(&call, *ifail, &outcome);
    leave(&outcome, ifail);
}

/* When setting, the argument may be a constant, and so must not be written. */
static void exchange_unit(isize (*routine)(isize, isize), g03_int iflag, g03_int *unit) {
    if (iflag == 1)
        routine(iflag, *unit);
    else if (iflag == 0)
        *unit = (g03_int)routine(iflag, 0);
}

void x04aaf_(const g03_int *iflag, g03_int *nerr) {
    exchange_unit(x04aaf_run, *iflag, nerr);
}

void x04abf_(const g03_int *iflag, g03_int *nadv) {
    exchange_unit(x04abf_run, *iflag, nadv);
}

#ifndef G03_SYMBOL /* it takes no integer, so one serves every header */
double x02ajf_(void) {
    return x02ajf_run();
}
#endif

#endif
