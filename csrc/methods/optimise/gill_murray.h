/* Minimises a smooth function within bounds, by Gill and Murray's modified Newton method. */
#ifndef G03_GILL_MURRAY_H
#define G03_GILL_MURRAY_H

#include "support/workspace.h"

typedef struct {
    double *x, *gradient;
    double value, noise; /* the function, and its rounding error or else 0 */
} g03_point;

typedef struct {
    isize iterations, evaluations;
} g03_effort;

typedef struct {
    isize n;
    const double *lower, *upper; /* which may be infinite */
    void *context;
    /* Fills in the rest of the point from its x. */
    void (*evaluate)(void *context, g03_point *point);
    /* The lower triangle at the point last evaluated, in the n ascending `chosen` variables. */
    matrix (*hessian)(void *context, const isize *chosen, isize n);
    /* Told of the start and of each iterate, as the point last evaluated. May be NULL. */
    void (*observe)(void *context, const g03_point *point, g03_effort effort);
} g03_bounded_problem;

typedef struct {
    double accuracy;       /* of x, relative to 1 + ||x|| */
    double slope_fraction; /* a line search ends once the slope has shrunk to this */
    double longest_step;
    isize max_evaluations;
} g03_bounded_settings;

typedef enum {
    G03_TEST_MET,
    G03_EVALUATIONS_SPENT,
    G03_STALLED /* no lower point can be found, which may be for rounding error alone */
} g03_bounded_ending;

/* Starts from point->x, and leaves there the best point, which is also the last evaluated. */
g03_bounded_ending g03_gill_murray(g03_workspace *ws, const g03_bounded_problem *problem,
                                   g03_bounded_settings settings, g03_point *point,
                                   g03_effort *effort);

#endif
