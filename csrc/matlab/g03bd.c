/* [fp, r, phi, fs, ifail] = g03bd(...): promax rotation by G03BDF. */
#include "matlab/results.h"

static const mex_signature SIGNATURE = {
    .required = {"stand", "x", "ro", "power"},
    .optional = {"n", "m"},
};

void mexFunction(int nlhs, mxArray *plhs[], int nrhs, const mxArray *prhs[]) {
    mex_arguments given = mex_match(&SIGNATURE, nrhs, prhs);
    g03bdf_call call = {
        .ldx = AMPLE, .ldro = AMPLE, .ldfp = AMPLE, .ldr = AMPLE, .ldphi = AMPLE, .ldfs = AMPLE};
    call.stand = mex_letter(&given, "stand");
    call.x = mex_reals(&given, "x");
    call.ro = mex_reals(&given, "ro");
    call.power = mex_real(&given, "power");
    call.n = mex_size(&given, "n", EXTENTS({"x", ROWS}));
    call.m = mex_size(&given, "m", EXTENTS({"x", COLUMNS}, {"ro", COLUMNS}));

    g03_outcome outcome;
    g03bdf_run(&call, SILENT, &outcome);

    mex_results results = mex_start_results(&outcome);
    call.fp = mex_new_reals(&results, call.n, call.m);
    call.r = mex_new_reals(&results, call.m, call.m);
    call.phi = mex_new_reals(&results, call.m, call.m);
    call.fs = mex_new_reals(&results, call.n, call.m);
    if (results.sizes_are_valid)
        g03bdf_run(&call, SILENT, &outcome);
    mex_return(&results, &outcome, nlhs, plhs);
}
