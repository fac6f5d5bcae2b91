"""G03BAF's example: an orthomax rotation of the loadings in the file."""

import numpy as np

import g03
from g03._cli.run import layout
from g03._files.fortran import ListReader
from g03._kernel.host import lib

_WITH_RESULTS = (0, 3)


def run(routine: str, reader: ListReader) -> int:
    nvar, k, g = reader.integer("NVAR"), reader.integer("K"), reader.real("G")
    stand, acc, maxit = reader.character("STAND", "SU"), reader.real("ACC"), reader.integer("MAXIT")
    # Nothing is read for sizes that the routine is going to refuse.
    rows, width = (nvar, k) if 2 <= k <= min(nvar, lib.G03_LARGEST_ORDER) else (0, 0)
    layout.check_size(reader, rows, width)
    reader.begin_statement()
    fl = reader.reals(rows * width, lambda i: f"FL({i // k + 1},{i % k + 1})").reshape(rows, width)
    # FL ends the file, so a size that is too small would otherwise drop rows unnoticed.
    if fl.size:
        reader.seek_more()
        layout.warn_of_surplus(reader, "FL", "NVAR and K")

    layout.print_heading(routine)
    flr, r = np.empty((rows, width), order="F"), np.empty((width, width), order="F")
    sweeps = np.empty(1, dtype=np.int64)
    ifail = g03.g03baf(
        stand, g, nvar, k, fl, nvar, flr, r, k, acc, maxit, sweeps, None, layout.NOISY_RETURN
    )
    if ifail in _WITH_RESULTS:
        layout.print_matrix("Rotated factor loadings", flr)
        print()
        layout.print_matrix("Rotated matrix", r)
    return ifail
