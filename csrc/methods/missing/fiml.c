/* The iterate is the expected moments, and not the parameters: they have no rotation to be fixed
 * and no bounds, so they can be extrapolated. A sweep is then an M step and an E step.
 */
#include "methods/missing/fiml.h"

#include <math.h>
#include <string.h>

#include "methods/estimate/estimate.h"
#include "methods/missing/patterns.h"
#include "methods/optimise/anderson.h"
#include "support/linalg.h"

/* Of a sweep. With 99% of some parameter's information missing, the error is 100 times this. */
static const double LAST_MOVE = 2e-9;

/* A variance given the others, below which the likelihood is taken to have no maximum. */
static const double COLLAPSED = 1e-8;

typedef struct {
    g03_workspace *ws;
    matrix records;
    g03_settings settings;
    /* The last sweep: where it began, the fit there, and where it led. */
    matrix from, to;
    g03_solution fit;
    double deviance, least_partial;
} sweeper;

/* Replaces the covariance matrix by the factor model's. */
static void maximise(sweeper *s, const g03_correlation *c, matrix sigma) {
    g03_estimate(s->ws, c, G03_ML, &s->settings, &s->fit);
    g03_gram(s->ws, s->fit.loadings, 0, sigma);
    g03_mirror_lower(sigma);
    for (isize i = 0; i < c->p; i++)
        AT(sigma, i, i) += s->fit.psi[i];
    g03_scale_rows(c->sd, sigma, sigma);
    g03_scale_columns(c->sd, sigma, sigma);
}

static double sweep(void *problem, matrix moments) {
    sweeper *s = problem;
    g03_workspace *ws = s->ws;
    g03_mark mark = ws->top;
    isize p = moments.rows;
    g03_copy(moments, s->from);
    matrix model = g03_clone(ws, moments), sigma = columns(model, 0, p);
    g03_data given = {sigma, g03_all_columns(ws, p), p, {0}};
    g03_correlation c;
    s->deviance = INFINITY;
    if (g03_correlate_matrix(ws, &given, &c).kind == G03_SOUND && g03_try_factorise(ws, &c)) {
        s->least_partial = 1;
        for (isize i = 0; i < p; i++)
            s->least_partial = smaller(s->least_partial, c.partial[i]);
        if (s->settings.k > 0)
            maximise(s, &c, sigma);
        s->deviance = g03_expect_moments(ws, s->records, model, s->to);
    }
    g03_release(ws, mark);
    g03_poll(ws);
    return s->deviance;
}

static double largest_move(const sweeper *s) {
    double move = 0;
    for (isize i = 0; i < s->from.rows * s->from.cols; i++)
        move = larger(move, fabs(s->to.data[i] - s->from.data[i]));
    return move;
}

/* A bound on psi moves with its variable's variance, so a sweep may then raise the deviance. */
static double allowance(const sweeper *s) {
    double sum = 0, move = largest_move(s);
    for (isize i = 0; i < s->from.rows; i++) {
        bool is_bound = s->settings.k > 0 && g03_is_at_bound(s->fit.psi[i], s->settings.lower);
        sum += 32 * ROUNDOFF / s->least_partial + (is_bound ? move : 0);
    }
    return sum;
}

static g03_em_status iterate(sweeper *s, g03_em *em) {
    isize p = em->moments.rows;
    g03_accelerator accelerator = g03_new_accelerator(s->ws, p, p + 1, sweep, s);
    matrix next = g03_clone(s->ws, em->moments);
    sweep(s, next);
    for (isize iteration = 0; isfinite(s->deviance); iteration++) {
        g03_copy(s->from, em->moments);
        em->deviance = s->deviance;
        if (s->settings.k > 0)
            copy_vector(p, s->fit.psi, em->psi);
        else if (s->least_partial < COLLAPSED)
            break;
        if (largest_move(s) < LAST_MOVE * (s->settings.k > 0 ? 1 : larger(s->least_partial, 1e-3)))
            return G03_EM_CONVERGED;
        if (iteration == em->max_iterations)
            return G03_EM_UNFINISHED;
        g03_copy(s->to, next);
        g03_accelerate(s->ws, &accelerator, em->moments, next, allowance(s));
        /* The point that it chose is usually the last that it tried. */
        if (memcmp(next.data, s->from.data, (size_t)(p * (p + 1)) * sizeof(double)))
            sweep(s, next);
    }
    return G03_EM_SINGULAR;
}

g03_em_status g03_fiml(g03_workspace *ws, const g03_settings *settings, g03_em *em) {
    g03_mark mark = ws->top;
    isize p = em->moments.rows;
    sweeper s = {ws,
                 em->records,
                 *settings,
                 .from = g03_matrix(ws, p, p + 1),
                 .to = g03_matrix(ws, p, p + 1),
                 .fit = g03_new_solution(ws, p, settings->k, false)};
    s.settings.start = em->psi;
    s.settings.accuracy = LAST_MOVE / 10;
    em->deviance = NAN;
    g03_em_status status = iterate(&s, em);
    g03_release(ws, mark);
    return status;
}
