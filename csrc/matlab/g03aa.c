/* [s, e, p, v, ifail] = g03aa(...): principal components by G03AAF. */
#include "matlab/results.h"

static const mex_signature SIGNATURE = {
    .required = {"matrix", "std", "x", "isx", "s", "nvar"},
    .optional = {"n", "m", "wt"},
};

static const mex_signature BEFORE_MARK_24 = {
    .required = {"matrix", "std", "weight", "x", "isx", "s", "wt", "nvar"},
    .optional = {"n", "m"},
};

enum { STATISTICS = 6 }; /* the columns of e */

void mexFunction(int nlhs, mxArray *plhs[], int nrhs, const mxArray *prhs[]) {
    bool has_weight = nrhs > 2 && mxIsChar(prhs[2]);
    mex_arguments given = mex_match(has_weight ? &BEFORE_MARK_24 : &SIGNATURE, nrhs, prhs);
    g03aaf_call call = {.ldx = AMPLE, .lde = AMPLE, .ldp = AMPLE, .ldv = AMPLE};
    call.matrix = mex_letter(&given, "matrix");
    call.std = mex_letter(&given, "std");
    call.x = mex_reals(&given, "x");
    call.isx = mex_integers(&given, "isx");
    call.s = mex_reals(&given, "s");
    call.nvar = mex_integer(&given, "nvar");
    mex_weights weights = mex_read_weights(&given);
    call.weight = weights.letter;
    call.wt = weights.wt;
    const char *wt_if_read = call.weight == 'W' ? "wt" : NULL;
    const char *s_if_read = call.matrix == 'S' ? "s" : NULL;
    call.n = mex_size(&given, "n", EXTENTS({"x", ROWS}, {wt_if_read, ELEMENTS}));
    call.m =
        mex_size(&given, "m", EXTENTS({"x", COLUMNS}, {"isx", ELEMENTS}, {s_if_read, ELEMENTS}));
    bool makes_s = call.matrix == 'C' && (call.s.rows == 0 || call.s.cols == 0);
    if (makes_s) /* it is then only an output */
        call.s.layout = G03_UNUSABLE;

    g03_outcome outcome;
    g03aaf_run(&call, SILENT, &outcome);

    mex_results results = mex_start_results(&outcome);
    call.s = makes_s ? mex_new_reals(&results, call.m, 1) : mex_new_copy(&results, call.s);
    call.e = mex_new_reals(&results, call.nvar, STATISTICS);
    call.p = mex_new_reals(&results, call.nvar, call.nvar);
    call.v = mex_new_reals(&results, call.n, call.nvar);
    if (results.sizes_are_valid)
        g03aaf_run(&call, SILENT, &outcome);
    mex_return(&results, &outcome, nlhs, plhs);
}
