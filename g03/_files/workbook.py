"""A sheet of an Excel workbook, saved as text so that it is read by the same rules.

python-calamine reads the cells. It holds a sheet as one dense array, and does not show what is
hidden or has no stored result, so the sheet's XML is searched for those and for its extent.
"""

import contextlib
import enum
import itertools
import json
import os
import posixpath
import re
import shutil
import subprocess
import sys
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple
from xml.etree import ElementTree

from g03._common.notes import FileError, Notes
from g03._common.words import listed, placed, quoted
from g03._data.cells import decimal_mark
from g03._files import sheet_text
from g03._files.delimited import Grid, open_text
from g03._files.library import library, reading

_KIND = "an Excel workbook"

# The library takes about 80 bytes for each cell, and twice the size of the other parts.
MOST_CELLS = 15_000_000
_LARGEST_SHEET, _LARGEST_PART = 10**9, 2 * 10**8  # bytes of XML
_LARGEST_INDEX = 2**24  # of the parts that list the sheets
_MOST_ROWS = 2**20  # Excel's own limit
# Longer runs of empty rows and columns are cut down to these.
_ROW_GAP, _COLUMN_GAP = 1000, 100
_PIECE = 2**20
_FAR_LARGER = 1.5  # so that the same table as labels is not
_FEWEST_ROWS, _USES_OF_A_WORD = 10, 3  # in a table of text, and on average in one of answers
_FIRST_LINES = 500  # whose text shows the decimal mark

_PREFIX = rb"<(?:\w+:)?"
_ROOT = re.compile(rb"<(\w+:|)worksheet\b")
# After the tag's name. With that spelt out, as it is in each file, a search is much faster.
_FILLED_CELL = rb"""c\s(?:[^>]*?\s)??r=["']([A-Z]{1,7})%b[^>]*(?<!/)>(?!</)"""
_REFERENCE = re.compile(rb"""(\br=["'])([A-Z]{0,7})([0-9]{1,10})(?=["'])""")
_VALUE = re.compile(_PREFIX + rb"c\b([^>]*)(?<!/)>(?!</)")
_NO_RESULT = re.compile(
    rb"""<(?:\w+:)?c\s (?![^>]*t=["']str) [^>]*?\br=["'](\w+)["'][^>]*> \s*
    <(?:\w+:)?f\b [^>]* (?:/> | >[^<]*</[\w:]+>) \s*
    (?:<(?:\w+:)?v \s* (?:/> | ></[\w:]+>) \s*)?
    </(?:\w+:)?c>""",
    re.VERBOSE,
)
_TEXT_TYPE = re.compile(rb"""\bt=["'](s|str|inlineStr|e)["']""")
_CONTENT = re.compile(rb">([^<>]+)</")
_HIDDEN = re.compile(_PREFIX + rb"""(row|col)(\s[^>]*\bhidden=["'](?:1|true)["'][^>]*)>""")
_ROW_END = re.compile(rb"(?s).*</(?:\w+:)?row>")


class _Sheet(NamedTuple):
    name: str
    part: str
    is_visible: bool


def _sheets(archive: zipfile.ZipFile) -> list[_Sheet]:
    parts = {name.lower(): name for name in archive.namelist()}

    def elements(part: str, tag: str) -> list[dict[str, str]]:
        if archive.getinfo(parts[part]).file_size > _LARGEST_INDEX:
            raise ValueError(f"{part} is too large")
        found = ElementTree.fromstring(archive.read(parts[part])).iterfind(f".//{{*}}{tag}")
        return [{key.rpartition("}")[2]: v for key, v in e.attrib.items()} for e in found]

    if "xl/workbook.xml" not in parts:
        raise FileError(
            None, "this is a zip archive, and no .xlsx workbook. Unpack it or save it so."
        )
    targets = {
        link["Id"]: posixpath.normpath(posixpath.join("/xl", link["Target"]))[1:].lower()
        for link in elements("xl/_rels/workbook.xml.rels", "Relationship")
    }
    return [
        _Sheet(
            sheet["name"], parts[targets[sheet["id"]]], sheet.get("state", "visible") == "visible"
        )
        for sheet in elements("xl/workbook.xml", "sheet")
    ]


