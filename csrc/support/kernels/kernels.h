/* Vectorised kernels for sizes at which a LAPACK call costs more than its arithmetic.
 * They are compiled once for each instruction set, and chosen at run time.
 */
#ifndef G03_KERNELS_H
#define G03_KERNELS_H

#include "support/matrix.h"

enum { G03_WIDEST_VECTOR = 8, G03_LARGEST_EIGEN_ORDER = 200 };

/* The tiles of a product in single precision. */
enum { G03_ROUGH_ROWS = 6 * G03_WIDEST_VECTOR, G03_ROUGH_COLUMNS = 4 };

typedef enum {
    G03_ORIGIN, /* of the two sums */
    G03_COUNT,
    G03_SUM,
    G03_SQUARES,
    G03_LOW,
    G03_HIGH,
    G03_SUMMARY_FIELDS
} g03_summary_field;

/* Every matrix has row_step = 1, but for b in `multiply`. */
typedef struct {
    const char *name;
    isize lanes; /* doubles in a vector */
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
    /* C = A B, all contiguous. A is G03_ROUGH_ROWS x n, and cols a multiple of G03_ROUGH_COLUMNS.
     */
    void (*multiply_roughly)(isize n, isize cols, const float *a, const float *b, float *c);
    /* With G(w) = Z diag(w) Z', the diagonal of G(w); and the lower triangle of G(w_0) * G(w_1)
     * plus the sum of G(w_(n+2)) * u_n u_n', elementwise. All but the weights come from g03_padded.
     */
    void (*gram_diagonal)(matrix z, const double *weights, double *diagonal);
    void (*gram_products)(matrix z, matrix weights, matrix u, matrix h);
    bool (*cholesky)(matrix a);
    /* `work` has the size g03_eigen_work. False if the iteration fails. */
    bool (*eigen)(matrix a, double *values, bool vectors, double *work);
} g03_kernel_set;

static inline isize g03_eigen_work(isize n, bool vectors) {
    return ((vectors ? 4 : 1) * n + 8) * (n + 2 * G03_WIDEST_VECTOR);
}

extern const g03_kernel_set *g03_kernels;

/* Switches to the named set. False if this processor cannot run it. Not for use during a call. */
bool g03_use_kernels(const char *name);
const char *g03_kernels_in_use(void);

#endif
