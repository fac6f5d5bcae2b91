import numpy as np
import pytest
from scipy import stats
from support import NINE, close, rotated, solved

import g03
from g03._kernel.host import lib

PLANTED = np.vstack([np.kron(np.eye(2), [[0.8], [0.7], [-0.75]]), [0, 0]])


def sampled(loadings, n=600, seed=0):
    sigma = loadings @ loadings.T
    np.fill_diagonal(sigma, 1)
    x = np.random.default_rng(seed).multivariate_normal(
        np.zeros(len(sigma)), sigma, n, method="cholesky"
    )
    return x, np.corrcoef(x.T)


def test_planted_groups_and_a_lone_variable_are_found():
    _, s = sampled(PLANTED)
    fit = solved(s, 2)
    groups = g03.classify(s, 600, rotated(fit.fl).flr)
    first = groups.factor[0]
    assert groups.factor.tolist() == [first] * 3 + [1 - first] * 3 + [-1]
    np.testing.assert_array_equal(
        groups.dependent, (PLANTED @ PLANTED.T != 0) & ~np.eye(7, dtype=bool)
    )
    assert groups.valid and groups.p_value > 0.05
    assert not groups.bridges.any() and not groups.several_groups.any()
    close(groups.uniquenesses, fit.psi, 1e-8)


def test_a_variable_that_bridges_two_groups_is_found():
    loadings = np.vstack([PLANTED, [0.6, 0.5]])
    groups = g03.classify(sampled(loadings)[1], 600, loadings)
    assert not groups.valid and groups.p_value < 1e-10
    assert np.flatnonzero(groups.bridges).tolist() == [7]
    assert np.flatnonzero(groups.several_groups).tolist() == [3, 4, 5, 7]


def test_the_threshold_decides_who_stands_alone():
    groups = g03.classify(NINE, 211, np.linspace(-0.4, 0.4, 9), threshold=0.35)
    assert groups.factor.tolist() == [0, *[-1] * 7, 0]


def test_the_tests_match_scipy_and_their_definitions():
    x, s = sampled(PLANTED, n=40)
    pairs = np.triu_indices(7, 1)
    raw = np.array([stats.pearsonr(x[:, i], x[:, j])[1] for i, j in zip(*pairs, strict=True)])
    holm = np.maximum.accumulate(np.sort(raw) * np.arange(21, 0, -1))[np.argsort(np.argsort(raw))]
    groups = g03.classify(s, 40, PLANTED)
    np.testing.assert_allclose(groups.p_values[pairs], np.minimum(holm, 1), rtol=1e-9)
    bonferroni = g03.classify(s, 40, PLANTED, adjust="bonferroni").p_values[pairs]
    np.testing.assert_allclose(bonferroni, np.minimum(21 * raw, 1), rtol=1e-9)

    unexplained = np.linalg.lstsq(np.c_[np.ones(40), x[:, 1:]], x[:, 0], rcond=None)[1][0]
    f = (40 * x[:, 0].var() / unexplained - 1) * 33 / 6
    close(groups.multiple_p_values[0], stats.f.sf(f, 6, 33), 1e-12)

    # With every variable alone, the test of the groups is Bartlett's of sphericity.
    alone = g03.classify(s, 40, 0 * PLANTED)
    close([alone.chi2, alone.df], [-(39 - 19 / 6) * np.log(np.linalg.det(s)), 21], 1e-10)


def test_error_rates_under_independence_are_alpha():
    rng, trials = np.random.default_rng(0), 4000
    groups = [
        g03.classify(np.corrcoef(rng.normal(size=(7, 30))), 30, PLANTED, alpha=0.05)
        for _ in range(trials)
    ]
    three_errors = 3 * np.sqrt(0.05 * 0.95 / trials)
    close(np.mean([g.dependent.any() for g in groups]), 0.05, three_errors)
    close(np.mean([g.p_value < 0.05 for g in groups]), 0.05, three_errors)


@pytest.mark.parametrize("df2", [1, 2, 7, 45, 1e3, 1e6])
def test_the_t_and_f_tails_match_scipy(df2):
    for value in (0, 1e-3, 0.5, 1, 1.1, 3, 30):
        assert lib.g03_t_tails(-value, df2) == pytest.approx(
            2 * stats.t.sf(value, df2), rel=1e-8, abs=0
        )
        for df1 in (1, 3, 50):
            expected = stats.f.sf(value, df1, df2)
            assert lib.g03_f_tail(value, df1, df2) == pytest.approx(expected, rel=1e-8, abs=1e-250)


@pytest.mark.parametrize(
    ("changes", "says"),
    [
        ({"corr": 4 * NINE}, "ones on its diagonal"),
        ({"corr": np.ones((9, 9))}, "linearly dependent"),
        ({"n_obs": 9}, "n_obs"),
        ({"loadings": np.ones((8, 2))}, "a row for each"),
        ({"loadings": np.full(9, np.nan)}, r"loadings\(1,1\)"),
        ({"alpha": 5}, "alpha"),
        ({"adjust": "fdr"}, "holm"),
    ],
)
def test_bad_input_is_a_value_error(changes, says):
    with pytest.raises(ValueError, match=says):
        g03.classify(**dict(corr=NINE, n_obs=211, loadings=np.ones(9) / 2) | changes)


def test_too_few_observations_are_refused_with_the_reason():
    with pytest.raises(ValueError, match="more observations than the 4 variables"):
        g03.classify(np.eye(4), 4, np.ones((4, 1)))