def _pieces(archive: zipfile.ZipFile, sheet: _Sheet) -> Iterator[bytes]:
    """Its XML, cut after rows."""
    with archive.open(sheet.part) as stream:
        rest = b""
        while piece := stream.read(_PIECE):
            rows = _ROW_END.match(piece)
            if rows:
                yield rest + rows[0]
            rest = piece[rows.end() :] if rows else rest + piece
            if len(rest) > _LARGEST_PART // 2:
                raise FileError(None, "a row of this sheet is past the limit of 100 MB")
        yield rest


class _Holds(enum.IntEnum):
    NOTHING = 0
    CELLS = 1
    A_TABLE = 2
    """Of text, which may be a codebook."""
    ANSWERS = 3
    """A few words again and again."""
    NUMBERS = 4


def _start(archive: zipfile.ZipFile, sheet: _Sheet) -> bytes:
    with archive.open(sheet.part) as stream:
        return stream.read(_PIECE // 4)


def _holds(archive: zipfile.ZipFile, sheet: _Sheet) -> _Holds:
    """As its start shows. A cover may hold a date or a count."""
    xml = _start(archive, sheet)
    rows, values = [_VALUE.findall(row) for row in xml.split(b"row>")], _CONTENT.findall(xml)
    n_numbers = [sum(not _TEXT_TYPE.search(cell) for cell in cells) for cells in rows]
    if sum(count > 1 for count in n_numbers) > 1:
        return _Holds.NUMBERS
    if sum(len(cells) > 2 for cells in rows) >= _FEWEST_ROWS:
        return (
            _Holds.ANSWERS if len(values) > _USES_OF_A_WORD * len(set(values)) else _Holds.A_TABLE
        )
    return _Holds.CELLS if any(rows) else _Holds.NOTHING


def _n_cells(archive: zipfile.ZipFile, sheet: _Sheet) -> float:
    """As its start and its size suggest."""
    xml = _start(archive, sheet)
    return len(_VALUE.findall(xml)) * archive.getinfo(sheet.part).file_size / max(len(xml), 1)


def _chosen(archive: zipfile.ZipFile, wanted: str | None, notes: Notes) -> _Sheet:
    sheets = _sheets(archive)
    names = [sheet.name for sheet in sheets]
    if wanted is None:
        holds = {sheet: _holds(archive, sheet) for sheet in sheets if sheet.is_visible}
        if not any(holds.values()):
            raise FileError(None, "the workbook is empty")
        chosen = max(holds, key=holds.__getitem__)
        # Answers outweigh a far smaller table of numbers, such as their summary.
        for sheet in (sheet for sheet in holds if holds[sheet] is _Holds.ANSWERS):
            if _n_cells(archive, sheet) > _FAR_LARGER * _n_cells(archive, chosen):
                chosen = sheet
        least = min(holds[chosen], _Holds.A_TABLE)
        if rivals := [sheet for sheet in holds if sheet != chosen and holds[sheet] >= least]:
            notes.doubt(
                f"Read the sheet {quoted(chosen.name)}, but there may be data in "
                f"{listed([quoted(sheet.name) for sheet in rivals], 20)} too. --sheet chooses one."
            )
            return chosen
    elif matches := [s for s in sheets if s.name.casefold() == wanted.casefold()]:
        chosen = matches[0]
    elif re.fullmatch("[0-9]{1,6}", wanted) and 1 <= int(wanted) <= len(sheets):
        chosen = sheets[int(wanted) - 1]
    else:
        known = listed(list(map(quoted, names)), 30)
        raise FileError(None, f"there is no sheet {quoted(wanted)}; there are {known}")
    if not _holds(archive, chosen):
        raise FileError(None, f"the sheet {quoted(chosen.name)} is empty")
    if others := [quoted(name) for name in names if name != chosen.name]:
        notes.add(f"Read the sheet {quoted(chosen.name)}, and not {listed(others, 20)}.")
    return chosen


def _column_number(letters: bytes) -> int:
    return sum((c - 64) * 26**place for place, c in enumerate(reversed(letters)))


def _column_letters(number: int) -> bytes:
    rest, last = divmod(number - 1, 26)
    return (_column_letters(rest) if rest else b"") + bytes([65 + last])


def _closed_up(used: set[int], gap: int) -> dict[int, int]:
    """A new number for each of the used rows or columns, with no more than `gap` between two."""
    old = sorted(used)
    steps = (min(b - a, gap + 1) for a, b in itertools.pairwise([0, *old]))
    return dict(zip(old, itertools.accumulate(steps), strict=True))


@dataclass
class _Survey:
    """What the library does not tell of a sheet."""

    tag: bytes | None = None
    """How its tags begin."""
    rows: set[int] = field(default_factory=set)
    columns: set[int] = field(default_factory=set)
    """Those that have a value."""
    hidden_rows: list[int] = field(default_factory=list)
    hidden_columns: list[range] = field(default_factory=list)
    without_results: list[str] = field(default_factory=list)

    def add(self, xml: bytes) -> None:
        if self.tag is None:
            self.tag = b"<" + (root[1] if (root := _ROOT.search(xml)) else b"")
        letters = re.findall(self.tag + _FILLED_CELL % b"", xml)
        self.columns.update(map(_column_number, set(letters)))
        first_cell = re.compile(self.tag + _FILLED_CELL % rb"([0-9]{1,10})").search
        self.rows.update(int(cell[2]) for cell in map(first_cell, xml.split(b"row>")) if cell)
        if self.tag + b"f" in xml:
            self.without_results += map(bytes.decode, _NO_RESULT.findall(xml))
        for tag, text in _HIDDEN.findall(xml) if b"hidden=" in xml else ():
            found = dict(re.findall(rb"""\b(r|min|max)=["']([0-9]{1,10})""", text))
            if tag == b"row":
                self.hidden_rows.append(int(found.get(b"r", 0)))
            else:
                self.hidden_columns.append(range(int(found[b"min"]), int(found[b"max"]) + 1))
        if len(self.rows) * len(self.columns) > MOST_CELLS:
            raise _too_large()

    def note(self, notes: Notes) -> None:
        if self.without_results:
            notes.doubt(
                f"The formulas in {listed(self.without_results, 5)} have no stored result, and "
                "were read as missing. If they should have one, open the workbook in a "
                "spreadsheet program and save it."
            )
        rows = [row for row in self.hidden_rows if row in self.rows]
        columns = [c for c in sorted(self.columns) if any(c in run for run in self.hidden_columns)]
        letters = [_column_letters(column).decode() for column in columns]
        for noun, places in (("row", rows), ("column", letters)):
            if places:
                notes.doubt(f"The sheet hides {placed(noun, places)}. What is hidden still counts.")


def _too_large() -> FileError:
    return FileError(
        None,
        f"the sheet is past the limit of {MOST_CELLS:,} cells, 1 GB of XML or 200 MB of text. "
        "Delete what stands far from the data, or save it as CSV, which has no such limit.",
    )


def _copy_closed_up(
    archive: zipfile.ZipFile,
    sheet: _Sheet,
    rows: dict[int, int],
    columns: dict[int, int],
    path: str,
) -> None:
    def moved(match: re.Match[bytes]) -> bytes:
        column, row = _column_number(match[2]), int(match[3])
        letters = match[2] and _column_letters(columns.get(column, column))
        return match[1] + letters + b"%d" % rows.get(row, row)

    with zipfile.ZipFile(path, "w") as copy:
        for name in set(archive.namelist()):
            if name == sheet.part:
                with copy.open(name, "w", force_zip64=True) as out:
                    out.writelines(_REFERENCE.sub(moved, xml) for xml in _pieces(archive, sheet))
            elif _is_shared(name):
                with archive.open(name) as part, copy.open(name, "w") as out:
                    shutil.copyfileobj(part, out)


def _is_shared(part: str) -> bool:
    """Whether the library reads this for any sheet."""
    return bool(re.fullmatch(r"(xl/)?(_rels/)?[^/]*\.(xml|rels)", part.lower()))


@contextlib.contextmanager
def _saving_as_text(**job: object) -> Iterator["subprocess.Popen[bytes]"]:
    """Starts sheet_text.py, and stops it unless it has been waited for."""
    with subprocess.Popen(
        [sys.executable, sheet_text.__file__, json.dumps(job)],
        stdin=subprocess.DEVNULL,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.PIPE,
        env=os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, sys.path))},
    ) as program:
        try:
            yield program
        finally:
            program.kill()


