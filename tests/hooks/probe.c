#include "probe.h"

#include "methods/eigen/dense.h"
#include "methods/estimate/full_objective.h"
#include "methods/estimate/minres_sweep.h"
#include "methods/optimise/gill_murray.h"
#include "support/crew.h"
#include "support/host.h"
#include "support/linalg.h"
#include "support/threads.h"

void g03_probe_follow(const void *host, const char *kernels) {
    g03_host = *(const g03_host_services *)host;
    g03_use_kernels(kernels);
}

typedef struct {
    g03_criterion criterion;
    isize k;
    matrix s, hessian;
    const double *before, *psi;
    const isize *chosen;
    double *gradient, value;
} probe;

static void differentiate(g03_workspace *ws, void *argument) {
    probe *at = argument;
    g03_correlation correlation = {.p = at->s.rows, .s = at->s};
    if (!g03_try_factorise(ws, &correlation))
        return;
    g03_objective *f = g03_full_objective(ws, &correlation, at->criterion, at->k);
    f->evaluate(f, at->before);
    f->evaluate(f, at->psi);
    at->value = f->value;
    copy_vector(f->p, f->gradient, at->gradient);
    g03_copy(g03_full_hessian(f, at->chosen, at->hessian.rows), at->hessian);
    g03_mirror_lower(at->hessian);
}

double g03_probe_derivatives(int criterion, isize p, isize k, double *s, const double *before,
                             const double *psi, isize n, const isize *chosen, double *gradient,
                             double *hessian) {
    g03_workspace ws;
    probe at = {
        criterion, k,  column_major(s, p, p), column_major(hessian, n, n), before, psi, chosen,
        gradient,  NAN};
    g03_with_workspace(&ws, differentiate, &at);
    return at.value;
}

typedef struct {
    isize k;
    matrix s;
    const double *psi;
    double *theta;
} pencil;

static void find_spectrum(g03_workspace *ws, void *argument) {
    const pencil *at = argument;
    g03_correlation correlation = {.p = at->s.rows, .s = at->s};
    g03_try_factorise(ws, &correlation);
    g03_objective *f = g03_full_objective(ws, &correlation, G03_GENERALISED_SQUARES, at->k);
    f->evaluate(f, at->psi);
    g03_full_eigenvalues(f, at->theta);
}

void g03_probe_spectrum(isize p, isize k, double *s, const double *psi, double *theta) {
    g03_workspace ws;
    g03_with_workspace(&ws, find_spectrum, &(pencil){k, column_major(s, p, p), psi, theta});
}

typedef struct {
    matrix a;
    double *values;
    bool vectors;
} eigenproblem;

static void decompose(g03_workspace *ws, void *argument) {
    const eigenproblem *e = argument;
    (e->vectors ? g03_eigen : g03_eigenvalues)(ws, e->a, e->values);
}

int g03_probe_eigen(isize n, double *a, double *values, int vectors) {
    g03_workspace ws;
    eigenproblem problem = {column_major(a, n, n), values, vectors};
    return g03_with_workspace(&ws, decompose, &problem) == G03_FINISHED;
}

typedef struct {
    matrix x, c;
} inversion;

static void invert(g03_workspace *ws, void *argument) {
    const inversion *work = argument;
    g03_gram(ws, work->x, 1, work->c);
    if (!g03_cholesky(work->c))
        g03_abandon(ws, G03_REFUSED);
    g03_cholesky_inverse(ws, work->c);
}

static void invert_in_crew(g03_workspace *ws, void *argument) {
    g03_with_crew(ws, 1, invert, argument);
}

int g03_probe_invert(isize p, isize n, double *x, int by_rows, double *c, isize panel,
                     int in_crew) {
    g03_workspace ws;
    inversion work = {by_rows ? transposed(column_major(x, n, p)) : column_major(x, p, n),
                      column_major(c, p, p)};
    isize usual = g03_widest_panel;
    g03_widest_panel = panel;
    g03_ending ending = g03_with_workspace(&ws, in_crew ? invert_in_crew : invert, &work);
    g03_widest_panel = usual;
    return ending == G03_FINISHED;
}

typedef struct {
    int size;
    double deadline;
    g03_atomic unstopped;
} idle_crew;

static void poll_unless_caller(g03_workspace *ws, void *argument) {
    idle_crew *crew = argument;
    if (ws->asks_host)
        return;
    while (g03_seconds() < crew->deadline) {
        g03_sleep(1000);
        g03_poll(ws);
    }
    g03_atomic_add(&crew->unstopped, 1);
}

static void gather_idle_crew(g03_workspace *ws, void *argument) {
    g03_with_crew(ws, ((idle_crew *)argument)->size, poll_unless_caller, argument);
}

int g03_probe_idle_caller(int size, double seconds) {
    g03_workspace ws;
    idle_crew crew = {size, g03_seconds() + seconds, 0};
    g03_with_workspace(&ws, gather_idle_crew, &crew);
    return (int)g03_atomic_load(&crew.unstopped);
}

typedef struct {
    matrix s, loadings;
    double radius;
    int times;
} sweeps;

static void sweep(g03_workspace *ws, void *argument) {
    const sweeps *work = argument;
    for (int done = 0; done < work->times; done++) {
        g03_condition_columns(ws, work->loadings);
        g03_minres_sweep(ws, work->s, work->loadings, work->radius);
    }
}

void g03_probe_sweep(isize p, isize k, double *s, double *loadings, double radius, int times) {
    g03_workspace ws;
    g03_with_workspace(
        &ws, sweep, &(sweeps){column_major(s, p, p), column_major(loadings, p, k), radius, times});
}

typedef struct {
    g03_workspace *ws;
    g03_probe_problem *given;
    matrix hessian;
} minimisation;

static void evaluate_given(void *context, g03_point *point) {
    minimisation *work = context;
    point->value = work->given->function(point->x, point->gradient, work->hessian.data);
}

static matrix given_hessian(void *context, const isize *chosen, isize n) {
    minimisation *work = context;
    return g03_submatrix(work->ws, work->hessian, chosen, n, chosen, n);
}

static void minimise(g03_workspace *ws, void *argument) {
    g03_probe_problem *given = argument;
    minimisation work = {ws, given, g03_matrix(ws, given->n, given->n)};
    g03_bounded_problem problem = {given->n,       given->lower,  given->upper, &work,
                                   evaluate_given, given_hessian, NULL};
    g03_bounded_settings settings = {given->accuracy, 0.9, given->longest_step,
                                     given->max_evaluations};
    g03_point point = {.x = given->x, .gradient = g03_vector(ws, given->n)};
    g03_effort effort;
    given->ending = (int)g03_gill_murray(ws, &problem, settings, &point, &effort);
    given->iterations = effort.iterations;
}

void g03_probe_gill_murray(g03_probe_problem *problem) {
    g03_workspace ws;
    g03_with_workspace(&ws, minimise, problem);
}
