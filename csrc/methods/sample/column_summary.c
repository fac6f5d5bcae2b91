#include "methods/sample/column_summary.h"

#include <math.h>

#include "support/linalg.h"

/* Several vectors of every set, so that a call does enough work. It fixes the order of the sums. */
enum { LANES = 64 };

/* Takes a contiguous column as rows of LANES values, so that the same kernel serves. */
static void summarise_column(const double *x, isize n, matrix state) {
    double room[G03_SUMMARY_FIELDS * LANES] = {0};
    matrix lanes = column_major(room, LANES, G03_SUMMARY_FIELDS);
    const g03_summary_field shared[] = {G03_ORIGIN, G03_LOW, G03_HIGH};
    for (int f = 0; f < 3; f++)
        g03_fill(columns(lanes, shared[f], 1), AT(state, 0, shared[f]));
    for (isize first = 0; first < n; first += LANES)
        g03_kernels->summarise(min_size(LANES, n - first), x + first, lanes);
    for (isize i = 0; i < min_size(LANES, n); i++) {
        for (int f = G03_COUNT; f <= G03_SQUARES; f++)
            AT(state, 0, f) += AT(lanes, i, f);
        AT(state, 0, G03_LOW) = smaller(AT(lanes, i, G03_LOW), AT(state, 0, G03_LOW));
        AT(state, 0, G03_HIGH) = larger(AT(lanes, i, G03_HIGH), AT(state, 0, G03_HIGH));
    }
}

static void summarise_all(matrix x, matrix state) {
    if (x.col_step != 1 && x.row_step == 1 && x.rows >= LANES) {
        for (isize j = 0; j < x.cols; j++)
            summarise_column(column(x, j), x.rows, row_of(state, j));
        return;
    }
    isize run = x.col_step == 1 ? x.cols : 1;
    for (isize i = 0; i < x.rows; i++)
        for (isize j = 0; j < x.cols; j += run)
            g03_kernels->summarise(run, &AT(x, i, j), block(state, j, 0, run, state.cols));
}

void g03_summarise_columns(matrix x, matrix weights, matrix state) {
    for (isize first = 0, end; first < x.rows; first = end + 1) {
        for (end = weights.data ? first : x.rows; end < x.rows && AT(weights, end, 0) > 0;)
            end++;
        summarise_all(block(x, first, 0, end - first, x.cols), state);
    }
}
