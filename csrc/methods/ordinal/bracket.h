/* Newton's method for one correlation, in z = atanh(correlation), kept within a bracket. */
#ifndef G03_BRACKET_H
#define G03_BRACKET_H

#include <stdbool.h>

typedef struct {
    double z, low, high;
    int steps;
} g03_bracket;

/* At z = 0. */
g03_bracket g03_whole_bracket(void);

/* From a log-likelihood's derivatives. Where the second is not negative, the sum of the squared
 * scores stands in for its size.
 */
double g03_newton_step(double slope, double curvature, double squared_scores);

/* Moves z by `step`, which may be infinite, or by what is safe. False if z is then the maximum: it
 * has then moved by less than 1e-5.
 */
bool g03_advance(g03_bracket *bracket, double step);

#endif
