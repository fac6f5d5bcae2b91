"""Standard errors of loadings and factor correlations, and the bootstrap's intervals for them."""

import json

import numpy as np
import pandas as pd
import pytest
from benchmarks.errors import coverage, population
from scipy.optimize import linear_sum_assignment
from support import DATA, EXAMPLES, RATINGS, aligned, close, heywood_matrix, synthetic, watched

import g03

LAVAAN = json.loads((DATA / "r_factors.json").read_text())["errors"]
SURVEY = pd.read_csv(EXAMPLES / "survey.csv", index_col=0)
TARGET = pd.read_csv(EXAMPLES / "survey_target.csv", index_col=0)
ROTATIONS = [None, "varimax", "quartimax", "equamax", "promax", "oblimin", "geomin", "target"]


def options(rotation, normalize=False, target=TARGET):
    return dict(
        rotation=rotation, normalize=normalize, target=target if rotation == "target" else None
    )


@pytest.mark.parametrize("name", LAVAAN)
def test_errors_match_lavaan(name):
    expected, model = LAVAAN[name], g03.fit(SURVEY, 3, **options(name.split("_")[0], "_" in name))
    order = np.abs(np.linalg.pinv(model.loadings) @ expected["loadings"]).argmax(axis=0)
    close(aligned(model.loadings, expected["loadings"]), expected["loadings"], 1e-4)
    np.testing.assert_allclose(model.loadings_se[:, order], expected["se"], rtol=0.05)
    of_correlations = model.factor_correlations_se[np.ix_(order, order)]
    np.testing.assert_allclose(of_correlations, expected["phi_se"], rtol=0.05)


@pytest.mark.parametrize("normalize", [False, True])
@pytest.mark.parametrize("rotation", ROTATIONS)
def test_errors_are_those_of_differentiating_the_whole_fit(rotation, normalize):
    p, n, step = 9, 400, 1e-3
    common = g03.fit(cov=synthetic(p, 3, n, seed=1), n_obs=n, n_factors=3).loadings
    sigma = np.where(np.eye(p), 1, common @ common.T)
    target = np.where(np.tile(np.eye(3), (3, 1)), np.nan, 0)
    target[1, 1] = -0.6

    def fit(s):
        return g03.fit(
            cov=s, n_obs=n, n_factors=3, starts=1, **options(rotation, normalize, target)
        )

    def slope(row, column):
        change = np.zeros((p, p))
        change[row, column] = change[column, row] = step
        up, down = (
            np.r_[m.loadings, m.factor_correlations]
            for m in map(fit, [sigma + change, sigma - change])
        )
        return (up - down) / (2 * step)

    i, j = np.triu_indices(p)
    wishart = (sigma[i][:, i] * sigma[j][:, j] + sigma[i][:, j] * sigma[j][:, i]) / (n - 1)
    slopes, model = np.array(list(map(slope, i, j))), fit(sigma)
    expected = np.sqrt(np.einsum("iab,ij,jab->ab", slopes, wishart, slopes))
    close(np.r_[model.loadings_se, model.factor_correlations_se], expected, 2e-5)


@pytest.mark.parametrize("rotation", [None, "oblimin"])
@pytest.mark.parametrize("lower", [0.005, 0])
def test_a_variable_at_the_bound_has_no_error_and_the_others_do(rotation, lower):
    s = heywood_matrix(12, 2, 1)
    model = g03.fit(cov=s, n_obs=300, n_factors=2, rotation=rotation, lower=lower)
    assert model.heywood[0] and np.isnan(model.loadings_se[model.heywood]).all()
    assert (np.abs(model.loadings_se[~model.heywood] - 0.1) < 0.1).all()


def exact(loadings, k, **more):
    s = np.where(np.eye(len(loadings)), 1, loadings @ loadings.T)
    return g03.fit(cov=s, n_obs=200, n_factors=k, **more)


