"""Every success of FIML is a maximum of the likelihood, for the factor and the saturated model."""

import itertools

import awkward
import numpy as np
import pytest
from support import trials

import g03
from g03._analysis.model.solver import most_factors

pytestmark = pytest.mark.filterwarnings("ignore")

# EM stops at a move of 2e-9, which a uniqueness of 0.005 magnifies, in each of up to 8 variables.
SLOPE = 2e-9 / 0.005 * 8
# A direction that a sweep magnifies by less than this may be missed.
CURVATURE = 1e-4


def derivatives(z, sigma, changes):
    """Of -log L / n: the slope in Sigma, and the slope and Hessian along the mean and `changes`.

    The last leaves out what comes from Sigma's own second derivatives.
    """
    p, count = len(sigma), len(changes)
    slope, in_mean, hessian = np.zeros((p, p)), np.zeros(p), np.zeros((p + count, p + count))
    patterns, which = np.unique(~np.isnan(z), axis=0, return_inverse=True)
    for number, has in enumerate(patterns):
        inverse = np.zeros((p, p))
        inverse[np.ix_(has, has)] = np.linalg.inv(sigma[np.ix_(has, has)])
        scores = np.nan_to_num(z[which.ravel() == number]) @ inverse
        n, squares = len(scores), scores.T @ scores
        slope += (n * inverse - squares) / 2
        in_mean -= scores.sum(axis=0)
        hessian[:p, :p] += n * inverse
        hessian[p:, :p] += changes @ scores.sum(axis=0) @ inverse
        image = inverse @ changes @ (squares - n * inverse / 2)
        hessian[p:, p:] += changes.reshape(count, -1) @ image.reshape(count, -1).T
    hessian[:p, p:] = hessian[p:, :p].T
    gradient = np.append(in_mean, np.tensordot(changes, slope))
    return slope / len(z), gradient / len(z), hessian / len(z)


def in_own_units(gradient, hessian):
    """The largest slope and least curvature, with no parameter's own curvature above 1."""
    units = np.sqrt(np.maximum(np.diag(hessian), 1))
    return np.abs(gradient / units).max(), np.linalg.eigvalsh(hessian / np.outer(units, units))[0]


def factor_certificate(x, model):
    """A uniqueness at its bound is a fixed variance here."""
    a, (p, k) = model.unrotated_loadings, model.unrotated_loadings.shape
    z = (x - model.mean) / (model.std * np.sqrt(1 - 1 / model.n_obs))
    unit = np.eye(p)
    changes = [np.outer(e, f) + np.outer(f, e) for e in unit for f in a.T]
    changes += [np.diag(e) for e in unit[~model.heywood]]
    slope, gradient, hessian = derivatives(
        z, a @ a.T + np.diag(model.uniquenesses), np.array(changes)
    )
    hessian[p : p + p * k, p : p + p * k] += 2 * np.kron(slope, np.eye(k))
    largest, least = in_own_units(gradient, hessian)
    precision = np.diag(np.linalg.inv(a @ a.T + np.diag(model.uniquenesses)))
    inwards = -(np.diag(slope) / precision)[model.heywood]
    return max(largest, inwards.max(initial=0)), least


def saturated_certificate(x, model):
    """In the basis where Sigma is I, since it may be close to singular."""
    mean, std = model.likelihoods.saturated_mean, model.likelihoods.saturated_std
    z = (x - mean) / (std * np.sqrt(1 - 1 / model.n_obs))
    pairs = itertools.combinations_with_replacement(np.linalg.cholesky(model.correlation).T, 2)
    changes = np.array([np.outer(e, f) + np.outer(f, e) for e, f in pairs])
    return in_own_units(*derivatives(z, model.correlation, changes)[1:])


def rows(rng, s, n):
    return rng.normal(size=(n, len(s))) @ np.linalg.cholesky(s).T


def at_random(rng, p):
    kind = awkward.KINDS[rng.integers(len(awkward.KINDS))]
    x = rows(rng, kind(rng, p), int(rng.choice([3 * p, 60, 150])))
    return np.where(rng.random(x.shape) < rng.choice([0.05, 0.2, 0.4]), np.nan, x)


def selected(rng, p):
    """Those low on the first variable lack the last few."""
    x = rows(rng, awkward.many_heywood(rng, p), 100)
    x[x[:, 0] < rng.uniform(-1, 0.8), -int(rng.integers(1, 3)) :] = np.nan
    return x


def two_forms(rng, p):
    """Each half of the rows lacks some variables, so some pairs are never seen."""
    x = rows(rng, awkward.low_rank(rng, p), 120)
    x[:60, : rng.integers(1, p // 2 + 1)] = x[60:, -rng.integers(1, p // 2 + 1) :] = np.nan
    return x


def mirrored(rng, p):
    """Unchanged by reversing the signs of some variables. Rows that have both sets are few and
    have less spread, so that a correlation of 0 between them is a saddle.
    """
    x, first = rows(rng, awkward.low_rank(rng, p), 90), int(rng.integers(1, p))
    both = int(rng.integers(2 * p, 40))
    x[:both] *= rng.uniform(0.3, 1)
    x[both::2, :first] = x[both + 1 :: 2, first:] = np.nan
    return np.vstack([x, x * np.where(np.arange(p) < first, -1, 1)])


def turned(rng, p):
    """Unchanged by turning the variables."""
    x = rows(rng, awkward.ring(rng, p), 15)
    x = np.where(rng.random(x.shape) < rng.choice([0.1, 0.3, 0.5]), np.nan, x)
    return np.vstack([np.roll(x, shift, axis=1) for shift in range(p)])


KINDS = [at_random, selected, two_forms, mirrored, turned]


def draw(kind, seed):
    rng = np.random.default_rng(seed)
    p = int(rng.integers(4, 9))
    x = kind(rng, p)
    return x[~np.isnan(x).all(axis=1)], int(rng.integers(1, most_factors(p) + 1))


@pytest.mark.parametrize("kind", KINDS)
def test_both_models_end_at_a_maximum(kind):
    """With few rows the saturated model may have no maximum, and then there is no test."""
    count, unfinished = trials(15, 250), 0
    for seed in range(count):
        x, k = draw(kind, seed)
        model = g03.fit(x, k, missing="fiml", starts=1 if seed % 2 else "auto")
        unfinished += not model.converged
        certificates = [factor_certificate(x, model)] if model.converged else []
        if not np.isnan(model.chi2):
            certificates.append(saturated_certificate(x, model))
        for slope, curvature in certificates:
            assert slope < SLOPE and curvature > -CURVATURE, seed
    assert unfinished <= count / 100