def _wait_for(program: "subprocess.Popen[bytes]") -> None:
    said = program.communicate()[1].decode(errors="replace").strip()
    if program.returncode < 0 or re.search("memory allocation|MemoryError|limit exceeded", said):
        raise _too_large()
    if program.returncode:
        raise ValueError(said.rpartition("\n")[2])


def _check_size(archive: zipfile.ZipFile, sheet: _Sheet) -> None:
    shared = sum(part.file_size for part in archive.infolist() if _is_shared(part.filename))
    if archive.getinfo(sheet.part).file_size > _LARGEST_SHEET or shared > _LARGEST_PART:
        raise _too_large()


def _surveyed(archive: zipfile.ZipFile, sheet: _Sheet) -> _Survey:
    survey = _Survey()
    for xml in _pieces(archive, sheet):
        survey.add(xml)
    if max(survey.rows, default=0) > _MOST_ROWS:
        raise FileError(None, f"this workbook is damaged: a sheet has over {_MOST_ROWS:,} rows")
    return survey


def _cuts(rows: dict[int, int]) -> dict[int, int]:
    """By its new number, how many empty rows were cut out just above each row."""
    cuts, so_far = {}, 0
    for old, new in rows.items():
        if old - new > so_far:
            cuts[new], so_far = old - new - so_far, old - new
    return cuts


