/* Minimises the deviance of patterns.h over the means and Sigma, which is either free (the
 * saturated model) or A A' + Psi. EM alternates two steps, and neither raises the deviance:
 *
 *   E  the moments that the complete rows would be expected to have, given the present parameters
 *   M  the ordinary ML fit to those moments
 *
 * The iterate is the expected moments, and not the parameters: they have no rotation to be fixed
 * and no bounds, so they can be extrapolated. A sweep is then an M step and an E step.
 *
 * A sweep keeps any symmetry of the data and the start, such as a zero between variables that are
 * never seen together, and so may end at a saddle. Near a fixed point its Jacobian is I - C^-1 H,
 * for the Hessians C of the complete rows and H of the observed, and it magnifies just those
 * directions where H is negative. So the end is tested by disturbing it, and seeing if EM then goes
 * lower.
 */
#include "methods/missing/fiml.h"

#include <math.h>
#include <string.h>

#include "methods/estimate/estimate.h"
#include "methods/missing/patterns.h"
#include "methods/optimise/anderson.h"
#include "support/linalg.h"
#include "support/random.h"

/* Of a sweep. With 99% of some parameter's information missing, the error is 100 times this. */
static const double LAST_MOVE = 2e-9;

/* A variance given the others, below which the likelihood is taken to have no maximum. It is about
 * the root of the roundoff, so that half the digits of the inverse are left.
 */
static const double COLLAPSED = 1e-8;

/* In the saturated model a move is judged against the least such variance, or a slow collapse would
 * pass for convergence. Judged against less than this, it would be lost in rounding.
 */
static const double LEAST_YARDSTICK = 1e-3;

/* The relative size of a disturbance, and the move at which it has died away. A direction that a
 * sweep magnifies by more than about p times their ratio cannot be missed.
 */
static const double DISTURBANCE = 1e-2, DIED_AWAY = 1e-7;

/* Deviances closer than this are the same. Where a bound on psi is active they are only as accurate
 * as the moments, which this allows to be a few last moves out.
 */
static const double SAME_DEVIANCE = 1e-8;

