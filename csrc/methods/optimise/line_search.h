/* A line search by safeguarded cubic interpolation. The caller evaluates each step it proposes. */
#ifndef G03_LINE_SEARCH_H
#define G03_LINE_SEARCH_H

#include <stdbool.h>

typedef struct {
    double step, value, slope;
} g03_line_point;

typedef enum { G03_TRY_NEXT, G03_STEP_ACCEPTED, G03_STEPS_EXHAUSTED } g03_line_verdict;

typedef struct {
    double next;         /* the step to evaluate */
    g03_line_point best; /* the lowest so far, at first the origin */

    g03_line_point origin, beyond; /* once bracketed, a minimum lies between best and beyond */
    bool bracketed;
    double longest, tolerance, noise;
    int trials;
} g03_line_search;

/* A step up to `longest` is accepted if its value is lower, and its slope is at most `tolerance`
 * of the origin's in size or is still negative at the limit. `noise` is the values' rounding error.
 */
g03_line_search g03_begin_line_search(g03_line_point origin, double longest, double tolerance,
                                      double noise);

/* Takes the value and slope at search->next. */
g03_line_verdict g03_continue_line_search(g03_line_search *search, double value, double slope);

#endif
