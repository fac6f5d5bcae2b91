"""Prints the tables of docs/performance.md. Name sections to run only those.

A section is a function that takes the R process and prints its tables. To add one, list it here.
"""

import sys
from contextlib import closing

from benchmarks import (
    errors,
    estimators,
    false_factors,
    files,
    likelihood,
    parallel,
    questionnaires,
    robust,
    scale,
    search,
    validity,
)
from benchmarks.peer import R

SECTIONS = {
    section.__name__: section
    for section in (
        likelihood.ml,
        likelihood.real,
        likelihood.floor,
        search.search,
        search.lowest,
        estimators.gls,
        estimators.minres,
        estimators.sweep,
        estimators.glb,
        parallel.parallel,
        false_factors.false_factors,
        questionnaires.questionnaires,
        errors.errors,
        robust.robust,
        validity.validity,
        scale.tall,
        scale.wide,
        scale.many,
        files.files,
        files.workbooks,
    )
}

if __name__ == "__main__":
    if unknown := [name for name in sys.argv[1:] if name not in SECTIONS]:
        sys.exit(f"There is no section {unknown[0]}. Choose from: {' '.join(SECTIONS)}")
    with closing(R()) as peer:
        for name in sys.argv[1:] or SECTIONS:
            SECTIONS[name](peer)
