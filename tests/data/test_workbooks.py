"""Sheets, their limits, and what a spreadsheet shows that its cells do not."""

import datetime
import os
import re
import signal
import subprocess
import sys
import time
import zipfile

import openpyxl
import pytest
from commands import ITEMS, alpha, glb, scores_of
from support import close

from g03._files import workbook


@pytest.fixture
def path(tmp_path):
    return tmp_path / "no extension"


@pytest.fixture
def book():
    made = openpyxl.Workbook()
    for row in [list(ITEMS), *ITEMS.to_numpy().tolist()]:
        made.active.append(row)
    return made


def rewritten(path, change, part="xl/worksheets/sheet1.xml"):
    """`change` gives the part's new XML, in pieces."""
    with zipfile.ZipFile(path) as old:
        parts = {name: old.read(name) for name in old.namelist()}
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as new:
        for name, content in parts.items():
            with new.open(name, "w") as out:
                out.writelines(change(content) if name == part else [content])


def test_the_first_table_is_read_past_a_cover_and_a_hidden_sheet(book, path):
    book.create_sheet("About", 0).append(["Date", datetime.date(2024, 1, 2)])
    book["About"].append(["N", 60])
    book.copy_worksheet(book["Sheet"]).sheet_state = "hidden"
    book.save(path)
    result = glb(path)
    assert result.err == ""
    assert result["notes"] == ["Read the sheet 'Sheet', and not 'About', 'Sheet Copy'."]
    assert glb(path, "--sheet", "sheet copy")["n_obs"] == 60
    assert "there are 'About', 'Sheet'" in glb(path, "--sheet", "4").err


def test_errors_are_gaps_and_formulas_without_results_are_warned_of(book, path):
    book.active["A3"], book.active["B60"] = "#REF!", "=A2"
    book.save(path)
    result = glb(path, "--missing", "listwise")
    close(result["alpha"], alpha(ITEMS.drop([1, 58])), 1e-12)
    assert "formulas in B60 have no stored result" in result.err
    rewritten(path, lambda xml: [re.sub(rb"</f><v ?(/>|></v>)", b"</f><v>3</v>", xml)])
    assert glb(path, "--missing", "listwise").err == ""


def test_hidden_rows_and_columns_are_read_and_named(book, path):
    book.active.row_dimensions[7].hidden = book.active.row_dimensions[500].hidden = True
    book.active.column_dimensions["C"].hidden = True
    book.save(path)
    result = glb(path)
    assert result["n_obs"] == 60
    assert "hides row 7" in result.notes and "hides column C" in result.notes


def test_a_table_keeps_its_lines_and_columns_wherever_it_stands(book, path, tmp_path):
    book.active.move_range("A1:F61", rows=5000, cols=2)
    book.active["XFD1048576"] = "the end"
    book.active["C5004"] = None
    book.save(path)
    result = glb(path, "--missing", "listwise", "--columns", "3-8")
    assert result["variables"] == list(ITEMS)
    assert "line 5004" in result.notes and "line 1048576" in result.notes
    assert len(scores_of(path, tmp_path, "--rows", "5005-5061")) == 58


@pytest.mark.parametrize("row", [300, 600])
def test_a_remark_beside_the_table_is_noted_and_a_number_warned_of(book, path, row):
    for values in ITEMS.to_numpy().tolist() * 9:
        book.active.append(values)
    for cell, is_warned in (("check", False), (2.87, True)):
        book.active[f"I{row}"] = cell
        book.save(path)
        result = glb(path)
        assert (result["variables"], result["n_obs"]) == (list(ITEMS), 600)
        assert "stray cells" in result.notes and bool(result.err) == is_warned


def test_text_stays_text(book, path, tmp_path):
    book.active.insert_cols(1)
    names = ["who", "1.0", 'a "b"\tc', "007", *(f"p{i}" for i in range(57))]
    for row, name in enumerate(names, 1):
        book.active.cell(row, 1, name)
    book.save(path)
    assert [row[0] for row in scores_of(path, tmp_path)] == names


