#include "python/probe.h"

#include "methods/minres_sweep.h"
#include "methods/spectral.h"
#include "support/linalg.h"

typedef struct {
    g03_criterion criterion;
    isize k;
    matrix s, hessian;
    const double *psi;
    double *gradient, value;
} probe;

static void differentiate(g03_workspace *ws, void *argument) {
    probe *at = argument;
    g03_correlation correlation = {.p = at->s.rows, .s = at->s};
    if (!g03_try_factorise(ws, &correlation))
        return;
    g03_objective *f = g03_spectral_objective(ws, &correlation, at->criterion, at->k);
    f->evaluate(f, at->psi);
    f->prepare(f);
    at->value = f->value;
    copy_vector(f->p, f->gradient, at->gradient);
    g03_mirror_lower(g03_spectral_hessian(f));
    g03_copy(g03_spectral_hessian(f), at->hessian);
}

double g03_probe_derivatives(int criterion, isize p, isize k, double *s, const double *psi,
                             double *gradient, double *hessian) {
    g03_workspace ws;
    probe at = {criterion, k,  column_major(s, p, p), column_major(hessian, p, p), psi,
                gradient,  NAN};
    g03_with_workspace(&ws, differentiate, &at);
    return at.value;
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