def open_workbook(
    path: str, wanted: str | None, decimal: str | None, notes: Notes, folder: str
) -> Grid:
    """The text is kept in `folder`. Its lines have the numbers of the sheet's rows."""
    library("python_calamine", _KIND)
    text, choice = os.path.join(folder, "sheet"), Notes(is_quiet=True)
    with reading(_KIND), zipfile.ZipFile(path) as archive:
        sheet = _chosen(archive, wanted, choice)
    notes.extend(choice)  # here, since `reading` silences warnings
    with reading(_KIND), zipfile.ZipFile(path) as archive:
        _check_size(archive, sheet)
        job = {"workbook": path, "sheet": sheet.name, "path": text, "decimal": decimal or "."}
        # The library makes its array last, so the survey is done in time to stop that.
        with _saving_as_text(**job, cuts={}) as program:
            survey = _surveyed(archive, sheet)
            rows, columns = (
                _closed_up(survey.rows, _ROW_GAP),
                _closed_up(survey.columns, _COLUMN_GAP),
            )
            if max(rows.values(), default=0) * max(columns.values(), default=0) > MOST_CELLS:
                raise _too_large()
            has_far_cells = any(old != new for old, new in (*rows.items(), *columns.items()))
            if not has_far_cells:
                _wait_for(program)
        if has_far_cells:
            job["workbook"] = os.path.join(folder, "closed up")
            _copy_closed_up(archive, sheet, rows, columns, job["workbook"])
            with _saving_as_text(**job, cuts=_cuts(rows)) as program:
                _wait_for(program)
        if has_commas := not decimal and _decimal_mark_of_text(text) == ",":
            with _saving_as_text(**job | {"decimal": ","}, cuts=_cuts(rows)) as program:
                _wait_for(program)
    survey.note(notes)
    grid = open_text(text, "\t", decimal, "utf-8")
    if has_commas:
        grid.notation.decimal = ","
    return grid


def _decimal_mark_of_text(path: str) -> str | None:
    """Stored numbers have no mark. They are given that of the numbers which are stored as text."""
    with open(path, encoding="utf-8") as lines:
        start = "".join(itertools.islice(lines, _FIRST_LINES))
    return decimal_mark(cell.strip() for cell in re.findall(r'"([^"]*)"', start))
