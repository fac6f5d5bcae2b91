/* An active-set method. A variable that reaches a bound is fixed there, and Newton's steps go on in
 * the others. Once those have roughly converged, the fixed variable with the most negative
 * multiplier is freed.
 *
 * A step solves (H + E) p = -g in the free variables, with the E of Gill and Murray (1974) from
 * modified_cholesky.h, and line_search.h finds its length. The stopping test is has_settled.
 *
 * Negative curvature is sought only among the free variables. So the method can stop at a saddle on
 * the bounds, where a fixed variable with a multiplier of zero would gain by rising.
 *
 * The rules are those that reproduce the runs which NAG publishes for E04LBF and G03CAF, digit for
 * digit. Users compare their output with NAG's, so a better rule is not an improvement here.
 */
#include "methods/optimise/gill_murray.h"

#include <math.h>

#include "methods/optimise/line_search.h"
#include "methods/optimise/modified_cholesky.h"
#include "support/linalg.h"

/* The accuracy at which the free variables have converged enough for another to join them. */
static const double ROUGH_ACCURACY = 0.1;

/* Of a step that could undo definiteness. It allows for pivots that overstate an eigenvalue. */
static const double SAFE_SHARE = 0.003;

/* Steps in a row that gain no more than rounding error. A few may still shrink the gradient. */
enum { MOST_IDLE_STEPS = 4 };

typedef struct {
    g03_workspace *ws;
    const g03_bounded_problem *problem;
    g03_bounded_settings settings;
    g03_effort *effort;
    g03_point *here, trial;
    bool *fixed;
    double *direction;
    double last_step, last_fall; /* infinite if that step fixed a variable */
    double least_pivot;          /* of the Hessian that gave that step; 0 unless it was definite */

    isize *free, free_count;
    double *packed; /* a vector over the free variables */
} descent;

/* NAG's, as are the three limits in has_settled. */
static double negligible_gradient(void) {
    return 0.01 * sqrt(ROUNDOFF);
}

static void forget_last_step(descent *d) {
    d->last_step = d->last_fall = INFINITY;
}

static void list_free(descent *d) {
    d->free_count = 0;
    for (isize i = 0; i < d->problem->n; i++)
        if (!d->fixed[i])
            d->free[d->free_count++] = i;
}

static g03_modified_factor factorise(descent *d) {
    list_free(d);
    matrix hessian = d->problem->hessian(d->problem->context, d->free, d->free_count);
    return g03_modified_cholesky(d->ws, hessian);
}

static double free_gradient_norm(const descent *d) {
    double sum = 0;
    for (isize i = 0; i < d->problem->n; i++)
        sum += d->fixed[i] ? 0 : square(d->here->gradient[i]);
    return sqrt(sum);
}

/* The stopping test in the free variables, but for the Hessian's part. */
static bool has_settled(const descent *d, double accuracy) {
    const double *x = d->here->x;
    double slope = free_gradient_norm(d), size = 1 + fabs(d->here->value);
    if (slope < negligible_gradient())
        return true;
    return d->last_fall < (square(accuracy) + ROUNDOFF) * size &&
           d->last_step < (accuracy + sqrt(ROUNDOFF)) * (1 + sqrt(dot(d->problem->n, x, x))) &&
           slope < (cbrt(ROUNDOFF) + accuracy) * size;
}

/* The fixed variable with the most negative Lagrange multiplier, or -1 if none has one. */
static isize worst_fixed(const descent *d) {
    isize worst = -1;
    double lowest = -negligible_gradient();
    for (isize i = 0; i < d->problem->n; i++) {
        double slope = d->here->gradient[i];
        double multiplier = d->here->x[i] <= d->problem->lower[i] ? slope : -slope;
        if (d->fixed[i] && multiplier < lowest) {
            lowest = multiplier;
            worst = i;
        }
    }
    return worst;
}

static void unpack_direction(descent *d) {
    g03_fill(as_column(d->direction, d->problem->n), 0);
    for (isize i = 0; i < d->free_count; i++)
        d->direction[d->free[i]] = d->packed[i];
}

static void aim_by_newton(descent *d, g03_modified_factor factor) {
    for (isize i = 0; i < d->free_count; i++)
        d->packed[i] = -d->here->gradient[d->free[i]];
    g03_cholesky_solve(factor.lower, d->packed);
    unpack_direction(d);
}

static void aim_off_saddle(descent *d, g03_modified_factor factor) {
    g03_negative_curvature(factor, d->packed);
    unpack_direction(d);
    if (dot(d->problem->n, d->direction, d->here->gradient) > 0)
        scale_vector(d->problem->n, -1, d->direction);
}

static double bound_ahead(const descent *d, isize i) {
    return d->direction[i] < 0 ? d->problem->lower[i] : d->problem->upper[i];
}

static double step_to_bound(const descent *d, isize i) {
    return d->direction[i] == 0 ? INFINITY : (bound_ahead(d, i) - d->here->x[i]) / d->direction[i];
}

/* Frees the variable, unless Newton's step would then take it straight out of bounds. That cannot
 * happen once the others have converged further.
 */
static bool try_freeing(descent *d, isize variable) {
    g03_mark mark = d->ws->top;
    d->fixed[variable] = false;
    aim_by_newton(d, factorise(d));
    g03_release(d->ws, mark);
    d->fixed[variable] = !(step_to_bound(d, variable) > 0);
    return !d->fixed[variable];
}

/* Whether the last step was too short to have undone the last Hessian's definiteness, so that the
 * stopping test needs no other. Scale the variables to give that Hessian a unit diagonal, and take
 * its least pivot m for its least eigenvalue. The step's square is then at most twice the fall over
 * m, and to change the Hessian by m takes a step of the order of m.
 */