UNDEFINED = {
    "components": lambda: g03.fit(SURVEY, 2, "pca"),
    "normal theory": lambda: g03.fit(
        RATINGS, 2, missing="pairwise", correlation="polychoric", inference="normal"
    ),
    "positive definite": lambda: g03.fit(
        cov=np.corrcoef(SURVEY[:10].T), n_obs=99, n_factors=2, method="minres"
    ),
    "limit is 500": lambda: g03.fit(cov=synthetic(501, 1), n_obs=999, n_factors=1, method="minres"),
    "more rows": lambda: g03.fit(SURVEY[:10], 2),
    "not identified": lambda: exact(np.full((7, 1), 0.7), 2, rotation="varimax"),
    "identified": lambda: exact(np.eye(2)[[0, 0, 0, 0, 1, 1]] * 0.7, 2, starts=1),
    "could turn": lambda: exact(np.eye(2)[[0, 0, 0, 1, 1, 1]] * 0.7, 2, starts=1),
    "limit is 50": lambda: g03.fit(cov=synthetic(160, 51), n_obs=800, n_factors=51, starts=1),
}


@pytest.mark.parametrize("reason", UNDEFINED)
def test_errors_that_are_not_defined_are_nan_with_a_reason(reason):
    model = UNDEFINED[reason]()
    assert np.isnan(model.loadings_se).all() and np.isnan(model.factor_correlations_se).all()
    assert reason in model.to_dict()["why_no_loadings_se"]
    assert "no standard errors" in model.summary(se=True)


def test_errors_need_no_matrix_of_order_pk():
    model = g03.fit(cov=synthetic(300, 8), n_obs=1500, n_factors=8, rotation="oblimin", starts=1)
    with watched() as ledger:
        assert np.isfinite(model.loadings_se).all()
    assert ledger.peak < 6 * 8 * 300**2


@pytest.mark.parametrize("normalize", [False, True])
@pytest.mark.parametrize("rotation", ROTATIONS)
def test_the_bootstrap_agrees_with_normal_theory_in_large_samples(rotation, normalize):
    settings = options(rotation, normalize, TARGET.to_numpy())
    model = g03.fit(cov=population(), n_obs=10**6, n_factors=3, **settings)
    found = g03.bootstrap(model, n_replicates=600)
    np.testing.assert_allclose(found.standard_errors, model.loadings_se, rtol=0.12)
    of_correlations = found.factor_correlations.standard_errors
    np.testing.assert_allclose(of_correlations, model.factor_correlations_se, rtol=0.12)


@pytest.mark.parametrize("rotation", ["varimax", "oblimin", "target"])
def test_replicates_from_any_start_get_the_same_order_and_signs(rotation):
    model = g03.fit(SURVEY, 3, **options(rotation))
    one, many = (g03.bootstrap(model, SURVEY, 30, rotation_starts=count) for count in (1, 10))
    close(many.replicates, one.replicates, 1e-6)


def test_unrotated_replicates_are_matched_by_the_best_assignment():
    model = exact(np.kron(np.diag(np.linspace(0.7, 0.72, 5)), np.ones((4, 1))), 5)
    for replicate in g03.bootstrap(model, n_replicates=50).replicates:
        products = replicate.T @ model.loadings
        best = np.abs(products)[linear_sum_assignment(np.abs(products), maximize=True)].sum()
        close(np.trace(products), best, 1e-10)


def test_an_empty_factor_has_no_interval():
    found = g03.bootstrap(exact(np.full((7, 1), 0.7), 2, rotation="oblimin"), n_replicates=20)
    assert np.isfinite(found.lower[:, 0]).all() and np.isnan(found.lower[:, 1]).all()


@pytest.mark.long
@pytest.mark.parametrize("rotation", ["varimax", "oblimin"])
def test_intervals_cover(rotation):
    for shares in coverage(rotation, 60, 120):
        assert 0.92 < shares.mean() < 0.975 and shares.min() >= 0.8
