/* [fl, flr, r, iter, ifail] = g03ba(...): orthomax rotation by G03BAF. */
#include "matlab/results.h"

static const mex_signature SIGNATURE = {
    .required = {"stand", "g", "nvar", "fl"},
    .optional = {"k", "acc", "maxit"},
};

/* NAG's defaults. */
static const double ACC = 1e-5;
static const isize MAXIT = 30;

void mexFunction(int nlhs, mxArray *plhs[], int nrhs, const mxArray *prhs[]) {
    mex_arguments given = mex_match(&SIGNATURE, nrhs, prhs);
    g03baf_call call = {.ldfl = AMPLE, .ldr = AMPLE};
    call.stand = mex_letter(&given, "stand");
    call.g = mex_real(&given, "g");
    call.nvar = mex_integer(&given, "nvar");
    call.fl = mex_reals(&given, "fl");
    call.k = mex_size(&given, "k", EXTENTS({"fl", COLUMNS}));
    call.acc = mex_has(&given, "acc") ? mex_real(&given, "acc") : ACC;
    call.maxit = mex_has(&given, "maxit") ? mex_integer(&given, "maxit") : MAXIT;

    g03_outcome outcome;
    g03baf_run(&call, SILENT, &outcome);

    mex_results results = mex_start_results(&outcome);
    mex_new_copy(&results, call.fl);
    call.flr = mex_new_reals(&results, call.nvar, call.k);
    call.r = mex_new_reals(&results, call.k, call.k);
    call.iter = mex_new_integer(&results);
    if (results.sizes_are_valid)
        g03baf_run(&call, SILENT, &outcome);
    mex_return(&results, &outcome, nlhs, plhs);
}
