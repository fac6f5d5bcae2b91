"""`g03 fit`, `g03 glb` and `g03 explore`, on files as people save them."""

import csv
import json
import os
import pty
import re
import subprocess
import sys

import numpy as np
import pytest
from support import EXAMPLES, NINE, close, synthetic_data

import g03
from g03._cli import main

X = np.round(synthetic_data(6, 2, n=40), 2)
NAMES = ["Gr\xf6\xdfe", "b", "c", "d", "e", "f"]
EXPECTED = g03.fit(X, 2)


def table(rows=X, header=NAMES, delimiter=","):
    lines = [header] * bool(header) + [[str(cell) for cell in row] for row in rows]
    return "".join(delimiter.join(line) + "\n" for line in lines)


CLEAN = table()
LINES = CLEAN.splitlines()


def edited(line, text):
    return "\n".join([*LINES[: line - 1], text, *LINES[line:]])


@pytest.fixture
def command(tmp_path, capsys):
    def run(text, *options, name="fit", encoding="utf-8"):
        (tmp_path / "in.csv").write_bytes(text.encode(encoding))
        k = ["-k", "2"] * (name == "fit")
        return main([name, str(tmp_path / "in.csv"), *k, *map(str, options)]), *capsys.readouterr()

    return run


@pytest.fixture
def as_json(command):
    def run(text, *options, **more):
        status, out, err = command(text, "--json", *options, **more)
        assert (status, err) == (0, "")
        return json.loads(out)

    return run


SAVED = {
    "semicolons": table(delimiter=";"),
    "tabs": table(delimiter="\t"),
    "spaces": table(delimiter="   "),
    "comma and space": table(delimiter=", "),
    "decimal commas": table(delimiter=";").replace(".", ","),
    "decimal commas and spaces": table(delimiter=" ").replace(".", ","),
    "quoted decimal commas": re.sub(r"(-?\d+)\.(\d+)", r'"\1,\2"', CLEAN),
    "all quoted": re.sub(r"([^,\n]+)", r'"\1"', CLEAN),
    "crlf": CLEAN.replace("\n", "\r\n"),
    "title": "Wave 2, spring 2024\n\n" + CLEAN,
    "padded title": "Wave 2,,,,,\n" + CLEAN,
    "excel's hint": "sep=;\n" + table(delimiter=";"),
    "blank rows": CLEAN.replace("\n", "\n\n,,,,,\n"),
    "trailing delimiters": CLEAN.replace("\n", ",\n"),
    "comments": "# made today\n" + CLEAN + "# the end\n",
    "minus signs": CLEAN.replace("-", "\u2212"),
    "row labels": table([[f"r {i}", *row] for i, row in enumerate(X)], ["", *NAMES]),
    "pandas index": table([[i, *row] for i, row in enumerate(X)], ["", *NAMES]),
    "r row names": table([[f'"{i + 1}"', *row] for i, row in enumerate(X)], delimiter=" "),
    "identifiers": table([[7 * i + 100, *row] for i, row in enumerate(X)], ["ID", *NAMES]),
    "text": table([[*row, '"one, or\n""two"""', "2024-01-02"] for row in X], [*NAMES, "t", "on"]),
}


@pytest.mark.parametrize("form", SAVED)
def test_a_file_as_people_save_it_gives_the_clean_result(form, as_json):
    result = as_json(SAVED[form])
    assert (result["variables"], result["n_obs"]) == (NAMES, 40)
    close(result["loadings"], EXPECTED.loadings, 1e-12)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
def test_any_encoding_keeps_the_names(encoding, as_json):
    assert as_json(CLEAN, encoding=encoding)["variables"] == NAMES


@pytest.mark.parametrize("header", [None, list("012345"), [str(2001 + j) for j in range(6)]])
@pytest.mark.parametrize("title", ["", "My data\n"])
def test_no_row_is_lost_or_gained_without_a_header_of_words(header, title, as_json):
    close(as_json(title + table(header=header))["loadings"], EXPECTED.loadings, 1e-12)


def test_thousands_separators(as_json):
    rows = [[f'"{value * 5000:,.2f}"' for value in row] for row in X]
    close(as_json(table(rows))["loadings"], EXPECTED.loadings, 1e-9)


@pytest.mark.parametrize("spelling", ["", "NA", "n/a", "#N/A", "NaN", ".", "NULL", "?"])
@pytest.mark.parametrize("line", [2, 9])
def test_missing_values_are_counted_or_left_out(spelling, line, command, as_json):
    text = edited(line, ",".join([spelling] * 2 + LINES[line - 1].split(",")[2:]))
    status, _, err = command(text)
    assert status == 1 and "b: 1" in err and "--missing listwise" in err
    expected = g03.fit(np.delete(X, line - 2, axis=0), 2)
    close(as_json(text, "--missing", "listwise")["loadings"], expected.loadings, 1e-9)


