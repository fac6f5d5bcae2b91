/* A view of a matrix with any strides. Views are passed by value and own nothing. */
#ifndef G03_MATRIX_H
#define G03_MATRIX_H

#include "support/size.h"

typedef struct {
    double *data;
    isize rows, cols;
    isize row_step, col_step; /* in elements */
} matrix;

#define AT(a, i, j) ((a).data[(i) * (a).row_step + (j) * (a).col_step])

/* The unit roundoff, which NAG calls the machine precision. */
#define ROUNDOFF 0x1p-53

static inline isize min_size(isize a, isize b) {
    return a < b ? a : b;
}

static inline isize max_size(isize a, isize b) {
    return a > b ? a : b;
}

/* Unlike fmin and fmax these compile to one instruction. Where either is NaN they return b. */
static inline double smaller(double a, double b) {
    return a < b ? a : b;
}

static inline double larger(double a, double b) {
    return a > b ? a : b;
}

static inline double square(double x) {
    return x * x;
}

static inline void swap(double *a, double *b) {
    double kept = *a;
    *a = *b;
    *b = kept;
}

static inline matrix column_major(double *data, isize rows, isize cols) {
    return (matrix){data, rows, cols, 1, max_size(rows, 1)};
}

/* Views do not track constness: a function's comment says which of its matrices it writes. */
static inline matrix as_column(const double *x, isize n) {
    return column_major((double *)x, n, 1);
}

static inline matrix transposed(matrix a) {
    return (matrix){a.data, a.cols, a.rows, a.col_step, a.row_step};
}

static inline matrix block(matrix a, isize row, isize col, isize rows, isize cols) {
    double *corner = rows > 0 && cols > 0 ? &AT(a, row, col) : a.data;
    return (matrix){corner, rows, cols, a.row_step, a.col_step};
}

static inline matrix columns(matrix a, isize first, isize count) {
    return block(a, 0, first, a.rows, count);
}

/* The columns from last to first. Needs at least one. */
static inline matrix reversed(matrix a) {
    return (matrix){&AT(a, 0, a.cols - 1), a.rows, a.cols, a.row_step, -a.col_step};
}

static inline matrix row_of(matrix a, isize i) {
    return block(a, i, 0, 1, a.cols);
}

/* Column j as a plain array. Needs row_step = 1, as every matrix from a workspace has. */
static inline double *column(matrix a, isize j) {
    return a.data + j * a.col_step;
}

#endif
