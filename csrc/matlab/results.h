/* The results of a call from MATLAB or Octave, and its errors and warnings.
 *
 * A gateway runs its routine twice. The first run has no outputs, so the routine checks the sizes
 * and the inputs, and stops for want of one. Only then are the sizes fit to allocate by. If the
 * first run fails, the results are made empty and there is no second run.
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
    bool sizes_are_valid;
    int count;
    mxArray *made[MOST_NAMES];
    bool is_input[MOST_NAMES]; /* a copy of an argument, which a failure leaves as it was given */
} mex_results;

/* Takes the outcome of the first run. Nothing is raised here: mex_return reports any failure. */
mex_results mex_start_results(const g03_outcome *first_run);

/* Each adds the next result. */
g03_array mex_new_reals(mex_results *results, isize rows, isize cols);
g03_array mex_new_copy(mex_results *results, g03_array reals);
g03_array mex_new_integer(mex_results *results);

/* Raises an error, or else hands over the results and then IFAIL, with NAG:warning unless it is 0.
 *
 * A failure is the error NAG:error_p4 for IFAIL = 4, or NAG:error_n999 for -999. After
 * nag_issue_warnings(true) it is a warning instead, and the real results are NaN. A short array has
 * no IFAIL, and is always the error NAG:error.
 */
void mex_return(mex_results *results, const g03_outcome *outcome, int nlhs, mxArray *plhs[]);

#endif
