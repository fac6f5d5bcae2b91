/* The Fortran symbols. Include g03.h, nag.h or nagmk26.h, and not this file, which has no guard:
 * they read it with their own g03_int, and their own G03_LENGTHS_n for the lengths of n strings.
 *
 * Every argument is passed by reference, and matrices are stored by columns. docs/routines.md
 * describes the arguments.
 */
#ifdef __cplusplus
extern "C" {
#endif
#ifdef __GNUC__
#pragma GCC visibility push(default)
#endif

typedef void g03_estimator(const char *matrix, const char *weight, const g03_int *n,
                           const g03_int *m, const double x[], const g03_int *ldx,
                           const g03_int *nvar, const g03_int isx[], const g03_int *nfac,
                           const double wt[], double e[], double stat[], double com[], double psi[],
                           double res[], double fl[], const g03_int *ldfl, const g03_int iop[],
                           g03_int iwk[], double wk[], const g03_int *lwk, g03_int *ifail,
                           G03_LENGTHS_2);

/* Factor analysis by maximum likelihood, generalised least squares, minres and Rao's iteration. */
g03_estimator g03caf_, g03caf_gls_, g03caf_minres_, g03caf_rao_;

/* The asymptotic covariance matrix of ML or GLS uniquenesses. */
void g03caf_psicov_(const char *matrix, const char *weight, const g03_int *n, const g03_int *m,
                    const double x[], const g03_int *ldx, const g03_int *nvar, const g03_int isx[],
                    const g03_int *nfac, const double wt[], const double psi[], const double fl[],
                    const g03_int *ldfl, const g03_int iop[], double cov[], const g03_int *ldcov,
                    g03_int *ifail, G03_LENGTHS_2);

/* Minimum trace factor analysis, and the greatest lower bound to reliability. */
void g03_mintrace_(const char *matrix, const char *weight, const g03_int *n, const g03_int *m,
                   const double x[], const g03_int *ldx, const g03_int *nvar, const g03_int isx[],
                   const double wt[], const char *constr, const double *acc, const g03_int *maxit,
                   const g03_int *seed, const g03_int *irank, double theta[], double stat[],
                   g03_int *nfac, double fl[], const g03_int *ldfl, g03_int *ifail, G03_LENGTHS_3);

/* Classification of variables by their loadings, with tests of independence. */
void g03_classify_(const char *matrix, const char *weight, const g03_int *n, const g03_int *m,
                   const double x[], const g03_int *ldx, const g03_int *nvar, const g03_int isx[],
                   const g03_int *nfac, const double wt[], const double fl[], const g03_int *ldfl,
                   const double *cut, const double *alpha, const char *adjust, g03_int ifac[],
                   g03_int ngroup[], g03_int ibrdg[], double psi[], double rsq[], double sigr[],
                   double sigp[], const g03_int *ldsigp, double stat[], g03_int *ifail,
                   G03_LENGTHS_3);

/* Principal components. */
void g03aaf_(const char *matrix, const char *std, const char *weight, const g03_int *n,
             const g03_int *m, const double x[], const g03_int *ldx, const g03_int isx[],
             double s[], const double wt[], const g03_int *nvar, double e[], const g03_int *lde,
             double p[], const g03_int *ldp, double v[], const g03_int *ldv, double wk[],
             g03_int *ifail, G03_LENGTHS_3);

/* Orthomax rotation. */
void g03baf_(const char *stand, const double *g, const g03_int *nvar, const g03_int *k,
             const double fl[], const g03_int *ldfl, double flr[], double r[], const g03_int *ldr,
             const double *acc, const g03_int *maxit, g03_int *iter, double wk[], g03_int *ifail,
             G03_LENGTHS_1);

/* Factor score coefficients. */
void g03ccf_(const char *method, const char *rotate, const g03_int *nvar, const g03_int *nfac,
             const double fl[], const g03_int *ldfl, const double psi[], const double e[],
             const double r[], const g03_int *ldr, double fs[], const g03_int *ldfs, double wk[],
             g03_int *ifail, G03_LENGTHS_2);

/* Procrustes rotation. */
void g03bcf_(const char *stand, const char *pscale, const g03_int *n, const g03_int *m, double x[],
             const g03_int *ldx, double y[], const g03_int *ldy, double yhat[], double r[],
             const g03_int *ldr, double *alpha, double *rss, double res[], double wk[],
             g03_int *ifail, G03_LENGTHS_2);

/* Promax rotation. */
void g03bdf_(const char *stand, const g03_int *n, const g03_int *m, const double x[],
             const g03_int *ldx, const double ro[], const g03_int *ldro, const double *power,
             double fp[], const g03_int *ldfp, double r[], const g03_int *ldr, double phi[],
             const g03_int *ldphi, double fs[], const g03_int *ldfs, g03_int *ifail, G03_LENGTHS_1);

/* Means, standard deviations, covariances and correlations. */
void g02bxf_(const char *weight, const g03_int *n, const g03_int *m, const double x[],
             const g03_int *ldx, const double wt[], double xbar[], double std[], double v[],
             const g03_int *ldv, double r[], g03_int *ifail, G03_LENGTHS_1);

/* Standardised values. */
void g03zaf_(const g03_int *n, const g03_int *m, const double x[], const g03_int *ldx,
             const g03_int *nvar, const g03_int isx[], const double s[], const double e[],
             double z[], const g03_int *ldz, g03_int *ifail);

/* Prints a matrix. The length of the title is needed, so here all three lengths are. */
void x04caf_(const char *matrix, const char *diag, const g03_int *m, const g03_int *n,
             const double a[], const g03_int *lda, const char *title, g03_int *ifail,
             size_t matrix_length, size_t diag_length, size_t title_length);

/* Get (iflag = 0) or set (1) the Fortran unit for error messages, and for other printing. */
void x04aaf_(const g03_int *iflag, g03_int *nerr);
void x04abf_(const g03_int *iflag, g03_int *nadv);

/* The machine precision. */
double x02ajf_(void);

#ifdef __GNUC__
#pragma GCC visibility pop
#endif
#ifdef __cplusplus
}
#endif
