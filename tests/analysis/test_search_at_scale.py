"""The search among many variables, where it trades factors and uses several cores."""

import itertools

import numpy as np
import oracle
import pytest
from support import close, synthetic_data, watched

import g03

pytestmark = pytest.mark.filterwarnings("ignore::g03.DataWarning")


def with_pairs(p, pairs, seed):
    """Two broad factors, and pairs of variables that each share one more: all compete."""
    x = synthetic_data(p, 2, n=4 * p, seed=seed)
    rng = np.random.default_rng(seed)
    for j in range(0, 2 * pairs, 2):
        x[:, j : j + 2] += rng.uniform(1, 1.6) * rng.standard_normal((len(x), 1))
    return np.corrcoef(x.T)


def fit(s, k, **options):
    return g03.fit(cov=s, n_obs=999, n_factors=k, **options)


@pytest.mark.parametrize("seed", range(4))
def test_it_keeps_the_pairs_that_trying_every_choice_does(seed):
    s = with_pairs(70, 7, seed)
    broad = fit(s, 2, starts=1).uniquenesses
    lowest = np.inf
    for kept in itertools.combinations(range(7), 3):
        start = broad.copy()
        start[2 * np.array(kept)] = 0.01
        lowest = min(lowest, fit(s, 5, start=start).objective)
    model = fit(s, 5)
    assert model.converged and model.objective < lowest + 1e-7
    assert oracle.optimality_error(s, model.loadings, model.uniquenesses, 0.005) < 1e-6


@pytest.mark.parametrize(("p", "method"), [(60, "ml"), (60, "gls"), (220, "ml")])
def test_the_number_of_cores_changes_nothing(p, method):
    s = with_pairs(p, 9, 1)
    alone, shared = (fit(s, 6, method=method, starts=25, workers=count) for count in (1, 2))
    close(alone.loadings, shared.loadings, 0)


def test_a_failed_allocation_in_any_thread_ends_the_call_and_leaks_nothing():
    s = with_pairs(52, 3, 0)
    with watched() as first:
        fit(s, 3, starts=1)
    with watched() as whole:
        fit(s, 3, starts=5, workers=2)
    for failing in np.linspace(first.requests, whole.requests - 20, 12, dtype=int):
        with watched(failing) as ledger, pytest.raises(MemoryError):
            fit(s, 3, starts=5, workers=2)
        assert not ledger.live
