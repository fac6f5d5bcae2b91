"""The routines' real output, with columns of FL reversed before the later routines see it."""

import contextlib
import io
import re
import warnings
from itertools import takewhile

import numpy as np
import pytest
from support import NINE, corpus_cases, run, synthetic, trials

import g03
from g03 import mv
from g03._cli import main
from g03.testing import compare_output

REAL = re.compile(r" ?-?\d+\.\d+(?:E[+-]\d+)?")
TITLES = {
    "e": "Eigenvalues",
    "res": "Residuals",
    "all": "Loadings, Communalities and PSI",
    "psi": "Uniquenesses",
    "flr": "Rotated factor loadings",
    "r": "Rotated matrix",
    "fs": "Factor score coefficients",
    "fp": "Factor pattern",
    "promax": "ProMax rotation",
    "phi": "Inter-factor correlations",
    "lower": "Lower triangle",
    "upper": "Upper triangle",
    "to_target": "Rotation Matrix",
    "yhat": "Fitted Matrix",
}


def results(fit, d):
    """Everything that a program could print, where the factors have the signs d."""
    fl = fit.fl * d
    out = dict(e=fit.e, res=fit.res, all=np.column_stack([fl, fit.com, fit.psi]))
    out["psi"] = fit.psi[:, None]
    r = np.eye(1)
    if len(d) > 1:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", mv.NagAlgorithmicWarning)
            _, flr, r, _ = mv.rot_orthomax("S", 1.0, fl)
        fp, promax, phi, _ = mv.rot_promax("S", flr, r, 3.0)
        out |= dict(flr=flr, r=r, fp=fp, promax=promax, phi=phi, lower=phi, upper=phi)
    out["fs"] = mv.factor_score("R", "R", fl, fit.psi, fit.e, r)
    target = np.random.default_rng(0).uniform(-1, 1, fl.shape)
    procrustes = mv.rot_procrustes("N", "U", fl, target)
    return out | dict(to_target=procrustes.r, yhat=procrustes.yhat)


def wrapped(values, field, across):
    cells = [format(value, field) for value in values]
    return "".join("".join(cells[i : i + across]) + "\n" for i in range(0, len(cells), across))