@pytest.mark.parametrize(
    ("text", "says"),
    [
        ("", "empty"),
        (LINES[0], "no rows of numbers"),
        (edited(9, "1,2,3"), "line 9: expected 6 cells, but found 3"),
        (edited(2, "1,2,3"), "line 2: expected 6 cells"),
        (edited(9, LINES[8] + ",7"), "line 9: expected 6 cells, but found 7"),
        (edited(9, "1,2,l.5,4,5,6"), "line 9: expected a number in column 'c', but found 'l.5'"),
        (edited(2, "1,2,l.5,4,5,6"), "line 2: expected a number in column 'c'"),
        (edited(1, "1,2,l.5,4,5,6"), "line 1: this line mixes text and numbers"),
        (edited(9, '1,2,"3,5",4,5,6'), "line 9: expected a number with '.' as its decimal mark"),
        (edited(9, '1,2,"3,500",4,5,6'), "line 9: expected a number with '.' as its decimal mark"),
        (edited(9, "1,2,1e999,4,5,6"), "line 9: '1e999' in column 'c' is too large"),
        (edited(9, "1,2,1_0,4,5,6"), "line 9: expected a number"),
        (edited(9, '1,2,"3,4,5,6'), "line 9: a quotation mark opens here"),
        (CLEAN.replace(".", ","), "line 1: this line has 6 cells but the data have 12"),
        ("a;b;c\n" + "1,234;2,345;7\n" * 9, "line 2: '1,234' could have a decimal mark"),
        ("1," * 100_000 + "1\n", "more columns than the limit of 100,000"),
        ("1" * (2**24 + 1), "limit of 16 MB"),
        ("PK\x03\x04\0\0 a workbook", "not a text file"),
        (table(NINE, None), "Give --n-obs"),
    ],
    ids=lambda value: value[:30],
)
def test_what_is_wrong_or_ambiguous_names_its_line_and_cause(text, says, command):
    status, out, err = command(text)
    assert (status, out) == (2, "")
    assert says in err


def test_options_settle_what_is_ambiguous(as_json):
    shifted = table([[f"{value + 5:.3f}" for value in row] for row in X], delimiter=";")
    close(
        as_json(shifted.replace(".", ","), "--decimal", "comma")["loadings"],
        EXPECTED.loadings,
        1e-9,
    )
    assert as_json(edited(1, "a,2,3,4,5,9"), "--header")["variables"] == list("a23459")


def test_columns_weights_and_settings_reach_the_fit(as_json):
    counts = np.arange(40) % 3
    text = table(np.column_stack([counts, X]), ["w", *NAMES])
    options = "--weights w --columns b,4-7 --method gls --rotation promax --normalize --lower 0.1"
    expected = g03.fit(X[:, 1:], 2, "gls", "promax", 0.1, weights=counts, normalize=True)
    result = as_json(text, *options.split())
    for key in (
        "loadings",
        "factor_correlations",
        "uniquenesses",
        "communalities",
        "chi2",
        "heywood",
    ):
        close(result[key], getattr(expected, key), 1e-10)


TESTS = [f"t{i}" for i in range(9)]
LOWER, UPPER = (
    [row[: i + 1] for i, row in enumerate(NINE)],
    [row[i:] for i, row in enumerate(NINE)],
)
MATRICES = {
    "whole": table(NINE, TESTS),
    "labelled": table([[t, *row] for t, row in zip(TESTS, NINE, strict=True)], ["", *TESTS], ";"),
    "remarks": table([[*row, "ok"] for row in NINE], [*TESTS, "Remarks"]),
    "numbered": table([[i, *row] for i, row in enumerate(NINE)], ["", *"012345678"]),
    "lower": "Emmett 1949\n" + table(LOWER, TESTS, " "),
    "lower, titled": "Tests\nYear,1949\n\n" + table(LOWER, None),
    "lower, bare": table(LOWER, None),
    "lower, padded": table([[*row, *[""] * (9 - len(row))] for row in LOWER], TESTS),
    "upper": table(UPPER, None, " "),
    "upper, padded": table([[*["NA"] * (9 - len(row)), *row] for row in UPPER], TESTS, "\t"),
    "example": (EXAMPLES / "nine_tests.csv").read_text(),
}


@pytest.mark.parametrize("form", MATRICES)
def test_a_matrix_whole_or_as_a_triangle(form, as_json):
    expected = g03.fit(cov=NINE, n_obs=211, n_factors=2)
    close(as_json(MATRICES[form], "--n-obs", 211)["loadings"], expected.loadings, 0)
    close(as_json(MATRICES[form], name="glb")["glb"], g03.glb(NINE).glb, 0)


