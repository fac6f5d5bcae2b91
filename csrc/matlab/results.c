#include "matlab/results.h"

#include <math.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "routines/door.h"

mex_results mex_start_results(const g03_outcome *first_run) {
    return (mex_results){.sizes_are_valid = first_run->verdict == G03_BAD_ARRAY};
}

static g03_array add(mex_results *results, mxClassID class, isize rows, isize cols) {
    mxArray *made = mxCreateNumericMatrix((mwSize)rows, (mwSize)cols, class, mxREAL);
    results->made[results->count++] = made;
    return (g03_array){mxGetData(made), G03_GRID, rows, cols, .row_step = 1, .col_step = rows};
}

g03_array mex_new_reals(mex_results *results, isize rows, isize cols) {
    if (!results->sizes_are_valid)
        return add(results, mxDOUBLE_CLASS, 0, 0);
    return add(results, mxDOUBLE_CLASS, rows, cols);
}

g03_array mex_new_copy(mex_results *results, g03_array reals) {
    results->is_input[results->count] = true;
    g03_array copy = add(results, mxDOUBLE_CLASS, reals.rows, reals.cols);
    if (reals.rows > 0 && reals.cols > 0)
        memcpy(copy.data, reals.data, (size_t)(reals.rows * reals.cols) * sizeof(double));
    return copy;
}

g03_array mex_new_integer(mex_results *results) {
    g03_array integer = add(results, mxINT64_CLASS, 1, 1);
    integer.integer_bytes = sizeof(int64_t);
    return integer;
}

static bool leaves_results(g03_cause cause) {
    return cause == CAUSE_ITERATIONS_SPENT || cause == CAUSE_EVALUATIONS_SPENT ||
           cause == CAUSE_NO_LOWER_POINT;
}

/* The MEX files share no memory, so nag_issue_warnings.m keeps the setting for them all. A MEX file
 * that has been copied away from that function has the default.
 */
static bool user_wants_warnings(void) {
    mxArray *setting = NULL;
    if (mexCallMATLABWithTrap(1, &setting, 0, NULL, "nag_issue_warnings") != NULL)
        return false;
    return mxIsLogicalScalarTrue(setting);
}

static void raise_failure(const g03_outcome *outcome) {
    char identifier[32];
    g03_format(identifier, sizeof identifier, "NAG:error_%c%d", outcome->ifail > 0 ? 'p' : 'n',
               abs(outcome->ifail));
    mexErrMsgIdAndTxt(identifier, "ifail = %d: %s", outcome->ifail, outcome->message);
}

/* Zeros, or the part that a routine wrote before it failed, could be mistaken for an answer. */
static void fill_with_nan(mex_results *results) {
    for (int i = 0; i < results->count; i++) {
        if (results->is_input[i] || !mxIsDouble(results->made[i]))
            continue;
        double *values = mxGetData(results->made[i]);
        size_t count = mxGetNumberOfElements(results->made[i]);
        for (size_t j = 0; j < count; j++)
            values[j] = NAN;
    }
}

void mex_return(mex_results *results, const g03_outcome *outcome, int nlhs, mxArray *plhs[]) {
    if (outcome->verdict != G03_RETURN)
        mex_fail("%s %s.", outcome->argument, outcome->message);
    if (outcome->ifail && !leaves_results(outcome->cause)) {
        if (!user_wants_warnings())
            raise_failure(outcome);
        fill_with_nan(results);
    }
    g03_set_integer(mex_new_integer(results), 0, outcome->ifail);
    if (nlhs > results->count)
        mex_fail("The call asks for %d results, but there are only %d.", nlhs, results->count);
    if (outcome->ifail)
        mexWarnMsgIdAndTxt("NAG:warning", "ifail = %d: %s", outcome->ifail, outcome->message);
    plhs[0] = results->made[0]; /* which is `ans` if none is asked for */
    for (int i = 1; i < nlhs; i++)
        plhs[i] = results->made[i];
}
