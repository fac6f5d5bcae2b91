"""Every success of minres is a minimum of f(A), and no exact fit is a failure."""

import awkward
import numpy as np
import oracle
import pytest
from scipy.linalg import block_diag
from support import corpus_cases, iop, run, trials

import g03
from g03._analysis.model.solver import most_factors

# The default accuracy is 1e-7 in a loading. A slope is that times a curvature, which is at most p.
SLOPE = 1e-7
# The kernel looks for curvature below -1e-6, and a slope of 1e-7 p blurs it by as much again.
CURVATURE = 1e-5


def least_curvature(s, a, most):
    """Of the Lagrangian of f(A) / 4, over the directions that keep each bound row on its sphere."""
    p, k = a.shape
    residuals = oracle.off_diagonal(s, a)
    bound = np.sum(a**2, axis=1) > most - 1e-9
    multipliers = bound * np.maximum(np.sum(residuals @ a * a, axis=1), 0) / most
    hessian = np.einsum("jm,in->imjn", a, a) - np.einsum("ij,mn->imjn", residuals, np.eye(k))
    rows = np.arange(p)
    own = multipliers[:, None, None] * np.eye(k) - a[:, :, None] * a[:, None, :]
    hessian[rows, :, rows, :] = a.T @ a + own
    normals = (np.eye(p)[bound, :, None] * a).reshape(-1, p * k) / np.sqrt(most)
    tangent = np.eye(p * k) - normals.T @ normals
    return np.linalg.eigvalsh(tangent @ hessian.reshape(p * k, p * k) @ tangent)[0]


def assert_minimum(s, a, most, seed):
    assert np.sum(a**2, axis=1).max() <= most, seed
    assert oracle.minres_error(s, a, most) < SLOPE * len(s), seed
    assert least_curvature(s, a, most) > -CURVATURE, seed


def singular(rng, p):
    return np.corrcoef(awkward.observations(rng, p, int(rng.integers(3, p + 1))).T)


def indefinite(rng, p):
    noise = np.triu(rng.uniform(-1, 1, (p, p)), 1) * rng.choice([0.1, 0.5, 1])
    return np.clip(awkward.few_rows(rng, p) + noise + noise.T, -1, 1)


def rounded(rng, p):
    """To one decimal, which gives ties and zeros."""
    return np.round(awkward.few_rows(rng, p), 1)


def apart(rng, p):
    """Uncorrelated blocks, so that the principal components leave some rows zero."""
    first = int(rng.integers(2, p - 1))
    kinds = rng.choice([awkward.chain, awkward.ring, awkward.few_rows, awkward.groups], 2)
    return block_diag(kinds[0](rng, first), kinds[1](rng, p - first))


KINDS = [*awkward.KINDS, singular, indefinite, rounded, apart]


def draw(kind, seed):
    """A matrix, and any number of factors, though more often a few."""
    rng = np.random.default_rng(seed)
    p = int(rng.integers(4, 17))
    return kind(rng, p), int(rng.integers(1, (p if seed % 3 == 0 else min(p, 4)) + 1))


def identity(rng, p):
    return np.eye(p), 0


def equal(rng, p):
    return awkward.equicorrelation(p, rng.choice([0.01, 0.4, 0.9, 1])), 1


def blocks(rng, p):
    group = rng.integers(0, rng.integers(1, 5), p)
    within = rng.choice([0.4, 0.8, 1], 4)[group]
    return np.where(np.eye(p), 1, (group[:, None] == group) * within), len(set(group))


def common_and_unique(rng, p):
    rank = int(rng.integers(1, min(p, 5) + 1))
    return awkward.exact_fit(rng, p, rank), rank


def common_alone(rng, p):
    loadings = rng.normal(size=(p, rng.integers(1, min(p, 5) + 1)))
    return awkward.scaled(loadings @ loadings.T), loadings.shape[1]


def any_definite(rng, p):
    return awkward.KINDS[rng.integers(len(awkward.KINDS))](rng, p), p - 1


EXACT_KINDS = [identity, equal, blocks, common_and_unique, common_alone, any_definite]


