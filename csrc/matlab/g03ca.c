/* [e, stat, com, psi, res, fl, ifail] = g03ca(...): factor analysis by G03CAF. */
#include "matlab/results.h"

static const mex_signature SIGNATURE = {
    .required = {"matrix", "n", "x", "nvar", "isx", "nfac", "iop"},
    .optional = {"m", "wt"},
};

static const mex_signature BEFORE_MARK_24 = {
    .required = {"matrix", "weight", "n", "x", "nvar", "isx", "nfac", "wt", "iop"},
    .optional = {"m"},
};

void mexFunction(int nlhs, mxArray *plhs[], int nrhs, const mxArray *prhs[]) {
    bool has_weight = nrhs > 1 && mxIsChar(prhs[1]);
    mex_arguments given = mex_match(has_weight ? &BEFORE_MARK_24 : &SIGNATURE, nrhs, prhs);
    g03caf_call call = {.sample.ldx = AMPLE, .ldfl = AMPLE, .lwk = AMPLE};
    call.sample.matrix = mex_letter(&given, "matrix");
    call.sample.n = mex_integer(&given, "n");
    call.sample.x = mex_reals(&given, "x");
    call.sample.nvar = mex_integer(&given, "nvar");
    call.sample.isx = mex_integers(&given, "isx");
    call.nfac = mex_integer(&given, "nfac");
    call.iop = mex_integers(&given, "iop");
    mex_weights weights = mex_read_weights(&given);
    call.sample.weight = weights.letter;
    call.sample.wt = weights.wt;
    call.sample.m = mex_size(&given, "m", EXTENTS({"x", COLUMNS}, {"isx", ELEMENTS}));

    g03_outcome outcome;
    g03caf_run(&call, SILENT, &outcome);

    mex_results results = mex_start_results(&outcome);
    isize p = results.sizes_are_valid ? call.sample.nvar : 0; /* or p (p - 1) could overflow */
    call.e = mex_new_reals(&results, p, 1);
    call.stat = mex_new_reals(&results, 4, 1);
    call.com = mex_new_reals(&results, p, 1);
    call.psi = mex_new_reals(&results, p, 1);
    call.res = mex_new_reals(&results, p * (p - 1) / 2, 1);
    call.fl = mex_new_reals(&results, p, call.nfac);
    if (results.sizes_are_valid)
        g03caf_run(&call, SILENT, &outcome);
    mex_return(&results, &outcome, nlhs, plhs);
}
