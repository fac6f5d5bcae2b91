"""The criteria and their derivatives, against NumPy's sums over every eigenpair."""

import numpy as np
import pytest
from hooks import derivatives, probe
from scipy.linalg import block_diag, eigh
from support import EPS, kernel_sets, synthetic, synthetic_data, trials, using_kernels

ML, GLS = 0, 1


@pytest.fixture(params=kernel_sets(), autouse=True)
def kernels(request):
    with using_kernels(request.param):
        yield


def by_eigenpairs(criterion, s, k, psi):
    """Joreskog and Goldberger's equations, and the condition of the factors' subspace."""
    gamma, z = eigh(np.diag(psi), s)
    r = np.sum(gamma[:k] < 1)
    rest, w = gamma[r:], z[:, r:]

    def gram(weights):
        return w * weights @ w.T

    if criterion == ML:
        value, slope = np.sum(np.log(rest) + 1 / rest - 1), (rest - 1) / rest**2
        hessian = gram(1 / rest) * gram(2 / rest**2 - 1 / rest)
    else:
        value, slope = np.sum((rest - 1) ** 2) / 2, rest - 1
        hessian = gram(1) ** 2
    for n in range(r):
        hessian += gram(2 * slope / (rest - gamma[n])) * np.outer(z[:, n], z[:, n])
    gap = min(1, np.min(rest, initial=2) - (gamma[r - 1] if r else 0))
    return value, np.diag(gram(slope)), hessian, max(gamma[-1], 1) / gap


def assert_agrees(criterion, s, k, psi, before=None, chosen=None):
    *expected, condition = by_eigenpairs(criterion, s, k, psi)
    if chosen is not None:
        expected[2] = expected[2][np.ix_(chosen, chosen)]
    found = derivatives(criterion, s, k, psi, before, chosen)
    # The deflation's threshold is 32 roundings, and a subtraction in the Hessian loses up to 1,000.
    bound = 1000 * len(s) * EPS * condition
    for ours, theirs in zip(found, expected, strict=True):
        assert np.abs(ours - theirs).max() <= bound * (1 + np.abs(theirs).max())


def problem(p, k, rng):
    s = synthetic(p, min(k, p // 2), seed=int(rng.integers(1000)))
    return (s + s.T) / 2, rng.uniform(0.5, 1, p) / np.diag(np.linalg.inv(s))


@pytest.mark.parametrize("criterion", [ML, GLS])
@pytest.mark.parametrize("p", [*range(2, 19), 24, 31, 32, 33, 47, 64, 100, 200, 201])
def test_every_order_and_any_number_of_factors(criterion, p):
    """Above 200, every eigenpair is found. From about 20, ML's first part is a difference."""
    rng = np.random.default_rng(p)
    for k in sorted({1, 2, min(p, 5), min(p, 12), min(p, 40)}):
        s, psi = problem(p, k, rng)
        assert_agrees(criterion, s, k, psi)
        assert_agrees(criterion, s, k, psi / 20)


@pytest.mark.parametrize("criterion", [ML, GLS])
def test_the_last_point_changes_only_the_rounding(criterion):
    rng = np.random.default_rng(0)
    for _ in range(trials(60, 1000)):
        p = int(rng.integers(4, 50))
        k = int(rng.integers(1, p // 2 + 1))
        s, psi = problem(p, k, rng)
        before = psi * np.exp(rng.normal(0, rng.choice([1e-9, 1e-3, 0.1, 1]), p))
        before[: rng.choice([0, 0, 1, p])] = 0  # where ML's criterion may be infinite
        assert_agrees(criterion, s, k, psi, before)


@pytest.mark.parametrize("criterion", [ML, GLS])
@pytest.mark.parametrize("lower", [EPS, 1e-14, 1e-12, 1e-8, 1e-5, 0.005])
def test_heywood_cases_with_and_without_their_variables(criterion, lower):
    rng = np.random.default_rng(1)
    for _ in range(trials(15, 200)):
        p = int(rng.integers(6, 70))
        k = int(rng.integers(1, p // 2 + 1))
        s, psi = problem(p, k, rng)
        psi[rng.choice(p, rng.integers(1, k + 1), replace=False)] = lower
        assert_agrees(criterion, s, k, psi)
        assert_agrees(criterion, s, k, psi, psi * 1.01, np.flatnonzero(psi > lower))


@pytest.mark.parametrize("criterion", [ML, GLS])
@pytest.mark.parametrize("apart", [0, 1e-15, 1e-13, 1e-10, 1e-6])
@pytest.mark.parametrize("copies", [2, 3, 8])
def test_factors_that_tie_with_each_other(criterion, apart, copies):
    rng = np.random.default_rng(copies)
    part, psi = problem(6, 1, rng)
    psi = np.concatenate([psi * (1 + apart * copy) for copy in range(copies)])
    for order in np.arange(len(psi)), rng.permutation(len(psi)):
        s = block_diag(*[part] * copies)[np.ix_(order, order)]
        assert_agrees(criterion, s, copies, psi[order])


@pytest.mark.parametrize("criterion", [ML, GLS])
@pytest.mark.parametrize("gap", [1e-6, 0.99e-5, 1.01e-5, 1e-3])
def test_both_solutions_agree_where_one_gives_way_to_the_other(criterion, gap):
    """The last factor's eigenvalue is that share below the next."""
    part, psi = problem(7, 1, np.random.default_rng(2))
    assert_agrees(criterion, block_diag(part, part), 1, np.r_[psi, psi * (1 + gap)])


@pytest.mark.parametrize("own", [1e-3, 1e-4])
def test_a_near_duplicate_keeps_every_element_of_the_hessian(own):
    """Its psi is tiny, yet as large as it can be, and ML's first part must be no difference."""
    x = synthetic_data(30, 2)
    x[:, 0] = x[:, 1] + own * x[:, 0]
    s = np.corrcoef(x.T)
    s, psi = (s + s.T) / 2, 0.9 / np.diag(np.linalg.inv(s))
    expected, found = by_eigenpairs(ML, s, 2, psi)[2], derivatives(ML, s, 2, psi)[2]
    size = np.sqrt(np.abs(np.diag(expected)))
    assert np.abs((found - expected) / np.outer(size, size)).max() < 10 * EPS * np.linalg.cond(s)


def test_tiny_eigenvalues_beyond_the_factors_keep_their_digits():
    """The product of E is det S / det Psi."""
    s, psi, theta = synthetic(9, 1), np.r_[1e-10, 1e-13, np.full(7, 0.3)], np.empty(9)
    probe("spectrum", 9, 1, (s + s.T) / 2, psi, theta)
    expected = np.linalg.slogdet(s)[1] - np.log(psi).sum()
    assert abs(np.log(theta).sum() - expected) < 1e-8
