"""`g03.parallel_analysis`, against plain simulations and identities."""

import numpy as np
import pytest
from scipy import stats
from support import close, synthetic_data

import g03


def thresholds(p, n, **options):
    if n <= p:
        return g03.parallel_analysis(synthetic_data(p, 2, n=n), **options).thresholds
    return g03.parallel_analysis(cov=np.eye(p), n_obs=n, **options).thresholds


def plain_simulation(p, n, count):
    """A row of the positive eigenvalues for each correlation matrix of noise."""
    rng = np.random.default_rng(1)
    draws = [np.linalg.eigvalsh(np.corrcoef(rng.normal(size=(p, n)))) for _ in range(count)]
    return np.fliplr(draws)[:, : n - 1]


@pytest.mark.parametrize("n", [25, 400])
def test_parallel_analysis_matches_a_plain_simulation(n):
    rng = np.random.default_rng(1)
    draws = [np.linalg.eigvalsh(np.corrcoef(rng.normal(size=(30, n))))[::-1] for _ in range(400)]
    x = synthetic_data(30, 3, n=n)
    analysis = g03.parallel_analysis(x, n_simulations=400, quantile=0.5)
    observed, medians = np.linalg.eigvalsh(np.corrcoef(x.T))[::-1], np.median(draws, axis=0)
    np.testing.assert_allclose(analysis.thresholds[:10], medians[:10], rtol=0.03)
    close(analysis.eigenvalues[:10], observed[:10], 1e-10)
    assert analysis.n_factors == np.argmin(observed > medians) == 3


@pytest.mark.parametrize(
    "n", [51, 202, *(pytest.param(n, marks=pytest.mark.long) for n in (201, 600))]
)
def test_large_problems_put_the_right_share_of_noise_below_each_threshold(n):
    draws = plain_simulation(201, n, 300)
    for level in (0.1, 0.5, 0.95):
        shares = np.mean(draws < thresholds(201, n, quantile=level), axis=0)
        errors = (shares - level) / np.sqrt(level * (1 - level) * (1 / 300 + 1 / 2000))
        assert np.abs(errors).max() < 4.5 and np.sqrt(np.mean(errors**2)) < 1.4


@pytest.mark.parametrize(("p", "n"), [(201, 51), (300, 301), (250, 700.5), (201, 10**7)])
def test_large_problems_have_the_spread_of_correlations_not_of_covariances(p, n):
    """A squared correlation has mean 1 / (n - 1). Covariances would add about 2 / p of the sum."""
    medians = thresholds(p, n, quantile=0.5)
    squares = np.sum((medians - 1) ** 2) + p - len(medians)
    scatter = np.sum((thresholds(p, n, quantile=stats.norm.cdf(1)) - medians) ** 2)
    assert squares + scatter == pytest.approx(p * (p - 1) / (n - 1), rel=0.5 / p)


@pytest.mark.parametrize("n", [300.001, 301, 1e18, 1e40])
@pytest.mark.parametrize("level", [1e-9, 1 - 1e-9])
def test_thresholds_descend_at_the_extremes(n, level):
    values = thresholds(300, n, quantile=level)
    assert np.all(np.diff(values) < 1e-14) and values[-1] >= 0 and values[0] > 1 - 1e-14


@pytest.mark.parametrize(("p", "n"), [(12, 100), (200, 60), (201, 50)])
def test_small_problems_take_200_simulations(p, n):
    close(thresholds(p, n, seed=3), thresholds(p, n, seed=3, n_simulations=200), 0)


def test_a_number_of_simulations_is_honoured_at_any_size():
    """One simulation is one correlation matrix, whatever the quantile."""
    low, high = (thresholds(300, 900, n_simulations=1, quantile=level) for level in (0.1, 0.9))
    close(low, high, 0)
    close(low.sum(), 300, 1e-9)


def test_the_seed_decides_the_thresholds_of_a_large_problem():
    first, again, other = (thresholds(201, 60, seed=seed) for seed in (1, 1, 2))
    assert np.array_equal(first, again) and not np.array_equal(first, other)
