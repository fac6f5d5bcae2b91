/* [fs, ifail] = g03cc(...): factor score coefficients by G03CCF. */
#include "matlab/results.h"

static const mex_signature SIGNATURE = {
    .required = {"method", "rotate", "fl", "psi", "e", "r"},
    .optional = {"nvar", "nfac"},
};

void mexFunction(int nlhs, mxArray *plhs[], int nrhs, const mxArray *prhs[]) {
    mex_arguments given = mex_match(&SIGNATURE, nrhs, prhs);
    g03ccf_call call = {.ldfl = AMPLE, .ldr = AMPLE, .ldfs = AMPLE};
    call.method = mex_letter(&given, "method");
    call.rotate = mex_letter(&given, "rotate");
    call.fl = mex_reals(&given, "fl");
    call.psi = mex_reals(&given, "psi");
    call.e = mex_reals(&given, "e");
    call.r = mex_reals(&given, "r");
    const char *r_if_read = call.rotate == 'R' ? "r" : NULL;
    call.nvar = mex_size(&given, "nvar", EXTENTS({"fl", ROWS}, {"psi", ELEMENTS}, {"e", ELEMENTS}));
    call.nfac = mex_size(&given, "nfac", EXTENTS({"fl", COLUMNS}, {r_if_read, COLUMNS}));

    g03_outcome outcome;
    g03ccf_run(&call, SILENT, &outcome);

    mex_results results = mex_start_results(&outcome);
    call.fs = mex_new_reals(&results, call.nvar, call.nfac);
    if (results.sizes_are_valid)
        g03ccf_run(&call, SILENT, &outcome);
    mex_return(&results, &outcome, nlhs, plhs);
}
