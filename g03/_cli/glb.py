"""`g03 glb`: lower bounds to the reliability of a sum of a file's columns."""

import argparse
import warnings
from typing import Any

import numpy as np

import g03
from g03._analysis.report import Report, number, table
from g03._cli.progress import Progress
from g03._cli.reading import add_file_options, read_sample, show

_FIGURES = ("glb", "alpha", "lambda2", "lambda6", "gap", "error_variances", "converged")


def execute(options: argparse.Namespace) -> int:
    with Progress() as progress:
        sample = read_sample(options, options.file, progress, needs_n=False)
        if sample.is_wide:
            warnings.warn(
                f"{sample.rows_used} observations of {sample.p} variables make the bound "
                "meaningless. If the file is a matrix, give --n-obs.",
                stacklevel=1,
            )
        sample = sample.as_matrix()
        progress.stage = f"Bounding {sample.p} variables"
        if sample.std is not None and not 1e-150 < sample.std.max() < 1e150 and sample.std.any():
            raise ValueError("the variances are outside the range of real numbers. Rescale them.")
        cov = sample.values * (1 if sample.std is None else np.outer(sample.std, sample.std))
        bound = g03.glb(cov, constrained=not options.unconstrained)

    def text() -> str:
        first = "Bentler's bound" if options.unconstrained else "Greatest lower bound"
        names = first, "Guttman's lambda 6", "Guttman's lambda 2", "Cronbach's alpha"
        values = bound.glb, bound.lambda6, bound.lambda2, bound.alpha
        bounds = [[name, number(value, 6)] for name, value in zip(names, values, strict=True)]
        variances = np.column_stack([np.diag(cov), bound.error_variances])
        return Report.of([
            [["", "Reliability"], *bounds],
            table(["Variance", "Error variance"], sample.variables, variances),
            f"The sum of the error variances is within {bound.gap:.1e} of the greatest. "
            "In a small sample the bound is biased upward.",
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
