/* [z, ifail] = g03za(...): standardised values by G03ZAF. */
#include "matlab/results.h"

static const mex_signature SIGNATURE = {
    .required = {"x", "nvar", "isx", "s", "e"},
    .optional = {"n", "m"},
};

void mexFunction(int nlhs, mxArray *plhs[], int nrhs, const mxArray *prhs[]) {
    mex_arguments given = mex_match(&SIGNATURE, nrhs, prhs);
    g03zaf_call call = {.ldx = AMPLE, .ldz = AMPLE};
    call.x = mex_reals(&given, "x");
    call.nvar = mex_integer(&given, "nvar");
    call.isx = mex_integers(&given, "isx");
    call.s = mex_reals(&given, "s");
    call.e = mex_reals(&given, "e");
    call.n = mex_size(&given, "n", EXTENTS({"x", ROWS}));
    call.m = mex_size(&given, "m",
                      EXTENTS({"x", COLUMNS}, {"isx", ELEMENTS}, {"s", ELEMENTS}, {"e", ELEMENTS}));

    g03_outcome outcome;
    g03zaf_run(&call, SILENT, &outcome);

    mex_results results = mex_start_results(&outcome);
    call.z = mex_new_reals(&results, call.n, call.nvar);
    if (results.sizes_are_valid)
        g03zaf_run(&call, SILENT, &outcome);
    mex_return(&results, &outcome, nlhs, plhs);
}
