"""Identities that hold for any input, on seeded problems."""

import numpy as np
import oracle
import pytest
from hooks import derivatives
from scipy import stats
from support import (
    EPS,
    assert_same_results,
    at_bound,
    close,
    iop,
    signed_like,
    solved,
    synthetic,
    synthetic_data,
)

import g03
from g03._kernel.host import lib

seeds = pytest.mark.parametrize("seed", range(5))
TIGHT = iop(maxfun=100_000, acc=11)


@pytest.fixture(params=["g03caf", "g03caf fast", "g03caf_gls", "g03caf_rao", "g03caf_minres"])
def routine(request, monkeypatch):
    """Each estimator, and G03CAF by its other route too."""
    name, _, path = request.param.partition(" ")
    monkeypatch.setenv("G03_PATH", path)
    return getattr(g03, name)


def draw(seed):
    rng = np.random.default_rng(seed)
    k = int(rng.integers(1, 4))
    return rng, synthetic_data(4 * k + int(rng.integers(2, 6)), k, n=700, seed=seed), k


@seeds
@pytest.mark.parametrize("matrix", ["S", "C"])
def test_results_follow_the_scale_of_each_variable(seed, matrix, routine):
    rng, x, k = draw(seed)
    scale = 10.0 ** rng.uniform(-150, 150, x.shape[1])
    scale[:2] = 1e-150, 1e150
    plain = solved(x, k, "D", routine=routine, iop=TIGHT)
    given = x * scale if matrix == "S" else np.cov(x.T) * np.outer(scale, scale)
    out = solved(given, k, matrix, n=len(x), routine=routine, iop=TIGHT)
    sd = x.std(axis=0, ddof=1) * scale
    out.fl, out.psi, out.com = out.fl / sd[:, None], out.psi / sd**2, out.com / sd**2
    assert_same_results(out, plain, 1e-8)


@pytest.mark.parametrize("scale", [1e-290, 1e290])
def test_correlations_need_no_representable_variance(scale):
    _, x, k = draw(0)
    assert_same_results(solved(x * scale, k, "D"), solved(x, k, "D"), 1e-9)


@seeds
def test_the_order_of_variables_does_not_matter(seed, routine):
    rng, x, k = draw(seed)
    order = rng.permutation(x.shape[1])
    plain, out = (solved(a, k, "D", routine=routine, iop=TIGHT) for a in (x, x[:, order]))
    close(out.fl, plain.fl[order], 1e-8)
    close(out.psi, plain.psi[order], 1e-8)
    close(out.e, plain.e, 1e-7)


@seeds
def test_integer_weights_are_repeated_rows(seed, routine):
    rng, x, k = draw(seed)
    counts = rng.integers(0, 4, len(x))
    assert_same_results(
        solved(x, k, "S", wt=counts, routine=routine, iop=TIGHT),
        solved(np.repeat(x, counts, axis=0), k, "S", routine=routine, iop=TIGHT),
        1e-8,
    )


@seeds
@pytest.mark.parametrize(("matrix", "summary"), [("D", np.corrcoef), ("S", np.cov)])
def test_data_and_their_matrix_agree(seed, matrix, summary, routine):
    _, x, k = draw(seed)
    assert_same_results(
        solved(x, k, matrix, routine=routine, iop=TIGHT),
        solved(summary(x.T), k, "C", n=len(x), routine=routine, iop=TIGHT),
        1e-8,
    )


@seeds
@pytest.mark.parametrize("criterion", [0, 1], ids=["ml", "gls"])
def test_derivatives_match_finite_differences(seed, criterion):
    rng, x, k = draw(seed)
    s, h = np.corrcoef(x.T), 1e-6
    psi = rng.uniform(0.2, 0.9, len(s))
    _, gradient, hessian = derivatives(criterion, s, k, psi)
    for i, step in enumerate(h * np.eye(len(s))):
        above, below = (derivatives(criterion, s, k, psi + d) for d in (step, -step))
        close(gradient[i], (above[0] - below[0]) / (2 * h), 1e-6)
        close(hessian[i], (above[1] - below[1]) / (2 * h), 1e-5)


@pytest.mark.parametrize("df", [0.5, 1, 2, 12, 39, 41, 1e3, 1e5, 1e7])
def test_the_chi_square_tail_matches_scipy(df):
    for x in stats.chi2.isf([1 - 1e-4, 0.9, 0.5, 0.49, 0.1, 1e-5, 1e-30, 1e-250], df):
        assert lib.g03_chi_square_tail(x, df) == pytest.approx(
            stats.chi2.sf(x, df), rel=1e-8, abs=0
        )
    assert (lib.g03_chi_square_tail(0, df), lib.g03_chi_square_tail(np.inf, df)) == (1, 0)


def newton(s, k):
    """Plain Newton on the exact derivatives, as the reference for the large-p path."""
    psi = (1 - k / (2 * len(s))) / np.diag(np.linalg.inv(s))
    for _ in range(12):
        _, gradient, hessian = derivatives(0, s, k, psi)
        psi = psi - np.linalg.solve(hessian, gradient)
    return psi


@pytest.mark.parametrize(("p", "planted", "k"), [(51, 3, 3), (90, 8, 8), (90, 5, 2), (230, 6, 6)])
def test_the_large_path_ends_where_newtons_method_does(p, planted, k, either_path):
    s = synthetic(p, planted)
    out = solved(s, k)
    close(out.psi, newton(s, k), 1e-7)
    theta, vectors = np.linalg.eigh(s / np.sqrt(np.outer(out.psi, out.psi)))
    close(out.e, theta[::-1], 1e-10)
    expected = np.sqrt(out.psi)[:, None] * vectors[:, : -k - 1 : -1] * np.sqrt(out.e[:k] - 1)
    close(out.fl, signed_like(expected, out.fl), 1e-8)


@seeds
@pytest.mark.parametrize(("options", "lower"), [(iop(eps=2), 1e-2), ([0] * 5, EPS)])
def test_the_large_path_survives_heywood_cases_and_spare_factors(seed, options, lower, either_path):
    x = synthetic_data(70, 3, seed=seed)
    x[:, 0] = x[:, 3::3].mean(axis=1) + 0.02 * x[:, 0]
    s = np.corrcoef(x.T)
    out = solved(x, 3 + seed, "D", iop=options)
    assert at_bound(out.psi[0], lower)
    assert oracle.optimality_error(s, out.fl, out.psi, lower) < 1e-6