def draw_exact(kind, seed, largest=12):
    """A matrix, and enough factors to fit it exactly: just so many, a few more, or any number."""
    rng = np.random.default_rng(seed)
    p = int(rng.integers(2, largest + 1))
    s, rank = kind(rng, p)
    k = rank + rng.choice([0, 1, 2, rng.integers(p), p])
    return s, int(np.clip(k, 1, p))


def minres(s, k, **changes):
    return run(s, k, routine=g03.g03caf_minres, **changes)


@pytest.mark.parametrize("kind", KINDS)
def test_the_routine_ends_at_a_minimum(kind):
    for seed in range(trials(60, 600)):
        s, k = draw(kind, seed)
        eps = 1 if seed % 5 == 0 else 15
        out = minres(s, k, iop=iop(maxfun=100 * len(s), eps=eps))
        assert out.ifail == 0, seed
        assert_minimum(s, out.fl, 1 - 10.0**-eps, seed)


@corpus_cases()
def test_the_defaults_succeed_at_a_minimum_on_the_corpus(case):
    out = minres(case.s, case.k)
    assert out.ifail == 0
    assert_minimum(case.s, out.fl, 1, None)


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("kind", KINDS)
def test_a_fit_ends_at_a_minimum(kind):
    for seed in range(trials(8, 80)):
        s, k = draw(kind, seed)
        k = min(k, most_factors(len(s)))
        model = g03.fit(cov=s, n_obs=200, n_factors=k, method="minres", starts=1 + seed % 2 * 5)
        assert model.converged, seed
        assert_minimum(s, model.loadings, 1 - model.lower, seed)


@pytest.mark.parametrize("kind", [awkward.ring, awkward.twins, awkward.many_heywood, apart])
def test_many_variables_end_at_a_minimum(kind):
    for seed in range(trials(2, 25)):
        rng = np.random.default_rng(seed)
        s = kind(rng, int(rng.integers(40, 130)))
        out = minres(s, int(rng.integers(1, 5)))
        assert out.ifail == 0, seed
        assert_minimum(s, out.fl, 1, seed)


@pytest.mark.parametrize("kind", EXACT_KINDS)
def test_an_exact_fit_never_fails_at_any_accuracy(kind):
    """One start may still end at a local minimum, but no more than rarely."""
    count, inexact = trials(60, 800), 0
    for seed in range(count):
        s, k = draw_exact(kind, seed)
        assert minres(s, k, iop=iop(maxfun=100 * len(s), acc=seed % 15 + 1)).ifail == 0, seed
        out = minres(s, k)
        assert out.ifail == 0, seed
        if out.stat[0] > (SLOPE * len(s)) ** 2:
            assert_minimum(s, out.fl, 1, seed)
            inexact += 1
    assert inexact <= count / 100


@pytest.mark.parametrize("kind", EXACT_KINDS[:-1])
def test_an_exact_fit_of_many_variables_never_fails(kind):
    for seed in range(trials(3, 30)):
        rng = np.random.default_rng(seed)
        s, rank = kind(rng, int(rng.integers(30, 130)))
        out = minres(s, rank + seed % 4 or 1, iop=iop(acc=15 if seed % 2 else 7))
        assert out.ifail == 0, seed
        assert out.stat[0] < (SLOPE * len(s)) ** 2, seed


def test_an_exact_fit_that_creeps_along_the_bounds_is_no_failure():
    for seed in range(trials(40, 500)):
        rng = np.random.default_rng(seed)
        p = int(rng.integers(5, 15))
        s, k = awkward.many_heywood(rng, p), int(rng.integers(p // 2, p + 1))
        out = minres(s, k, iop=iop(maxfun=100 * p, acc=12))
        assert out.ifail == 0 or out.stat[0] > 1e-12, seed


@pytest.mark.parametrize("kind", awkward.KINDS, ids=lambda kind: kind.__name__)
def test_monitoring_changes_no_iterate(kind, capsys):
    for seed in range(trials(4, 40)):
        rng = np.random.default_rng(seed)
        s, k = kind(rng, int(rng.integers(5, 12))), int(rng.integers(1, 5))
        silent, watched = (
            run(s, k, routine=g03.g03caf_minres, iop=iop(iprint, maxfun=100, eps=3))
            for iprint in (-1, 1)
        )
        assert "Criterion" in capsys.readouterr().out
        np.testing.assert_array_equal(watched.fl, silent.fl)
