"""G03CCF's example: a fit by G03CAF, and then the coefficients of its unrotated scores."""

import numpy as np

import g03
from g03._cli.run import layout
from g03._cli.run.g03caf import WITH_RESULTS, Problem
from g03._files.fortran import ListReader, f_format


def run(routine: str, reader: ListReader) -> int:
    problem = Problem.read_start(reader)
    nfac = reader.integer("NFAC")
    layout.warn_of_surplus(reader, "MATRIX WEIGHT N M NFAC", "that there is no NVAR")
    nvar, method = problem.m, ""
    if problem.read_arrays(reader):
        nvar = int(np.count_nonzero(problem.isx > 0))
        reader.begin_statement()
        method = reader.character("METHOD", "RB")

    layout.print_heading(routine)
    out, fit_ifail = problem.fit("g03caf", nvar, nfac)
    if fit_ifail not in WITH_RESULTS:
        return fit_ifail
    print("  Loadings, Communalities and PSI\n")
    for loadings, com, psi in zip(out.fl, out.com, out.psi, strict=True):
        layout.print_fields((f_format(value, 9, 3) for value in (*loadings, com, psi)), 8, margin=0)
    print(flush=True)

    fs = np.empty_like(out.fl)
    ifail = g03.g03ccf(
        method=method,
        rotate="U",
        nvar=nvar,
        nfac=nfac,
        fl=out.fl,
        ldfl=nvar,
        psi=out.psi,
        e=out.e,
        r=None,
        ldr=None,
        fs=fs,
        ldfs=nvar,
        wk=None,
        ifail=layout.NOISY_RETURN,
    )
    if ifail == 0:
        layout.print_matrix("Factor score coefficients", fs)
    return ifail or fit_ifail
