/* Speeds up a descent method that crawls, such as a sweep over the rows of a matrix. */
#ifndef G03_ANDERSON_H
#define G03_ANDERSON_H

#include "support/workspace.h"

typedef struct {
    /* Makes x feasible, and returns the criterion there. */
    double (*settle)(void *problem, matrix x);
    void *problem;

    isize seen;           /* sweeps since the last restart */
    matrix points, moves; /* differences between successive results, and between their moves */
    matrix gram;          /* of `moves` */
    matrix point, move;   /* the last result, and how far the sweep moved to reach it */
} g03_accelerator;

g03_accelerator g03_new_accelerator(g03_workspace *ws, isize rows, isize cols,
                                    double (*settle)(void *, matrix), void *problem);

/* A sweep took `before` to x. Replaces x by a point that is no worse, to within `noise`.
 * Both matrices are contiguous.
 */
void g03_accelerate(g03_workspace *ws, g03_accelerator *a, matrix before, matrix x, double noise);

#endif
