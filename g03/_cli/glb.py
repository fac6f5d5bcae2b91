"""`g03 glb`: the reliability of a sum of a file's columns, and each column's part in it."""

import argparse
import math
from typing import Any

import numpy as np

from g03._analysis.reliability.bound import Bound, bound_of
from g03._analysis.report import Report, number, table
from g03._cli.options import add_file_options, as_list
from g03._cli.reading import as_json, read
from g03._common.progress import Progress
from g03._common.words import named
from g03._correlations.sample import Sample

_FIGURES = (
    "glb",
    "alpha",
    "lambda2",
    "lambda6",
    "gap",
    "error_variances",
    "converged",
    "omega",
    "item_rest",
    "alpha_if_dropped",
    "probably_reversed",
)
_NAMES = {
    "pearson": ("McDonald's omega", "Cronbach's alpha"),
    "polychoric": ("Ordinal omega", "Ordinal alpha"),
}
_MOST_TO_TYPE = 40


def _question_directions(sample: Sample, bound: Bound, is_reversed: Any) -> None:
    if not bound.probably_reversed.any():
        return
    wanted = [sample.variables[j] for j in np.flatnonzero(is_reversed ^ bound.probably_reversed)]
    remedy = f"give --reverse {as_list(wanted)}" if wanted else "leave out --reverse"
    sample.notes.add(
        f"Probably reversed{', even after --reverse' if is_reversed.any() else ''}: "
        f"{named(sample.variables, bound.probably_reversed)}. What runs against the other items "
        "lowers the reliability. If the wording agrees, "
        f"{remedy if len(wanted) <= _MOST_TO_TYPE else 'use --reverse'}."
    )


def _heading(sample: Sample) -> str:
    count = "" if math.isnan(sample.n) else f": {sample.n:.10g} observations"
    if sample.missing == "pairwise":
        count = f": {sample.n:.1f} observations a pair (harmonic mean)"
    return f"The sum of {sample.p} items, from their {sample.source}{count}"


def _report(sample: Sample, bound: Bound, unconstrained: bool, notes: list[str]) -> Report:
    omega, alpha = _NAMES[sample.correlation_kind]
    coefficients = {
        "Bentler's bound" if unconstrained else "Greatest lower bound": bound.glb,
        omega: bound.omega,
        "Guttman's lambda 6": bound.lambda6,
        "Guttman's lambda 2": bound.lambda2,
        alpha: bound.alpha,
    }
    items = {
        "Variance": np.diag(sample.covariance()),
        "Error variance": bound.error_variances,
        "Item-rest r": bound.item_rest,
        "Alpha if dropped": bound.alpha_if_dropped,
    }
    caution = (
        f"The sum of the error variances is within {bound.gap:.1e} of the greatest. "
        "In a small sample the bound is biased upward."
    )
    return Report.of([
        _heading(sample),
        [["", "Reliability"], *([name, number(value, 6)] for name, value in coefficients.items())],
        table(list(items), sample.variables, zip(*items.values(), strict=True)),
        *([] if np.isnan(bound.gap) else [caution]),
        *notes,
    ])  # fmt: skip


def execute(options: argparse.Namespace) -> int:
    with Progress() as progress, read(options, progress, needs_n=False) as reading:
        sample = reading.sample
        reverse = reading.variables_in("--reverse", ",".join(filter(None, options.reverse)))
        progress.stage = f"Bounding {sample.p} variables"
        bound = bound_of(sample, not options.unconstrained, reverse)
        figures = {name: getattr(bound, name) for name in _FIGURES}

    is_reversed = np.isin(np.arange(sample.p), reverse)
    _question_directions(sample, bound, is_reversed)
    notes = sample.notes.texts(*bound.notes)
    if sample.correlation_kind == "polychoric":
        notes.append(
            "These figures are for the normal variables behind the items. The sum of the ratings "
            "themselves is usually less reliable."
        )
    figures = {
        "variables": sample.variables,
        **figures,
        "reversed": is_reversed,
        "n_obs": int(sample.n) if sample.n % 1 == 0 else sample.n,
        "correlation_kind": sample.correlation_kind,
        "missing": sample.missing,
        "notes": notes,
    }
    print(
        as_json(figures) if options.json else _report(sample, bound, options.unconstrained, notes)
    )
    return 0 if bound.converged else 1


def register(commands: Any) -> None:
    parser = commands.add_parser(
        "glb",
        help="reliability: the greatest lower bound, omega, alpha and item statistics",
        description="The reliability of the sum of the columns, and each one's part in it.",
        epilog="example: g03 glb examples/survey.csv --columns 2-5",
    )
    add = parser.add_argument
    add(
        "--reverse",
        action="append",
        default=[],
        metavar="LIST",
        help="the items that count the other way, listed as for --columns",
    )
    add("--unconstrained", action="store_true", help="let error variances be negative")
    add_file_options(parser)
    parser.set_defaults(execute=execute)
