#include "methods/ordinal/bracket.h"

#include <math.h>

#include "support/matrix.h"

/* At the farthest the correlation is within 3e-8 of 1. The longest step is three panels of the
 * bivariate normal's quadrature. The last step is taken unchecked, and leaves about its square.
 */
static const double FARTHEST = 9, LONGEST_STEP = 0.9, LAST_STEP = 1e-5;

/* Bisection alone would close the bracket in under 40. */
enum { MOST_STEPS = 100 };

g03_bracket g03_whole_bracket(void) {
    return (g03_bracket){.low = -FARTHEST, .high = FARTHEST};
}

double g03_newton_step(double slope, double curvature, double squared_scores) {
    return slope == 0 ? 0 : slope / (curvature < 0 ? -curvature : squared_scores);
}

bool g03_advance(g03_bracket *bracket, double step) {
    if (bracket->steps++ == MOST_STEPS || bracket->high - bracket->low <= square(LAST_STEP))
        return false;
    if (fabs(step) < LAST_STEP) {
        bracket->z += step;
        return false;
    }
    if (step > 0)
        bracket->low = bracket->z;
    else
        bracket->high = bracket->z;
    double next = bracket->z + larger(-LONGEST_STEP, smaller(step, LONGEST_STEP));
    bool is_inside = bracket->low < next && next < bracket->high;
    bracket->z = is_inside ? next : (bracket->low + bracket->high) / 2;
    return true;
}
