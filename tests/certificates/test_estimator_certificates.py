"""ML by both routes, GLS and Rao's method: a claimed success is a minimum, by plain NumPy."""

import warnings
from typing import NamedTuple

import awkward
import numpy as np
import oracle
import pytest
from scipy.linalg import circulant, toeplitz
from scipy.optimize import Bounds, minimize
from support import EPS, close, corpus_cases, iop, run, solved, trials

import g03

# The loosest that any route accepts, when rounding stops its progress.
SMALL_SLOPE = 2e-5
# Towards an exact fit that is not identified, the criterion can creep down from here for ever.
ALL_BUT_EXACT = 1e-8


class Route(NamedTuple):
    routine: object
    path: str
    criterion: str


ROUTES = {
    "nag": Route(g03.g03caf, "nag", "ml"),
    "fast": Route(g03.g03caf, "fast", "ml"),
    "gls": Route(g03.g03caf_gls, "fast", "gls"),
    "rao": Route(g03.g03caf_rao, "fast", "ml"),
}
each_kind = pytest.mark.parametrize("kind", awkward.KINDS, ids=lambda kind: kind.__name__)


@pytest.fixture(params=ROUTES)
def route(request, monkeypatch):
    monkeypatch.setenv("G03_PATH", ROUTES[request.param].path)
    return ROUTES[request.param]


def assert_minimum(s, fl, psi, lower, criterion, seed=None):
    """The oracle inverts the weighting matrix, and so has an error of its own."""
    weighting = s if criterion == "gls" else oracle.implied(fl, psi)
    rounding = len(s) * EPS * np.linalg.cond(weighting)
    size = np.sqrt(1 + oracle.gls_discrepancy(s, fl, psi)) if criterion == "gls" else 1
    slope = SMALL_SLOPE + rounding * size
    assert oracle.optimality_error(s, fl, psi, lower, criterion) < slope, seed
    # Along a rotation of the factors, the curvature is as large as the slope, and of either sign.
    assert oracle.least_curvature(s, fl, psi, lower, criterion) > -4 * slope, seed


def assert_bartlett_scores_are_unbiased(out, seed=None):
    p, k = len(out.psi), np.sum(out.e[: out.nfac] > 1)
    if k > 0:
        fl, fs = np.asfortranarray(out.fl[:, :k]), np.empty((p, k), order="F")
        g03.g03ccf("B", "U", p, k, fl, p, out.psi, out.e, None, 1, fs, p, None, 0)
        # E - 1 has an absolute error, which is all there is of a factor that is nearly empty.
        error = 1e-5 + p * EPS * out.e[k - 1] / (out.e[k - 1] - 1)
        assert np.abs(fs.T @ fl - np.eye(k)).max() < error, seed


def assert_no_bound_variable_gains_from_rising(s, out, lower, seed=None):
    """At GLS's corner the derivatives show nothing, so this takes steps of every length."""
    root = np.linalg.inv(np.linalg.cholesky(s))

    def criterion(psi):
        gamma = np.linalg.svd(root * np.sqrt(psi), compute_uv=False)[::-1] ** 2
        gamma[: out.nfac] = np.maximum(gamma[: out.nfac], 1)
        return np.sum((gamma - 1) ** 2) / 2

    value, partial = criterion(out.psi), 1 / np.sum(root**2, axis=0)
    for i in np.flatnonzero(out.psi < 2 * lower):
        for share in (1e-4, 1e-2):
            raised = out.psi + share * partial[i] * np.eye(len(s))[i]
            assert criterion(raised) > value - share * SMALL_SLOPE, seed