typedef struct {
    g03_workspace *ws;
    matrix records;
    g03_settings settings;
    /* The last sweep: where it began, the fit there, and where it led. */
    matrix from, to;
    g03_solution fit;
    double deviance, least_partial;
    double *multipliers; /* see lagrangian */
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

static void sweep(sweeper *s, matrix moments) {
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
}

static double largest_move(const sweeper *s) {
    double move = 0;
    for (isize i = 0; i < s->from.rows * s->from.cols; i++)
        move = larger(move, fabs(s->to.data[i] - s->from.data[i]));
    return move;
}

/* The bound on psi is a share of the variable's variance v. Where it is active, EM's fixed point is
 * stationary not for the deviance, but for the deviance less sum m_i log v_i, where m_i is its
 * slope in log psi_i. So that is what judges an extrapolation.
 */
static double lagrangian(const sweeper *s) {
    double value = s->deviance;
    for (isize i = 0; i < s->from.rows && isfinite(value); i++)
        if (s->multipliers[i] != 0)
            value -= s->multipliers[i] * log(AT(s->from, i, i));
    return value;
}

static double criterion(void *problem, matrix moments) {
    sweep(problem, moments);
    return lagrangian(problem);
}

/* At an ML fit, m_i = (Sigma_ii - 1) / psi_i. For a tiny psi_i that is all rounding, and m_i is 0.
 */
static void update_multipliers(sweeper *s) {
    for (isize i = 0; i < s->from.rows; i++) {
        double psi = s->fit.psi[i], excess = g03_row_squares(s->fit.loadings, i) + psi - 1;
        bool counts = g03_is_at_bound(psi, s->settings.lower) && psi > sqrt(ROUNDOFF);
        s->multipliers[i] = counts ? excess / psi : 0;
    }
}

/* Each of p terms has the error of an inverse. The factor is empirical. */
static double deviance_error(const sweeper *s) {
    return 32 * ROUNDOFF * (double)s->from.rows / s->least_partial;
}

static g03_em_status iterate(sweeper *s, double last_move, g03_em *em) {
    s->settings.start = em->psi;
    isize p = em->moments.rows;
    g03_anderson anderson = g03_new_anderson(s->ws, p, p + 1, criterion, s);
    matrix next = g03_clone(s->ws, em->moments);
    sweep(s, next);
    for (isize iteration = 0; isfinite(s->deviance); iteration++) {
        g03_copy(s->from, em->moments);
        em->deviance = s->deviance;
        if (s->settings.k > 0) {
            copy_vector(p, s->fit.psi, em->psi);
            update_multipliers(s);
        } else if (s->least_partial < COLLAPSED) {
            break;
        }
        double yardstick = s->settings.k > 0 ? 1 : larger(s->least_partial, LEAST_YARDSTICK);
        if (largest_move(s) < last_move * yardstick)
            return G03_EM_CONVERGED;
        if (iteration == em->max_iterations)
            return G03_EM_UNFINISHED;
        g03_copy(s->to, next);
        g03_extrapolate(s->ws, &anderson, em->moments, next, lagrangian(s) + deviance_error(s));
        /* The point that it chose is usually the last that it tried. */
        if (memcmp(next.data, s->from.data, (size_t)(p * (p + 1)) * sizeof(double)))
            sweep(s, next);
    }
    return G03_EM_SINGULAR;
}

/* With Sigma = L L' and a small random R, makes it L (I + R)(I + R)'L' and moves the means by L r.
 * That keeps it definite, however nearly singular.
 */
static void disturb(g03_workspace *ws, g03_random *stream, matrix moments) {
    isize p = moments.rows;
    matrix sigma = columns(moments, 0, p), root = g03_clone(ws, sigma);
    matrix random = g03_matrix(ws, p, p + 1);
    if (!g03_cholesky(root))
        return;
    fill_random(stream, random);
    scale_vector(p * (p + 1), DISTURBANCE, random.data);
    for (isize i = 0; i < p; i++)
        AT(random, i, i) += 1;
    matrix image = g03_product(ws, root, random);
    g03_gram(ws, columns(image, 0, p), 0, sigma);
    g03_mirror_lower(sigma);
    axpy(p, 1, column(image, p), column(moments, p));
}

/* If EM goes lower from a disturbed copy of `em`, then `em` and *status become where that ends. */
static bool leave_saddle(sweeper *s, g03_random *stream, g03_em *em, g03_em_status *status) {
    g03_mark mark = s->ws->top;
    isize p = em->moments.rows;
    g03_em trial = *em;
    trial.moments = g03_clone(s->ws, em->moments);
    trial.psi = g03_clone(s->ws, as_column(em->psi, p)).data;
    disturb(s->ws, stream, trial.moments);
    g03_em_status ending = iterate(s, DIED_AWAY, &trial);
    if (ending == G03_EM_CONVERGED && trial.deviance < em->deviance - SAME_DEVIANCE)
        ending = iterate(s, LAST_MOVE, &trial);
    bool is_lower = trial.deviance < em->deviance - SAME_DEVIANCE;
    if (is_lower) {
        g03_copy(trial.moments, em->moments);
        copy_vector(p, trial.psi, em->psi);
        em->deviance = trial.deviance;
        *status = ending;
    }
    g03_release(s->ws, mark);
    return is_lower;
}

g03_em_status g03_fiml(g03_workspace *ws, const g03_settings *settings, g03_em *em) {
    g03_mark mark = ws->top;
    isize p = em->moments.rows;
    sweeper s = {ws,
                 em->records,
                 *settings,
                 .from = g03_matrix(ws, p, p + 1),
                 .to = g03_matrix(ws, p, p + 1),
                 .fit = g03_new_solution(ws, p, settings->k, false),
                 .multipliers = g03_vector(ws, p)};
    s.settings.accuracy = LAST_MOVE / 10; /* so that the M step's error is no part of a move */
    em->deviance = NAN;
    g03_em_status status = iterate(&s, LAST_MOVE, em);
    g03_random stream = {0};
    while (status == G03_EM_CONVERGED && leave_saddle(&s, &stream, em, &status))
        continue;
    g03_release(ws, mark);
    return status;
}
