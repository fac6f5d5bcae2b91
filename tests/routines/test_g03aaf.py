"""Principal components, and the short forms of naginterfaces that came with them."""

import json

import numpy as np
import pytest
from catalogue import component_arguments
from scipy.linalg import hadamard
from support import DATA, NAG, NAG_MORE, changed, close, invoke, signed_like, synthetic_data

import g03
from g03 import correg, mv

R = json.loads((DATA / "r_prcomp.json").read_text())
X = synthetic_data(5, 2, n=700) * [1, 10, 100, 0.1, 3]


def components(x, *letters, **changes):
    out = invoke(g03.g03aaf, component_arguments(x, *letters, **changes))
    assert out.ifail == 0
    return out


def test_unstandardised_scores_have_the_published_eigenvalues_as_sums_of_squares():
    published = NAG_MORE["g03aaf"]
    scores = components(published["x"], "V", "U").v
    close(np.sum(scores**2, axis=0), np.array(published["e"])[:, 0], 5e-5)


@pytest.mark.parametrize("matrix", "CSUV")
@pytest.mark.parametrize("weighted", [False, True])
@pytest.mark.parametrize("std", "SUZE")
def test_each_option_matches_prcomp(matrix, weighted, std):
    wanted = matrix.replace("U", "V"), weighted
    case = next(c for c in R["cases"] if (c["matrix"], c["weighted"]) == wanted)
    wt = np.array(R["wt"] if weighted else [1] * 14, dtype=float)
    x = changed(R["x"], wt == 0, np.nan)
    out = components(x, matrix, std, wt=wt if weighted else None, s=np.array(R["s"], dtype=float))
    sdev, degrees = np.array(case["sdev"]), wt.sum() - 1
    eigenvalues = sdev**2 * (degrees if matrix == "U" else 1)
    np.testing.assert_allclose(out.e[:, 0], eigenvalues, rtol=1e-11)
    close(out.e[:, 2], np.cumsum(sdev**2) / np.sum(sdev**2), 1e-13)
    close(out.p, signed_like(np.array(case["rotation"]), out.p), 1e-11)
    variances = {"S": 1 / degrees, "U": eigenvalues / degrees, "Z": 1, "E": eigenvalues}[std]
    scores = np.array(case["scores"]) * (wt > 0)[:, None] / sdev
    close(out.v / np.sqrt(variances), signed_like(scores, out.v), 1e-10)
    own = np.repeat(R["x"], wt.astype(int), axis=0).var(axis=0, ddof=1)
    np.testing.assert_allclose(out.s, own if matrix == "C" else R["s"], rtol=1e-13)


def test_only_the_chosen_columns_are_read_or_written():
    x = np.insert(X, 1, np.nan, axis=1)
    out = components(x, "C", "E", nvar=5, isx=[1, -1, 1, 1, 1, 1], s=np.full(6, -7.0))
    np.testing.assert_allclose(out.s, np.insert(X.var(axis=0, ddof=1), 1, -7), rtol=1e-13)
    close(out.v, (X - X.mean(axis=0)) / X.std(axis=0, ddof=1) @ out.p, 1e-12)
    assert not out.e[:, 5].any()


def test_small_components_keep_the_accuracy_of_the_data():
    x = np.column_stack([X, X[:, 0] + 1e-9 * X[::-1, 4]])
    expected = np.linalg.svd(x - x.mean(axis=0), compute_uv=False) ** 2
    np.testing.assert_allclose(components(x, "U").e[:, 0], expected, rtol=1e-4)


@pytest.mark.parametrize("extra", [X[:, 0] - X[:, 4], np.full(700, 0.1)])
@pytest.mark.parametrize("std", "SUZE")
def test_a_dependent_or_constant_column_adds_a_component_of_zeros(extra, std):
    out = components(np.column_stack([X, extra]), "V", std)
    assert np.isfinite(out.e).all() and out.e[4, 0] > 0
    assert not out.e[5, 0] and not out.v[:, 5].any()
    close(out.e[0, 4], (5 - 1) * (5 + 2) / 2, 1e-14)
    close(out.p.T @ out.p, np.eye(6), 1e-14)


