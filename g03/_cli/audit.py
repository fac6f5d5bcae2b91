"""`g03 audit`: the NAG routines that a program uses, and which of them g03 has."""

import argparse
import json
import sys
from pathlib import Path
from typing import Any

from g03._audit.lapack import standard_name
from g03._audit.program import Audit, Place, audit
from g03._common.words import counted, printable


def _places_by_file(places: list[Place]) -> list[str]:
    """Return a text such as "fit.f:12, 40" for each file."""
    lines: dict[Path, list[str]] = {}
    for place in places:
        lines.setdefault(place.path, []).append(str(place.line or ""))
    return [printable(f"{path}:{', '.join(lines[path])}".removesuffix(":")) for path in lines]


def _print_report(result: Audit) -> None:
    groups = {
        "g03 has": result.covered,
        "BLAS and LAPACK have, under the names in brackets,": {
            f"{name} ({standard_name(name)})": places for name, places in result.lapack.items()
        },
        "g03 lacks": result.missing,
    }
    width = max((len(label) for group in groups.values() for label in group), default=0)
    for heading, group in groups.items():
        if not group:
            continue
        print(f"{heading} {counted(len(group), 'routine')}:")
        for label, places in sorted(group.items()):
            for i, text in enumerate(_places_by_file(places)):
                print(f"  {'' if i else label:{width}}  {text}")
        print()
    files = counted(result.files_read, "file")
    if result.lapack or result.missing:
        print(f"g03 does not have every NAG routine found in {files}. See docs/audit.md.")
    elif result.unreadable:
        print(f"The audit is incomplete: {counted(result.unreadable, 'file')} could not be read.")
    elif result.covered:
        print(f"g03 has every NAG routine found in {files}.")
    else:
        print(f"No NAG routine was found in {files}.")


def execute(options: argparse.Namespace) -> int:
    result = audit(options.paths)
    for note in result.notes:
        print("g03: note:", printable(note), file=sys.stderr)
    if options.json:
        groups = {"covered": result.covered, "lapack": result.lapack, "missing": result.missing}
        print(json.dumps({key: sorted(names) for key, names in groups.items()}))
    else:
        _print_report(result)
    if result.lapack or result.missing:
        return 1
    return 2 if result.unreadable else 0


def register(commands: Any) -> None:
    parser = commands.add_parser(
        "audit",
        help="list the NAG routines that a program uses, and which of them g03 has",
        description="List each NAG routine that a program uses, and where, in three groups: those "
        "that g03 has, those that BLAS and LAPACK have under another name, and the rest. Comments "
        "do not count. The exit status is 0 if g03 has them all, 1 if not, and 2 on misuse "
        "or if an unreadable file leaves that unknown.",
        epilog="example: g03 audit examples/fit_rotate_score.f",
    )
    parser.add_argument(
        "paths",
        nargs="+",
        type=Path,
        metavar="PATH",
        help="a source in Fortran, C, C++, MATLAB or Python; an object file, a library or an "
        "executable; or a folder of them",
    )
    parser.add_argument(
        "--json", action="store_true", help="print the three lists of names as JSON"
    )
    parser.set_defaults(execute=execute)
