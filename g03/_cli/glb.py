"""`g03 glb`: lower bounds to the reliability of a sum of a file's columns."""

import argparse
from typing import Any

import numpy as np

from g03._analysis.reliability import bound_of
from g03._analysis.report import Report, number, table
from g03._cli.progress import Progress
from g03._cli.reading import add_file_options, read, show

_FIGURES = ("glb", "alpha", "lambda2", "lambda6", "gap", "error_variances", "converged")


def execute(options: argparse.Namespace) -> int:
    with Progress() as progress:
        sample = read(options, options.file, progress, needs_n=False).sample
        progress.stage = f"Bounding {sample.p} variables"
        bound = bound_of(sample, constrained=not options.unconstrained)

    def text() -> str:
        first = "Bentler's bound" if options.unconstrained else "Greatest lower bound"
        names = first, "Guttman's lambda 6", "Guttman's lambda 2", "Cronbach's alpha"
        values = bound.glb, bound.lambda6, bound.lambda2, bound.alpha
        bounds = [[name, number(value, 6)] for name, value in zip(names, values, strict=True)]
        variances = np.column_stack([np.diag(sample.covariance()), bound.error_variances])
        caution = (
            f"The sum of the error variances is within {bound.gap:.1e} of the greatest. "
            "In a small sample the bound is biased upward."
        )
        return Report.of([
            [["", "Reliability"], *bounds],
            table(["Variance", "Error variance"], sample.variables, variances),
            *([] if np.isnan(bound.gap) else [caution]),
            *sample.notes,
        ])  # fmt: skip

    figures = {name: getattr(bound, name) for name in _FIGURES}
    show(options, lambda: {"variables": sample.variables, **figures, "notes": sample.notes}, text)
    return 0 if bound.converged else 1


def register(commands: Any) -> None:
    parser = commands.add_parser(
        "glb",
        help="the greatest lower bound to reliability",
        description="Lower bounds to the reliability of the sum of the columns.",
        epilog="example: g03 glb examples/survey.csv --columns 2-5",
    )
    parser.add_argument(
        "--unconstrained", action="store_true", help="let error variances be negative"
    )
    add_file_options(parser)
    parser.set_defaults(execute=execute)
