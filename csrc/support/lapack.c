#include "support/lapack.h"

#include <stdint.h>

#include "support/host.h"
#include "support/turnstile.h"

/* The width of LAPACK's INTEGER is known only at run time. */
typedef union {
    int32_t narrow;
    int64_t wide;
} integer;

static integer *set(integer *slot, isize value) {
    slot->wide = value;
    if (!g03_host.lapack.wide_integers)
        slot->narrow = (int32_t)value;
    return slot;
}

static isize get(integer slot) {
    return g03_host.lapack.wide_integers ? slot.wide : slot.narrow;
}

#define INT(value) set(&(integer){0}, value)
#define CALL(name, ...)                                                                            \
    (g03_enter_blas(), ((name##_type *)g03_host.lapack.name)(__VA_ARGS__), g03_leave_blas())

/* The trailing size_t arguments are Fortran's hidden string lengths. */
typedef const char *text;
typedef void dgemm_type(text, text, integer *, integer *, integer *, double *, double *, integer *,
                        double *, integer *, double *, double *, integer *, size_t, size_t);
typedef void dsyrk_type(text, text, integer *, integer *, double *, double *, integer *, double *,
                        double *, integer *, size_t, size_t);
typedef void dpotrf_type(text, integer *, double *, integer *, integer *, size_t);
typedef dpotrf_type dlauum_type;
typedef void dtrtri_type(text, text, integer *, double *, integer *, integer *, size_t, size_t);
typedef void dsyevd_type(text, text, integer *, double *, integer *, double *, double *, integer *,
                         integer *, integer *, integer *, size_t, size_t);
typedef void dsyevr_type(text, text, text, integer *, double *, integer *, double *, double *,
                         integer *, integer *, double *, integer *, double *, double *, integer *,
                         integer *, double *, integer *, integer *, integer *, integer *, size_t,
                         size_t, size_t);
typedef void dgesvd_type(text, text, integer *, integer *, double *, integer *, double *, double *,
                         integer *, double *, integer *, double *, integer *, integer *, size_t,
                         size_t);
typedef void dgeqrf_type(integer *, integer *, double *, integer *, double *, double *, integer *,
                         integer *);

/* Workspace per row that lets the blocked algorithms run at their full block size. */
enum { WORK_PER_ROW = 80 };

static bool is_column_major(matrix a) {
    return a.row_step == 1 && a.col_step >= a.rows;
}

static text orientation(matrix a) {
    return is_column_major(a) ? "N" : "T";
}

static isize leading(matrix a) {
    return is_column_major(a) ? a.col_step : a.row_step;
}

static void finish(g03_workspace *ws, g03_mark mark, integer info) {
    if (get(info) != 0)
        g03_abandon(ws, G03_DECOMPOSITION_FAILED);
    g03_release(ws, mark);
    g03_poll(ws);
}

void g03_dgemm(double alpha, matrix a, matrix b, double beta, matrix c) {
    CALL(dgemm, orientation(a), orientation(b), INT(c.rows), INT(c.cols), INT(a.cols), &alpha,
         a.data, INT(leading(a)), b.data, INT(leading(b)), &beta, c.data, INT(c.col_step), 1, 1);
}

void g03_dsyrk(matrix a, double beta, matrix c) {
    double one = 1;
    CALL(dsyrk, "L", orientation(a), INT(c.rows), INT(a.cols), &one, a.data, INT(leading(a)), &beta,
         c.data, INT(c.col_step), 1, 1);
}

bool g03_dpotrf(matrix a) {
    integer info = {.wide = 0};
    CALL(dpotrf, "L", INT(a.rows), a.data, INT(a.col_step), &info, 1);
    return get(info) == 0;
}

void g03_dtrtri(matrix lower) {
    CALL(dtrtri, "L", "N", INT(lower.rows), lower.data, INT(lower.col_step), INT(0), 1, 1);
}

void g03_dlauum(matrix lower) {
    CALL(dlauum, "L", INT(lower.rows), lower.data, INT(lower.col_step), INT(0), 1);
}

void g03_dsyevd(g03_workspace *ws, matrix a, double *values, bool vectors) {
    g03_mark mark = ws->top;
    isize n = a.rows, reals = WORK_PER_ROW * n + (vectors ? 2 * n * n : 0), integers = 5 * n + 3;
    double *work = g03_matrix(ws, reals, 1).data;
    integer *iwork = g03_zeroed(ws, integers, sizeof(integer)), info = {.wide = 0};
    CALL(dsyevd, vectors ? "V" : "N", "L", INT(n), a.data, INT(a.col_step), values, work,
         INT(reals), iwork, INT(integers), &info, 1, 1);
    finish(ws, mark, info);
}

bool g03_dsyevr(g03_workspace *ws, matrix a, double *values, matrix vectors) {
    g03_mark mark = ws->top;
    isize n = a.rows;
    double *work = g03_matrix(ws, WORK_PER_ROW, n).data, zero = 0;
    integer *iwork = g03_zeroed(ws, 10 * n, sizeof(integer));
    integer *support = g03_zeroed(ws, 2 * n, sizeof(integer));
    integer found = {.wide = 0}, info = {.wide = 0};
    CALL(dsyevr, "V", "I", "L", INT(n), a.data, INT(a.col_step), &zero, &zero,
         INT(n - vectors.cols + 1), INT(n), &zero, &found, values, vectors.data,
         INT(vectors.col_step), support, work, INT(WORK_PER_ROW * n), iwork, INT(10 * n), &info, 1,
         1, 1);
    g03_release(ws, mark);
    g03_poll(ws);
    return get(info) == 0 && get(found) == vectors.cols;
}

void g03_dgesvd(g03_workspace *ws, matrix a, double *values, matrix vt) {
    g03_mark mark = ws->top;
    isize reals = WORK_PER_ROW * 2 * a.cols + a.rows;
    double *work = g03_matrix(ws, reals, 1).data, unused = 0;
    integer info = {.wide = 0};
    CALL(dgesvd, "O", vt.data ? "S" : "N", INT(a.rows), INT(a.cols), a.data, INT(a.col_step),
         values, &unused, INT(1), vt.data ? vt.data : &unused, INT(vt.data ? vt.col_step : 1), work,
         INT(reals), &info, 1, 1);
    finish(ws, mark, info);
}

void g03_dgeqrf(g03_workspace *ws, matrix a) {
    g03_mark mark = ws->top;
    double *tau = g03_vector(ws, a.cols), *work = g03_matrix(ws, WORK_PER_ROW, a.cols).data;
    integer info = {.wide = 0};
    CALL(dgeqrf, INT(a.rows), INT(a.cols), a.data, INT(a.col_step), tau, work,
         INT(WORK_PER_ROW * a.cols), &info);
    finish(ws, mark, info);
}
