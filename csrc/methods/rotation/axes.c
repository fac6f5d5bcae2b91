#include "methods/rotation/axes.h"

#include "support/linalg.h"

/* T^-T is found as T (T'T)^-1, whose error grows with (T'T)^-1. This limit keeps 12 digits. */
static const double LARGEST_INVERSE = 1e4;

bool g03_inverse_transpose(g03_workspace *ws, matrix t, matrix result) {
    g03_mark mark = ws->top;
    matrix gram = g03_product(ws, transposed(t), t);
    bool is_regular = g03_cholesky(gram);
    if (is_regular) {
        g03_cholesky_inverse(ws, gram);
        is_regular = g03_largest_size(gram) < LARGEST_INVERSE;
    }
    if (is_regular)
        g03_multiply(ws, 1, t, gram, 0, result);
    g03_release(ws, mark);
    return is_regular;
}

void g03_normalise_rows(matrix a) {
    for (isize i = 0; i < a.rows; i++)
        g03_divide(row_of(a, i), g03_norm(row_of(a, i)));
}
