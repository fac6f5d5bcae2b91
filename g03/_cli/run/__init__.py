"""`g03 run`: a data file laid out as NAG's example in, and NAG's results layout out.

Each routine has a module, whose `run(routine, reader)` reads the rest of the file, prints the
results and returns IFAIL.
"""

import argparse
from typing import Any

from g03._cli.run import g03baf, g03caf, g03ccf
from g03._files.fortran import ListReader
from g03._files.text import Lines

ROUTINES = {
    **dict.fromkeys(("g03caf", "g03caf_gls", "g03caf_minres", "g03caf_rao"), g03caf.run),
    "g03baf": g03baf.run,
    "g03ccf": g03ccf.run,
}
_DESCRIPTION = """\
Prints a routine's results as NAG's example program does. The file has a heading, and then:

  g03caf  MATRIX WEIGHT N M NVAR NFAC; X by rows; ISX; IOP (its siblings likewise)
  g03baf  NVAR K G STAND ACC MAXIT; FL by rows
  g03ccf  MATRIX WEIGHT N M NFAC; X by rows; ISX; IOP; METHOD

Each part starts a line. If WEIGHT is W, each row of raw data is followed by its weight."""


def execute(options: argparse.Namespace) -> int:
    reader = ListReader(Lines(options.file))
    reader.skip_line("a heading")
    return int(ROUTINES[options.routine](options.routine, reader) != 0)


def register(commands: Any) -> None:
    parser = commands.add_parser(
        "run",
        help="run a routine on a data file laid out as NAG's example",
        description=_DESCRIPTION,
        epilog="example: g03 run g03caf examples/g03cafe.d",
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("routine", type=str.lower, choices=ROUTINES)
    parser.add_argument("file", help="the data file, or - for standard input")
    parser.set_defaults(execute=execute)