def fitted(**given):
    """Awkward data draw warnings, which are not under test here."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        model = g03.fit(**given)
    assert model.converged
    return model


def certify(route, s, k, seed, options=(0,) * 5, lower=EPS):
    """Returns whether the routine claimed success."""
    out = run(s, k, routine=route.routine, iop=options)
    assert out.ifail in (0, 6, 7), seed
    assert_bartlett_scores_are_unbiased(out, seed)
    residuals = (s - out.fl @ out.fl.T)[np.tril_indices(len(s), -1)]
    # RES is that of the exact loadings, from which FL differs as the condition of S allows.
    assert np.abs(out.res - residuals).max() < 1e-9 + 10 * len(s) * EPS * np.linalg.cond(s), seed
    if out.ifail == 0:
        assert_minimum(s, out.fl, out.psi, lower, route.criterion, seed)
    if out.ifail == 0 and route.criterion == "gls" and lower < 1e-15 and len(s) <= 20:
        assert_no_bound_variable_gains_from_rising(s, out, lower, seed)
    return out.ifail == 0


def draw(kind, seed):
    """A matrix, and any number of factors, though more often a few."""
    rng = np.random.default_rng(seed)
    p = int(rng.integers(3, 21))
    k = int(rng.integers(1, (p if seed % 5 == 0 else p // 3) + 1))
    return kind(rng, p), k


@each_kind
@pytest.mark.parametrize("route", ["nag", "fast", "gls"], indirect=True)
def test_a_success_is_a_minimum(kind, route):
    seeds, successes = range(trials(30, 400)), 0
    for seed in seeds:
        s, k = draw(kind, seed)
        bound = (iop(maxfun=100 * len(s), eps=5), 1e-5) if seed % 4 == 0 else ()
        successes += certify(route, s, k, seed, *bound)
    # The evaluations may run out in a valley of far too many factors.
    assert successes > 0.95 * len(seeds)


@each_kind
def test_rao_succeeds_at_a_minimum_by_default(kind):
    for seed in range(trials(30, 400)):
        s, k = draw(kind, seed)
        if not certify(ROUTES["rao"], s, k, seed):
            assert run(s, k, routine=g03.g03caf_rao).stat[0] < ALL_BUT_EXACT, seed


def test_a_success_of_raos_own_steps_is_a_minimum():
    """The steps run out in a Heywood case, so only some succeed."""
    seeds, successes = range(trials(8, 100)), 0
    for kind in awkward.KINDS:
        for seed in seeds:
            s, k = draw(kind, seed)
            successes += certify(ROUTES["rao"], s, k, seed, iop(maxfun=100 * len(s), eps=5), 1e-5)
    assert successes > len(seeds)


@corpus_cases()
@pytest.mark.parametrize("route", ["gls", "rao"], indirect=True)
def test_a_sibling_succeeds_at_a_minimum_on_the_corpus(case, route):
    assert certify(route, case.s, case.k, None)


@pytest.mark.parametrize("route", ["gls", "rao"], indirect=True)
@pytest.mark.parametrize("name", ["iris", "diabetes", "wine", "breast_cancer"])
def test_a_sibling_succeeds_on_real_data_past_zero_degrees_of_freedom(name, route):
    s = np.corrcoef(getattr(pytest.importorskip("sklearn.datasets"), f"load_{name}")().data.T)
    for k in range(1, len(s) + 1, trials(3, 1)):
        assert certify(route, s, k, k)


@each_kind
def test_fit_by_raos_method_ends_at_a_minimum(kind):
    for seed in range(trials(4, 40)):
        rng = np.random.default_rng(seed)
        s, k = kind(rng, int(rng.integers(6, 16))), int(rng.integers(1, 4))
        model = fitted(cov=s, n_obs=999, n_factors=k, method="rao", lower=0.005 * (seed % 2))
        assert_minimum(s, model.loadings, model.uniquenesses, model.lower, "ml", seed)


@each_kind
@pytest.mark.parametrize("route", ["nag", "fast"], indirect=True)
def test_a_covariance_matrix_ends_at_a_minimum_within_the_bound_of_each_variable(kind, route):
    for seed in range(trials(10, 100)):
        rng = np.random.default_rng(seed)
        p = int(rng.integers(51, 70) if seed % 10 == 0 else rng.integers(6, 16))
        s, k = kind(rng, p), int(rng.integers(1, 4))
        variances = 10.0 ** rng.uniform(-2.8, 2, p)
        sd = np.sqrt(variances)
        out = solved(s * np.outer(sd, sd), k, iop=iop(eps=3))
        assert out.psi.min() >= 1e-3, seed
        assert_minimum(s, out.fl / sd[:, None], out.psi / variances, 1e-3 / variances, "ml", seed)


@each_kind
@pytest.mark.parametrize("route", ["fast", "gls"], indirect=True)
def test_a_success_from_the_leading_eigenpairs_is_a_minimum(kind, route):
    for seed in range(trials(4, 60)):
        rng = np.random.default_rng(seed)
        p, k = int(rng.integers(51, 100)), int(rng.integers(1, 4))
        assert certify(route, kind(rng, p), k, seed)


@pytest.mark.parametrize("kind", [awkward.ring, awkward.twins], ids=["ring", "twins"])
@pytest.mark.parametrize("method", ["ml", "gls"])
def test_a_matrix_that_is_nearly_symmetric_leads_fit_to_no_saddle(kind, method):
    for seed in range(trials(10, 150)):
        rng = np.random.default_rng(seed)
        p, k = 6 * int(rng.integers(9, 16)), int(rng.integers(1, 4))
        noise = 10.0 ** -rng.integers(2, 13) * awkward.few_rows(rng, p)
        s = awkward.scaled(kind(rng, p) + noise)
        model = fitted(cov=s, n_obs=999, n_factors=k, method=method, starts=1)
        assert_minimum(s, model.loadings, model.uniquenesses, model.lower, method, seed)


@each_kind
@pytest.mark.parametrize("method", ["ml", "gls"])
def test_the_search_ends_at_a_minimum(kind, method):
    for seed in range(trials(3, 40)):
        rng = np.random.default_rng(seed)
        s, k = kind(rng, int(rng.integers(6, 16))), int(rng.integers(1, 4))
        model = fitted(cov=s, n_obs=999, n_factors=k, method=method, lower=0.005 * (seed % 2))
        assert_minimum(s, model.loadings, model.uniquenesses, model.lower, method, seed)


def test_symmetric_wide_data_lead_to_no_saddle():
    for seed in range(trials(6, 100)):
        rng = np.random.default_rng(seed)
        half, k = int(rng.integers(30, 45)), int(rng.integers(1, 4))
        first, second = (awkward.observations(rng, half, 14) for _ in range(2))
        # Exchanging the halves of the columns only reorders the rows.
        x = np.block([[first, 0.3 * second], [0.3 * second, first]])
        model = fitted(data=x, n_factors=k, starts=1)
        assert_minimum(
            np.corrcoef(x.T), model.loadings, model.uniquenesses, model.lower, "ml", seed
        )


def copies_of_a_block(rng):
    block = awkward.observations(rng, int(rng.integers(10, 25)), int(rng.integers(4, 8)))
    return np.kron(awkward.equicorrelation(int(rng.integers(2, 5)), 0.3), block - block.mean(0))


def waves(rng):
    """Their correlations are a circulant of low rank."""
    p, decay = 2 * int(rng.integers(20, 50)) + 1, rng.uniform(0.5, 0.98)
    angles = 2 * np.pi * np.arange(p) / p
    rows = [decay**h * wave(h * angles) for h in (1, 2, 3) for wave in (np.cos, np.sin)]
    return np.vstack([rows, np.negative(rows)])


@pytest.mark.parametrize("kind", [copies_of_a_block, waves])
def test_wide_data_with_many_symmetries_lead_to_no_saddle(kind):
    for seed in range(trials(15, 150)):
        rng = np.random.default_rng(seed)
        x, k = kind(rng), int(rng.integers(1, 4))
        model = fitted(data=x, n_factors=k, starts=1)
        assert_minimum(
            np.corrcoef(x.T), model.loadings, model.uniquenesses, model.lower, "ml", seed
        )


@pytest.mark.parametrize(("p", "r", "k"), [(8, 0.5, 6), (12, 0.9, 8), (20, 0.9, 14)])
def test_gls_leaves_a_saddle_where_a_bound_has_no_multiplier(p, r, k):
    """SciPy's descent from beside the answer must find nothing lower."""
    s = awkward.circulant(p, r)
    out = solved(s, k, routine=g03.g03caf_gls)
    root = np.linalg.inv(np.linalg.cholesky(s))

    def criterion(psi):
        gamma = np.linalg.eigvalsh(root * psi @ root.T)
        return np.sum((np.r_[np.maximum(gamma[:k], 1), gamma[k:]] - 1) ** 2) / 2

    reach = 0.01 / np.sum(root**2, axis=0)
    bounds = Bounds(np.maximum(out.psi - reach, 0), out.psi + reach)
    start = np.random.default_rng(0).uniform(bounds.lb, bounds.ub)
    nearby = minimize(criterion, start, bounds=bounds, tol=1e-14)
    assert nearby.fun > criterion(out.psi) - 1e-9


