/* Finishes a minimum trace problem on which the steps at low rank give up, as they may when C is
 * nearly singular or T has too few columns. A step costs about two of those, but about twenty are
 * enough whatever the conditioning.
 */
#ifndef G03_MINTRACE_NEWTON_H
#define G03_MINTRACE_NEWTON_H

#include "methods/reliability/mintrace_sweeps.h"

/* Goes on from the sweeps' `errors` and their T, `from`. Writes new errors and a p x p T, and
 * returns the number of steps.
 */
isize g03_mintrace_newton(g03_workspace *ws, const g03_trace_problem *problem, isize most_steps,
                          double *errors, matrix from, matrix t);

#endif
