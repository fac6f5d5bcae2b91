"""`g03 run`, and the examples."""

import subprocess
import sys

import numpy as np
import pytest
from support import DATA, EXAMPLES, NINE, PAPERS, R_RESULTS, close, solved

import g03
from g03._cli import main
from g03._files.fortran import ListReader, e_format

SOURCE = (EXAMPLES / "g03cafe.d").read_text()
EXPECTED = (DATA / "g03cafe.r").read_text()
ROTATION, SCORES = ((EXAMPLES / name).read_text() for name in ("g03bafe.d", "g03ccfe.d"))


@pytest.fixture
def g03_run(tmp_path, capsys):
    def run(text, encoding="utf-8", routine="g03caf"):
        (tmp_path / "in.d").write_bytes(text.encode(encoding))
        return main(["run", routine, str(tmp_path / "in.d")]), *capsys.readouterr()

    return run


def python(*arguments, **options):
    command = [sys.executable, *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, check=True, **options).stdout


def last_table(text, rows):
    return np.loadtxt(text.splitlines()[-rows:])


@pytest.mark.parametrize("routine", ["g03caf", "g03baf", "g03ccf"])
def test_each_example_prints_nags_results_from_standard_input(routine):
    source, expected = (EXAMPLES / f"{routine}e.d").read_text(), DATA / f"{routine}e.r"
    assert python("-m", "g03", "run", routine, "-", input=source) == expected.read_text()


@pytest.mark.parametrize(
    ("routine", "old", "new", "status", "says", "has_results"),
    [
        ("g03baf", "1.0 ", "", 2, "line 2: expected a number for G", False),
        ("g03baf", "0.381", "x", 2, "line 4: expected a number for FL(2,2)", False),
        ("g03baf", "10 3", "11 3", 2, "FL(11,1), but the file ends", False),
        ("g03baf", "10 3", "9999999999 3", 2, "past the limit", False),
        ("g03baf", "10 3", "10 1", 1, "K >= 2", False),
        ("g03baf", "10 3", "-4 3", 1, "NVAR >= K", False),
        ("g03baf", "'U'", "'X'", 1, "STAND = 'X'", False),
        ("g03baf", "0.381", "nan", 1, "FL(2,2) = nan", False),
        ("g03baf", " 20", " 1", 1, "IFAIL =     3", True),
        ("g03baf", "10 3", "9 3", 0, "line 12: FL is complete", True),
        ("g03baf", "10 3", "10 2", 0, "line 9: FL is complete", True),
        ("g03ccf", "'R'", "", 2, "expected METHOD", False),
        ("g03ccf", "'R'", "'X'", 1, "METHOD = 'X'", False),
        ("g03ccf", "'C'", "'X'", 1, "MATRIX = 'X'", False),
        ("g03ccf", "6  2", "6 0", 1, "NFAC = 0", False),
        ("g03ccf", "6  2", "6 2 2", 0, "no NVAR", True),
        ("g03ccf", "500 3", "1 7", 1, "IFAIL =     6", True),
    ],
)
def test_a_fault_in_a_companions_file_is_named(
    routine, old, new, status, says, has_results, g03_run
):
    source = ROTATION if routine == "g03baf" else SCORES
    found, out, err = g03_run(source.replace(old, new), routine=routine)
    assert found == status and says in err
    assert ("Rotated matrix" in out or "coefficients" in out) == has_results


