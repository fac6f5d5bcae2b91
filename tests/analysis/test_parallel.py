"""`g03.parallel_analysis`, against plain simulations and identities."""

import pickle

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from scipy import stats
from support import EXAMPLES, close, synthetic_data

import g03
from g03 import plot

SURVEY = pd.read_csv(EXAMPLES / "survey.csv", index_col=0)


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


def test_factors_match_psych():
    """fa.parallel(x, SMC = TRUE, fa = "fa", n.iter = 1000) of psych 2.2.9: fa.values and fa.sim."""
    values = [3.44214951363, 1.31102531743, 0.86739969093, 0.04845352296, -0.03579437662]
    means = [0.3855, 0.2903, 0.2176, 0.1547, 0.0974]
    found = g03.parallel_analysis(SURVEY, kind="factors", quantile=0.5, n_simulations=1000)
    close(found.eigenvalues[:5], values, 1e-9)
    close(found.thresholds[:5], means, 0.015)  # a quarter of the first's standard deviation
    assert found.n_factors == 3


@pytest.mark.parametrize("n", [250, pytest.param(2000, marks=pytest.mark.long)])
def test_large_problems_of_factors_put_half_of_the_noise_below_each_median(n):
    rng, draws = np.random.default_rng(1), []
    for _ in range(150):
        corr = np.corrcoef(rng.normal(size=(201, n)))
        np.fill_diagonal(corr, 1 - 1 / np.diag(np.linalg.inv(corr)))
        draws.append(np.linalg.eigvalsh(corr)[::-1])
    medians = thresholds(201, n, quantile=0.5, kind="factors")
    close(np.mean(draws < medians, axis=0)[:20], 0.5, 4.5 * np.sqrt(0.25 / 150))


WITHOUT_INVERSE = {
    "linearly dependent": {"data": SURVEY.assign(copy=SURVEY["logic"] - SURVEY["maps"])},
    "too few": {"data": SURVEY[:10]},
    "indefinite": {"cov": [[1, 0.9, 0.9], [0.9, 1, -0.9], [0.9, -0.9, 1]], "n_obs": 50},
}


@pytest.mark.parametrize("cause", WITHOUT_INVERSE)
def test_factors_are_refused_where_there_are_no_multiple_correlations(cause):
    with pytest.raises(ValueError, match=f"squared multiple.*{cause}.*kind='components'"):
        g03.parallel_analysis(**WITHOUT_INVERSE[cause], kind="factors")
    assert g03.parallel_analysis(**WITHOUT_INVERSE[cause]).kind == "components"


def test_a_result_keeps_its_settings_and_unpacks_as_three():
    found = g03.parallel_analysis(SURVEY, kind="Factors", n_simulations=30, quantile=0.9, seed=4)
    stored = pickle.loads(pickle.dumps(found))
    settings = stored.kind, stored.noise, stored.n_simulations, stored.quantile, stored.seed
    assert settings == ("factors", "normal", 30, 0.9, 4) and len(stored) == 3
    assert "seed=4" in repr(found) and found.to_dict()["n_simulations"] == 30
    with pytest.raises(ValueError, match="kind must be one of"):
        g03.parallel_analysis(SURVEY, kind="fa")


def test_a_result_with_another_count_keeps_its_settings():
    found = g03.parallel_analysis(SURVEY, kind="factors", n_simulations=30, seed=4)
    assert found._replace(n_factors=1).to_dict() == found.to_dict() | {"n_factors": 1}


def test_a_scree_of_factors_says_so():
    ax = plot.scree(g03.parallel_analysis(SURVEY, kind="factors"), Figure().add_subplot())
    assert (ax.get_title(), ax.get_xlabel()) == ("Scree: 3 factors above noise", "Factor")