def test_the_limit_on_cells_is_held_to_exactly(book, path, monkeypatch):
    book.save(path)
    monkeypatch.setattr(workbook, "MOST_CELLS", 61 * 6)
    assert glb(path).status == 0
    monkeypatch.setattr(workbook, "MOST_CELLS", 61 * 6 - 1)
    assert "past the limit" in glb(path).err


def more_rows(rows):
    return lambda xml: [xml.partition(b"</sheetData>")[0], *rows, b"</sheetData></worksheet>"]


def diagonal():
    for i in range(62, 16000):
        name = f"{openpyxl.utils.get_column_letter(i)}{i}"
        yield f'<row r="{i}"><c r="{name}"><v>1</v></c></row>'.encode()


OUTSIZE = {
    "a diagonal": lambda: more_rows(diagonal()),
    "a damaged row": lambda: more_rows([b'<row><c r="A99999999"><v>1</v></c></row>']),
    "cells with no names": lambda: more_rows(
        [b'<row r="1000000">', b"<c><v>1</v></c>" * 16000, b"</row>"]
    ),
    "an endless row": lambda: more_rows([b"<row>", *[b"<c/>" * 2**18] * 120, b"</row>"]),
}


@pytest.mark.skipif(sys.platform != "linux", reason="it sets Linux's limit on memory")
@pytest.mark.parametrize("kind", OUTSIZE)
def test_a_sheet_past_the_limits_is_refused_within_2_gb(kind, book, path):
    book.save(path)
    rewritten(path, OUTSIZE[kind]())
    script = 'ulimit -v 2000000; OPENBLAS_NUM_THREADS=1 exec "$0" -m g03 glb "$1"'
    done = subprocess.run(
        ["sh", "-c", script, sys.executable, path], capture_output=True, text=True
    )
    assert done.returncode == 2 and re.search("past the limit|over 1,048,576 rows", done.stderr)


def test_answers_stored_as_text_are_data_as_much_as_numbers_are(book, path):
    responses = book.create_sheet("Responses", 0)
    for row in [list(ITEMS), *ITEMS.astype(str).to_numpy().tolist() * 2]:
        responses.append(row)
    book.save(path)
    result = glb(path)
    assert result["n_obs"] == 120 and "may be data in 'Sheet'" in result.err


def test_a_number_far_below_makes_no_respondents(book, path, tmp_path):
    book.active["K3000"] = 7
    book.save(path)
    assert len(scores_of(path, tmp_path)) == 61 and "on line 3000" in glb(path).err


def test_a_command_that_is_stopped_leaves_no_copy_of_the_data(tmp_path):
    words, scratch = (
        [sys.executable, "-m", "g03", "glb", "-"],
        os.environ | {"TMPDIR": str(tmp_path)},
    )
    with subprocess.Popen(words, stdin=subprocess.PIPE, env=scratch) as command:
        while command.poll() is None and not any(tmp_path.glob("*/input")):
            time.sleep(0.01)
        command.send_signal(signal.SIGTERM)
        assert command.wait() == 143
    assert not any(tmp_path.iterdir())


def test_numbers_are_read_before_the_same_rows_as_labels(book, path):
    labels = book.create_sheet("Labels")
    for row in [list(ITEMS), *ITEMS.map(lambda v: "agree" * v).to_numpy().tolist()]:
        labels.append(row)
    book.save(path)
    close(glb(path)["alpha"], alpha(ITEMS), 1e-12)


def test_a_long_codebook_of_values_is_not_read_for_the_data(book, path):
    codebook = book.create_sheet("Codebook")
    for i in range(120):
        codebook.append([f"q{i // 20}", i % 5, "agree"])
    book.save(path)
    close(glb(path)["alpha"], alpha(ITEMS), 1e-12)


def test_a_few_peoples_answers_are_read_before_their_summary(book, path):
    book.active.delete_rows(22, 40)  # as many rows as a summary of the items would have
    answers = book.create_sheet("Answers")
    answers.append([f"v{j}" for j in range(18)])
    for row in ITEMS[:25].to_numpy().tolist():
        answers.append(["abcde"[value - 1] for value in row] * 3)
    book.save(path)
    assert glb(path, "--levels", "a,b,c,d,e")["n_obs"] == 25
