"""`g03 explore`: whether a file is worth factoring, and with how many factors."""

import argparse
import math
from typing import Any

from g03._analysis.dimensions.explore import Exploration, explore
from g03._analysis.report import Part, Report, number
from g03._cli.options import add_file_options, whole
from g03._cli.reading import as_json, read
from g03._common.progress import Progress
from g03._common.words import counted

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
    "method",
)


def _report(found: Exploration, notes: list[str]) -> Report:
    checks, test, models = f"KMO {number(found.kmo.overall)}.", found.sphericity, found.fits.models
    if not math.isnan(test.chi2):
        checks += (
            f" Sphericity: chi-square {test.chi2:.1f} on {test.df} df, p = {test.p_value:.3g}."
        )
    parts: list[Part] = [] if math.isnan(found.kmo.overall) and math.isnan(test.chi2) else [checks]
    if models:
        parts += found.fits.summary().parts

    shown = found.map_test.values[: max(len(models), found.map_test.n_factors + 1, 3) + 1]
    first = max(len(shown) - 10, 0)  # as many as a line holds
    parts.append([
        ["Components", *map(str, range(first, len(shown)))],
        ["MAP", *(number(value, 4) for value in shown[first:])],
    ])  # fmt: skip

    verdicts = [
        f"Parallel analysis suggests {counted(found.parallel_analysis.n_factors, 'factor')}",
        f"Velicer's MAP {found.map_test.n_factors}",
    ]
    if models and not any(math.isnan(model.bic) for model in models):
        verdicts.append(f"BIC {found.fits.best_by_bic.n_factors}")
    parts.append(f"{', '.join(verdicts[:-1])}, and {verdicts[-1]}.")
    return Report.of([*parts, *notes])


def execute(options: argparse.Namespace) -> int:
    with Progress() as progress, read(options, progress) as reading:
        sample = reading.sample
        progress.stage = f"Exploring {sample.p} variables"
        found = explore(sample, options.factors)

    notes = sample.notes.texts()
    figures = {
        "variables": sample.variables,
        "kmo": found.kmo._asdict(),
        "sphericity": found.sphericity._asdict(),
        "parallel_analysis": found.parallel_analysis._asdict(),
        "map_test": found.map_test._asdict(),
        "fits": [{name: getattr(m, name) for name in _FIT_FIGURES} for m in found.fits.models],
        "notes": notes,
    }
    print(as_json(figures) if options.json else _report(found, notes))
    return 0 if found.fits.models else 1


def register(commands: Any) -> None:
    parser = commands.add_parser(
        "explore",
        help="choose the number of factors",
        description="KMO, Bartlett's test, parallel analysis, Velicer's MAP, and a fit for each k.",
        epilog="example: g03 explore examples/survey.csv",
    )
    parser.add_argument(
        "-k", "--factors", type=whole(1), metavar="K", help="the most to try (default 8)"
    )
    add_file_options(parser)
    parser.set_defaults(execute=execute)
