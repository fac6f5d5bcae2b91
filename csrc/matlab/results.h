/* The results of a call from MATLAB or Octave, and its errors and warnings.
 *
 * A gateway runs its routine twice. The first run has no outputs, so the routine checks the sizes
 * and the inputs, and stops for want of one. Only then are the sizes fit to allocate by.
 */
#ifndef G03_MATLAB_RESULTS_H
#define G03_MATLAB_RESULTS_H

#include <limits.h>

#include "matlab/arguments.h"

enum { SILENT = 1 }; /* IFAIL on entry */

/* For LWK and the leading dimensions, which the caller does not have. It passes their checks, so
 * that a short array is refused by its own name.
 */
static const isize AMPLE = LLONG_MAX;

typedef struct {
    mxArray *made[MOST_NAMES];
    int count;
} mex_results;

/* Raises NAG:error unless the first run found nothing wrong but that it had no outputs. */
void mex_check_first_run(const g03_outcome *outcome);

/* Each adds the next result. */
g03_array mex_new_reals(mex_results *results, isize rows, isize cols);
g03_array mex_new_copy(mex_results *results, g03_array reals);
g03_array mex_new_integer(mex_results *results);

/* Raises NAG:error, or else hands over the results and then IFAIL, with NAG:warning if it is not 0.
 */
void mex_return(mex_results *results, const g03_outcome *outcome, int nlhs, mxArray *plhs[]);

#endif
