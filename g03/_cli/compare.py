"""`g03 compare`: two printed outputs, or two folders of them, number by number."""

import argparse
import math
from pathlib import Path
from typing import Any

from g03._common.notes import FileError
from g03.testing import compare_output


def tolerance(text: str) -> float:
    if not 0 <= float(text) < math.inf:
        raise ValueError(text)
    return float(text)


def execute(options: argparse.Namespace) -> int:
    if options.expected == options.actual == Path("-"):
        raise FileError(None, "only one of the two outputs can come from standard input")
    result = compare_output(
        options.expected,
        options.actual,
        units=options.units,
        atol=options.atol,
        rtol=options.rtol,
        strict_signs=options.strict_signs,
        same_signs=options.same_signs,
        ignore=options.ignore,
    )
    print(result.report())
    return 0 if result else 1


def register(commands: Any) -> None:
    parser = commands.add_parser(
        "compare",
        help="compare new output with NAG's, number by number",
        description="Spacing, line endings and the letter of an exponent do not matter. Integers "
        "and words must be the same. Exit status 0 if the outputs agree, 1 if not, 2 on misuse.",
        epilog="example: ./legacy < data.d | g03 compare nag-results.r -",
    )
    parser.add_argument("expected", type=Path, help="the old output, or a folder of them")
    parser.add_argument(
        "actual", type=Path, help="the new output, a folder of them, or - for standard input"
    )
    parser.add_argument(
        "--units", type=tolerance, default=1, help="units allowed in the last digit (default 1)"
    )
    parser.add_argument("--atol", type=tolerance, default=0, help="absolute difference allowed")
    parser.add_argument("--rtol", type=tolerance, default=0, help="relative difference allowed")
    parser.add_argument(
        "--strict-signs", action="store_true", help="fail if the sign of a factor is reversed"
    )
    parser.add_argument(
        "--same-signs",
        action="store_true",
        help="each output holds one analysis, so every table must reverse the same factors",
    )
    parser.add_argument(
        "--ignore",
        action="append",
        default=[],
        metavar="REGEX",
        help="leave out the lines that match, from both outputs; this may be repeated",
    )
    parser.set_defaults(execute=execute)
