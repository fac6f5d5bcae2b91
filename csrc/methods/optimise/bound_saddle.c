/* The least of d'H d, over unit d with some d_i >= 0, is at an eigenvector of a principal submatrix
 * of H. There are too many to try (the problem is NP-hard), so they are sought greedily: while the
 * lowest eigenvector would take a variable through its bound, the worst such variable is held.
 */
#include "methods/optimise/bound_saddle.h"

#include <math.h>

#include "methods/eigen/dense.h"
#include "support/linalg.h"

/* The place in `moving` of the variable that would fall furthest, or -1 if none would. */
static isize worst_offender(const g03_freedom *freedom, const isize *moving, isize count,
                            const double *vector) {
    isize worst = -1;
    double lowest = -ROUNDOFF;
    for (isize i = 0; i < count; i++)
        if (freedom[moving[i]] == G03_MAY_RISE && vector[i] < lowest) {
            lowest = vector[i];
            worst = i;
        }
    return worst;
}

/* Starts from the first eigenvector times `sign`, and keeps each later one on that side. */
static bool search_one_way(g03_workspace *ws, matrix hessian, const g03_freedom *freedom,
                           double limit, double sign, double *direction) {
    isize n = hessian.rows, count = 0, *moving = g03_zeroed(ws, n, sizeof(isize));
    for (isize i = 0; i < n; i++)
        if (freedom[i] != G03_HELD)
            moving[count++] = i;
    double *curvatures = g03_vector(ws, n);
    g03_fill(as_column(direction, n), 0);
    for (g03_mark mark = ws->top; count > 0; g03_release(ws, mark)) {
        matrix vectors = g03_submatrix(ws, hessian, moving, count, moving, count);
        g03_eigen(ws, vectors, curvatures);
        if (!(curvatures[0] < limit))
            return false;
        double *vector = column(vectors, 0), agreement = 0;
        for (isize i = 0; i < count; i++)
            agreement += vector[i] * direction[moving[i]];
        scale_vector(count, agreement == 0 ? sign : copysign(1, agreement), vector);
        for (isize i = 0; i < count; i++)
            direction[moving[i]] = vector[i];
        isize worst = worst_offender(freedom, moving, count, vector);
        if (worst < 0)
            return true;
        direction[moving[worst]] = 0;
        moving[worst] = moving[--count];
        g03_poll(ws);
    }
    return false;
}

bool g03_find_bound_saddle(g03_workspace *ws, matrix hessian, const g03_freedom *freedom,
                           double limit, double *direction) {
    g03_mark mark = ws->top;
    bool found = search_one_way(ws, hessian, freedom, limit, 1, direction) ||
                 search_one_way(ws, hessian, freedom, limit, -1, direction);
    g03_release(ws, mark);
    return found;
}
