"""Workbooks, and the files of SPSS, Stata and Arrow."""

import datetime
import sys

import numpy as np
import openpyxl
import pandas as pd
import pyreadstat
import pytest

from g03._files import parquet
from g03._files import spss_stata as packages
from g03._files.codes import Codes
from g03._files.formats import open_format
from g03._files.matrix import find_matrix
from g03._files.text import FileError

X = np.random.default_rng(0).integers(1, 6, (150, 3)).astype(float)
X[4, 1] = np.nan
FRAME = pd.DataFrame(X, columns=list("abc"))
WRITERS = {
    "sav": pyreadstat.write_sav,
    "zsav": lambda frame, path: pyreadstat.write_sav(frame, path, compress=True),
    "dta": pyreadstat.write_dta,
    "old dta": lambda frame, path: frame.to_stata(path, version=114, write_index=False),
    "parquet": pd.DataFrame.to_parquet,
}


@pytest.fixture
def path(tmp_path):
    return str(tmp_path / "no extension")


def whole(table):
    blocks, labels = zip(*table.read(table.numeric, table.label), strict=True)
    places = [place for block in blocks for place in block.places]
    assert places == list(range(1, len(places) + 1))
    return np.concatenate([block.values for block in blocks]), [x for some in labels for x in some]


@pytest.mark.parametrize("form", WRITERS)
def test_numbers_are_streamed_and_text_and_dates_are_named(form, path, monkeypatch):
    for module in (packages, parquet):
        monkeypatch.setattr(module, "_BATCH_CELLS", 300)
    people = [f"p{i}" for i in range(len(X))]
    seen = np.datetime64("2024-01-02T10:00", "ns")  # an old pyreadstat writes other units as text
    WRITERS[form](FRAME.assign(who=people, seen=seen), path)
    table = open_format(path)
    values, labels = whole(table)
    np.testing.assert_array_equal(values, X)
    assert labels == people
    assert table.column_notes == [
        "Left out the columns of text: who.",
        "Left out the columns of dates or times: seen.",
    ]


@pytest.mark.parametrize("form", WRITERS)
def test_codes_and_levels_apply(form, path):
    words = ["low", "High", "refused", "odd"] + ["low"] * 146
    WRITERS[form](FRAME.assign(d=words), path)
    table = open_format(path, Codes(["5", "refused"], ["low", "high"]))
    ((block, _),) = table.read(table.numeric)
    np.testing.assert_array_equal(block.values[:, :3], np.where(X == 5, np.nan, X))
    np.testing.assert_array_equal(block.values[:4, 3], [1, 2, np.nan, np.nan])
    assert [(s.row, s.column, "'odd'" in str(s.error)) for s in block.strays] == [(3, 3, True)]


def test_spss_missing_values_are_honoured_and_labels_stay_numbers(path):
    ranges = {"a": [5], "c": [{"lo": 1, "hi": 2}]}
    pyreadstat.write_sav(FRAME, path, missing_ranges=ranges, variable_value_labels={"b": {1: "no"}})
    table, expected = open_format(path), X.copy()
    expected[X[:, 0] == 5, 0] = expected[X[:, 2] <= 2, 2] = np.nan
    np.testing.assert_array_equal(whole(table)[0], expected)
    assert (
        "5 means missing in a" in table.notes[0] and "1 to 2 means missing in c" in table.notes[1]
    )


def test_statas_extended_missing_values_are_gaps(path):
    frame = FRAME.astype(object)
    frame.loc[4, "b"] = "a"
    pyreadstat.write_dta(frame, path, missing_user_values={"b": ["a"]})
    np.testing.assert_array_equal(whole(open_format(path))[0], X)


def test_a_pandas_index_names_the_rows_and_is_no_variable(path):
    FRAME.set_axis(np.arange(150) ** 2).astype({"a": "category", "b": "Int8"}).to_parquet(path)
    values, labels = whole(open_format(path))
    np.testing.assert_array_equal(values, X)
    assert labels[:4] == ["0", "1", "4", "9"]


@pytest.mark.parametrize("form", [*WRITERS, "xlsx"])
def test_a_stored_matrix_is_not_read_as_people(form, path):
    r = FRAME.corr()
    if form == "xlsx":
        r.to_excel(path := path + ".xlsx")
    else:
        WRITERS[form](r if form == "parquet" else r.reset_index(names="name"), path)
    matrix = find_matrix(open_format(path), False)
    assert matrix.labels == list("abc")
    np.testing.assert_allclose(matrix.values, r, atol=1e-15)


def test_a_workbook_gives_the_cells_of_its_first_table_and_says_which(path):
    book = openpyxl.Workbook()
    book.active.append(["About this study", 2024])
    sheet = book.create_sheet("Data")
    for row in (
        ["a", "b", "c"],
        [1, 2.5, True],
        [],
        [datetime.date(2024, 1, 2), "#REF!", 3],
        ["=A2"],
    ):
        sheet.append(row)
    book.save(path)
    file = open_format(path)
    assert file.first_rows == [
        (1, ["a", "b", "c"]),
        (2, ["1", "2.5", "TRUE"]),
        (4, ["2024-01-02 00:00:00", "#N/A", "3"]),
    ]
    assert file.notes[0] == "Read the sheet 'Data', and not 'Sheet'."
    assert "formulas in A5 have no stored result" in file.notes[1]


def write(form, path):
    with open(path, "wb") as stream:
        return FRAME.to_excel(stream) if form == "xlsx" else WRITERS[form](FRAME, path)


@pytest.mark.parametrize("form", [*WRITERS, "xlsx"])
def test_a_file_that_was_cut_short_is_refused(form, path):
    write(form, path)
    with open(path, "r+b") as stream:
        stream.truncate(len(stream.read()) * 3 // 4)
    with pytest.raises(FileError, match="may be damaged"):
        whole(open_format(path))


@pytest.mark.parametrize(
    ("form", "name"), [("xlsx", "openpyxl"), ("sav", "pyreadstat"), ("parquet", "pyarrow")]
)
def test_without_the_extra_the_message_names_it(form, name, path, monkeypatch):
    write(form, path)
    monkeypatch.setitem(sys.modules, name, None)
    with pytest.raises(FileError, match=f"the extra `files`.*{name}"):
        open_format(path)


def test_an_old_workbook_is_refused_and_text_is_left_alone(tmp_path):
    (tmp_path / "a.xls").write_bytes(b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(600))
    with pytest.raises(FileError, match=r"Save it as \.xlsx"):
        open_format(str(tmp_path / "a.xls"))
    (tmp_path / "b.parquet").write_text("PAR1,PAR2\n1,2\n")
    assert open_format(str(tmp_path / "b.parquet")) is None
