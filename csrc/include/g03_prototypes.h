/* The Fortran symbols. Include g03.h, nag.h or nagmk26.h, and not this file, which has no guard.
 * They read it once for each set of symbols, with their own definitions of these macros:
 *
 *     G03_NAME(g03caf_)   The routine g03caf_.
 *     G03_IN(*n)          An integer that the routine reads. In g03.h it is "const g03_int *n".
 *     G03_OUT(*ifail)     An integer that the routine may write. In g03.h it is "g03_int *ifail".
 *     G03_LENGTHS_2       The lengths of two strings.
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

typedef void g03_estimator(const char *matrix, const char *weight, G03_IN(*n), G03_IN(*m),
                           const double x[], G03_IN(*ldx), G03_IN(*nvar), G03_IN(isx[]),
                           G03_IN(*nfac), const double wt[], double e[], double stat[],
                           double com[], double psi[], double res[], double fl[], G03_IN(*ldfl),
                           G03_IN(iop[]), G03_OUT(iwk[]), double wk[], G03_IN(*lwk),
                           G03_OUT(*ifail), G03_LENGTHS_2);

/* Factor analysis by maximum likelihood, generalised least squares, minres and Rao's iteration. */
g03_estimator G03_NAME(g03caf_), G03_NAME(g03caf_gls_), G03_NAME(g03caf_minres_),
    G03_NAME(g03caf_rao_);

/* The asymptotic covariance matrix of ML or GLS uniquenesses. */
void G03_NAME(g03caf_psicov_)(const char *matrix, const char *weight, G03_IN(*n), G03_IN(*m),
                              const double x[], G03_IN(*ldx), G03_IN(*nvar), G03_IN(isx[]),
                              G03_IN(*nfac), const double wt[], const double psi[],
                              const double fl[], G03_IN(*ldfl), G03_IN(iop[]), double cov[],
                              G03_IN(*ldcov), G03_OUT(*ifail), G03_LENGTHS_2);

/* Minimum trace factor analysis, and the greatest lower bound to reliability. */
void G03_NAME(g03_mintrace_)(const char *matrix, const char *weight, G03_IN(*n), G03_IN(*m),
                             const double x[], G03_IN(*ldx), G03_IN(*nvar), G03_IN(isx[]),
                             const double wt[], const char *constr, const double *acc,
                             G03_IN(*maxit), G03_IN(*seed), G03_IN(*irank), double theta[],
                             double stat[], G03_OUT(*nfac), double fl[], G03_IN(*ldfl),
                             G03_OUT(*ifail), G03_LENGTHS_3);

/* Classification of variables by their loadings, with tests of independence. */
void G03_NAME(g03_classify_)(const char *matrix, const char *weight, G03_IN(*n), G03_IN(*m),
                             const double x[], G03_IN(*ldx), G03_IN(*nvar), G03_IN(isx[]),
                             G03_IN(*nfac), const double wt[], const double fl[], G03_IN(*ldfl),
                             const double *cut, const double *alpha, const char *adjust,
                             G03_OUT(ifac[]), G03_OUT(ngroup[]), G03_OUT(ibrdg[]), double psi[],
                             double rsq[], double sigr[], double sigp[], G03_IN(*ldsigp),
                             double stat[], G03_OUT(*ifail), G03_LENGTHS_3);

/* Principal components. */
void G03_NAME(g03aaf_)(const char *matrix, const char *std, const char *weight, G03_IN(*n),
                       G03_IN(*m), const double x[], G03_IN(*ldx), G03_IN(isx[]), double s[],
                       const double wt[], G03_IN(*nvar), double e[], G03_IN(*lde), double p[],
                       G03_IN(*ldp), double v[], G03_IN(*ldv), double wk[], G03_OUT(*ifail),
                       G03_LENGTHS_3);

/* Orthomax rotation. */
void G03_NAME(g03baf_)(const char *stand, const double *g, G03_IN(*nvar), G03_IN(*k),
                       const double fl[], G03_IN(*ldfl), double flr[], double r[], G03_IN(*ldr),
                       const double *acc, G03_IN(*maxit), G03_OUT(*iter), double wk[],
                       G03_OUT(*ifail), G03_LENGTHS_1);

/* Factor score coefficients. */
void G03_NAME(g03ccf_)(const char *method, const char *rotate, G03_IN(*nvar), G03_IN(*nfac),
                       const double fl[], G03_IN(*ldfl), const double psi[], const double e[],
                       const double r[], G03_IN(*ldr), double fs[], G03_IN(*ldfs), double wk[],
                       G03_OUT(*ifail), G03_LENGTHS_2);

/* Procrustes rotation. */
void G03_NAME(g03bcf_)(const char *stand, const char *pscale, G03_IN(*n), G03_IN(*m), double x[],
                       G03_IN(*ldx), double y[], G03_IN(*ldy), double yhat[], double r[],
                       G03_IN(*ldr), double *alpha, double *rss, double res[], double wk[],
                       G03_OUT(*ifail), G03_LENGTHS_2);

/* Promax rotation. */
void G03_NAME(g03bdf_)(const char *stand, G03_IN(*n), G03_IN(*m), const double x[], G03_IN(*ldx),
                       const double ro[], G03_IN(*ldro), const double *power, double fp[],
                       G03_IN(*ldfp), double r[], G03_IN(*ldr), double phi[], G03_IN(*ldphi),
                       double fs[], G03_IN(*ldfs), G03_OUT(*ifail), G03_LENGTHS_1);

/* Means, standard deviations, covariances and correlations. */
void G03_NAME(g02bxf_)(const char *weight, G03_IN(*n), G03_IN(*m), const double x[], G03_IN(*ldx),
                       const double wt[], double xbar[], double std[], double v[], G03_IN(*ldv),
                       double r[], G03_OUT(*ifail), G03_LENGTHS_1);

/* Standardised values. */
void G03_NAME(g03zaf_)(G03_IN(*n), G03_IN(*m), const double x[], G03_IN(*ldx), G03_IN(*nvar),
                       G03_IN(isx[]), const double s[], const double e[], double z[], G03_IN(*ldz),
                       G03_OUT(*ifail));

/* Prints a matrix. The length of the title is needed, so here all three lengths are. */
void G03_NAME(x04caf_)(const char *matrix, const char *diag, G03_IN(*m), G03_IN(*n),
                       const double a[], G03_IN(*lda), const char *title, G03_OUT(*ifail),
                       size_t matrix_length, size_t diag_length, size_t title_length);

/* Get (iflag = 0) or set (1) the Fortran unit for error messages, and for other printing. */
void G03_NAME(x04aaf_)(G03_IN(*iflag), G03_OUT(*nerr));
void G03_NAME(x04abf_)(G03_IN(*iflag), G03_OUT(*nadv));

/* The machine precision. */
double x02ajf_(void);

#ifdef __GNUC__
#pragma GCC visibility pop
#endif
#ifdef __cplusplus
}
#endif

#undef G03_NAME
#undef G03_IN
#undef G03_OUT