def test_bartletts_scores_from_chosen_columns_of_weighted_data(g03_run):
    table = np.loadtxt(EXAMPLES / "weighted.d", skiprows=2, max_rows=60)
    rows = "\n".join(" ".join(map(str, row)) for row in table)
    status, out, _ = g03_run(f"title\nS W 60 7 2\n{rows}\n0 6*1\n5*0\nB", routine="g03ccf")
    fit = solved(np.cov(table[:, 1:7].T, fweights=table[:, 7].astype(int)), 2)
    weighted = fit.fl / fit.psi[:, None]
    assert status == 0
    close(last_table(out, 6)[:, 1:], weighted @ np.linalg.inv(fit.fl.T @ weighted), 1e-4)


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("\n", "\r\n"),
        ("\n", "\r"),
        ("\n", "\n\n"),
        ("\n", " : a comment, 1 2\n"),
        ("'C' 'U' 211 9 9 3", '"corr",u,+211,\n2*9 , 3 the rest is ignored'),
        (" 0.", ",0."),
        (" 0.", "\n\t."),
        ("0.523", "5.23D-1"),
        ("0.523", "523-3"),
        ("1.000", "1"),
        (" 1 1 1 1 1 1 1 1 1", "4*1 5*1/"),
        (" 0.395 0.479 1.000", " 2* 1.000"),
        (" 0.395 0.479 1.000", ",,, 1.000"),
    ],
)
def test_list_directed_forms_give_the_same_results(old, new, g03_run):
    text = SOURCE.replace(old, new).replace("\n,0.", "\n0.")
    assert text != SOURCE
    assert g03_run(text) == (0, EXPECTED, "")


@pytest.mark.parametrize("separator", [";", " ; "])
@pytest.mark.parametrize("routine", ["g03caf", "g03baf", "g03ccf"])
def test_semicolons_between_values_give_nags_results(routine, separator, g03_run):
    lines = (EXAMPLES / f"{routine}e.d").read_text().splitlines()
    text = "\n".join(separator.join(line.split()) for line in lines)
    assert g03_run(text, routine=routine) == (0, (DATA / f"{routine}e.r").read_text(), "")


@pytest.mark.parametrize(
    ("text", "gfortran_reads"),
    [
        ("1;;3", [1, np.nan, 3]),
        ("1,;3", [1, np.nan, 3]),
        ("1; ,3", [1, np.nan, 3]),
        (" ;2 3", [np.nan, 2, 3]),
        ("1;2;\n;7", [1, 2, np.nan]),
        ("2*1;3", [1, 1, 3]),
        ("2*;3", [np.nan, np.nan, 3]),
        ("1;/", [1, np.nan, np.nan]),
    ],
)
def test_a_semicolon_makes_null_values_as_a_comma_does(text, gfortran_reads):
    reader = ListReader(enumerate(text.splitlines(), 1))
    np.testing.assert_array_equal(reader.reals(3, str, optional=3), gfortran_reads)


def test_numbers_left_over_after_a_semicolon_get_a_warning(g03_run):
    status, _, err = g03_run("title\n2;2;1;U;1e-5;20\n.8;.1\n.2;.7;.5", routine="g03baf")
    assert status == 0 and "line 4: FL is complete" in err


def test_decimal_commas_between_semicolons_get_one_warning(g03_run):
    _, _, err = g03_run("title\n2;2;1;U;1e-5;20\n0,8;0,1\n0,2;0,7", routine="g03baf")
    assert "line 3: a comma separates values" in err and err.count("with a point") == 1


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_the_encoding_does_not_matter(encoding, g03_run):
    assert g03_run("Donn\xe9es " + SOURCE, encoding) == (0, EXPECTED, "")


@pytest.mark.parametrize(
    ("text", "says"),
    [
        ("", "line 1: expected a heading"),
        (SOURCE.replace("211", "211.5"), "line 2: expected an integer for N, but found '211.5'"),
        (SOURCE.replace("0.479", "O.479"), "line 4: expected a number for X(2,3)"),
        (SOURCE.replace("0.479", ",,"), "line 4: expected a number for X(2,3), but found an empty"),
        (SOURCE.replace("0.479", "/"), "line 4: expected a number for X(2,3), but found a slash"),
        (SOURCE.replace("0.479", "0*1"), "line 4: expected a number for X(2,3)"),
        (SOURCE.replace("0.479", "1_0"), "line 4: expected a number for X(2,3)"),
        (SOURCE.replace(" 2 5", ""), "line 13: expected an integer for IOP(4), but the file ends"),
        (SOURCE.split("\n", 1)[1], "line 2: expected MATRIX"),
        (SOURCE.replace("211 9 9", "211 99999999 9"), "past the limit"),
    ],
)
def test_a_malformed_file_gets_its_line_and_what_was_expected(text, says, g03_run):
    status, out, err = g03_run(text)
    assert (status, out) == (2, "")
    assert says in err


