/* Anderson's extrapolation: the combination of recent sweeps whose moves most nearly cancel.
 *
 * That aims at a fixed point, which may be a saddle. So it is used only as a direction, searched
 * forwards and then backwards for a lower value.
 */
#include "methods/optimise/anderson.h"

#include "support/linalg.h"

enum { MEMORY = 10, MOST_DOUBLINGS = 20 };

g03_accelerator g03_new_accelerator(g03_workspace *ws, isize rows, isize cols,
                                    double (*settle)(void *, matrix), void *problem) {
    return (g03_accelerator){.settle = settle,
                             .problem = problem,
                             .points = g03_matrix(ws, rows * cols, MEMORY),
                             .moves = g03_matrix(ws, rows * cols, MEMORY),
                             .gram = g03_matrix(ws, MEMORY, MEMORY),
                             .point = g03_matrix(ws, rows, cols),
                             .move = g03_matrix(ws, rows, cols)};
}

/* Returns how many differences are held. */
static isize record(g03_accelerator *a, const double *before, const double *x) {
    isize n = a->points.rows, count = min_size(a->seen, MEMORY);
    if (a->seen > 0) {
        isize slot = (a->seen - 1) % MEMORY;
        double *point = column(a->points, slot), *move = column(a->moves, slot);
        for (isize i = 0; i < n; i++) {
            point[i] = x[i] - a->point.data[i];
            move[i] = x[i] - before[i] - a->move.data[i];
        }
        g03_kernels->project(columns(a->moves, 0, count), move, column(a->gram, slot));
        for (isize j = 0; j < count; j++)
            AT(a->gram, slot, j) = AT(a->gram, j, slot);
    }
    for (isize i = 0; i < n; i++) {
        a->point.data[i] = x[i];
        a->move.data[i] = x[i] - before[i];
    }
    a->seen++;
    return count;
}

static bool find_direction(g03_workspace *ws, const g03_accelerator *a, isize count,
                           double *direction) {
    double weights[MEMORY];
    matrix gram = g03_clone(ws, block(a->gram, 0, 0, count, count));
    for (isize j = 0; j < count; j++)
        AT(gram, j, j) *= 1 + 1e-10; /* successive moves are nearly parallel */
    if (count == 0 || !g03_cholesky(gram))
        return false;
    g03_kernels->project(columns(a->moves, 0, count), a->move.data, weights);
    g03_cholesky_solve(gram, weights);
    g03_fill(as_column(direction, a->points.rows), 0);
    for (isize j = 0; j < count; j++)
        axpy(a->points.rows, -weights[j], column(a->points, j), direction);
    return true;
}

/* Moves x to `length` along the direction if the value there is below *value, and updates that. */
static bool try_length(const g03_accelerator *a, const double *direction, double length,
                       matrix trial, matrix x, double *value) {
    g03_copy(a->point, trial);
    axpy(a->points.rows, length, direction, trial.data);
    double there = a->settle(a->problem, trial);
    if (!(there < *value))
        return false;
    *value = there;
    g03_copy(trial, x);
    return true;
}

void g03_accelerate(g03_workspace *ws, g03_accelerator *a, matrix before, matrix x, double noise) {
    g03_mark mark = ws->top;
    matrix trial = g03_matrix(ws, x.rows, x.cols);
    double *direction = g03_matrix(ws, x.rows, x.cols).data;
    if (find_direction(ws, a, record(a, before.data, x.data), direction)) {
        double value = a->settle(a->problem, x) + noise;
        if (!try_length(a, direction, 1, trial, x, &value)) {
            bool forwards = dot(a->points.rows, direction, a->move.data) > 0;
            double length = forwards ? 0.25 : -0.25;
            for (int tries = 0; tries < 4 && !try_length(a, direction, length, trial, x, &value);
                 tries++)
                length /= 4;
            for (int tries = 0; tries < MOST_DOUBLINGS && length <= -0.25; tries++)
                if (!try_length(a, direction, length *= 2, trial, x, &value))
                    break;
        }
    }
    g03_release(ws, mark);
}
