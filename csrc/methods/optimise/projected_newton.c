/* Projected Newton steps in psi, with backtracking. A variable that its gradient holds against the
 * bound is pinned there, and the others solve H step = -gradient, with the objective's positive
 * definite model of H. The step is shortened until its projection on the bounds gives Armijo's
 * sufficient decrease.
 *
 * The upper bound only keeps steps sensible: neither criterion falls as psi_i passes 1.
 */
#include "methods/optimise/projected_newton.h"

#include "support/linalg.h"

/* However loose the accuracy asked for, go this far: the last steps are cheap. */
static const double LOOSEST_TOLERANCE = 1e-6;

/* A step this short would change no digit that anyone reads. */
static const double NEGLIGIBLE_STEP = 1e-11;

/* On the natural scale the Hessian's diagonal is about 1, so this leaves room. */
static const double LARGEST_CURVATURE = 10;

/* The share of the fall that the slope promises, which a step must achieve. The customary value. */
static const double SUFFICIENT_DECREASE = 1e-4;

/* Backtracking goes to the minimum of a parabola, kept within these shares of the last length: near
 * psi = 0 the value can be enormous, and the parabola would then ask for no step at all.
 */
static const double SHORTEST_SHARE = 0.3, LONGEST_SHARE = 0.5;

/* The falls still to come are taken as at most this many times the next. Empirical. */
static const double FALLS_TO_COME = 3;

enum {
    MOST_STALLS = 3,        /* steps that neither lower the value nor halve the gradient */
    MOST_BACKTRACKS = 40,   /* which shorten a step of 1 to below NEGLIGIBLE_STEP */
    MOST_PINNING_ROUNDS = 6 /* each costs a solve, and projection deals with what is left */
};

typedef struct {
    g03_objective *f;
    const g03_settings *settings;
    g03_solution *solution;
    double *step, *trial, *gradient;
    bool *pinned;
} search;

static double within_bounds(const search *s, isize i, double psi) {
    return larger(g03_lower_bound(s->settings, i), smaller(psi, 1));
}

static bool held_by_bound(const search *s, isize i) {
    return g03_is_at_bound(s->f->psi[i], g03_lower_bound(s->settings, i)) && s->f->gradient[i] > 0;
}

static double gradient_size(const search *s) {
    double size = 0;
    for (isize i = 0; i < s->f->p; i++)
        if (!held_by_bound(s, i))
            size = larger(size, fabs(s->f->gradient[i]) * s->f->scale[i]);
    return size;
}

static bool overshoots(const search *s, isize i) {
    return !s->pinned[i] && s->f->psi[i] + s->step[i] < g03_lower_bound(s->settings, i);
}

/* Slightly long, so that rounding cannot leave the variable just above the bound. */
static double step_to_bound(const search *s, isize i) {
    return (g03_lower_bound(s->settings, i) - s->f->psi[i]) * (1 + 8 * ROUNDOFF);
}

/* Newton's step. Where it carries a variable past the bound, the others' steps rest on a move that
 * cannot happen, so that variable is pinned there and they are found again.
 *
 * That may not lead downhill. A `cautious` step always does: it pins only what the gradient pushes
 * towards the bound, and lets the others take no account of that move.
 */
static void solve_within_bounds(search *s, bool cautious) {
    g03_objective *f = s->f;
    for (isize i = 0; i < f->p; i++) {
        s->pinned[i] = held_by_bound(s, i);
        s->step[i] = 0;
    }
    bool again = true;
    for (int round = 0; again && round < MOST_PINNING_ROUNDS; round++) {
        f->solve(f, s->pinned, s->step);
        again = false;
        for (isize i = 0; i < f->p; i++)
            if (overshoots(s, i) && (!cautious || f->gradient[i] > 0)) {
                s->step[i] = cautious ? 0 : step_to_bound(s, i);
                s->pinned[i] = again = true;
            }
    }
    for (isize i = 0; i < f->p; i++)
        if (s->pinned[i])
            s->step[i] = step_to_bound(s, i);
}

/* Finds the step, and returns its largest element on the natural scale. */
static double plan_step(search *s) {
    g03_objective *f = s->f;
    f->prepare(f);
    solve_within_bounds(s, false);
    if (!(dot(f->p, f->gradient, s->step) < 0))
        solve_within_bounds(s, true);
    double size = 0;
    for (isize i = 0; i < f->p; i++)
        size = larger(size, fabs(s->step[i]) / f->scale[i]);
    return size;
}

static bool has_evaluations_left(const search *s) {
    return s->solution->evaluations < s->settings->max_evaluations;
}

/* Backtracks to a sufficient decrease, and moves there. Without one, stays and returns false. */
static bool take_step(search *s) {
    g03_objective *f = s->f;
    isize p = f->p;
    double *psi = s->solution->psi, value = f->value, noise = f->noise;
    double length = 1 / larger(1, g03_largest_size(as_column(s->step, p)));
    copy_vector(p, f->gradient, s->gradient);

    for (int tries = 0; tries < MOST_BACKTRACKS && has_evaluations_left(s); tries++) {
        double slope = 0;
        for (isize i = 0; i < p; i++) {
            s->trial[i] = within_bounds(s, i, psi[i] + length * s->step[i]);
            slope += s->gradient[i] * (s->trial[i] - psi[i]);
        }
        g03_poll(f->ws);
        f->evaluate(f, s->trial);
        s->solution->evaluations++;
        if (f->value <= value + SUFFICIENT_DECREASE * smaller(slope, 0) + noise) {
            copy_vector(p, s->trial, psi);
            f->psi = psi;
            return true;
        }
        double vertex = -slope / (2 * (f->value - value - slope));
        length *= smaller(larger(vertex, SHORTEST_SHARE), LONGEST_SHARE);
    }
    f->evaluate(f, psi);
    return false;
}

