"""`g03 explore`: whether a file is worth factoring, and with how many factors."""

import argparse
import math
from dataclasses import dataclass
from typing import Any

import numpy as np

import g03
from g03._analysis.dimensions.adequacy import Adequacy, Sphericity
from g03._analysis.dimensions.average_partial import MapTest
from g03._analysis.dimensions.fit_table import FitTable
from g03._analysis.dimensions.parallel import ParallelAnalysis
from g03._analysis.report import Part, Report, counted, number
from g03._cli.progress import Progress
from g03._cli.reading import add_file_options, read, show
from g03._correlations.defects import definite_correlations
from g03._correlations.sample import Sample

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


@dataclass(frozen=True)
class _Findings:
    """What is not defined is NaN, or has no models, and the sample's notes say why."""

    kmo: Adequacy
    sphericity: Sphericity
    parallel_analysis: ParallelAnalysis
    map_test: MapTest
    fits: FitTable


def _why_no_inverse(sample: Sample) -> str:
    if sample.is_wide:
        return f"{sample.rows_used} observations of {sample.p} variables give a singular matrix."
    try:
        definite_correlations(sample)
    except ValueError as error:
        return str(error)
    return ""


def _explore(sample: Sample, most_factors: int | None) -> _Findings:
    analysis, partials = g03.parallel_analysis(sample), g03.map_test(sample)  # of any matrix
    kmo = Adequacy(math.nan, np.full(sample.p, np.nan))
    test = Sphericity(math.nan, sample.p * (sample.p - 1) // 2, math.nan)
    if sample.ordinal:
        sample.notes.append(
            "Polychoric correlations vary more than Pearson's, so normal theory does not hold, and "
            "there is no test of sphericity, chi-square or BIC."
        )
    if not (reason := _why_no_inverse(sample)):
        kmo, fits = g03.kmo(sample), g03.fit_table(sample, most_factors)
        test = test if sample.ordinal else g03.sphericity(sample)
    elif sample.ordinal:  # with no test to give, ML has nothing that minres lacks
        fits = g03.fit_table(sample, most_factors, "minres")
        sample.doubt(f"There is no KMO, and the fits are by minres, as {reason}")
    elif sample.is_wide:
        fits = g03.fit_table(sample, most_factors)
        sample.doubt(f"There is no KMO, test of sphericity, chi-square or BIC, as {reason}")
    else:
        fits = FitTable([])
        sample.doubt(f"There is no KMO, test of sphericity or ML fit, as {reason}")
    return _Findings(kmo, test, analysis, partials, fits)


def _report(sample: Sample, found: _Findings) -> Report:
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
    return Report.of([*parts, *sample.notes])


def execute(options: argparse.Namespace) -> int:
    with Progress() as progress:
        sample = read(options, options.file, progress).sample
        progress.stage = f"Exploring {sample.p} variables"
        found = _explore(sample, options.factors)

    figures = {
        "variables": sample.variables,
        "kmo": found.kmo._asdict(),
        "sphericity": found.sphericity._asdict(),
        "parallel_analysis": found.parallel_analysis._asdict(),
        "map_test": found.map_test._asdict(),
        "fits": [{name: getattr(m, name) for name in _FIT_FIGURES} for m in found.fits.models],
        "notes": sample.notes,
    }
    show(options, lambda: figures, lambda: _report(sample, found))
    return 0 if found.fits.models else 1


def register(commands: Any) -> None:
    parser = commands.add_parser(
        "explore",
        help="choose the number of factors",
        description="KMO, Bartlett's test, parallel analysis, Velicer's MAP, and a fit for each k.",
        epilog="example: g03 explore examples/survey.csv",
    )
    parser.add_argument(
        "-k", "--factors", type=int, metavar="K", help="the most to try (default 8)"
    )
    add_file_options(parser)
    parser.set_defaults(execute=execute)
