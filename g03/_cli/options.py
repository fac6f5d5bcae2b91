"""The options that `g03 fit`, `g03 explore` and `g03 glb` share."""

import argparse
import csv
import re
import sys
from collections.abc import Callable, Sequence
from typing import Any

from g03._common.checks import real_number, whole_number
from g03._common.defaults import CORRELATIONS, INFERENCES, MISSING
from g03._common.notes import FileError, Notes
from g03._common.words import listed, quoted
from g03._files.delimited import DELIMITERS

DECIMALS = {"point": ".", "comma": ","}
_LISTS = ("--na", "--levels")


def items_of(text: str) -> list[str]:
    items = next(csv.reader([" ".join(text.splitlines())], skipinitialspace=True), [])
    return [item.strip() for item in items]


def encoding(name: str) -> str:
    try:
        "".encode(name)
    except LookupError:
        raise ValueError(name) from None
    return name


def with_lists_attached(words: Sequence[str]) -> list[str]:
    """argparse would take the -99,-98 of "--na -99,-98" for an option."""
    attached: list[str] = []
    for word in words:
        if attached and attached[-1] in _LISTS and re.match(r"-(?!-?[A-Za-z])", word):
            attached[-1] += "=" + word
        else:
            attached.append(word)
    return attached


def checked(convert: Callable[[str], Any], check: Callable[[Any], Any]) -> Callable[[str], Any]:
    """A type for argparse, so that a value which Python would refuse is misuse."""

    def value(text: str) -> Any:
        try:
            return check(convert(text))
        except ValueError as error:
            raise argparse.ArgumentTypeError(str(error)) from None

    return value


def whole(least: int) -> Callable[[str], Any]:
    return checked(int, lambda number: whole_number("it", number, least))


def _rows(text: str) -> range:
    ends = re.fullmatch(r"([0-9]{1,15})[-:]([0-9]{0,15})", text.replace(" ", ""))
    rows = range(int(ends[1]), int(ends[2]) + 1 if ends[2] else sys.maxsize) if ends else range(0)
    if not rows or not rows.start:
        raise argparse.ArgumentTypeError(f"expected FIRST-LAST, such as 2-41, not {text!r}")
    return rows


def add_inference_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--inference",
        type=str.lower,
        choices=INFERENCES,
        default="auto",
        help="for tests and errors; auto is robust where normal theory is known to be wrong",
    )


def add_file_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", help="observations by rows, or a matrix; - for standard input")
    parser.add_argument("--json", action="store_true", help="print the results as JSON")
    add = parser.add_argument_group("the data").add_argument
    n_obs = checked(float, lambda number: real_number("it", number, 2))
    add("--n-obs", type=n_obs, metavar="N", help="it is a matrix, from N observations")
    add("--weights", metavar="COLUMN", help="the column of frequencies; none overrules the file's")
    add("--sampling-weights", metavar="COLUMN", help="a survey's weights, of any scale")
    add("--missing", choices=MISSING, default="raise", help="default: raise an error")
    add(
        "--correlation",
        type=str.lower,
        choices=CORRELATIONS,
        default="pearson",
        help="default: pearson; polychoric is for ratings, and mixed for some ratings",
    )
    add("--ordered", action="append", metavar="LIST", help="for mixed correlations, the ratings")
    lists: dict[str, Any] = {"type": items_of, "action": "extend", "default": [], "metavar": "LIST"}
    add("--na", **lists, help="codes that mean missing: -99,Refused")
    add("--levels", **lists, help="words that count 1, 2, ...: Never,Often,Always")

    add = parser.add_argument_group("what is otherwise found from the file").add_argument
    add("--columns", metavar="LIST", help="names, or numbers from 1 and ranges: a,b,5-9")
    add("--rows", type=_rows, metavar="FIRST-LAST", help="the lines that hold observations: 2-41")
    add("--id", metavar="COLUMN", help="the column that names the rows, and keys --scores")
    add("--sheet", metavar="NAME", help="a workbook's sheet, by name or number")
    add("--observations", action="store_true", help="it holds a row for each observation")
    add("--matrix", action="store_true", help="it holds covariances or correlations")
    add("--header", action=argparse.BooleanOptionalAction)
    add("--delimiter", choices=DELIMITERS)
    add("--decimal", choices=DECIMALS)
    add("--encoding", type=encoding, metavar="NAME", help="such as cp1251 or shift_jis")


def columns_in(names: list[str], wanted: Sequence[str], notes: Notes) -> list[int]:
    """By names, numbers from 1 and ranges. Numbers are names only if every one of them is."""
    place = {name: j for j, name in enumerate(names)}
    spans = [
        list(ends.groups())
        if item not in place and (ends := re.fullmatch("([0-9]+)-([0-9]+)", item))
        else [item]
        for item in wanted
    ]
    numbers = [end for span in spans for end in span if re.fullmatch("[0-9]{1,6}", end)]
    are_names = all(number in place for number in numbers)
    if are_names and any(place[number] != int(number) - 1 for number in numbers):
        notes.add(f"{listed(numbers, 10)}: taken as names of columns, and not as their positions.")

    def position(end: str) -> int:
        if end in numbers and not are_names and 1 <= int(end) <= len(names):
            return int(end) - 1
        if end not in place:
            raise FileError(
                None, f"there is no column {quoted(end)}; there are {listed(names, 30)}"
            )
        return place[end]

    ranges = [sorted(map(position, span)) for span in spans]
    return list(dict.fromkeys(j for ends in ranges for j in range(ends[0], ends[-1] + 1)))
