#include "methods/rotation/procrustes.h"

#include "methods/eigen/dense.h"
#include "support/linalg.h"

double g03_procrustes(g03_workspace *ws, matrix x, matrix y, matrix rotation) {
    g03_mark mark = ws->top;
    /* At size 1, X'Y can neither overflow nor vanish. */
    double x_size = g03_largest_size(x), y_size = g03_largest_size(y);
    x = g03_clone(ws, x);
    y = g03_clone(ws, y);
    g03_divide(x, x_size);
    g03_divide(y, y_size);
    g03_multiply(ws, 1, transposed(x), y, 0, rotation);
    double trace = g03_polar(ws, rotation);
    double alpha = x_size > 0 ? trace / square(g03_norm(x)) * (y_size / x_size) : 0;
    g03_release(ws, mark);
    return alpha;
}
