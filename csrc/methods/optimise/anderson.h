/* Anderson's extrapolation, for a descent method x <- G(x) that crawls.
 *
 * Call G(x) - x the move. Let the columns of X be the differences between the last few G(x), and
 * those of M the differences between their moves. Were G linear, G(x) - X w would come from a point
 * whose move is m - M w, for the last move m. Least squares gives the w that makes that shortest.
 *
 * That aims at a fixed point, which may be a saddle. So -X w is used only as a direction, and a
 * point along it is taken only if the criterion is lower there.
 */
#ifndef G03_ANDERSON_H
#define G03_ANDERSON_H

#include "support/workspace.h"

typedef struct {
    double (*criterion)(void *problem, matrix x); /* infinite where x is not feasible */
    void *problem;

    isize seen;           /* sweeps so far */
    matrix points, moves; /* X and M */
    matrix gram;          /* M'M */
    matrix point, move;   /* the last G(x) and m */
} g03_anderson;

g03_anderson g03_new_anderson(g03_workspace *ws, isize rows, isize cols,
                              double (*criterion)(void *, matrix), void *problem);

/* A sweep took `before` to x. Takes the whole step from x if the criterion there is below
 * `ceiling`, which should be about that at `before`, and otherwise searches for a point lower than
 * x. Both matrices are contiguous.
 */
void g03_extrapolate(g03_workspace *ws, g03_anderson *a, matrix before, matrix x, double ceiling);

#endif