static bool is_still_definite(const descent *d) {
    double m = d->least_pivot;
    return (fabs(d->last_fall) + d->here->noise) / m < square(SAFE_SHARE * m);
}

/* Sets the direction of the next step. False if the stopping test holds instead. */
static bool choose_direction(descent *d) {
    double accuracy = d->settings.accuracy;
    isize worst = worst_fixed(d);
    if (worst < 0 && is_still_definite(d) && has_settled(d, accuracy))
        return false;
    g03_modified_factor factor = factorise(d);
    d->least_pivot = factor.least_pivot;
    if (factor.definite && worst < 0 && has_settled(d, accuracy))
        return false;
    if (factor.definite && worst >= 0 && has_settled(d, larger(accuracy, ROUGH_ACCURACY))) {
        d->least_pivot = 0;
        if (try_freeing(d, worst))
            return true;
        list_free(d);
    }
    if (factor.most_curved >= 0 && free_gradient_norm(d) < negligible_gradient())
        aim_off_saddle(d, factor);
    else
        aim_by_newton(d, factor);
    return true;
}

static void evaluate_at(descent *d, double step) {
    const g03_bounded_problem *problem = d->problem;
    for (isize i = 0; i < problem->n; i++) {
        double x = d->here->x[i] + step * d->direction[i];
        x = larger(problem->lower[i], smaller(x, problem->upper[i]));
        /* Rounding must not leave a variable just short of its bound. */
        d->trial.x[i] = step >= step_to_bound(d, i) * (1 - 8 * ROUNDOFF) ? bound_ahead(d, i) : x;
    }
    g03_poll(d->ws);
    problem->evaluate(problem->context, &d->trial);
}

static bool has_evaluations_left(const descent *d) {
    return d->effort->evaluations < d->settings.max_evaluations;
}

/* Leaves a lower point in d->trial, if there is one along the direction. */
static bool search_line(descent *d) {
    isize n = d->problem->n;
    double longest = d->settings.longest_step / sqrt(dot(n, d->direction, d->direction));
    for (isize i = 0; i < n; i++)
        longest = smaller(step_to_bound(d, i), longest);
    if (!(longest > 0 && isfinite(longest) && has_evaluations_left(d)))
        return false;

    g03_line_point origin = {0, d->here->value, dot(n, d->here->gradient, d->direction)};
    g03_line_search line =
        g03_begin_line_search(origin, longest, d->settings.slope_fraction, d->here->noise);
    g03_line_verdict verdict = G03_TRY_NEXT;
    double step = 0;
    while (verdict == G03_TRY_NEXT && has_evaluations_left(d)) {
        step = line.next;
        evaluate_at(d, step);
        d->effort->evaluations++;
        verdict = g03_continue_line_search(&line, d->trial.value,
                                           dot(n, d->trial.gradient, d->direction));
    }
    if (line.best.step != step)
        evaluate_at(d, line.best.step);
    return line.best.step > 0;
}

static void fix_those_at_bounds(descent *d) {
    for (isize i = 0; i < d->problem->n; i++) {
        double x = d->here->x[i];
        if (!d->fixed[i] && (x <= d->problem->lower[i] || x >= d->problem->upper[i])) {
            d->fixed[i] = true;
            forget_last_step(d);
        }
    }
}

static void arrive(descent *d) {
    fix_those_at_bounds(d);
    if (d->problem->observe)
        d->problem->observe(d->problem->context, d->here, *d->effort);
}

static void move_to_trial(descent *d) {
    isize n = d->problem->n;
    double squares = 0;
    for (isize i = 0; i < n; i++)
        squares += square(d->trial.x[i] - d->here->x[i]);
    d->last_step = sqrt(squares);
    d->last_fall = d->here->value - d->trial.value;
    copy_vector(n, d->trial.x, d->here->x);
    copy_vector(n, d->trial.gradient, d->here->gradient);
    d->here->value = d->trial.value;
    d->here->noise = d->trial.noise;
    d->effort->iterations++;
    arrive(d);
}

static g03_bounded_ending iterate(descent *d) {
    for (int idle = 0; idle < MOST_IDLE_STEPS;) {
        g03_mark mark = d->ws->top;
        bool unfinished = choose_direction(d);
        g03_release(d->ws, mark);
        if (!unfinished)
            return G03_TEST_MET;
        if (!search_line(d))
            return has_evaluations_left(d) ? G03_STALLED : G03_EVALUATIONS_SPENT;
        idle = d->here->value - d->trial.value > d->here->noise ? 0 : idle + 1;
        move_to_trial(d);
    }
    return G03_STALLED;
}

g03_bounded_ending g03_gill_murray(g03_workspace *ws, const g03_bounded_problem *problem,
                                   g03_bounded_settings settings, g03_point *point,
                                   g03_effort *effort) {
    g03_mark mark = ws->top;
    isize n = problem->n;
    descent d = {.ws = ws,
                 .problem = problem,
                 .settings = settings,
                 .effort = effort,
                 .here = point,
                 .trial = {.x = g03_vector(ws, n), .gradient = g03_vector(ws, n)},
                 .fixed = g03_zeroed(ws, n, sizeof(bool)),
                 .direction = g03_vector(ws, n),
                 .free = g03_zeroed(ws, n, sizeof(isize)),
                 .packed = g03_vector(ws, n)};
    forget_last_step(&d);
    for (isize i = 0; i < n; i++)
        point->x[i] = larger(problem->lower[i], smaller(point->x[i], problem->upper[i]));
    problem->evaluate(problem->context, point);
    *effort = (g03_effort){.evaluations = 1};
    arrive(&d);
    g03_bounded_ending ending = iterate(&d);
    g03_release(ws, mark);
    return ending;
}
