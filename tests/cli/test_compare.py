import numpy as np
import pytest
from support import DATA, NAG

from g03._cli import main
from g03.testing import assert_loadings_match, assert_output_matches, compare_output

RESULTS = (DATA / "g03cafe.r").read_text()
TABLE = " Loadings\n    1    2\n 1  0.553 -0.429\n 2  0.568 -0.288\n 3  0.392  0.450\n"


def with_second_factor_reversed():
    lines = RESULTS.splitlines()
    lines[-9:] = [f"{line[:10]}{-float(line[10:18]):8.3f}{line[18:]}" for line in lines[-9:]]
    return "\n".join(lines)


@pytest.mark.parametrize(
    ("expected", "actual"),
    [
        (RESULTS, RESULTS.replace("0.4358E+01", "0.4359E+01")),
        (RESULTS, RESULTS.replace("0.664", "0.663")),
        (RESULTS, RESULTS.replace("     0.000", "    -0.000")),
        (RESULTS, RESULTS.replace("E+", "D+")),
        (RESULTS, RESULTS.replace("\n", "\r\n\r\n").replace("  ", "\t").replace(" = ", "=")),
        ("664.211 -320.874", "664.211-320.874"),
        ("1234.567 1234.568 10.000", "1234.5671234.56710.001"),
        ("0.1597E+02 0.4358E+01", "0.1597E+020.4358E+01"),
        ("0.1234-100", "1.235E-101"),
        ("0.9999E+01", "0.1000E+02"),
        (".500", "0.50099"),
        ("p = NaN", "p = NaN"),
        pytest.param(
            "0." + "9" * 5000, "0." + "9" * 5000, id="more digits than the arithmetic keeps"
        ),
        ("it is 0.125.", "it is 0.126."),
    ],
)
def test_what_is_allowed(expected, actual):
    assert not assert_output_matches(expected, actual).notes


@pytest.mark.parametrize(
    ("expected", "actual", "says"),
    [
        (
            RESULTS,
            RESULTS.replace("0.664", "0.666"),
            "line 25, column 6: expected '0.664', found '0.666'",
        ),
        (RESULTS, RESULTS.replace("-0.321", " 0.321"), "line 25, column 13: expected '-0.321'"),
        (RESULTS, RESULTS.replace("0.029", "-.029"), "expected '0.029', found '-.029'"),
        (RESULTS, RESULTS.replace("7.149", "NaN"), "expected '7.149', found 'NaN'"),
        (RESULTS, RESULTS.replace(" 7.149", "******"), "found '******'"),
        (
            RESULTS,
            RESULTS.rstrip().rsplit("\n", 1)[0],
            "line 33, column 6: expected '0.766', found the end",
        ),
        (RESULTS, RESULTS + " 1.0", "expected the end, found '1.0'"),
        (RESULTS, RESULTS.replace("Residuals", "Residual"), "found 'Residual'"),
        (RESULTS, "", "found the end"),
        (
            TABLE,
            TABLE.replace(" 2  0.568 -0.288\n", ""),
            "line 4, column 2: expected '2', found '3'",
        ),
        ("IFAIL = 0", "IFAIL = 1", "expected '0'"),
        ("0.664", "0.7", "expected '0.664'"),
        ("Mark 26.2.1", "Mark 26.2.2", "expected '26.2.1'"),
        ("0.5 0.3", "-0.5 0.3", "expected '0.5'"),
        ("a = 0.5\nb = 0.3", "a = -0.5\nb = -0.3", "expected '0.5'"),
        ("0.1\n0.2 0.3\n0.4 0.5 0.6", "-0.1\n-0.2 0.3\n-0.4 0.5 0.6", "expected '0.1'"),
    ],
)
def test_what_is_not(expected, actual, says):
    with pytest.raises(AssertionError) as caught:
        assert_output_matches(expected, actual)
    assert says in str(caught.value)


def test_a_reversed_column_is_allowed_and_reported():
    result = compare_output(RESULTS, with_second_factor_reversed())
    assert result
    assert result.notes == ["lines 25 to 33: column 2 of the table has its sign reversed"]
    assert not compare_output(RESULTS, with_second_factor_reversed(), strict_signs=True)
    assert not compare_output(RESULTS, with_second_factor_reversed().replace(" 0.321", "-0.321"))


@pytest.mark.parametrize(
    ("expected", "actual"),
    [
        (TABLE, TABLE.replace("  0.5", " -0.5").replace("  0.3", " -0.3")),
        (".1 .2 .3\n.4\n.5 .6 .7\n.8\n", ".1 .2 .3\n-.4\n.5 .6 .7\n-.8\n"),
        (".1 .2\n.3 .4\n\n.5 .6\n.7 .8\n", ".1 .2\n.3 .4\n\n-.5 .6\n-.7 .8\n"),
        ("x1 .5 .2\n\nx2 .3 .4\n", "x1 -.5 .2\nx2 -.3 .4\n"),
    ],
)
def test_tables_are_found_with_labels_wrapped_rows_and_gaps(expected, actual):
    assert len(assert_output_matches(expected, actual).notes) == 1


def test_the_command_and_its_exit_status(tmp_path, capsys):
    old, new = str(DATA / "g03cafe.r"), tmp_path / "new.r"
    new.write_text(RESULTS.replace("0.664", "0.667"), encoding="utf-16")
    assert main(["compare", old, old]) == 0
    assert main(["compare", old, str(new)]) == 1
    assert "line 25" in capsys.readouterr().out
    for option in (["--units", "3"], ["--atol", "0.003"], ["--rtol", "0.01"]):
        assert main(["compare", old, str(new), *option]) == 0
    assert main(["compare", old, str(tmp_path / "absent")]) == 2
    with pytest.raises(SystemExit, match="2"):
        main(["compare", old, old, "--units", "nan"])


def test_loadings_match_up_to_sign_and_order():
    fl = np.array(NAG["g03caf"]["results"]["fl"])
    assert_loadings_match(fl, fl[:, [2, 0, 1]] * [1, -1, -1] + 9e-4)
    for wrong in (fl + 2e-3, fl[:, [0, 0, 1]], fl[:, :2], fl * np.nan, np.abs(fl)):
        with pytest.raises(AssertionError):
            assert_loadings_match(fl, wrong)
