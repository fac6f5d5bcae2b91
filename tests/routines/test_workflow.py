"""G03CCF, G03BCF, G03BDF, G02BXF, G03ZAF and the support routines."""

import numpy as np
import pytest
from catalogue import (
    EXITS,
    assert_matches_nag,
    example,
    moments_arguments,
    print_arguments,
    procrustes_arguments,
    promax_arguments,
    score_arguments,
)
from scipy.linalg import orthogonal_procrustes, polar
from support import NAG, NINE, changed, close, corpus_cases, invoke, rotated, run, solved

import g03

RNG = np.random.default_rng(0)
X, Y = RNG.normal(3, 2, (2, 8, 3))


@pytest.mark.parametrize("name", NAG)
def test_examples_match_nag(name):
    routine, given = example(name)
    assert routine(*given.values()) == 0
    assert_matches_nag(name, given)


@pytest.mark.parametrize(("name", "changes", "ifail", "says"), EXITS)
def test_error_exits(name, changes, ifail, says, capsys):
    routine, given = example(name, **changes, ifail=-1)
    assert routine(**given) == ifail
    assert says in capsys.readouterr().err


@corpus_cases()
def test_regression_scores_are_s_inverse_times_the_loadings(case):
    fit = solved(case.s, case.k)
    out = invoke(g03.g03ccf, score_arguments(fit, r=None, ldr=None))
    assert out.ifail == 0
    close(out.fs, np.linalg.solve(case.s, fit.fl), 1e-6)


def test_bartlett_scores_are_unbiased_for_the_rotated_factors():
    fit = solved(NINE, 3)
    turned = rotated(fit.fl)
    out = invoke(g03.g03ccf, score_arguments(fit, method="B", rotate="R", r=turned.r))
    close(out.fs.T @ turned.flr, np.eye(3), 1e-12)


@pytest.mark.parametrize("pscale", "SU")
@pytest.mark.parametrize("stand", "NZCUSM")
def test_procrustes_matches_scipy_under_each_standardisation(stand, pscale):
    x, y = (a - a.mean(axis=0) if stand in "ZCSM" else a for a in (X, Y))
    x = x / np.linalg.norm(x) if stand in "USM" else x
    x = x * np.linalg.norm(y) if stand == "M" else x
    y = y / np.linalg.norm(y) if stand in "US" else y
    r, trace = orthogonal_procrustes(x, y)
    alpha = trace / np.sum(x**2) if pscale == "S" else 1
    shift = Y.mean(axis=0) if stand in "CM" else 0

    out = invoke(g03.g03bcf, procrustes_arguments(X, Y, stand=stand, pscale=pscale))
    distances = np.linalg.norm(y - alpha * x @ r, axis=1)
    expected = dict(x=x, y=y + shift, r=r, alpha=alpha, yhat=alpha * x @ r + shift, res=distances)
    for name, value in (expected | {"rss": distances @ distances}).items():
        close(getattr(out, name), value, 1e-11)


@pytest.mark.parametrize("seed", range(5))
def test_of_the_rotations_that_fit_alike_procrustes_takes_that_nearest_to_the_identity(seed):
    """Two points span a plane in five dimensions, and the rest is free to turn."""
    rng = np.random.default_rng(seed)
    x, y = np.pad(rng.normal(size=(2, 2, 5)), [(0, 0), (0, 4), (0, 0)])
    out = invoke(g03.g03bcf, procrustes_arguments(x, y, stand="N"))
    close(out.r, polar(x.T @ y + 1e-8 * np.eye(5))[0], 1e-6)


def test_procrustes_does_not_take_a_small_dimension_for_none():
    x = X * [1, 1, 1e-9]
    out = invoke(g03.g03bcf, procrustes_arguments(x, x * [1, 1, -1]))
    close(out.r, np.diag([1, 1, -1]), 1e-8)