def any_circulant(rng, p):
    steps = np.minimum(np.arange(p), p - np.arange(p))
    spectrum = (rng.exponential(size=p) ** 3 + 1e-3)[steps]
    return awkward.scaled(circulant(np.fft.ifft(spectrum).real))


def test_a_flat_and_curved_valley_is_no_failure():
    """Turning a circulant's variables all but leaves a solution one."""
    for seed in range(trials(5, 300)):
        rng = np.random.default_rng(seed)
        p, k = int(rng.integers(51, 70)), int(rng.choice([1, 3]))
        assert run(any_circulant(rng, p), k).ifail == 0, seed


@pytest.mark.parametrize("noise", [1e-5, 3e-6])
def test_bartlett_scores_are_unbiased_near_dependence(route, noise):
    for seed in range(trials(15, 150)):
        rng = np.random.default_rng(seed)
        x = awkward.observations(rng, 7, 50)
        x[:, 0] = x[:, 1:4].sum(axis=1) + noise * rng.normal(size=50)
        out = run(np.corrcoef(x.T), 3 + seed % 2, routine=route.routine)
        assert out.ifail in (0, 6, 7) and out.e[0] > 1, seed
        assert_bartlett_scores_are_unbiased(out, seed)


@each_kind
def test_monitoring_changes_no_iterate(kind, route, capsys):
    for seed in range(trials(2, 20)):
        rng = np.random.default_rng(seed)
        s, k = kind(rng, int(rng.integers(5, 12))), int(rng.integers(1, 4))
        silent, watched = (
            run(s, k, routine=route.routine, iop=iop(iprint, maxfun=100)) for iprint in (-1, 1)
        )
        assert "Criterion" in capsys.readouterr().out
        np.testing.assert_array_equal(watched.fl, silent.fl)