def printed(name, a, is_titled):
    """As NAG's examples print, with X04CAF for the later routines."""
    title = TITLES[name] if is_titled else "Tabelle"
    if name == "e":
        return f" {title}\n\n{wrapped(a, '12.4E', 6)}\n"
    if name == "res":
        rows = [a[j * (j - 1) // 2 :][:j] for j in range(len(a))]
        return f" {title}\n\n" + "".join(wrapped(row, "8.3f", 8) for row in rows) + "\n"
    if name in ("all", "psi"):
        return f" {title}\n\n" + "".join(wrapped(row, "8.3f", 8) for row in a) + "\n"
    shape = {"lower": "L", "upper": "U"}.get(name, "G")
    with contextlib.redirect_stdout(io.StringIO()) as text:
        g03.x04caf(shape, "N", *a.shape, a, len(a), title, 0)
    return text.getvalue() + "\n"


def output(tables, is_titled=True):
    return "".join(printed(name, a, is_titled) for name, a in tables.items())


def with_column_negated(tables, name, j):
    a = tables[name].copy()
    a[..., j] *= -1
    return tables | {name: a}


def assert_one_difference(expected, lines, number):
    (difference,) = compare_output(expected, "\n".join(lines)).differences
    assert re.match(rf"line {number}\b", difference)


def numbers_in_table(lines, i):
    start = max(j for j in range(i) if not lines[j].strip())
    return len(REAL.findall(" ".join(takewhile(str.strip, lines[start + 1 :]))))


def check_small_changes(expected, actual, rng):
    lines = actual.splitlines()
    # A smaller number could be within rounding of its negative.
    reals = [
        (i, m) for i, x in enumerate(lines) for m in REAL.finditer(x) if abs(float(m[0])) > 0.1
    ]
    i, real = reals[rng.integers(len(reals))]
    point = real[0].index(".")
    digit = real[0][: point + 1] + str((int(real[0][point + 1]) + 5) % 10) + real[0][point + 2 :]
    sign = real[0].replace("-", " ", 1) if float(real[0]) < 0 else " -" + real[0].strip()
    for text in (digit, sign):
        line = lines[i][: real.start()] + text + lines[i][real.end() :]
        changed = [*lines[:i], line, *lines[i + 1 :]]
        if text is sign and numbers_in_table(lines, i) in (1, 3):
            # A reversal can negate just one number of a 1 x 1 rotation, or of a 2 x 2 triangle.
            result = compare_output(expected, "\n".join(changed))
            assert not result or result.notes != compare_output(expected, actual).notes
        elif text is sign and numbers_in_table(lines, i) == 4:
            # In a 2 x 2 matrix, other signs of the factors would put the fault in the other row.
            (difference,) = compare_output(expected, "\n".join(changed)).differences
            assert re.match(rf"line ({i}|{i + 1}|{i + 2})\b", difference)
        else:
            assert_one_difference(expected, changed, i + 1)
    # Of two lines that differ only in sign, either could be the missing one.
    if [line.replace("-", " ") for line in lines].count(lines[i].replace("-", " ")) == 1:
        assert_one_difference(expected, lines[:i] + lines[i + 1 :], i + 1)
    assert_one_difference(expected, [*lines[:i], " 0.5 0.25", *lines[i:]], i + 1)


def check(s, k, n, seed):
    rng, fit = np.random.default_rng(seed), run(s, k, n=n)
    assert fit.ifail == 0
    d = rng.choice([-1, 1], k)
    d[rng.integers(k)] = -1
    old, new = results(fit, np.ones(k)), results(fit, d)
    for is_titled in (True, False):
        expected, actual = output(old, is_titled), output(new, is_titled)
        result = compare_output(expected, actual, same_signs=True)
        assert result, str(result)
        assert result.notes
        check_small_changes(expected, actual, rng)
        impossible = [("all", -1), ("all", -2), ("e", slice(1, None, 6)), ("e", slice(None))]
        impossible += [("phi", 0)] * (k > 1)
        # Nothing but a title tells a lone column of unique variances from one factor's loadings.
        impossible += [("psi", 0)] * int(is_titled or np.allclose(s.diagonal(), 1))
        for name, j in impossible:
            wrong = output(with_column_negated(new, name, j), is_titled)
            assert not compare_output(expected, wrong), (name, j)

    expected, unlike = output(old), output(with_column_negated(new, "fs", rng.integers(k)))
    assert "do not follow" in compare_output(expected, unlike).notes[-1]
    (difference,) = compare_output(expected, unlike, same_signs=True).differences
    first_row = expected.splitlines().index(" " + TITLES["fs"]) + 3
    assert difference.startswith(f"lines {first_row} to")


@corpus_cases(largest=trials(12, np.inf))
def test_published_matrices_agree_under_reversal_and_differ_under_any_other_change(case):
    check(case.s, case.k, case.n, seed=case.k + len(case.s))


@pytest.mark.parametrize(
    ("p", "k"), [(5, 1), (5, 3), (6, 2), (12, 6), (24, 8), (30, 11), (36, 14)], ids=str
)
def test_simulated_matrices_do_so_too_where_rows_wrap_and_tables_split(p, k):
    check(synthetic(p, k), k, 5 * p, seed=p)


def test_covariances_do_so_too():
    scale = np.linspace(1, 9, 9)
    check(NINE * np.outer(scale, scale), 3, 211, seed=1)


@pytest.mark.parametrize("name", ["r", "to_target", "phi"])
def test_in_one_analysis_a_square_result_must_reverse_its_rows(name):
    fit, d = run(NINE, 3), np.array([1, -1, 1])
    old, new = results(fit, np.ones(3)), results(fit, d)
    for wrong in (old[name], old[name] * d):
        assert not compare_output(output(old), output(new | {name: wrong}), same_signs=True)


def test_two_analyses_in_one_file_need_not_share_their_signs(tmp_path):
    fit = run(NINE, 3)
    first, second = (output(results(fit, np.array(d))) for d in ([1, 1, 1], [1, -1, 1]))
    (tmp_path / "old").write_text(first + first)
    (tmp_path / "new").write_text(first + second)
    words = ["compare", str(tmp_path / "old"), str(tmp_path / "new")]
    assert (main(words), main([*words, "--same-signs"])) == (0, 1)
