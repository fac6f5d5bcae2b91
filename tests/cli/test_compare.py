import re

import numpy as np
import pytest
from support import DATA, NAG, NINE, iop, run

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
            "line 33: this line is missing",
        ),
        (RESULTS, RESULTS + " 1.0", "line 34 of the actual output: this line is extra"),
        (RESULTS, RESULTS.rstrip() + " 1.0", "expected the end of the line, found '1.0'"),
        (RESULTS, RESULTS.replace("Residuals", "Residual"), "found 'Residual'"),
        (RESULTS, "", "line 1: this line is missing"),
        (
            TABLE,
            TABLE.replace(" 2  0.568 -0.288\n", ""),
            "line 4: this line is missing",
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
        (".1\n.3\n\n.5 .6\n.7 .8\n", ".1\n.3\n\n-.5 .6\n-.7 .8\n"),
        ("x1 .5 .2\n\nx2 .3 .4\n", "x1 -.5 .2\nx2 -.3 .4\n"),
    ],
)
def test_tables_are_found_with_labels_wrapped_rows_and_gaps(expected, actual):
    assert len(assert_output_matches(expected, actual).notes) == 1


@pytest.mark.parametrize(
    ("expected", "actual"),
    [
        ("E\n15.9 4.3 1.8\n0.9\n", "E\n15.9 -4.3 1.8\n0.9\n"),
        ("15.9 4.3 1.8\n0.9 0.8 0.7\n", "15.9 -4.3 1.8\n0.9 -0.8 0.7\n"),
        ("PSI(1) .45\nPSI(2) .42\n", "PSI(1) -.45\nPSI(2) -.42\n"),
        ("psi =\n\n.45\n.42\n", "psi =\n\n-.45\n-.42\n"),
        ("PSI  Loadings\n.3 .7\n.2 .8\n", "PSI  Loadings\n-.3 .7\n-.2 .8\n"),
        ("Residuals\n.01 -.02\n.03 .01\n", "Residuals\n-.01 -.02\n-.03 .01\n"),
        ("1.0 .3\n.3 1.0\n", "1.0 -.3\n.3 -1.0\n"),
        (".8 .1\n.2 .7\n", "-.8 -.1\n.2 .7\n"),
        (".1\n.2 .3\n", ".1\n-.2 .3\n"),
        ("K CHISQ P\n1 5.1 .01\n2 9.3 .02\n", "K CHISQ P\n1 5.1 -.01\n2 9.3 -.02\n"),
        ("Variance after rotation\n.3\n.2\n", "Variance after rotation\n-.3\n-.2\n"),
        ("All loadings\nCOM\n.6\n.5\n", "All loadings\nCOM\n-.6\n-.5\n"),
        ("Eigenvectors\n.6 .8\n.8 -.6\n", "Eigenvectors\n-.6 -.8\n.8 -.6\n"),
        (".1 .2 .3 .4\n.5 -.6 .7 .8\n" * 12, ".1 .2 .3 .4\n.5 .6 .7 .8\n" * 12),
    ],
)
def test_signs_that_no_reversal_of_factors_gives(expected, actual):
    assert not compare_output(expected, actual)


def test_the_correlations_of_the_variables_do_not_reverse():
    corr = "1.0 .3 .2\n.3 1.0 .4\n.2 .4 1.0\n"
    reversed_first = "1.0 -.3 -.2\n-.3 1.0 .4\n-.2 .4 1.0\n"
    for title, agrees in (("Factor correlations\n", True), ("Correlation matrix\n", False)):
        assert bool(compare_output(title + corr + TABLE, title + reversed_first + TABLE)) == agrees