def test_raos_own_steps_do_not_fail_at_a_minimum_where_two_factors_tie():
    tied = 0
    for seed in range(trials(60, 400)):
        rng = np.random.default_rng(seed)
        s, k = any_circulant(rng, int(rng.integers(7, 16))), int(rng.integers(2, 4))
        out = run(s, k, routine=g03.g03caf_rao, iop=iop(maxfun=100 * len(s)))
        is_tied = np.isclose(out.e[1:k], out.e[: k - 1], rtol=1e-8).any()
        if is_tied and oracle.optimality_error(s, out.fl, out.psi, EPS) < 1e-10:
            is_saddle = oracle.least_curvature(s, out.fl, out.psi, EPS) < -4 * SMALL_SLOPE
            assert (out.ifail != 0) == is_saddle, seed
            tied += not is_saddle
    assert tied > 0


def test_an_exact_fit_is_never_a_failure(route):
    for seed in range(trials(60, 1000)):
        rng = np.random.default_rng(seed)
        p, factors = int(rng.integers(3, 16)), int(rng.integers(1, 4))
        s = awkward.exact_fit(rng, p, factors)
        if seed % 3 == 0:
            s = awkward.equicorrelation(p, rng.uniform(0, 0.95))
        k = min(factors + int(rng.integers(0, 3)), p)
        assert certify(route, s, k, seed), seed


def test_gls_leaves_the_corner_where_more_than_k_uniquenesses_are_zero():
    s = np.corrcoef(awkward.observations(np.random.default_rng(1830), 7, 12).T)
    out = solved(s, 1, routine=g03.g03caf_gls)
    close(oracle.gls_discrepancy(s, out.fl, out.psi), 1.784669, 1e-6)
    assert_no_bound_variable_gains_from_rising(s, out, EPS)


