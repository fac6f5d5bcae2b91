/* The routines as both front ends see them: each takes its arguments in one struct, in NAG's order.
 * The Python build also reads this file as declarations.
 */
#ifndef G03_CALLS_H
#define G03_CALLS_H

#include "support/matrix.h"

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

typedef struct {
    g03_verdict verdict;
    int ifail;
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

/* `ifail` is its value on entry. */
void g03caf_run(const g03caf_call *call, isize ifail, g03_outcome *outcome);
void g03baf_run(const g03baf_call *call, isize ifail, g03_outcome *outcome);

#endif
