"""`g03 glb`, or `g03 reliability`: that of a sum of a file's columns, and each one's part in it."""

import argparse
from typing import Any

import g03
from g03._analysis.reliability.hierarchy import FEWEST_FACTORS
from g03._cli.options import add_file_options, whole
from g03._cli.reading import as_json, read
from g03._common.progress import Progress


def execute(options: argparse.Namespace) -> int:
    with Progress() as progress, read(options, progress, needs_n=False) as reading:
        reverse = reading.variables_in("--reverse", ",".join(filter(None, options.reverse)))
        progress.stage = f"Bounding {reading.sample.p} variables"
        scale = g03.reliability(
            reading.sample, reverse, options.factors, constrained=not options.unconstrained
        )
    print(as_json(scale.to_dict()) if options.json else scale.summary())
    return 0 if scale.converged else 1


def register(commands: Any) -> None:
    parser = commands.add_parser(
        "glb",
        aliases=["reliability"],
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
    add(
        "-k",
        "--factors",
        type=whole(FEWEST_FACTORS),
        metavar="K",
        help=f"the number of group factors, {FEWEST_FACTORS} or more, for omega hierarchical",
    )
    add("--unconstrained", action="store_true", help="let error variances be negative")
    add_file_options(parser)
    parser.set_defaults(execute=execute)
