"""Results laid out once, and shown as text or as HTML."""

import dataclasses
import html
import math
import textwrap
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from g03._common.words import printable

_WIDTH = 100

# A table is rows of cells, whose first row and column are headings. Anything else is a paragraph.
Table = list[list[str]]
Part = str | Table


def plain(value: Any) -> Any:
    if isinstance(value, np.ndarray | np.generic):
        return plain(value.tolist())
    if isinstance(value, dict):
        return {key: plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    return value if value is None or isinstance(value, int) else str(value)


def number(value: float, decimals: int = 3) -> str:
    return "-" if math.isnan(value) else f"{round(float(value), decimals) + 0.0:.{decimals}f}"


def table(headings: Sequence[str], names: Sequence[Any], rows: Iterable[Iterable[float]]) -> Table:
    body = ([str(name), *map(number, row)] for name, row in zip(names, rows, strict=True))
    return [["", *headings], *body]


def _as_text(part: Part) -> str:
    if isinstance(part, str):
        return textwrap.fill(
            printable(part), _WIDTH, break_long_words=False, break_on_hyphens=False
        )
    rows = [[printable(cell) for cell in row] for row in part]
    first, *widths = (max(map(len, column)) for column in zip(*rows, strict=True))
    return "\n".join(
        "  ".join([name.ljust(first), *map(str.rjust, cells, widths)]) for name, *cells in rows
    )


def _as_html(part: Part) -> str:
    if isinstance(part, str):
        return f"<p>{html.escape(part)}</p>"

    def cell(text: str, is_heading: bool) -> str:
        return f"<th>{html.escape(text)}</th>" if is_heading else f"<td>{html.escape(text)}</td>"

    rows = ("".join(cell(c, i * j == 0) for j, c in enumerate(row)) for i, row in enumerate(part))
    return "<table>" + "".join(f"<tr>{row}</tr>" for row in rows) + "</table>"


class Report(str):
    """Text that also shows itself unquoted at a prompt, and as HTML in a notebook."""

    parts: Sequence[Part]

    @classmethod
    def of(cls, parts: Sequence[Part]) -> "Report":
        report = cls("\n\n".join(map(_as_text, parts)))
        report.parts = parts
        return report

    def __repr__(self) -> str:
        return str.__str__(self)

    def _repr_html_(self) -> str:
        return "\n".join(map(_as_html, self.parts))


def brief(result: Any) -> str:
    """A result's repr: its single figures, and only the size of anything larger."""
    names = getattr(result, "_fields", None) or [
        f.name for f in dataclasses.fields(result) if f.repr
    ]
    return brief_of(result, names)


def brief_of(result: Any, names: Sequence[str]) -> str:
    def shown(value: Any) -> str:
        if isinstance(value, np.ndarray):
            return f"array{value.shape}"
        if isinstance(value, list | dict):
            return f"{type(value).__name__}({len(value)})"
        if isinstance(value, float):
            return f"{value:.6g}"
        return type(value).__name__ if dataclasses.is_dataclass(value) else repr(value)

    fields = ", ".join(f"{name}={shown(getattr(result, name))}" for name in names)
    return textwrap.fill(f"<g03.{type(result).__name__}: {fields}>", _WIDTH, subsequent_indent=" ")
