/* g03: the factor analysis functions of NAG's C interface.
 *
 * A program written for NAG's C Library compiles against this file unchanged, but must be compiled
 * again: the layouts and values are g03's own. Matrices are stored by rows, as x[i*tdx + j].
 * docs/c-interface.md describes the arguments. This file is C89, and C++.
 *
 * It also lets a program call the Fortran symbols, with Integer or with Fortran's INTEGER. Define
 * G03_LEAN_NAG_H to leave out those, Charlen, and the error codes that are never returned.
 */
#if !defined G03_LEAN_NAG_H && !defined G03_IN_OLDER_HEADER
#include "g03_symbols.h"
#if defined G03_HAS_GENERIC && !defined G03_NAGMK26_H
#include "g03_dispatch.h"
#else
#include "nagmk26.h"
#endif
#endif

#ifndef G03_NAG_H
#define G03_NAG_H

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "g03_integer.h"

#ifdef __cplusplus
extern "C" {
#endif
#ifdef __GNUC__
#pragma GCC visibility push(default)
#endif

/* Null if there is no memory, or if n is negative. */
#define NAG_ALLOC(n, type) ((type *)calloc((size_t)(n), sizeof(type)))
#define NAG_FREE(p) (free((void *)(p)), (void)((p) = NULL))

/* No two members have the same value, so that a value has one name. */
typedef enum { Nag_FALSE, Nag_TRUE } Nag_Boolean;
typedef enum { Nag_RowMajor = 101, Nag_ColMajor } Nag_OrderType;
typedef enum { Nag_GeneralMatrix = 111, Nag_LowerMatrix, Nag_UpperMatrix } Nag_MatrixType;
typedef enum { Nag_NonRefDiag = 121, Nag_UnitDiag, Nag_NonUnitDiag } Nag_DiagType;
typedef enum { Nag_DataCorr = 131, Nag_DataCovar, Nag_MatCorr_Covar } Nag_FacMat;
typedef enum { Nag_RoLoadStand = 141, Nag_RoLoadNotStand } Nag_RotationLoading;
typedef enum { Nag_FacScoreRegsn = 151, Nag_FacScoreBart } Nag_FacScoreMethod;
typedef enum { Nag_FacRotate = 161, Nag_FacNoRotate } Nag_FacRotation;
typedef enum { Nag_LsqScale = 171, Nag_NotLsqScale } Nag_RotationScale;

typedef enum {
    Nag_NoTransNorm = 181,
    Nag_Orig,
    Nag_OrigCentroid,
    Nag_Norm,
    Nag_OrigNorm,
    Nag_OrigNormCentroid
} Nag_TransNorm;

typedef enum {
    Nag_MatCorrelation = 191,
    Nag_MatStandardised,
    Nag_MatSumSq,
    Nag_MatVarCovar
} Nag_PrinCompMat;

typedef enum {
    Nag_ScoresStand = 201,
    Nag_ScoresNotStand,
    Nag_ScoresUnitVar,
    Nag_ScoresEigenval
} Nag_PrinCompScores;

typedef enum {
    Nag_NoPrint = 211,
    Nag_Soln,
    Nag_Iter,
    Nag_Soln_Iter,
    Nag_Soln_Iter_Full
} Nag_PrintType;

/* The values of fail.code. */
enum {
    NE_NOERROR = 0,

/* Never returned, but programs test for them. Each gives way to a macro of the program's own. */
#ifndef G03_LEAN_NAG_H
#ifndef NE_NO_LICENCE
    NE_NO_LICENCE = 301,
#endif
#ifndef NE_INT
    NE_INT = 302,
#endif
#ifndef NE_INT_2
    NE_INT_2 = 303,
#endif
#ifndef NE_INT_ARG_LE
    NE_INT_ARG_LE = 304,
#endif
#ifndef NE_NEG_WEIGHT
    NE_NEG_WEIGHT = 305,
#endif
#ifndef NE_SW_LT_ONE
    NE_SW_LT_ONE = 306,
#endif
#ifndef NE_NEG_SX
    NE_NEG_SX = 307,
#endif
#ifndef NE_POS_SX
    NE_POS_SX = 308,
#endif
#ifndef NE_NOT_WRITE_FILE
    NE_NOT_WRITE_FILE = 309,
#endif
#ifndef NE_NOT_CLOSE_FILE
    NE_NOT_CLOSE_FILE = 310,
#endif
#endif

    NE_BAD_PARAM = 70,
    NE_INT_ARG_LT,
    NE_2_INT_ARG_LT,
    NE_2_INT_ARG_LE,
    NE_2_INT_ARG_GT,
    NE_REAL_ARG_LT,
    NE_REAL_ARG_LE,
    NE_REAL_ARRAY_INPUT,
    NE_INVALID_INT_RANGE_1,
    NE_INVALID_REAL_RANGE_EF,
    NE_OPT_NOT_INIT,
    NE_NULL_ARRAY,
    NE_ARRAY_SIZE,
    NE_NOT_FINITE,
    NE_OVERFLOW,
    NE_NEG_WEIGHT_ELEMENT,
    NE_VAR_INCL_INDICATED,
    NE_OBSERV_LT_VAR,
    NE_MAT_RANK,
    NE_VAR_EQ_ZERO,
    NE_ZERO_EIGVALS,
    NE_NORM_ZERO_PTS,
    NE_LSQ_SCAL_ZERO_PTS,
    NE_SVD_NOT_CONV,
    NE_ACC_ITER,
    NE_ALLOC_FAIL,
    NE_NOT_APPEND_FILE,
    NE_WRITE_ERROR,
    NE_INTERNAL_ERROR,
    NW_TOO_MANY_ITER,
    NW_COND_MIN
};

#define NAG_ERROR_BUF_LEN 1280

/* All zeros is a valid state, in which a failure is silent. */
typedef struct {
    int code;
    Nag_Boolean print; /* whether a failure's message goes to stderr */
    char message[NAG_ERROR_BUF_LEN];
    void (*handler)(const char *message, int code, const char *name); /* told of a failure */
    Integer errnum; /* the IFAIL that the Fortran routine gives */
} NagError;

#define INIT_FAIL(fail) ((void)memset(&(fail), 0, sizeof(NagError)))
#define SET_FAIL(fail) (INIT_FAIL(fail), (void)((fail).print = Nag_TRUE))

/* In place of &fail: a failure prints its message and ends the program. */
#define NAGERR_DEFAULT ((NagError *)0)

/* The options of g03cac, which never changes them. Call nag_opt_init, and then set any. */
typedef struct {
    Nag_Boolean list; /* whether to print the settings */
    Nag_PrintType print_level;
    char outfile[512]; /* a file to append to, or "stdout" */
    Integer max_iter;  /* the most evaluations of the criterion */
    double optim_tol, linesearch_tol, step_max;
    Nag_Boolean deriv_check, local_search, print_deriv; /* these have no effect */
    long initialised;                                   /* nag_opt_init's mark */
} Nag_E04_Opt;

/* In place of &options: the default settings, and no printing. */
#define E04_DEFAULT ((Nag_E04_Opt *)0)

#define nag_opt_init e04xxc
void e04xxc(Nag_E04_Opt *options);

#define nag_opt_free e04xzc
void e04xzc(Nag_E04_Opt *options, const char *p_name, NagError *fail);

/* Factor analysis by maximum likelihood. */
#define nag_mv_factor g03cac
void g03cac(Nag_FacMat matrix, Integer n, Integer m, const double x[], Integer tdx, Integer nvar,
            const Integer isx[], Integer nfac, const double wt[], double e[], double stat[],
            double com[], double psi[], double res[], double fl[], Integer tdfl,
            Nag_E04_Opt *options, double eps, NagError *fail);

/* Orthomax rotation. */
#define nag_mv_orthomax g03bac
#define nag_mv_rot_orthomax g03bac
void g03bac(Nag_RotationLoading stand, double g, Integer nvar, Integer k, const double fl[],
            Integer tdf, double flr[], double r[], Integer tdr, double acc, Integer maxit,
            Integer *iter, NagError *fail);

/* Factor score coefficients. */
#define nag_mv_fac_score g03ccc
#define nag_mv_factor_score g03ccc
void g03ccc(Nag_FacScoreMethod method, Nag_FacRotation rotate, Integer nvar, Integer nfac,
            const double fl[], Integer tdfl, const double psi[], const double e[], const double r[],
            Integer tdr, double fs[], Integer tdfs, NagError *fail);

/* Procrustes rotation. The older name is spelt as NAG spelt it. */
#define nag_mv_procustes g03bcc
#define nag_mv_rot_procrustes g03bcc
void g03bcc(Nag_TransNorm stand, Nag_RotationScale pscale, Integer n, Integer m, double x[],
            Integer tdx, double y[], Integer tdy, double yhat[], double r[], Integer tdr,
            double *alpha, double *rss, double res[], NagError *fail);

/* Promax rotation. */
#define nag_mv_promax g03bdc
#define nag_mv_rot_promax g03bdc
void g03bdc(Nag_RotationLoading stand, Integer n, Integer m, const double x[], Integer pdx,
            const double ro[], Integer pdro, double power, double fp[], Integer pdfp, double r[],
            Integer pdr, double phi[], Integer pdphi, double fs[], Integer pdfs, NagError *fail);

/* Principal components. */
#define nag_mv_prin_comp g03aac
void g03aac(Nag_PrinCompMat pcmatrix, Nag_PrinCompScores scores, Integer n, Integer m,
            const double x[], Integer tdx, const Integer isx[], double s[], const double wt[],
            Integer nvar, double e[], Integer tde, double p[], Integer tdp, double v[], Integer tdv,
            NagError *fail);

/* Standardised values. */
#define nag_mv_z_scores g03zac
void g03zac(Integer n, Integer m, const double x[], Integer tdx, Integer nvar, const Integer isx[],
            const double s[], const double e[], double z[], Integer tdz, NagError *fail);

/* Means, standard deviations, correlations and covariances. */
#define nag_corr_cov g02bxc
#define nag_correg_corrmat g02bxc
void g02bxc(Integer n, Integer m, const double x[], Integer tdx, const Integer sx[],
            const double wt[], double *sw, double wmean[], double std[], double r[], Integer tdr,
            double v[], Integer tdv, NagError *fail);

/* Prints a matrix on stdout, or at the end of `outfile` if that is not null. */
#define nag_gen_real_mat_print x04cac
#define nag_file_print_matrix_real_gen x04cac
void x04cac(Nag_OrderType order, Nag_MatrixType matrix, Nag_DiagType diag, Integer m, Integer n,
            const double a[], Integer pda, const char *title, const char *outfile, NagError *fail);

/* Between names and values. What is unknown gives -1, or null. */
#define nag_enum_name_to_value x04nac
#define nag_enum_value_to_name x04nbc
#define nag_error_name_to_code x04ncc
#define nag_code_to_error_name x04ndc
int x04nac(const char *name);
const char *x04nbc(int value);
int x04ncc(const char *name);
const char *x04ndc(int code);

#define nag_machine_precision x02ajc()
#define X02AJC x02ajc()
double x02ajc(void);

#ifdef __GNUC__
#pragma GCC visibility pop
#endif
#ifdef __cplusplus
}
#endif

#endif
