#include "matlab/results.h"

#include <stdint.h>
#include <string.h>

#include "routines/door.h"

static _Noreturn void refuse(const g03_outcome *outcome) {
    if (outcome->verdict == G03_SMALL_ARRAY)
        mex_fail("%s %s.", outcome->argument, outcome->message);
    mex_fail("ifail = %d: %s", outcome->ifail, outcome->message);
}

void mex_check_first_run(const g03_outcome *outcome) {
    if (outcome->verdict != G03_BAD_ARRAY)
        refuse(outcome);
}

static g03_array add(mex_results *results, mxClassID class, isize rows, isize cols) {
    mxArray *made = mxCreateNumericMatrix((mwSize)rows, (mwSize)cols, class, mxREAL);
    results->made[results->count++] = made;
    return (g03_array){mxGetData(made), G03_GRID, rows, cols, .row_step = 1, .col_step = rows};
}

g03_array mex_new_reals(mex_results *results, isize rows, isize cols) {
    return add(results, mxDOUBLE_CLASS, rows, cols);
}

g03_array mex_new_copy(mex_results *results, g03_array reals) {
    g03_array copy = mex_new_reals(results, reals.rows, reals.cols);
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

void mex_return(mex_results *results, const g03_outcome *outcome, int nlhs, mxArray *plhs[]) {
    if (outcome->verdict != G03_RETURN || (outcome->ifail && !leaves_results(outcome->cause)))
        refuse(outcome);
    g03_set_integer(mex_new_integer(results), 0, outcome->ifail);
    if (nlhs > results->count)
        mex_fail("The call asks for %d results, but there are only %d.", nlhs, results->count);
    if (outcome->ifail)
        mexWarnMsgIdAndTxt("NAG:warning", "ifail = %d: %s", outcome->ifail, outcome->message);
    plhs[0] = results->made[0]; /* which is `ans` if none is asked for */
    for (int i = 1; i < nlhs; i++)
        plhs[i] = results->made[i];
}
