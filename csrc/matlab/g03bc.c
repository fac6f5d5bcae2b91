/* [x, y, yhat, r, alpha, rss, res, ifail] = g03bc(...): Procrustes rotation by G03BCF. */
#include "matlab/results.h"

static const mex_signature SIGNATURE = {
    .required = {"stand", "pscale", "x", "y"},
    .optional = {"n", "m"},
};

void mexFunction(int nlhs, mxArray *plhs[], int nrhs, const mxArray *prhs[]) {
    mex_arguments given = mex_match(&SIGNATURE, nrhs, prhs);
    g03bcf_call call = {.ldx = AMPLE, .ldy = AMPLE, .ldr = AMPLE};
    call.stand = mex_letter(&given, "stand");
    call.pscale = mex_letter(&given, "pscale");
    call.x = mex_reals(&given, "x");
    call.y = mex_reals(&given, "y");
    call.n = mex_size(&given, "n", EXTENTS({"x", ROWS}, {"y", ROWS}));
    call.m = mex_size(&given, "m", EXTENTS({"x", COLUMNS}, {"y", COLUMNS}));

    g03_outcome outcome;
    g03bcf_run(&call, SILENT, &outcome);

    mex_results results = mex_start_results(&outcome);
    call.x = mex_new_copy(&results, call.x);
    call.y = mex_new_copy(&results, call.y);
    call.yhat = mex_new_reals(&results, call.n, call.m);
    call.r = mex_new_reals(&results, call.m, call.m);
    call.alpha = mex_new_reals(&results, 1, 1);
    call.rss = mex_new_reals(&results, 1, 1);
    call.res = mex_new_reals(&results, call.n, 1);
    if (results.sizes_are_valid)
        g03bcf_run(&call, SILENT, &outcome);
    mex_return(&results, &outcome, nlhs, plhs);
}
