"""The NAG routines in Fortran source, in fixed or free form.

The lines are first joined into statements in lower case, without comments, strings or blanks.
Fixed form gives blanks no meaning, and free form can do without them here, so one set of patterns
serves both.
"""

import bisect
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from g03._audit.reading import (
    DOCUMENTED,
    LONG,
    SHORT,
    Interface,
    Reading,
    Use,
    blanked,
    without_disabled_lines,
)

_LAST_COLUMN = 72
_FIXED_COMMENT = re.compile(r"[cCdD*]|\s*$|(?! {5}!)\s*!")  # D marks a line for debugging
_TAB_FORM = re.compile(r"[ \d]{0,5}\t([1-9]?)")
_SEQUENCE_NUMBER = re.compile(r"  [\w ]{8}\s*$")  # with the two columns before it
_FIXED_SIGN = re.compile(r"[cC*](?![a-zA-Z])|C[A-Z]| {5}[^\sa-zA-Z!]")
_FREE_SIGN = re.compile(r"(?![cCdD*])(?: {0,4}[a-zA-Z]|[^!]{0,71}&\s*(?:!|$))")

_NAME = re.compile(r"(?<![\w%$])[a-z][\w$]*")
_NAG_NAME = re.compile(f"{SHORT}|{LONG}")
_NAG_FUNCTION = re.compile(f"{DOCUMENTED}|{LONG}")
_NAG_ARGUMENT = re.compile(rf"{SHORT}|nagf_\w+")  # the other long names may be kinds or types

# These match the outline of a statement, in which all that is inside brackets is blank.
_BRACKETS = r"(?:\( *\))"
_TYPE = (
    r"(?:real|integer|logical|character|complex|doubleprecision|doublecomplex|type|class)"
    rf"(?:\*\d+|\*?{_BRACKETS})?"
)
_LABEL_AND_CONDITION = re.compile(rf"\d*(?:if{_BRACKETS}(?=[a-z]))?")
_ASSIGNMENT = re.compile(rf"([a-z]\w*)(?:{_BRACKETS}|%\w+)*=")
# FORMAT and DATA statements may hold Hollerith constants, and never a call.
_ONLY_TEXT = re.compile(r"format\(|data[^:]*/")
_INTERFACE = re.compile(r"(?:abstract)?interface|(end)interface")
_USE = re.compile(r"use(?:,\w+)?(?:::)?(\w+)(?:,only:)?")
_HEADING = re.compile(
    rf"(?:recursive|pure|impure|elemental|module|{_TYPE})*(?:subroutine|function|entry)(\w+)"
)
_EXTERNAL = re.compile(rf"external|procedure{_BRACKETS}|{_TYPE}[^:]*,external[^:]*::")
_DECLARATION = re.compile(rf"(?:{_TYPE}|dimension|common|allocatable|pointer)([^:]*::)?")


class _Line(NamedTuple):
    number: int
    code: str
    is_continuation: bool


@dataclass
class _Statement:
    text: str = ""
    starts: list[int] = field(default_factory=list)  # where the text of each line starts
    numbers: list[int] = field(default_factory=list)

    def add(self, text: str, number: int) -> None:
        self.starts.append(len(self.text))
        self.numbers.append(number)
        self.text += text

    def line_at(self, position: int) -> int:
        return self.numbers[bisect.bisect_right(self.starts, position) - 1]


def _without_comment_or_strings(code: str, quote: str) -> tuple[str, str]:
    """Drop a line's comment and strings. `quote` opened any string that is still unfinished."""
    kept = []
    for piece in re.split("([!'\"])", code):
        if quote:
            quote = "" if piece == quote else quote
        elif piece == "!":
            break
        elif piece in ("'", '"'):
            quote = piece
            kept.append("'")
        else:
            kept.append(piece)
    return "".join(kept), quote


def _with_columns(line: str) -> str:
    """A tab moves to column 7, and a digit straight after the tab marks a continuation."""
    if tab := _TAB_FORM.match(line):
        return f"{tab[1]:>6}{line[tab.end() :]}"
    return line


