"""Prints the tables of docs/performance.md. Name sections to run only those.

A section is a function that takes the R process and prints its tables. To add one, list it here.
"""

import argparse
from contextlib import closing

from benchmarks import (
    errors,
    estimators,
    false_factors,
    files,
    likelihood,
    parallel,
    questionnaires,
    real,
    robust,
    scale,
    search,
    validity,
)
from benchmarks.peer import R

SECTIONS = {
    section.__name__: section
    for section in (
        real.real,
        likelihood.ml,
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


def parse():
    parser = argparse.ArgumentParser(prog="dev.py bench", description="Times g03 and its peers.")
    parser.add_argument("sections", nargs="*", help=f"all, or some of: {' '.join(SECTIONS)}")
    group = parser.add_argument_group("options of the section `real`")
    group.add_argument("--against", metavar="COMMIT", help="also time this earlier commit")
    group.add_argument("--only", metavar="NAME", nargs="+", help="just these matrices")
    group.add_argument("--plot", action="store_true", help="draw the ratios to docs/speed.png")
    options = parser.parse_args()
    options.sections = options.sections or list(SECTIONS)
    if unknown := [name for name in options.sections if name not in SECTIONS]:
        parser.error(f"There is no section {unknown[0]}. Choose from: {' '.join(SECTIONS)}")
    if (options.against or options.only or options.plot) and "real" not in options.sections:
        parser.error("--against, --only and --plot are for the section `real`.")
    if options.only and options.plot:
        parser.error("The plot is of every case, so --plot cannot go with --only.")
    return options


def main():
    options = parse()
    with closing(R()) as peer:
        for name in options.sections:
            if name == "real":
                real.real(peer, against=options.against, only=options.only, plot=options.plot)
            else:
                SECTIONS[name](peer)


if __name__ == "__main__":
    main()
