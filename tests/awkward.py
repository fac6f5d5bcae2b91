"""Seeded correlation matrices on which an optimiser is likely to go wrong.

Each kind takes a random generator and an order p of at least 2, and is positive definite.
"""

import numpy as np
from scipy.linalg import toeplitz


def scaled(cov):
    sd = np.sqrt(np.diag(cov))
    s = cov / np.outer(sd, sd)
    return np.where(np.eye(len(s)), 1, (s + s.T) / 2)


def equicorrelation(p, r):
    return np.where(np.eye(p), 1.0, r)


def circulant(p, r):
    j = np.arange(p)
    return toeplitz(r ** np.minimum(j, p - j))


def observations(rng, p, n, factors=3):
    return rng.normal(size=(n, factors)) @ rng.normal(size=(factors, p)) + rng.normal(size=(n, p))


def few_rows(rng, p):
    """Barely more rows than variables, which gives many Heywood cases."""
    return np.corrcoef(observations(rng, p, p + int(rng.integers(2, 8))).T)


def many_heywood(rng, p):
    """Variables with all but no unique part, often more of them than there are factors."""
    factors, n = int(rng.integers(1, 5)), 5 * p + 10
    unique = np.where(rng.random(p) < 0.4, 10 ** rng.uniform(-3, -1, p), 1)
    common = rng.normal(size=(n, factors)) @ rng.normal(size=(factors, p))
    return np.corrcoef((common + unique * rng.normal(size=(n, p))).T)


def near_sum(rng, p):
    """One variable is the sum of a few others, but for a little noise."""
    x = observations(rng, p, 3 * p + 30)
    noise = 10 ** rng.uniform(-4.5, -1) * rng.normal(size=len(x))
    x[:, 0] = x[:, 1 : int(rng.integers(2, 6))].sum(axis=1) + noise
    return np.corrcoef(x.T)


def barely_definite(rng, p):
    """A singular matrix whose zero eigenvalues have been raised a little."""
    values, vectors = np.linalg.eigh(np.corrcoef(observations(rng, p, max(3, p // 2)).T))
    return scaled(vectors * np.maximum(values, 10 ** rng.uniform(-9, -3)) @ vectors.T)


def chain(rng, p):
    """Unchanged by reversing the variables."""
    return toeplitz(rng.uniform(-0.95, 0.98) ** np.arange(p))


def ring(rng, p):
    """Unchanged by turning the variables, so that its eigenvalues come in tied pairs."""
    return circulant(p, rng.uniform(0.1, 0.97))


def twins(rng, p):
    """Copies of one block, unchanged by any exchange of them."""
    copies = int(rng.integers(2, 4))
    size = -(-p // copies)
    block = np.atleast_2d(np.corrcoef(observations(rng, size, 4 * size + 10).T))
    return np.kron(equicorrelation(copies, rng.choice([0, 0.1, 0.5])), block)[:p, :p]


def groups(rng, p):
    """One correlation within groups and another between them: ties, and often an exact fit."""
    group = rng.integers(0, rng.integers(1, 5), p)
    s = np.where(group[:, None] == group, rng.choice([0.4, 0.8]), rng.choice([0, 0.1]))
    return np.where(np.eye(p), 1.0, s)


def exact_fit(rng, p, factors):
    """That many factors fit exactly. Some uniquenesses are tiny."""
    loadings = rng.normal(size=(p, factors))
    psi = np.where(rng.random(p) < 0.1, 1e-4, rng.uniform(0.2, 2, p))
    return scaled(loadings @ loadings.T + np.diag(psi))


def low_rank(rng, p):
    return exact_fit(rng, p, int(rng.integers(1, 4)))


KINDS = [few_rows, many_heywood, near_sum, barely_definite, chain, ring, twins, groups, low_rank]
