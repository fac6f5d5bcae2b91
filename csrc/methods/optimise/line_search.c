#include "methods/optimise/line_search.h"

#include <math.h>

#include "support/matrix.h"

/* Bisection alone would by then have shrunk the bracket to 1e-12 of its width. */
enum { MOST_TRIALS = 40 };

/* Steps within this share of each other give the same point, but for rounding. */
static const double SAME_STEP = 16 * ROUNDOFF;

/* Before there is a bracket, each trial goes this many times as far. */
static const double EXTRAPOLATION = 4;

/* The share of the bracket, at each end, in which the cubic's minimum is not trusted. */
static const double MARGIN = 0.01;

g03_line_search g03_begin_line_search(g03_line_point origin, double longest, double tolerance,
                                      double noise) {
    return (g03_line_search){.next = smaller(1, longest),
                             .best = origin,
                             .origin = origin,
                             .longest = longest,
                             .tolerance = tolerance,
                             .noise = noise};
}

/* The minimum of the cubic with the values and slopes of both ends, or else the midpoint. */
static double interpolate(g03_line_point a, g03_line_point b) {
    double width = b.step - a.step, first = a.slope * width, last = b.slope * width;
    double bend = first + last - 3 * (b.value - a.value), root = sqrt(bend * bend - first * last);
    double share = 1 - (last + root - bend) / (last - first + 2 * root);
    return a.step + width * (share >= MARGIN && share <= 1 - MARGIN ? share : 0.5);
}

/* Where the whole fall that a step promises is within rounding error, values can show nothing. */
static bool is_lost_in_noise(const g03_line_search *s, g03_line_point trial) {
    return -s->origin.slope * trial.step <= s->noise && trial.value <= s->origin.value + s->noise;
}

g03_line_verdict g03_continue_line_search(g03_line_search *s, double value, double slope) {
    g03_line_point trial = {s->next, value, slope};
    bool lower = value < s->best.value, lost = s->noise > 0 && is_lost_in_noise(s, trial);
    bool flat = fabs(slope) <= s->tolerance * -s->origin.slope;
    if ((lower || lost) && (flat || (slope < 0 && trial.step == s->longest))) {
        s->best = trial;
        return G03_STEP_ACCEPTED;
    }

    if (!lower || slope * (trial.step - s->best.step) > 0) {
        s->beyond = lower ? s->best : trial;
        s->bracketed = true;
    }
    if (lower)
        s->best = trial;
    s->next = s->bracketed ? interpolate(s->best, s->beyond)
                           : smaller(EXTRAPOLATION * trial.step, s->longest);
    bool too_close = fabs(s->next - s->best.step) <= SAME_STEP * s->next;
    return (lost && s->bracketed) || too_close || ++s->trials == MOST_TRIALS ? G03_STEPS_EXHAUSTED
                                                                             : G03_TRY_NEXT;
}