def _has_code_past_the_margin(line: str) -> bool:
    """Sequence numbers have no brackets or commas, and a remark does not adjoin the code."""
    code, rest = line[:_LAST_COLUMN], line[_LAST_COLUMN:].partition("!")[0]
    return "!" not in code and not code.endswith("  ") and bool(re.search("[(),]", rest))


def _fixed_lines(lines: list[str], notes: list[str]) -> Iterator[_Line]:
    code = {
        number: _with_columns(line)
        for number, line in enumerate(lines, 1)
        if not _FIXED_COMMENT.match(line)
    }
    if wide := [number for number, line in code.items() if _has_code_past_the_margin(line)]:
        notes.append(f"line {wide[0]} has code past column 72, so the later columns were read too")
    for number, line in code.items():
        if not wide or _SEQUENCE_NUMBER.match(line, _LAST_COLUMN - 2):
            line = line[:_LAST_COLUMN]
        if line.strip():
            yield _Line(number, line[6:], line[5:6].strip() not in ("", "0"))


def _free_lines(lines: list[str]) -> Iterator[_Line]:
    is_continuation, quote = False, ""
    for number, line in enumerate(map(str.strip, lines), 1):
        if line and not line.startswith("!"):
            yield _Line(number, line, is_continuation)
            code, quote = _without_comment_or_strings(line, quote if is_continuation else "")
            is_continuation = (line if quote else code).rstrip().endswith("&")


def _statements(lines: Iterator[_Line]) -> Iterator[_Statement]:
    statement, quote = _Statement(), ""
    for line in lines:
        if not line.is_continuation:
            yield statement
            statement, quote = _Statement(), ""
        # The string in BIND(C, NAME="g03cac") is the only kind that names a routine.
        code = re.sub(
            r"""(bind *\( *c *, *name *=) *["'](\w+?)_?["']""", r"\1\2", line.code.lower()
        )
        code, quote = _without_comment_or_strings(code, quote)
        first, *others = re.sub(r"[\s&]", "", code).split(";")
        statement.add(first, line.number)
        for text in others:
            yield statement
            statement = _Statement()
            statement.add(text, line.number)
    yield statement


def _outline(text: str) -> str:
    """Blank all that is inside the outermost brackets."""
    depth, kept = 0, []
    for piece in re.split("([()])", text):
        if piece == ")":
            depth -= 1
        kept.append(" " * len(piece) if depth > 0 else piece)
        if piece == "(":
            depth += 1
    return "".join(kept)


