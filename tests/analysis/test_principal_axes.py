"""The method that other programs call principal axis factoring needs no estimator of its own."""

import numpy as np
import pytest
from support import NINE, close, synthetic

import g03


@pytest.mark.parametrize(("corr", "k"), [(NINE, 2), (NINE, 3), (synthetic(20, 4, n=500), 4)])
def test_converged_principal_axis_factoring_is_minres(corr, k):
    reduced = corr - np.diag(1 / np.diag(np.linalg.inv(corr)))  # squared multiple correlations
    for _ in range(1000):
        values, vectors = np.linalg.eigh(reduced)
        loadings = vectors[:, -k:] * np.sqrt(values[-k:])
        np.fill_diagonal(reduced, np.sum(loadings**2, axis=1))
    minres = g03.fit(cov=corr, n_obs=500, n_factors=k, method="minres").loadings
    close(minres @ minres.T, loadings @ loadings.T, 1e-6)