@pytest.mark.parametrize(
    ("above", "between", "has_sums"),
    [
        ("Faktoren und PSI", "\n", False),
        ("Largest residual = 0.029\nMatrix", "\n", False),
        ("Two lines\nof title", "\n\n", False),
        ("Loadings", "\n", True),
    ],
)
def test_loadings_are_found_in_other_layouts(above, between, has_sums):
    fl, psi = (np.array(NAG["g03caf"]["results"][name]) for name in ("fl", "psi"))

    def printed(fl, psi):
        rows = np.vstack([fl, (fl**2).sum(axis=0)]) if has_sums else np.column_stack([fl, psi])
        return above + "\n" + between.join(" ".join(f"{x:.3f}" for x in row) for row in rows)

    assert compare_output(printed(fl, psi), printed(fl * [-1, -1, 1], psi), same_signs=True)
    assert has_sums or not compare_output(printed(fl, psi), printed(fl, -psi))


def test_factors_that_correlate_almost_perfectly_still_reverse():
    rotation = "R\n1.000 0.000 0.000\n0.000 0.600 0.800\n0.000 -0.800 0.600\n"
    phi = "PHI\n1.000 {0} {0}\n{0} 1.000 0.999\n{0} 0.999 1.000\n"
    assert compare_output(rotation + phi.format(0.999), rotation + phi.format(-0.999))


def test_differences_stay_in_their_own_copy_of_a_repeated_block():
    lines = (RESULTS * 30).splitlines()
    lines[900], lines[40] = " a changed line", " another"
    del lines[324]
    assert len(compare_output(RESULTS * 30, "\n".join(lines)).differences) == 3


def test_a_changed_banner_is_one_difference_unless_it_is_ignored():
    old, new = " Run on 3 May 2009 at 10:15\n", " Run on Friday 25-Dec-2026\n"
    assert len(compare_output(old + RESULTS, new + RESULTS).differences) == 1
    for ignore in ("^ Run on", ["absent", re.compile("RUN ON", re.IGNORECASE)]):
        assert compare_output(old + RESULTS, new + RESULTS, ignore=ignore)
        assert compare_output(old + RESULTS, RESULTS, ignore=ignore)
    wrong = compare_output(old + RESULTS, new + RESULTS.replace("7.149", "7.249"), ignore="Run")
    assert [difference[:7] for difference in wrong.differences] == ["line 9,"]


def test_each_changed_extra_or_missing_line_is_one_difference_amid_rounding():
    lines = RESULTS.replace("0.383", "0.384").replace("0.619", "0.618").splitlines()
    lines[30] = lines[30].replace("0.600   0.400", "0.650   0.350")
    del lines[27]
    lines.insert(10, " Converged after 3 iterations")
    result = compare_output(RESULTS, "\n".join(lines))
    assert [difference[:8] for difference in result.differences] == [
        "line 11 ",
        "line 28:",
        "line 31,",
    ]
    assert "Converged after 3" in str(result)
    assert "0.837   0.292" in str(result)


def test_one_wrong_number_is_one_difference_though_the_lines_wrap_elsewhere():
    rewrapped = RESULTS.replace("0.1156E+01", "\n0.1156E+01").replace("0.1027E+01\n", "0.1027E+01")
    assert compare_output(RESULTS, rewrapped)
    (difference,) = compare_output(RESULTS, rewrapped.replace("0.1119", "0.1219")).differences
    assert "expected '0.1119E+01', found '0.1219E+01' at line 6" in difference


def message(ifail, *explanation):
    ending = f"ABNORMAL EXIT from NAG Library routine g03caf: IFAIL = {ifail:5}"
    lines = [*explanation, ending, "NAG soft failure - control returned"]
    return "".join(f" ** {line}\n" for line in lines)


def test_only_the_last_two_lines_of_a_message_count(capsys):
    assert run(NINE, 3, iop=iop(maxfun=2), ifail=-1).ifail == 6
    ours = capsys.readouterr().err
    assert compare_output(message(6, "It took 2 evaluations.") + RESULTS, ours + RESULTS)
    assert len(compare_output(message(7, "a", "b", "c") + RESULTS, ours + RESULTS).differences) == 1
    assert not compare_output(ours + RESULTS, RESULTS)
    assert not compare_output(message(1, "a") + ours, message(2, "a") + ours)
    assert not compare_output(
        " ** n = 5\n ** k = 2\n ** done\n", " ** n = 6\n ** k = 2\n ** done\n"
    )


