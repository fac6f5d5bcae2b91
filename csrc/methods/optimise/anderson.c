#include "methods/optimise/anderson.h"

#include "support/linalg.h"

/* The differences that are kept, and the limits of the line search. All are empirical. */
enum { MEMORY = 10, MOST_SHORTENINGS = 4, MOST_DOUBLINGS = 20 };
static const double SHORTENING = 0.25;

/* Successive moves are nearly parallel. This share of its diagonal keeps M'M definite, well above
 * its rounding error.
 */
static const double RIDGE = 1e-10;

g03_anderson g03_new_anderson(g03_workspace *ws, isize rows, isize cols,
                              double (*criterion)(void *, matrix), void *problem) {
    return (g03_anderson){.criterion = criterion,
                          .problem = problem,
                          .points = g03_matrix(ws, rows * cols, MEMORY),
                          .moves = g03_matrix(ws, rows * cols, MEMORY),
                          .gram = g03_matrix(ws, MEMORY, MEMORY),
                          .point = g03_matrix(ws, rows, cols),
                          .move = g03_matrix(ws, rows, cols)};
}

/* Returns how many differences are held. */
static isize record(g03_anderson *a, const double *before, const double *x) {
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

static bool find_direction(g03_workspace *ws, const g03_anderson *a, isize count,
                           double *direction) {
    double weights[MEMORY];
    matrix gram = g03_clone(ws, block(a->gram, 0, 0, count, count));
    for (isize j = 0; j < count; j++)
        AT(gram, j, j) *= 1 + RIDGE;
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
static bool try_length(const g03_anderson *a, const double *direction, double length, matrix trial,
                       matrix x, double *value) {
    g03_copy(a->point, trial);
    axpy(a->points.rows, length, direction, trial.data);
    double there = a->criterion(a->problem, trial);
    if (!(there < *value))
        return false;
    *value = there;
    g03_copy(trial, x);
    return true;
}

/* Returns the first length that is taken, or 0. */
static double shorten(const g03_anderson *a, const double *direction, double length, matrix trial,
                      matrix x, double *value) {
    for (int tries = 0; tries < MOST_SHORTENINGS; tries++, length *= SHORTENING)
        if (try_length(a, direction, length, trial, x, value))
            return length;
    return 0;
}

/* After the whole step has failed. Where the direction opposes the move, the fixed point is behind,
 * as when EM is leaving a saddle. The search then runs the other way, and goes as far as it can.
 */
static void search_line(const g03_anderson *a, const double *direction, matrix trial, matrix x,
                        double value) {
    if (dot(a->points.rows, direction, a->move.data) > 0) {
        shorten(a, direction, SHORTENING, trial, x, &value);
        return;
    }
    double length = shorten(a, direction, -SHORTENING, trial, x, &value);
    if (length > -SHORTENING)
        return;
    for (int tries = 0; tries < MOST_DOUBLINGS; tries++) {
        length *= 2;
        if (!try_length(a, direction, length, trial, x, &value))
            return;
    }
}

void g03_extrapolate(g03_workspace *ws, g03_anderson *a, matrix before, matrix x, double ceiling) {
    g03_mark mark = ws->top;
    matrix trial = g03_matrix(ws, x.rows, x.cols);
    double *direction = g03_matrix(ws, x.rows, x.cols).data;
    if (find_direction(ws, a, record(a, before.data, x.data), direction)) {
        if (!try_length(a, direction, 1, trial, x, &ceiling))
            search_line(a, direction, trial, x, a->criterion(a->problem, x));
    }
    g03_release(ws, mark);
}
