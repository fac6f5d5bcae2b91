/* Finishes a minimum trace problem at the rank of the sweeps' T. A step costs about 2 p^3, and
 * about six are enough where the solution is regular. Elsewhere it may give up.
 */
#ifndef G03_MINTRACE_LOW_RANK_H
#define G03_MINTRACE_LOW_RANK_H

#include "methods/reliability/mintrace_sweeps.h"

/* Goes on from the sweeps' `errors` and T, and replaces both by the pair with the least gap that it
 * meets. Returns the number of steps.
 */
isize g03_mintrace_low_rank(g03_workspace *ws, const g03_trace_problem *problem, isize most_steps,
                            double *errors, matrix t);

#endif