def test_a_surplus_number_in_x_gets_a_warning(g03_run):
    assert "line 11" in g03_run(SOURCE.replace("0.470 1.000", "0.470 1.000 0.5"))[2]


def test_a_missing_file_is_named(capsys):
    assert main(["run", "g03caf", "no-such.d"]) == 2
    assert "no-such.d" in capsys.readouterr().err


@pytest.mark.parametrize("header", ["C U 211 9 9 12", "C U 211 -1 9 3", "X U 211 9 9 3"])
def test_a_refusal_prints_nags_message_and_no_results(header, g03_run):
    status, out, err = g03_run(SOURCE.replace("'C' 'U' 211 9 9 3", header))
    assert status == 1
    assert "Eigenvalues" not in out
    assert "IFAIL =     1" in err


def test_a_warning_still_prints_results(g03_run):
    status, out, err = g03_run(SOURCE.replace("500", "1"))
    assert status == 1
    assert "Loadings" in out and "IFAIL =     6" in err


@pytest.mark.parametrize("matrix", "DS")
@pytest.mark.parametrize("weight", "UW")
def test_raw_data_in_every_mode(matrix, weight, g03_run):
    table = np.loadtxt(EXAMPLES / "weighted.d", skiprows=2, max_rows=60)[:, 1:]
    rows = "\n".join(" ".join(map(str, row)) for row in table[:, : 6 + (weight == "W")])
    _, out, _ = g03_run(f"title\n{matrix} {weight} 60 6 6 2\n{rows}\n6*1\n5*0")
    s = np.cov(table[:, :6].T, fweights=table[:, 6].astype(int) if weight == "W" else None)
    sd = np.sqrt(np.diag(s)) if matrix == "D" else 1
    close(last_table(out, 6)[:, :2], solved(s / np.outer(sd, sd), 2).fl, 5.01e-4)


def test_numbers_too_wide_for_their_fields_are_not_lost(g03_run):
    rows = "\n".join(" ".join(map(str, row)) for row in NINE * 1e8)
    _, out, _ = g03_run(f"title\nC U 1000000 9 9 3\n{rows}\n9*1\n5*0")
    close(float(out.split()[-1]), solved(NINE, 3).psi[-1] * 1e8, 1e-3)
    assert "*" not in out


@pytest.mark.parametrize(
    ("value", "text"), [(0, "0.0000E+00"), (9.99996, "0.1000E+02"), (-0.012345678, "-0.1235E-01")]
)
def test_e_format_is_fortrans(value, text):
    assert e_format(value, 12, 4) == text.rjust(12)


def test_the_nine_test_port_prints_nags_loadings_then_varimax():
    out = python(EXAMPLES / "nine_tests.py")
    published = last_table(EXPECTED, 9)
    close(np.loadtxt(out.splitlines()[3:12]), published, 0)
    close(np.sum(last_table(out, 9) ** 2, axis=1), published[:, 3], 2e-3)


def test_the_weighted_example_agrees_with_its_data_file(g03_run):
    _, out, _ = g03_run((EXAMPLES / "weighted.d").read_text())
    close(last_table(python(EXAMPLES / "weighted.py"), 6), last_table(out, 6), 0)


@pytest.mark.parametrize("name", ["gls", "minres", "rao"])
def test_each_sibling_runs_the_same_file(name, capsys):
    assert main(["run", f"g03caf_{name}", str(EXAMPLES / "g03cafe.d")]) == 0
    expected = solved(NINE, 3, routine=getattr(g03, f"g03caf_{name}"), iop=[1, 0, 500, 2, 5])
    close(last_table(capsys.readouterr().out, 9)[:, :3], expected.fl, 5.01e-4)


def test_the_four_estimators_example_prints_the_published_uniquenesses():
    ml, gls, _, rao, errors = last_table(python(EXAMPLES / "four_estimators.py"), 9).T
    close(ml, last_table(EXPECTED, 9)[:, 4], 0)
    close(rao, ml, 0)
    close(gls, PAPERS["gls_data1"]["psi"], 1.01e-3)
    close(errors, R_RESULTS["emmett_psi_standard_errors"]["se"], 5.01e-4)