@pytest.mark.parametrize("expected", ["", " \n\n", "----\n", "ignored 1.0\n"])
def test_nothing_to_compare_is_misuse(expected, tmp_path, capsys):
    with pytest.raises(ValueError, match="no number and no word"):
        compare_output(expected, expected, ignore="ignored")
    (tmp_path / "old").write_text(expected)
    assert main(["compare", *[str(tmp_path / "old")] * 2, "--ignore", "ignored"]) == 2
    assert "old has no number and no word" in capsys.readouterr().err


def test_two_folders_are_paired_by_relative_path(tmp_path, capsys):
    old, new = tmp_path / "old", tmp_path / "new"
    for folder in (old, new):
        (folder / "deep").mkdir(parents=True)
        (folder / "deep" / "loop").symlink_to(folder)
    assert main(["compare", str(old), str(new)]) == 2
    for name in ("same.r", "deep/same.r", "deep/signs.r"):
        (old / name).write_text(RESULTS)
        (new / name).write_text(with_second_factor_reversed() if "signs" in name else RESULTS)
    assert assert_output_matches(old, new).numbers == 3 * compare_output(RESULTS, RESULTS).numbers
    assert not compare_output(old, new, strict_signs=True)

    (new / "deep" / "same.r").write_text(RESULTS.replace("0.664", "0.666"))
    for path in (old / "empty.r", new / "empty.r", old / "lost.r", new / "unknown.r"):
        path.touch()
    assert main(["compare", str(old), str(new)]) == 1
    assert capsys.readouterr().out.splitlines() == [
        "Files that agree only with factors reversed: 1.",
        "deep/same.r: 1 difference: line 25, column 6: expected '0.664', found '0.666'",
        f"empty.r: it cannot be compared: {old}/empty.r has no number and no word to compare",
        f"lost.r: it has no partner in {new}",
        f"unknown.r: it has no partner in {old}",
        "Files that agree: 2 of 6.",
        "The outputs differ.",
    ]
    assert main(["compare", str(old), str(new / "same.r")]) == 2


def test_the_command_lists_every_difference_and_an_assertion_the_first(tmp_path, capsys):
    for name, value in (("old", 1), ("new", 2)):
        (tmp_path / name).write_text("".join(f"point_{i} {value}\n" for i in range(30)))
    assert main(["compare", str(tmp_path / "old"), str(tmp_path / "new")]) == 1
    assert "point_29 1" in capsys.readouterr().out
    with pytest.raises(AssertionError, match="and 10 more"):
        assert_output_matches(tmp_path / "old", tmp_path / "new")


def test_the_command_and_its_exit_status(tmp_path, capsys):
    old, new = str(DATA / "g03cafe.r"), tmp_path / "new.r"
    new.write_text(RESULTS.replace("0.664", "0.667"), encoding="utf-16")
    assert main(["compare", old, old]) == 0
    assert main(["compare", old, str(new)]) == 1
    assert "line 25" in capsys.readouterr().out
    for option in (["--units", "3"], ["--atol", "0.003"], ["--rtol", "0.01"]):
        assert main(["compare", old, str(new), *option]) == 0
    assert main(["compare", old, str(new), "--ignore", r"0\.66[47]", "--ignore", "df"]) == 0
    assert main(["compare", old, old, "--ignore", "("]) == 2
    assert main(["compare", old, str(tmp_path / "absent")]) == 2
    with pytest.raises(SystemExit, match="2"):
        main(["compare", old, old, "--units", "nan"])


def test_loadings_match_up_to_sign_and_order():
    fl = np.array(NAG["g03caf"]["results"]["fl"])
    assert_loadings_match(fl, fl[:, [2, 0, 1]] * [1, -1, -1] + 9e-4)
    for wrong in (fl + 2e-3, fl[:, [0, 0, 1]], fl[:, :2], fl * np.nan, np.abs(fl)):
        with pytest.raises(AssertionError):
            assert_loadings_match(fl, wrong)