static bool has_rejoined(const g03_objective *f, const g03_solution *rival) {
    for (isize i = 0; i < f->p; i++)
        if (fabs(f->psi[i] - rival->psi[i]) > G03_SAME_BASIN * f->scale[i])
            return false;
    return true;
}

/* The last fall and the next are a poor guide to all that remain, so the margin is wide. */
static bool is_outrun(const search *s, const g03_solution *rival, double last_fall) {
    double next_fall = -dot(s->f->p, s->f->gradient, s->step) / 2;
    return s->f->value - last_fall - FALLS_TO_COME * next_fall > rival->value;
}

/* A short step alone may come from a poor model, a bound that is very near, or a saddle. */
static bool has_arrived(const search *s, double step, double tolerance) {
    return step <= tolerance && !s->f->curves_down &&
           gradient_size(s) <= larger(LARGEST_CURVATURE * tolerance, G03_SMALL_GRADIENT);
}

/* A step along a flat and curved valley ends up its side, so the iteration is let come down again.
 */
static bool has_stalled(const search *s, int stalls) {
    return stalls >= (gradient_size(s) <= G03_SMALL_GRADIENT ? MOST_STALLS : 2 * MOST_STALLS);
}

static g03_status iterate(search *s) {
    double tolerance =
        smaller(s->settings->accuracy, s->settings->exploring ? 1 : LOOSEST_TOLERANCE);
    double last_fall = INFINITY;
    for (int stalls = 0; !has_stalled(s, stalls);) {
        double value = s->f->value, slope = gradient_size(s), size = plan_step(s);
        if (has_arrived(s, size, smaller(tolerance, NEGLIGIBLE_STEP)))
            return G03_CONVERGED;
        const g03_solution *rival = s->settings->rival;
        if (rival && value >= rival->value && has_rejoined(s->f, rival))
            return G03_REJOINED;
        if (rival && is_outrun(s, rival, last_fall))
            return G03_OUTRUN;
        if (!has_evaluations_left(s) || !take_step(s)) {
            if (has_arrived(s, size, s->settings->accuracy))
                return G03_CONVERGED;
            if (!has_evaluations_left(s))
                return G03_OUT_OF_EVALUATIONS;
            break;
        }
        s->solution->iterations++;
        g03_report_iterate(s->f, s->settings, s->solution);
        if (has_arrived(s, size, tolerance))
            return G03_CONVERGED;
        last_fall = value - s->f->value;
        stalls += s->f->value > value - s->f->noise && gradient_size(s) >= slope / 2;
    }
    return gradient_size(s) <= G03_SMALL_GRADIENT ? G03_CONVERGED : G03_NO_LOWER_POINT;
}

static bool has_left_corner(search *s) {
    g03_objective *f = s->f;
    double value = f->value;
    if (!f->leave_corner || !f->leave_corner(f, s->settings, s->step))
        return false;
    if (!take_step(s))
        return !has_evaluations_left(s);
    s->solution->iterations++;
    g03_report_iterate(f, s->settings, s->solution);
    return f->value < value - f->noise;
}

static search new_search(g03_objective *f, const g03_settings *settings, g03_solution *solution) {
    return (search){.f = f,
                    .settings = settings,
                    .solution = solution,
                    .step = g03_vector(f->ws, f->p),
                    .trial = g03_vector(f->ws, f->p),
                    .gradient = g03_vector(f->ws, f->p),
                    .pinned = g03_zeroed(f->ws, f->p, sizeof(bool))};
}

void g03_projected_newton(g03_objective *f, const g03_settings *settings, g03_solution *solution) {
    g03_mark mark = f->ws->top;
    search s = new_search(f, settings, solution);
    for (isize i = 0; i < f->p; i++)
        solution->psi[i] = within_bounds(&s, i, solution->psi[i]);
    f->evaluate(f, solution->psi);
    if (solution->evaluations == 0) {
        solution->evaluations = 1;
        g03_report_iterate(f, settings, solution);
    }
    solution->status = iterate(&s);
    while ((solution->status == G03_CONVERGED || solution->status == G03_NO_LOWER_POINT) &&
           has_left_corner(&s))
        solution->status = has_evaluations_left(&s) ? iterate(&s) : G03_OUT_OF_EVALUATIONS;
    /* The value of wide data lacks a constant. */
    if (f->value < G03_EXACT_FIT && !is_wide(f->correlation))
        solution->status = G03_CONVERGED;
    solution->value = f->value;
    g03_release(f->ws, mark);
}

bool g03_is_near_minimum(g03_objective *f, const g03_settings *settings, double distance) {
    g03_mark mark = f->ws->top;
    search s = new_search(f, settings, NULL);
    bool is_near = plan_step(&s) <= distance && !f->curves_down &&
                   gradient_size(&s) <= larger(distance, G03_SMALL_GRADIENT) &&
                   !(f->leave_corner && f->leave_corner(f, settings, s.step));
    g03_release(f->ws, mark);
    return is_near;
}
