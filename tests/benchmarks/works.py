"""The calls that are timed in a process of their own, on the present g03 or an earlier one.

Each function prepares a call. It may use only what is public, so that it runs on any commit.
"""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

import g03

REPLICATES = 20
FACTANAL_BOUND = 0.005


class Outcome(NamedTuple):
    value: float | np.ndarray
    """The criterion, or whatever else two commits should agree on."""
    ifail: int = 0
    n_below_bound: int = 0
    """The uniquenesses that are lower than factanal allows."""


class Work(NamedTuple):
    call: Callable
    outcome: Callable
    """Makes an Outcome of what `call` returned."""


def routine(name, given):
    def outcome(ifail):
        return Outcome(given["stat"][0], ifail, int(np.sum(given["psi"] < FACTANAL_BOUND)))

    return Work(partial(getattr(g03, name), *given.values()), outcome)


def search(s, k, n):
    call = partial(g03.fit, cov=s, n_obs=n, n_factors=k)
    return Work(call, lambda model: Outcome(model.objective))


def bootstrap(x, k):
    call = partial(g03.bootstrap, g03.fit(x, k, starts=1), x, REPLICATES, workers=1)
    return Work(call, lambda intervals: Outcome(intervals.standard_errors))


def fit_many(stack, k):
    return Work(partial(g03.fit_many, stack, k, workers=1), lambda fits: Outcome(fits.objective))


def glb(s):
    return Work(partial(g03.glb, s), lambda bound: Outcome(bound.glb))
