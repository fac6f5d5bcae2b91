/* Vectorised kernels for sizes at which a LAPACK call costs more than its arithmetic.
 * They are compiled once for each instruction set, and chosen at run time.
 */
#ifndef G03_KERNELS_H
#define G03_KERNELS_H

#include "support/matrix.h"

enum { G03_WIDEST_VECTOR = 8, G03_LARGEST_EIGEN_ORDER = 200 };

enum { G03_ROUGH_COLUMNS = 4 }; /* in a tile of a product in single precision */

typedef enum {
    G03_ORIGIN, /* of the two sums */
    G03_COUNT,
    G03_SUM,
    G03_SQUARES,
    G03_LOW,
    G03_HIGH,
    G03_SUMMARY_FIELDS
} g03_summary_field;

/* A symmetric tridiagonal matrix. off[i] joins i and i + 1, and off[-1] and off[n - 1] are 0. */
typedef struct {
    isize n;
    double *diagonal, *off;
} g03_tridiagonal;

/* For p(x) = det(T - x I): p, -p' and p'' / 2, all times some positive number. */
typedef struct {
    double value, slope, bend;
} g03_characteristic;

/* Every matrix has row_step = 1, but for b in `multiply`. */
typedef struct {
    const char *name;
    isize lanes;      /* doubles in a vector */
    isize rough_rows; /* in a tile of a product in single precision */
    double (*dot)(isize n, const double *x, const double *y);
    void (*axpy)(isize n, double alpha, const double *x, double *y);
    void (*scale_rows)(const double *factors, matrix from, matrix to);
    void (*scale_columns)(const double *factors, matrix from, matrix to);
    /* sum += alpha x y */
    void (*add_product)(isize n, double alpha, const double *x, const double *y, double *sum);
    /* x = (x - centre) scale factor */
    void (*standardise)(isize n, const double *centre, const double *scale, double factor,
                        double *x);
    void (*widen)(matrix a, double *reach); /* raises reach_i to the largest size in row i */
    /* Adds x_i, unless it is NaN, to row i of `state`, whose columns are g03_summary_field. */
    void (*summarise)(isize n, const double *x, matrix state);
    void (*project)(matrix a, const double *x, double *y); /* y = A'x */
    void (*cross)(matrix a, matrix b, matrix c);           /* C = A'B */
    void (*multiply)(double alpha, matrix a, matrix b, double beta, matrix c);
    /* C = A B, all contiguous. A is rough_rows x n, and cols a multiple of G03_ROUGH_COLUMNS.
     */
    void (*multiply_roughly)(isize n, isize cols, const float *a, const float *b, float *c);
    bool (*cholesky)(matrix a);
    /* `work` has the size g03_eigen_work. False if the iteration fails. */
    bool (*eigen)(matrix a, double *values, bool vectors, double *work);
    g03_characteristic (*characteristic)(g03_tridiagonal t, double x);

    /* In the rest, every matrix and vector that runs down the rows comes from g03_padded. */

    /* to_j = steps_0j (rows * from_j) + steps_1j to_(j-1), for each column j in turn. `rows` may be
     * NULL, for ones.
     */
    void (*recur)(const double *rows, matrix from, matrix steps, matrix to);
    /* For each shift, with L L' = T - shift I, the steps by which `recur` takes A to A L^-T: those
     * for column j go in columns 2j and 2j + 1 of the shift's row. A pivot that is not above `tie`
     * times the shift is taken to be that of T = I.
     */
    void (*shifted_factors)(g03_tridiagonal t, isize count, const double *shifts, double tie,
                            matrix steps);
    /* The lower triangle of H = M * (2Q - M), elementwise. H may be M. */
    void (*lower_products)(matrix m, matrix q, matrix h);
    /* The diagonal of Z (T - shift I) Z'. */
    void (*quadratic_forms)(matrix z, g03_tridiagonal t, double shift, double *out);
    /* The lower triangle of C = alpha (A B') * mask + beta C, for beta = 0 or 1. The product with
     * the mask is elementwise, and is left out if its data is NULL.
     */
    void (*outer_lower)(double alpha, matrix a, matrix b, matrix mask, double beta, matrix c);
    void (*triangular_gram)(matrix lower, matrix c); /* both triangles of C = L L' */
    /* Finds T = Q'A Q from both triangles of A, which it destroys, and sets Z = B Q. `work` has two
     * columns.
     */
    void (*reduce)(matrix a, g03_tridiagonal t, matrix b, matrix z, matrix work);
    /* Takes guesses x at the `count` lowest eigenvalues to within `error` of them. One that it
     * cannot vouch for becomes NaN. `norm` bounds the eigenvalues.
     */
    void (*polish)(g03_tridiagonal t, double norm, double error, isize count, double *x);
    /* A step of the QR iteration on rows first to last of T. It takes Z to Z Q. */
    void (*qr_step)(g03_tridiagonal t, isize first, isize last, double shift, matrix z);
} g03_kernel_set;

static inline isize g03_eigen_work(isize n, bool vectors) {
    return ((vectors ? 4 : 1) * n + 8) * (n + 2 * G03_WIDEST_VECTOR);
}

extern const g03_kernel_set *g03_kernels;

/* Switches to the named set. False if this processor cannot run it. Not for use during a call. */
bool g03_use_kernels(const char *name);
const char *g03_kernels_in_use(void);

#endif
