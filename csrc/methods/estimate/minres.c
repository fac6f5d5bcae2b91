#include "methods/estimate/minres.h"

#include <math.h>

#include "methods/eigen/dense.h"
#include "methods/estimate/minres_sweep.h"
#include "methods/optimise/anderson.h"
#include "methods/sample/correlation.h"
#include "support/linalg.h"

/* Until changes are this small the sweeps are plain ones, and so are exactly Luk's. */
static const double ACCELERATE_BELOW = 1e-3;

typedef struct {
    g03_workspace *ws;
    matrix s;
    double radius;
} problem;

void g03_principal_axes(g03_workspace *ws, matrix s, const double *psi, matrix loadings) {
    g03_mark mark = ws->top;
    double *values = g03_vector(ws, loadings.cols);
    matrix reduced = g03_clone(ws, s);
    for (isize i = 0; i < s.rows && psi; i++)
        AT(reduced, i, i) -= psi[i];
    g03_top_eigen(ws, reduced, values, loadings);
    double zero = negligible_eigenvalue(s.rows) * fabs(values[0]);
    for (isize j = 0; j < loadings.cols; j++)
        scale_vector(s.rows, values[j] > zero ? sqrt(values[j]) : 0, column(loadings, j));
    g03_release(ws, mark);
}

/* Shortens any row that is too long, and returns Luk's f(A), equation 1.4. */
static double settle(void *context, matrix a) {
    enum { PANEL = 32 };
    const problem *m = context;
    g03_mark mark = m->ws->top;
    isize p = a.rows;
    for (isize i = 0; i < p; i++) {
        double squares = g03_row_squares(a, i);
        if (squares > square(m->radius))
            g03_divide(row_of(a, i), sqrt(squares) / m->radius);
    }
    matrix panel = g03_matrix(m->ws, p, PANEL);
    double sum = 0;
    for (isize left = 0; left < p; left += PANEL) {
        isize width = min_size(PANEL, p - left);
        matrix below = block(a, left, 0, p - left, a.cols),
               misfit = block(panel, 0, 0, p - left, width);
        g03_copy(block(m->s, left, left, p - left, width), misfit);
        g03_kernels->multiply(-1, below, transposed(block(below, 0, 0, width, a.cols)), 1, misfit);
        for (isize j = 0; j < width; j++)
            sum += dot(misfit.rows - j - 1, column(misfit, j) + j + 1, column(misfit, j) + j + 1);
    }
    g03_release(m->ws, mark);
    return 2 * sum;
}

static void read_loadings(problem *m, double lower, g03_solution *solution) {
    solution->value = settle(m, solution->loadings);
    for (isize i = 0; i < m->s.rows; i++) {
        double communality = g03_row_squares(solution->loadings, i);
        solution->communalities[i] = communality;
        solution->psi[i] = communality > square(m->radius) - 1e-13 ? lower : 1 - communality;
    }
}

static void reduced_eigenvalues(g03_workspace *ws, matrix s, g03_solution *solution) {
    matrix reduced = g03_clone(ws, s);
    for (isize i = 0; i < s.rows; i++)
        AT(reduced, i, i) = solution->communalities[i];
    g03_eigenvalues(ws, reduced, solution->eigenvalues);
    g03_reverse_columns(transposed(as_column(solution->eigenvalues, s.rows)));
}

static g03_status iterate(problem *m, const g03_settings *settings, g03_solution *solution) {
    g03_workspace *ws = m->ws;
    matrix a = solution->loadings, before = g03_matrix(ws, a.rows, a.cols);
    g03_accelerator accelerator = g03_new_accelerator(ws, a.rows, a.cols, settle, m);
    double start = settle(m, a), noise = 64 * ROUNDOFF * (start + sqrt(start)), change = INFINITY;
    for (bool accelerating = false;; solution->evaluations = ++solution->iterations) {
        if (monitor_is_due(settings, solution->iterations)) {
            read_loadings(m, settings->lower, solution);
            settings->monitor(settings, solution);
        }
        /* Below about 1e-14, a change is rounding error and may never fall further. */
        if (change < larger(settings->accuracy, 2e-14))
            return G03_CONVERGED;
        if (solution->iterations == settings->max_evaluations)
            return G03_OUT_OF_EVALUATIONS;
        accelerating = accelerating || change < ACCELERATE_BELOW;
        if (accelerating)
            g03_accelerate(ws, &accelerator, before, a, noise);
        if (g03_condition_columns(ws, a))
            accelerator.seen = 0;
        g03_copy(a, before);
        g03_minres_sweep(ws, m->s, a, m->radius);
        change = 0;
        for (isize i = 0; i < a.rows * a.cols; i++)
            change = larger(change, fabs(a.data[i] - before.data[i]));
        g03_poll(ws);
    }
}

void g03_minres(g03_workspace *ws, matrix s, const g03_settings *settings, g03_solution *solution) {
    g03_mark mark = ws->top;
    /* The margin keeps a communality within its bound in whatever order it is summed. */
    double margin = 4 * (double)(settings->k + 2) * ROUNDOFF;
    problem m = {ws, s, sqrt((1 - settings->lower) * (1 - margin))};
    solution->status = iterate(&m, settings, solution);
    g03_canonical_form(ws, solution->loadings);
    read_loadings(&m, settings->lower, solution);
    if (solution->eigenvalues)
        reduced_eigenvalues(ws, s, solution);
    g03_release(ws, mark);
}