@pytest.mark.parametrize("options", [[0] * 5, iop(acc=2), iop(acc=4)])
def test_rao_does_not_take_a_small_step_for_convergence(options):
    rng = np.random.default_rng(0)
    x = awkward.observations(rng, 7, 50)
    x[:, 0] = x[:, 1:4].sum(axis=1) + 1e-4 * rng.normal(size=50)
    s = np.corrcoef(x.T)
    out = solved(s, 3, routine=g03.g03caf_rao, iop=options)
    close(out.stat[0], solved(s, 3).stat[0], 1e-5)


def test_nags_route_keeps_its_stop_at_a_saddle_on_the_bounds(monkeypatch):
    """Three uniquenesses reach zero with no multiplier, and the middle one gains by rising."""
    s = np.kron(toeplitz(0.3 ** np.arange(3)), toeplitz(0.5 ** np.arange(3)))
    monkeypatch.setenv("G03_PATH", "nag")
    saddle = solved(s, 3)
    # The factors are then those three variables, and leave two copies of AR(0.3) unexplained.
    close(saddle.psi, [0.75, 0, 0.75] * 3, 1e-6)
    close(saddle.stat[0], -4 * np.log(1 - 0.3**2), 1e-9)
    assert oracle.optimality_error(s, saddle.fl, saddle.psi, EPS) < SMALL_SLOPE
    only_the_middle_is_free = np.where(np.arange(9) == 4, -1, 1e-6)
    assert oracle.least_curvature(s, saddle.fl, saddle.psi, only_the_middle_is_free) < -1e-3

    monkeypatch.setenv("G03_PATH", "fast")
    fast, model = solved(s, 3), fitted(cov=s, n_obs=200, n_factors=3, lower=0)
    close(oracle.ml_discrepancy(s, fast.fl, fast.psi), 0.376619, 1e-6)
    close(oracle.ml_discrepancy(s, model.loadings, model.uniquenesses), 0.376619, 1e-6)


def test_both_routes_leave_the_saddle_of_a_large_circulant(either_path):
    s = awkward.circulant(120, 0.95)
    out = solved(s, 1)
    close(oracle.ml_discrepancy(s, out.fl, out.psi), 239.91801, 1e-5)


def test_the_curvature_is_the_criterions_own():
    """The oracle must be able to fail: it is negative at a saddle that is known in closed form."""
    s = awkward.circulant(120, 0.95)
    common = (s[0].sum() - 1) / 119
    fl, psi = np.full((120, 1), np.sqrt(common)), np.full(120, 1 - common)
    assert oracle.optimality_error(s, fl, psi, EPS) < 1e-12
    assert oracle.least_curvature(s, fl, psi, EPS) < -1e-3


@pytest.mark.parametrize("route", ["fast", "gls", "rao"], indirect=True)
@pytest.mark.parametrize("acc", [2, 3])
def test_a_loose_run_that_is_cut_short_beside_a_saddle_is_no_success(route, acc):
    """These start on a line of symmetry, which leads ML to a saddle well above the minimum."""
    routine = g03.g03caf_gls if route.criterion == "gls" else g03.g03caf
    for r in (0.1, 0.125, 0.15, 0.2):
        s = np.kron(awkward.equicorrelation(2, 0.6), awkward.equicorrelation(2, r))
        least = solved(s, 1, routine=routine, iop=iop(eps=5)).stat[0]
        for maxfun in range(1, 14):
            out = run(s, 1, routine=route.routine, iop=iop(maxfun=maxfun, acc=acc, eps=5))
            assert out.ifail == 6 or out.stat[0] < least + 10.0**-acc, (r, maxfun)


def test_a_saddle_is_not_forgotten_when_the_step_pins_a_variable():
    half = np.zeros((5, 5))
    below = [0.645, 0.733, 0.624, 0.431, 0.74, 0.711, 0.565, 0.918, 0.515, 0.61]
    half[np.tril_indices(5, -1)] = below
    s = np.kron(awkward.equicorrelation(2, 0.25), half + half.T + np.eye(5))
    for maxfun in (*range(3, 9), 500):
        out = run(s, 1, routine=g03.g03caf_gls, iop=iop(maxfun=maxfun, acc=1, eps=3))
        curvature = oracle.least_curvature(s, out.fl, out.psi, 1e-3, "gls")
        assert out.ifail == 6 or curvature > -4 * SMALL_SLOPE, maxfun
    assert out.ifail == 0
