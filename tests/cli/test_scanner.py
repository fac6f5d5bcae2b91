"""The compiled reader and writer against Python's own. test_fuzz.py compares the two paths."""

import io
import math
import random
import struct
from fractions import Fraction

import numpy as np
import pytest

from g03._common.notes import Notes
from g03._data.cells import Vocabulary
from g03._data.columns import Classifier
from g03._files import delimited, scanner, text
from g03._files.grid import GridTable
from g03._files.output import csv_rows


def numbers(rng):
    for _ in range(4000):
        x = rng.gauss(0, 1) * 10 ** rng.randint(-12, 12)
        anything = struct.unpack("d", rng.randbytes(8))[0]
        yield from (repr(x), f"{x:.18e}", f"{x:.{rng.randrange(25)}f}")
        yield repr(anything) if math.isfinite(anything) else "0"
        # Halfway between two neighbours, and one unit to each side.
        tie = Fraction(2 * rng.randrange(2**52, 2**53) + 1, 2 ** rng.randrange(4)) * 1000
        yield from (f"{int(tie) + step}e-3" for step in (-1, 0, 1))
        # Nineteen digits fill all 64 bits from 2^63 on.
        yield f"{rng.randrange(2**63 - 10**17, 10**19)}{rng.choice(['', 'e0', 'e-1', 'e-27'])}"
        yield f"{2 * rng.randrange(2**52, 2**53) + 1}{rng.choice(['', '0e-1', '.00', '.01'])}"


@pytest.mark.parametrize(
    ("delimiter", "decimal", "quote"),
    [(",", ".", ""), (";", ",", ""), (",", ",", '"'), (" ", ".", "")],
)
def test_plain_rows_are_read_in_c_and_rounded_correctly(
    delimiter, decimal, quote, tmp_path, monkeypatch
):
    cells = list(numbers(random.Random(1)))
    lines = [
        delimiter.join(
            ['"a ""b"""', quote + cell.replace(".", decimal) + quote, "NA", "-99", "Low"]
        )
        for cell in cells
    ]
    (tmp_path / "in").write_text("\r\n".join([delimiter.join("nabcd"), *lines]), newline="")
    monkeypatch.setattr(delimited, "_FIRST_CELLS", 100)
    careful, add = [], scanner.Scanner._add
    monkeypatch.setattr(scanner.Scanner, "_add", lambda *a: (careful.append(a[1]), add(*a)))
    grid = delimited.open_text(str(tmp_path / "in"), delimiter, decimal)
    table = GridTable(grid, Vocabulary(["-99.0"], ["none", "low"]), Notes())
    blocks = list(table.read({j: Classifier(table).coding(j) for j in (1, 2, 3, 4)}, Notes(), 0))
    expected = [[float(cell), np.nan, np.nan, 2] for cell in cells]
    np.testing.assert_array_equal(np.concatenate([block.values for block in blocks]), expected)
    assert {key for block in blocks for key in block.keys} == {'a "b"'}
    assert not careful


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
@pytest.mark.parametrize("size", [1, 2, 3, 7])
def test_lines_do_not_depend_on_where_the_file_is_cut(size, encoding, monkeypatch):
    content = "a\xe9\r\n\r\n\u20ac\rb\n\n\r\r\nlast"
    whole = content.encode(encoding)
    pieces = [whole[:4], *(whole[i : i + size] for i in range(4, len(whole), size))]
    monkeypatch.setattr(text, "_pieces", lambda _: (piece for piece in pieces))
    expected = io.StringIO(content, newline=None).read().split("\n")
    assert list(text.Lines("")) == list(enumerate(expected, 1))


def test_scores_are_written_as_printf_writes_them():
    values = [float(cell) for cell in numbers(random.Random(2))]
    values += [0.0, -0.0, 1.0, 0.1, 1e-4, 9.9999999996e-5, 1e10, 9999999999.5, 1.0000000005, 5e-324]
    values += [(n + 0.5) / 2**j for n in range(10**9, 10**9 + 50) for j in (0, 1, 30)]
    written = csv_rows(np.array(values)[:, None], []).decode().split()
    assert written == [f"{value:.10g}" for value in values]
    assert csv_rows(np.array([[np.nan], [1]]), []) == b'""\n1\n'
