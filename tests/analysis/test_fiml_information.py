"""The covariance of FIML's estimates, against finite differences of the likelihood and lavaan."""

import json
from types import SimpleNamespace

import numpy as np
import pytest
from support import DATA, RATINGS, close, synthetic_data, watched

import g03
from g03._correlations.intake import sample_from

LOWER = 0.005
# About the fourth root of the roundoff, which is best for central second differences.
STEP = 1e-4


def with_gaps(x, share):
    """The first variable decides the gaps of the second, so the expected information is wrong."""
    x = np.where(np.random.default_rng(0).random(x.shape) < share, np.nan, x)
    x[x[:, 0] > 0.5, 1] = np.nan
    return x[~np.isnan(x).all(axis=1)]


def estimated(x, k, weights=None):
    likelihood = sample_from(x, None, None, weights, "fiml", "pearson").likelihood
    start = g03.fit(cov=likelihood.start.corr, n_obs=len(x), n_factors=k).uniquenesses
    best = likelihood.maximise(likelihood.start.state, k, start, LOWER, 5000)
    model = g03.fit(cov=best.corr, n_obs=len(x), n_factors=k)
    loadings, psi = model.unrotated_loadings, model.uniquenesses
    return SimpleNamespace(
        z=(x - best.mean) / (best.std * np.sqrt(1 - 1 / likelihood.n)),
        loadings=loadings,
        psi=psi,
        is_free=~model.heywood,
        covariance=likelihood.estimate_covariance(best.mean, best.std, loadings, psi, LOWER),
    )


def jacobian(function, at):
    steps = STEP * np.eye(len(at))
    return np.array([function(at + h) - function(at - h) for h in steps]).T / (2 * STEP)


def split(theta, p):
    """The loadings and psi."""
    return theta[:-p].reshape(-1, p).T, theta[-p:]


def invariants(theta, p):
    """The implied correlations, and the standardised psi."""
    loadings, psi = split(theta, p)
    sigma = loadings @ loadings.T + np.diag(psi)
    variances = np.diag(sigma)
    corr = sigma / np.sqrt(np.outer(variances, variances))
    return np.concatenate([corr[np.triu_indices(p, 1)], psi / variances])


def minus_log_likelihood(z, thetas):
    """For each row of `thetas`: the means, the loadings and psi."""
    p, has, total = z.shape[1], ~np.isnan(z), 0
    transposed = thetas[:, p:-p].reshape(len(thetas), -1, p)
    sigmas = transposed.swapaxes(1, 2) @ transposed + thetas[:, -p:, None] * np.eye(p)
    for row in np.unique(has, axis=0):
        values = z[(has == row).all(axis=1)][:, row]
        centred, shift = values - values.mean(axis=0), values.mean(axis=0) - thetas[:, :p][:, row]
        moments = centred.T @ centred / len(values) + shift[:, None] * shift[:, :, None]
        parts = sigmas[:, row][:, :, row]
        traces = np.trace(np.linalg.solve(parts, moments), axis1=1, axis2=2)
        total += len(values) * (np.linalg.slogdet(parts)[1] + traces) / 2
    return total


def covariance_by_differences(found):
    """Of the invariants. The loadings are identified by a triangle that is held fixed."""
    p, k = found.loadings.shape
    at = np.concatenate([np.zeros(p), found.loadings.T.ravel(), found.psi])
    is_free = np.concatenate([np.ones(p), np.tri(p, k).T.ravel(), found.is_free]) > 0
    steps = STEP * np.eye(len(at))[is_free]
    i, j = np.tril_indices(len(steps))
    along, across = steps[i] + steps[j], steps[i] - steps[j]
    values = [minus_log_likelihood(found.z, at + h) for h in (along, -along, across, -across)]
    hessian = np.empty((len(steps), len(steps)))
    hessian[i, j] = hessian[j, i] = np.dot([1, 1, -1, -1], values) / (4 * STEP**2)
    slopes = jacobian(lambda theta: invariants(theta[p:], p), at)[:, is_free]
    return slopes @ np.linalg.solve(hessian, slopes.T)


def covariance_of_invariants(found):
    at = np.concatenate([found.loadings.T.ravel(), found.psi])
    slopes = jacobian(lambda theta: invariants(theta, len(found.psi)), at)
    return slopes @ found.covariance @ slopes.T


@pytest.mark.parametrize(("p", "k", "share"), [(4, 1, 0.2), (6, 2, 0.2), (7, 3, 0.003)])
def test_it_is_the_inverse_hessian_of_the_likelihood(p, k, share):
    found = estimated(with_gaps(synthetic_data(p, k, n=2000, seed=1), share), k)
    assert found.is_free.all()
    expected = covariance_by_differences(found)
    close(covariance_of_invariants(found), expected, 1e-4 * expected.max())
    assert np.array_equal(found.covariance, found.covariance.T)


def test_it_keeps_each_variance_at_one():
    found = estimated(RATINGS, 2)
    in_variances = np.hstack([*(2 * np.diag(a) for a in found.loadings.T), np.eye(8)])
    close(in_variances @ found.covariance, 0, 1e-12)


def test_a_uniqueness_at_its_bound_is_held_fixed():
    x = synthetic_data(5, 1, n=400)
    x[:, 4] = x[:, :4].mean(axis=1) + 0.2 * x[:, 4]
    found = estimated(with_gaps(x, 0.05), 1)
    assert found.is_free.tolist() == [True] * 4 + [False]
    assert not found.covariance[-1].any()
    expected = covariance_by_differences(found)[-5:-1, -5:-1]
    close(found.covariance[-5:-1, -5:-1], expected, 1e-4 * expected.max())


def test_lavaans_errors_of_the_uniquenesses():
    expected = json.loads((DATA / "r_information.json").read_text())["uniqueness_se"]
    with watched() as ledger:
        found = estimated(RATINGS, 2)
    np.testing.assert_allclose(np.sqrt(np.diag(found.covariance)[-8:]), expected, rtol=1e-4)
    assert not ledger.live


def test_weights_count_as_rows():
    weights = np.arange(300) % 3
    repeated = estimated(np.repeat(RATINGS, weights, axis=0), 2)
    close(estimated(RATINGS, 2, weights).covariance, repeated.covariance, 1e-7)


@pytest.mark.filterwarnings("ignore::g03.DataWarning")
def test_a_model_that_is_not_identified_has_none():
    # Only three of the six pairs are seen, and there are four loadings.
    x = synthetic_data(4, 1, n=900)
    x[:300, 2:] = x[300:600, [0, 3]] = x[600:, :2] = np.nan
    assert estimated(x, 1).covariance is None
