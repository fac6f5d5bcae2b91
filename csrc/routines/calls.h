/* The routines as every front end sees them: each takes its arguments in one struct, in NAG's
 * order. The Python build also reads this file as declarations.
 */
#ifndef G03_CALLS_H
#define G03_CALLS_H

#include "support/size.h"

enum { G03_LARGEST_ORDER = 20000 };

typedef enum {
    G03_UNUSABLE,  /* an error only if the routine comes to need it */
    G03_FLAT,      /* Fortran storage of `rows` elements, `row_step` apart */
    G03_GRID,      /* two-dimensional, whatever leading dimension is stated */
    G03_UNCHECKED, /* Fortran storage of unknown length */
} g03_layout;

typedef struct {
    void *data;
    g03_layout layout;
    isize rows, cols, row_step, col_step;
    int integer_bytes; /* 4 or 8, in an array of integers */
} g03_array;

typedef enum {
    G03_RETURN,        /* with `ifail` */
    G03_STOP,          /* a hard failure; the message has been printed */
    G03_BAD_ARRAY,     /* `argument` is unusable */
    G03_SMALL_ARRAY,   /* `argument` is too small, as the message says */
    G03_USER_INTERRUPT /* the host asked for it */
} g03_verdict;

/* What went wrong. One IFAIL has many causes, which NAG's C interface tells apart. */
typedef enum {
    CAUSE_UNKNOWN,
    CAUSE_OPTION,
    CAUSE_BELOW_CONSTANT, /* an integer argument is; and likewise the next three */
    CAUSE_BELOW_ARGUMENT,
    CAUSE_NOT_ABOVE_ARGUMENT,
    CAUSE_ABOVE_ARGUMENT,
    CAUSE_REAL_BELOW,
    CAUSE_REAL_NOT_ABOVE,
    CAUSE_ELEMENT, /* of a real array, out of its range */
    CAUSE_NOT_FINITE,
    CAUSE_OVERFLOW,
    CAUSE_NEGATIVE_WEIGHT,
    CAUSE_CHOSEN_COLUMNS,
    CAUSE_FEW_OBSERVATIONS,
    CAUSE_RANK,
    CAUSE_ZERO_VARIANCE,
    CAUSE_ZERO_EIGENVALUES,
    CAUSE_ZERO_POINTS,
    CAUSE_ZERO_FIT,
    CAUSE_DECOMPOSITION,
    CAUSE_ITERATIONS_SPENT,
    CAUSE_EVALUATIONS_SPENT,
    CAUSE_NO_LOWER_POINT,
    CAUSE_MEMORY
} g03_cause;

typedef struct {
    g03_verdict verdict;
    int ifail;
    g03_cause cause;
    const char *argument;
    char message[1024];
} g03_outcome;

/* The arguments with which G03CAF and its kin describe their input. */
typedef struct {
    int matrix, weight;
    isize n, m;
    g03_array x;
    isize ldx, nvar;
    g03_array isx, wt;
} g03_sample;

typedef struct {
    g03_sample sample;
    isize nfac;
    g03_array e, stat, com, psi, res, fl;
    isize ldfl;
    g03_array iop;
    isize lwk;
} g03caf_call;

typedef struct {
    g03_sample sample;
    isize nfac;
    g03_array psi, fl;
    isize ldfl;
    g03_array iop, cov;
    isize ldcov;
} g03caf_psicov_call;

typedef struct {
    int stand;
    double g;
    isize nvar, k;
    g03_array fl;
    isize ldfl;
    g03_array flr, r;
    isize ldr;
    double acc;
    isize maxit;
    g03_array iter;
} g03baf_call;

typedef struct {
    int method, rotate;
    isize nvar, nfac;
    g03_array fl;
    isize ldfl;
    g03_array psi, e, r;
    isize ldr;
    g03_array fs;
    isize ldfs;
} g03ccf_call;

typedef struct {
    int stand, pscale;
    isize n, m;
    g03_array x;
    isize ldx;
    g03_array y;
    isize ldy;
    g03_array yhat, r;
    isize ldr;
    g03_array alpha, rss, res;
} g03bcf_call;

typedef struct {
    int stand;
    isize n, m;
    g03_array x;
    isize ldx;
    g03_array ro;
    isize ldro;
    double power;
    g03_array fp;
    isize ldfp;
    g03_array r;
    isize ldr;
    g03_array phi;
    isize ldphi;
    g03_array fs;
    isize ldfs;
} g03bdf_call;

typedef struct {
    int weight;
    isize n, m;
    g03_array x;
    isize ldx;
    g03_array wt, xbar, std, v;
    isize ldv;
    g03_array r;
} g02bxf_call;

typedef struct {
    isize n, m;
    g03_array x;
    isize ldx, nvar;
    g03_array isx, s, e, z;
    isize ldz;
} g03zaf_call;

typedef struct {
    int matrix, std, weight;
    isize n, m;
    g03_array x;
    isize ldx;
    g03_array isx, s, wt;
    isize nvar;
    g03_array e;
    isize lde;
    g03_array p;
    isize ldp;
    g03_array v;
    isize ldv;
} g03aaf_call;

typedef struct {
    int matrix, diag;
    isize m, n;
    g03_array a;
    isize lda;
    const char *title;
    isize title_length;
} x04caf_call;

typedef struct {
    g03_sample sample;
    int constr;
    double acc;
    isize maxit, seed, irank;
    g03_array theta, stat, nfac, fl;
    isize ldfl;
} g03_mintrace_call;

typedef struct {
    g03_sample sample;
    isize nfac;
    g03_array fl;
    isize ldfl;
    double cut, alpha;
    int adjust;
    g03_array ifac, ngroup, ibrdg, psi, rsq, sigr, sigp;
    isize ldsigp;
    g03_array stat;
} g03_classify_call;

/* `ifail` is its value on entry. */
void g03caf_run(const g03caf_call *call, isize ifail, g03_outcome *outcome);
void g03caf_gls_run(const g03caf_call *call, isize ifail, g03_outcome *outcome);
void g03caf_minres_run(const g03caf_call *call, isize ifail, g03_outcome *outcome);
void g03caf_rao_run(const g03caf_call *call, isize ifail, g03_outcome *outcome);
void g03caf_psicov_run(const g03caf_psicov_call *call, isize ifail, g03_outcome *outcome);
void g03baf_run(const g03baf_call *call, isize ifail, g03_outcome *outcome);
void g03ccf_run(const g03ccf_call *call, isize ifail, g03_outcome *outcome);
void g03bcf_run(const g03bcf_call *call, isize ifail, g03_outcome *outcome);
void g03bdf_run(const g03bdf_call *call, isize ifail, g03_outcome *outcome);
void g02bxf_run(const g02bxf_call *call, isize ifail, g03_outcome *outcome);
void g03zaf_run(const g03zaf_call *call, isize ifail, g03_outcome *outcome);
void g03aaf_run(const g03aaf_call *call, isize ifail, g03_outcome *outcome);
void g03_mintrace_run(const g03_mintrace_call *call, isize ifail, g03_outcome *outcome);
void g03_classify_run(const g03_classify_call *call, isize ifail, g03_outcome *outcome);
void x04caf_run(const x04caf_call *call, isize ifail, g03_outcome *outcome);

/* Each sets its unit if `iflag` is 1, and returns the unit in force. */
isize x04aaf_run(isize iflag, isize unit);
isize x04abf_run(isize iflag, isize unit);

double x02ajf_run(void);

#endif