@pytest.mark.parametrize("stand", "SU")
def test_promax_follows_its_definition(stand):
    out = invoke(g03.g03bdf, promax_arguments(X, stand, power=2.5))
    basis = out.x / np.linalg.norm(out.x, axis=1, keepdims=True) if stand == "S" else out.x
    w = np.linalg.lstsq(out.x, np.sign(basis) * np.abs(basis) ** 2.5, rcond=None)[0]
    q = w * np.sqrt(np.diag(np.linalg.inv(w.T @ w)))
    close(out.fp, out.x @ q, 1e-11)
    close(X @ out.r, out.fp, 1e-11)
    close(out.phi, np.linalg.inv(q.T @ q), 1e-11)
    close(out.fs, out.fp @ out.phi, 1e-11)


@pytest.mark.parametrize("weight", "WV")
def test_weighted_moments_match_numpy(weight):
    rng = np.random.default_rng(1)
    x, wt = rng.normal(5, 2, (1500, 4)), rng.integers(0, 4, 1500)
    x[700:] *= 1e3  # so that later blocks outgrow the first one's scale
    out = invoke(g03.g02bxf, moments_arguments(x, weight=weight, wt=wt))
    v = np.cov(x.T, fweights=wt)
    v *= (wt.sum() - 1) / (np.count_nonzero(wt) - 1) if weight == "V" else 1
    sd = np.sqrt(np.diag(v))
    expected = dict(xbar=np.average(x, 0, wt), std=sd, v=v, r=v / np.outer(sd, sd))
    for name, value in expected.items():
        np.testing.assert_allclose(getattr(out, name), value, rtol=1e-12)


def test_a_constant_column_gets_zero_correlations():
    out = invoke(g03.g02bxf, moments_arguments(changed(X, (slice(None), 1), 0.1)))
    assert out.ifail == 5 and not out.std[1] and not out.r[1].any()
    close(out.xbar[1], 0.1, 1e-16)
    close(out.r[0, 2], np.corrcoef(X.T)[0, 2], 1e-14)


@pytest.mark.parametrize(
    ("a", "changes", "expected"),
    [
        (
            NAG["g03bdf"]["results"]["r"],
            {"title": "ProMax rotation  "},
            " ProMax rotation\n          1       2\n 1   0.7380  0.5420\n 2  -0.7055  0.8653\n",
        ),
        ([[0, -12.5]], {"title": " "}, "             1          2\n 1      0.0000   -12.5000\n"),
        ([[5e-4]], {"title": "%s%n"}, " %s%n\n               1\n 1    5.0000E-04\n"),
        (
            [[np.nan, np.nan], [0.5, np.nan]],
            {"matrix": "L", "diag": "U", "title": ""},
            "          1       2\n 1   1.0000\n 2   0.5000  1.0000\n",
        ),
        (
            [[np.nan, 0.5], [np.nan, np.nan]],
            {"matrix": "U", "diag": "B", "title": ""},
            "          1       2\n 1           0.5000\n 2\n",
        ),
        ([[1.0]], {"m": 0}, " Title\n"),
    ],
)
def test_x04caf_layout(a, changes, expected, capsys):
    assert g03.x04caf(**print_arguments(a, **changes)) == 0
    assert capsys.readouterr().out == expected


def test_x04caf_splits_a_wide_matrix_within_80_columns(capsys):
    a = np.arange(12.0 * 10).reshape(12, 10)
    g03.x04caf(**print_arguments(a, title=""))
    blocks = [text.splitlines() for text in capsys.readouterr().out.split("\n\n")]
    assert max(len(line) for block in blocks for line in block) <= 80
    close(np.hstack([np.loadtxt(block[1:])[:, 1:] for block in blocks]), a, 0)


def test_units_choose_the_stream_or_silence(capsys):
    box = np.zeros(1, dtype=np.int32)
    assert (g03.x04aaf(0), g03.x04abf(0, box), box[0]) == (0, 6, 6)
    try:
        g03.x04aaf(1, 6), g03.x04abf(1, -1)
        run(NINE, 3, iop=[1, 1, 1, 5, 5], ifail=-1)
    finally:
        g03.x04aaf(1, 0), g03.x04abf(1, 6)
    out, err = capsys.readouterr()
    assert "IFAIL =     6" in out and "Criterion" not in out and err == ""
    with pytest.raises(ValueError, match="redirect_stdout"):
        g03.x04abf(1, 17)


def test_the_machine_precision():
    assert g03.x02ajf() == np.finfo(float).eps / 2