def test_equal_eigenvalues_have_axes_in_echelon_form():
    """Equal correlations leave every contrast the same variance, and this form is Helmert's."""
    design = hadamard(8)
    out = components(0.3 * design[:, 1:5] + 0.7 * design[:, [5]], "C")
    contrasts = [[3, -1, -1, -1], [0, 2, -1, -1], [0, 0, 1, -1]] / np.sqrt([[12], [6], [2]])
    close(out.p[:, 1:], contrasts.T, 1e-14)
    assert not out.e[1:, 3].any()


@pytest.mark.parametrize("scale", [1e-140, 1e140])
def test_scale_and_origin_do_not_matter(scale):
    plain, out = components(X, "V", "Z"), components((X + 1e4) * scale, "V", "Z")
    close(out.v, plain.v, 1e-9)
    np.testing.assert_allclose(out.e / [scale**2, 1, 1, 1, 1, 1], plain.e, rtol=1e-8)


def test_one_variable_is_its_own_component():
    out = components(X[:, :1])
    close(out.e, [[X[:, 0].var(ddof=1), 1, 1, 0, 0, 0]], 1e-13)


def test_prin_comp_gives_every_digit_and_sign_that_nag_prints_and_leaves_its_inputs():
    published, s = NAG_MORE["g03aaf"], np.zeros(3)
    _, e, p, v = mv.prin_comp("V", "E", published["x"], [1] * 3, s, 3)
    close(np.hstack([e, p]), np.hstack([published["e"], published["p"]]), 5e-5)
    close(v, published["v"], 5e-4)
    close(
        mv.prin_comp("C", "E", published["x"], [1] * 3, s, 3).s,
        np.var(published["x"], 0, ddof=1),
        1e-13,
    )
    assert not s.any()


def test_z_scores_returns_the_published_results():
    given = NAG["g03zaf"]["data"]
    z = mv.z_scores(given["x"], 2, given["isx"], given["s"], given["e"])
    close(z, NAG["g03zaf"]["results"]["z"], 5.01e-4)


@pytest.mark.parametrize("case", NAG_MORE["g02bxc"]["cases"])
def test_corrmat_returns_the_published_results(case):
    xbar, std, v, r = correg.corrmat(case["x"], wt=case["wt"])
    close([xbar, std], [case["xbar"], case["std"]], 0.0501)
    close(v[np.triu_indices(3)], case["v_upper_by_rows"], 5.01e-4)
    close(r[np.triu_indices(3, 1)], case["r_upper_by_rows"], 5.01e-5)


def test_corrmat_counts_the_weights_for_v_and_warns_of_a_constant():
    scale = np.outer(X.std(axis=0), X.std(axis=0))
    close(correg.corrmat(X, "V", np.full(700, 2)).v / scale, 2 * np.cov(X.T) / scale, 1e-13)
    with pytest.warns(mv.NagAlgorithmicWarning) as caught:
        correg.corrmat(X * [1, 0, 1, 1, 1])
    assert caught[0].message.errno == 5


@pytest.mark.parametrize(
    ("work", "errno"),
    [
        (lambda: mv.prin_comp("V", "E", X, [1] * 5, None, 10**12), 1),
        (lambda: mv.prin_comp("S", "E", X, [1] * 5, None, 5), 4),
        (lambda: mv.z_scores(X, -1, [1] * 5, [1] * 5, [1] * 5), 1),
        (lambda: correg.corrmat(X, "Q", np.ones(700)), 2),
        (lambda: correg.corrmat(X[0]), 1),
    ],
)
def test_a_failure_raises_with_its_code(work, errno):
    with pytest.raises(mv.NagValueError) as caught:
        work()
    assert caught.value.errno == errno
