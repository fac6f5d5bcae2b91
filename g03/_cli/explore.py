"""`g03 explore`: whether a file is worth factoring, and with how many factors."""

import argparse
import math
from typing import Any

from g03._analysis.dimensions.average_partial import MapTest
from g03._analysis.dimensions.explore import Exploration, explore
from g03._analysis.dimensions.fit_table import Baseline, FitTable, notes_on_some, tabulated
from g03._analysis.dimensions.parallel import ParallelAnalysis
from g03._analysis.report import Part, Report, Table, number
from g03._cli.options import add_file_options, add_inference_option, whole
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
    "inference",
)
_NOISES = {
    "normal": "simulations of normal noise",
    "permuted": "simulations that permute each column",
}


def _checks(found: Exploration) -> list[str]:
    test, checks = found.sphericity, []
    if not math.isnan(found.kmo.overall):
        checks.append(f"KMO {number(found.kmo.overall)}.")
    if not math.isnan(test.chi2):
        checks.append(
            f"Sphericity: chi-square {test.chi2:.1f} on {test.df} df, p = {test.p_value:.3g}."
        )
    return [" ".join(checks)] if checks else []


def _map_table(test: MapTest, n_fits: int) -> Table:
    shown = test.values[: max(n_fits, test.n_factors + 1, 3) + 1]
    first = max(len(shown) - 10, 0)  # as many as a line holds
    return [
        ["Components", *map(str, range(first, len(shown)))],
        ["MAP", *(number(value, 4) for value in shown[first:])],
    ]


def _by_bic(fits: FitTable) -> int | None:
    return None if all(math.isnan(m.bic) for m in fits.models) else fits.n_factors_by_bic


def _verdicts(found: Exploration) -> list[str]:
    sentences, by_bic = [], _by_bic(found.fits)
    if found.of_components and found.map_test:
        first = f"Parallel analysis suggests {counted(found.of_components.n_factors, 'factor')}"
        second = f"Velicer's MAP {found.map_test.n_factors}"
        rest = f"and {second}" if by_bic is None else f"{second}, and BIC {by_bic}"
        sentences.append(f"{first}, {rest}.")
        is_fewer = by_bic is not None and by_bic < found.of_components.n_factors
        if is_fewer and found.fits.models[0].inference == "robust":
            sentences.append("With corrected tests, BIC often suggests too few.")
    elif by_bic:
        sentences.append(f"BIC suggests {counted(by_bic, 'factor')}.")
    if by_bic == 0:
        best = found.fits.best_by_bic
        sentences.append(
            f"BIC suggests 0 factors: it is {number(found.fits.baseline.bic, 1)}, against "
            f"{number(best.bic, 1)} for {counted(best.n_factors, 'factor')}."
        )
    return sentences


def _settings(analysis: ParallelAnalysis) -> str:
    return (
        f"the {analysis.quantile:g} quantile of {analysis.n_simulations} "
        f"{_NOISES[str(analysis.noise)]}, with seed {analysis.seed}"
    )


def _how_parallel(of_components: ParallelAnalysis, of_factors: ParallelAnalysis | None) -> str:
    settings = _settings(of_components)
    words = f"That parallel analysis is of components, against {settings}."
    if not of_factors:
        return words
    own = "" if _settings(of_factors) == settings else f", against {_settings(of_factors)}"
    return (
        f"{words} Parallel analysis of factors, with squared multiple correlations on the "
        f"diagonal, suggests {of_factors.n_factors}{own}."
    )


def _report(found: Exploration, notes: list[str]) -> Report:
    parts: list[Part] = [*_checks(found), *tabulated(found.fits)]
    if found.map_test:
        parts.append(_map_table(found.map_test, len(found.fits.models)))
    parts += _verdicts(found)
    if found.of_components:
        parts.append(_how_parallel(found.of_components, found.of_factors))
    return Report.of([*parts, *notes])


def _parallel_figures(analysis: ParallelAnalysis | None) -> dict[str, Any]:
    return analysis.to_dict() if analysis else dict.fromkeys(ParallelAnalysis._fields)


def _figures(found: Exploration) -> dict[str, Any]:
    fits, partials = found.fits, found.map_test
    return {
        "kmo": found.kmo._asdict(),
        "sphericity": found.sphericity._asdict(),
        "parallel_analysis": _parallel_figures(found.of_components),
        "parallel_analysis_of_factors": _parallel_figures(found.of_factors),
        "map_test": partials._asdict() if partials else dict.fromkeys(MapTest._fields),
        "fits": [{name: getattr(m, name) for name in _FIT_FIGURES} for m in fits.models],
        "baseline": fits.baseline._asdict() if fits.models else dict.fromkeys(Baseline._fields),
        "n_factors_by_bic": _by_bic(fits),
    }


def execute(options: argparse.Namespace) -> int:
    with Progress() as progress, read(options, progress) as reading:
        sample = reading.sample
        progress.stage = f"Exploring {sample.p} variables"
        found = explore(sample, options.factors, options.seed, options.inference)

    notes = sample.notes.texts()
    if options.json:
        notes += notes_on_some(found.fits)
        print(as_json({"variables": sample.variables, **_figures(found), "notes": notes}))
    else:
        print(_report(found, notes))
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
    parser.add_argument(
        "--seed", type=whole(0), default=0, help="for the simulations and the starts (default 0)"
    )
    add_inference_option(parser)
    add_file_options(parser)
    parser.set_defaults(execute=execute)
