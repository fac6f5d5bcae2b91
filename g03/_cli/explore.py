"""`g03 explore`: whether a file is worth factoring, and with how many factors."""

import argparse
from typing import Any

import g03
from g03._analysis.report import Report, counted, number
from g03._cli.progress import Progress
from g03._cli.reading import add_file_options, read, show

_FIT_FIGURES = (
    "n_factors",
    "objective",
    "chi2",
    "df",
    "p_value",
    "rmsea",
    "tli",
    "bic",
    "converged",
)


def execute(options: argparse.Namespace) -> int:
    with Progress() as progress:
        sample = read(options, options.file, progress).sample
        progress.stage = f"Exploring {sample.p} variables"
        kmo, test = g03.kmo(sample), g03.sphericity(sample)
        analysis, fits = g03.parallel_analysis(sample), g03.fit_table(sample, options.factors)

    figures = {
        "variables": sample.variables,
        "kmo": kmo._asdict(),
        "sphericity": test._asdict(),
        "parallel_analysis": analysis._asdict(),
        "fits": [{name: getattr(model, name) for name in _FIT_FIGURES} for model in fits.models],
        "notes": sample.notes,
    }
    parts = [
        f"KMO {number(kmo.overall)}. Sphericity: chi-square {test.chi2:.1f} on {test.df} df, "
        f"p = {test.p_value:.3g}.",
        *fits.summary().parts,
        f"Parallel analysis suggests {counted(analysis.n_factors, 'factor')}, "
        f"and BIC {fits.best_by_bic.n_factors}.",
        *sample.notes,
    ]
    show(options, lambda: figures, lambda: Report.of(parts))
    return 0


def register(commands: Any) -> None:
    parser = commands.add_parser(
        "explore",
        help="choose the number of factors",
        description="KMO, Bartlett's test, parallel analysis, and an ML fit for each k.",
        epilog="example: g03 explore examples/survey.csv",
    )
    parser.add_argument(
        "-k", "--factors", type=int, metavar="K", help="the most to try (default 8)"
    )
    add_file_options(parser)
    parser.set_defaults(execute=execute)