@pytest.mark.parametrize(
    ("text", "says"),
    [
        (table([row[:-1] for row in LOWER[1:]], None), "lack its diagonal"),
        (table(NINE, TESTS).replace("0.523", "0.623", 1), "line 3: the matrix is not symmetric"),
        (table(LOWER, None).replace("0.479,", ""), "line 3: expected 3 numbers"),
        (table(NINE[:, :8], None), "line 1: expected 9 numbers"),
        (table(NINE[:, ::-1], TESTS), "not symmetric"),
        (table([[*row, "ok"][: 9 + i % 2] for i, row in enumerate(NINE)], TESTS), "found 'ok'"),
    ],
)
def test_a_damaged_matrix_is_refused(text, says, command):
    for status, _, err in (command(text, "--n-obs", 211), command(text, name="glb")):
        assert status == 2 and says in err


def test_glb_and_explore_read_observations(as_json, command):
    close(as_json(CLEAN, name="glb")["glb"], g03.glb(np.cov(X.T)).glb, 1e-8)
    close(as_json(CLEAN, name="explore")["kmo"]["overall"], g03.kmo(X).overall, 1e-12)
    assert "Cronbach's alpha" in command(CLEAN, name="glb")[1]
    assert "Parallel analysis suggests" in command(CLEAN, name="explore")[1]


def test_scores_keep_every_row_and_text_stays_text(command, tmp_path):
    labels = ["=1+1", "+a", "-a", "@a", "a,b", *map("r{}".format, range(35))]
    text = table(
        [[f'"{label}"', *row] for label, row in zip(labels, X, strict=True)], ["=id", *NAMES]
    )
    options = "--scores", tmp_path / "s.csv", "--missing", "listwise"
    assert command(text + "gap,,1,1,1,1,1\n", *options)[0] == 0
    header, *rows, gap = csv.reader((tmp_path / "s.csv").read_text().splitlines())
    assert (header, gap) == (["'=id", "F1", "F2"], ["gap", "", ""])
    assert [row[0] for row in rows[:5]] == ["'=1+1", "'+a", "'-a", "'@a", "a,b"]
    close(np.array(rows)[:, 1:].astype(float), EXPECTED.scores(X), 1e-8)


def test_a_failure_leaves_old_outputs_as_they_were(command, tmp_path):
    (tmp_path / "s.csv").write_text("old")
    assert (
        command(CLEAN, "-k", 5, "--scores", tmp_path / "s.csv", "--plot", tmp_path / "p.png")[0]
        == 1
    )
    assert command(CLEAN, "--scores", tmp_path / "in.csv")[0] == 2
    assert "s.csv: No such file" in command(CLEAN, "--scores", tmp_path / "absent" / "s.csv")[2]
    assert sorted(os.listdir(tmp_path)) == ["in.csv", "s.csv"]
    assert (tmp_path / "s.csv").read_text() == "old"


def test_plots_draw_the_results_and_take_any_name(command, tmp_path):
    from matplotlib.figure import Figure

    from g03 import plot

    assert command(table(header=["$\\bad{$", *NAMES[1:]]), "--plot", tmp_path / "p.png")[0] == 0
    assert (tmp_path / "p.png").read_bytes().startswith(b"\x89PNG")
    drawn = plot.loadings(EXPECTED, Figure().add_subplot())
    order = [EXPECTED.variables.index(tick.get_text()) for tick in drawn.get_yticklabels()]
    close(drawn.images[0].get_array(), EXPECTED.loadings[order], 0)


def test_standard_input_can_be_scored_and_a_terminal_shows_progress(tmp_path):
    ours, theirs = pty.openpty()
    words = [sys.executable, "-m", "g03", "fit", "-", "-k", "2", "--scores", tmp_path / "s.csv"]
    with subprocess.Popen(
        words, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=theirs
    ) as child:
        os.close(theirs)
        shown = os.read(ours, 100)  # arrives while the command waits for its input
        child.communicate(CLEAN.encode())
    os.close(ours)
    assert shown.startswith(b"\rReading") and child.returncode == 0
    close(np.loadtxt(tmp_path / "s.csv", delimiter=",", skiprows=1), EXPECTED.scores(X), 1e-8)


@pytest.mark.parametrize(
    ("rows", "status", "says"),
    [(0 * X, 0, "warning: The sum of the variables has no variance"), (X * 1e200, 1, "Rescale")],
)
def test_glb_explains_variances_that_it_cannot_use(rows, status, says, command):
    ended, _, err = command(table(rows), name="glb")
    assert ended == status and says in err


def test_an_empty_last_column_may_be_chosen_though_some_rows_stop_short(command):
    text = table(header=None).replace("\n", ",\n", 35)
    status, _, err = command(text, "--columns", "1-7")
    assert status == 1 and "x7: 40" in err


def test_the_largest_numbers_are_printed(command):
    status, out, _ = command("1,.5,.4\n.5,1e308,.3\n.4,.3,1\n", name="glb")
    assert status == 0 and f"{1e308:.3f}" in out