class _Names:
    """Collects the names in a file's statements, by the evidence that each is a routine."""

    def __init__(self) -> None:
        self.routines: list[Use] = []  # called, imported from NAG's module, or declared EXTERNAL
        self.with_brackets: list[Use] = []  # functions, unless they turn out to be arrays
        self.bare: list[Use] = []  # routines passed as arguments, unless they are declared
        self.variables: set[str] = set()
        self.declared: set[str] = set()
        self.arguments: set[str] = set()
        self.defined: set[str] = set()
        self.renamed: dict[str, str] = {}
        self.has_whole_module = False  # whether a module of NAG's is used without ONLY
        self.interface_depth = 0

    def read(self, statement: _Statement) -> None:
        outline = _outline(statement.text)
        prefix = _LABEL_AND_CONDITION.match(outline)
        start = prefix.end() if prefix else 0
        if assignment := _ASSIGNMENT.match(outline, start):
            self.variables.add(assignment[1])
            self._read_expressions(statement)
        elif _ONLY_TEXT.match(outline, start):
            pass
        elif interface := _INTERFACE.match(outline, start):
            self.interface_depth += -1 if interface[1] else 1
        elif use := _USE.match(outline, start):
            self._read_use(statement, use)
        elif heading := _HEADING.match(outline, start):
            self._read_heading(statement, heading)
        elif external := _EXTERNAL.match(outline, start):
            self.routines += self._found(statement, outline, external.end())
        elif declaration := _DECLARATION.match(outline, start):
            for name, mark in re.findall(r"(\w+)(\(?)[^,/]*", outline[declaration.end() :]):
                is_array = mark or "dimension" in (declaration[1] or "")
                (self.variables if is_array else self.declared).add(name)
        else:
            if outline.startswith("call", start):
                self.routines += self._found(statement, outline, start + len("call"))[:1]
            self._read_expressions(statement)

    def _found(self, statement: _Statement, text: str, start: int) -> list[Use]:
        return [
            Use(self.renamed.get(name[0], name[0]), statement.line_at(start + name.start()))
            for name in _NAME.finditer(text[start:])
        ]

    def _read_expressions(self, statement: _Statement) -> None:
        text = statement.text
        for found in _NAME.finditer(text):
            name = self.renamed.get(found[0], found[0])
            if _NAG_NAME.fullmatch(name):
                use = Use(name, statement.line_at(found.start()))
                if text.startswith("(", found.end()):
                    self.with_brackets.append(use)
                elif text.startswith((",", ")"), found.end()) or found.end() == len(text):
                    self.bare.append(use)

    def _read_use(self, statement: _Statement, use: re.Match[str]) -> None:
        if not use[1].startswith("nag"):
            return
        self.has_whole_module |= "only:" not in use[0]
        for item in re.finditer(r"(?:(\w+)=>)?(\w+)", statement.text[use.end() :]):
            if item[1]:
                self.renamed[item[1]] = item[2]
            if _NAG_ARGUMENT.fullmatch(item[2]):
                self.routines.append(Use(item[2], statement.line_at(use.end() + item.start(2))))

    def _read_heading(self, statement: _Statement, heading: re.Match[str]) -> None:
        name, rest = heading[1], statement.text[heading.end() :]
        if self.interface_depth <= 0:
            self.defined.add(name)
            self.arguments.update(_NAME.findall(rest.partition(")")[0]))
            return
        if binding := re.search(r"bind\(c,name=(\w+)", rest):
            self.renamed[name] = name = binding[1]
        self.routines.append(Use(name, statement.line_at(heading.start(1))))

    def uses(self) -> list[Use]:
        known = {use.spelling for use in self.routines}
        uses = [use for use in self.routines if _NAG_NAME.fullmatch(use.spelling)]
        for use in self.with_brackets:
            is_function = _NAG_FUNCTION.fullmatch(use.spelling) or use.spelling in known
            if is_function and use.spelling not in self.variables:
                uses.append(use)
        for use in self.bare:
            is_local = use.spelling in self.variables or use.spelling in self.declared
            is_imported = self.has_whole_module and _NAG_ARGUMENT.fullmatch(use.spelling)
            if use.spelling in known or (is_imported and not is_local):
                uses.append(use)
        return [use for use in uses if use.spelling not in self.arguments]


def read_fortran(text: str, is_free: bool | None = None) -> Reading:
    """Read Fortran. If `is_free` is None, the form is fixed unless most signs say otherwise."""
    reading = Reading(Interface.LIBRARY)
    text = re.sub(r"(?ms)^ {0,4}/\*.*?\*/", lambda comment: blanked(comment[0]), text)
    lines = without_disabled_lines(text.split("\n"))
    names = _Names()
    is_continued = False
    for i, line in enumerate(lines):
        # A directive of the preprocessor starts with #, which in column 6 marks a continuation.
        if is_continued or re.match(r"(?! {5}#)\s*#", line):
            is_continued = line.endswith("\\")
            if macro := re.match(rf"\s*#\s*define\s+\w+\s+({SHORT}|nagf_\w+)\b", line.lower()):
                names.routines.append(Use(macro[1], i + 1))
            lines[i] = ""
    if is_free is None:
        free_signs = sum(bool(_FREE_SIGN.match(line)) for line in lines)
        is_free = free_signs > sum(bool(_FIXED_SIGN.match(line)) for line in lines)
        if is_free:
            reading.notes.append("it was read as free-form Fortran")
    code = _free_lines(lines) if is_free else _fixed_lines(lines, reading.notes)
    for statement in _statements(code):
        names.read(statement)
    reading.uses = [Use(use.spelling + "_", use.line) for use in names.uses()]
    reading.definitions = {name + "_" for name in names.defined if _NAG_NAME.fullmatch(name)}
    return reading


def read_free_fortran(text: str) -> Reading:
    return read_fortran(text, is_free=True)
