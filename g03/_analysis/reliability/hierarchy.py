"""Omega hierarchical, by Schmid and Leiman's method.

Oblique factors with the pattern P have the correlations Phi, and one factor of those has the
loadings g and the uniquenesses u. Then P Phi P' is (P g)(P g)' + P diag(u) P', so the items load
P g on a general factor, and P sqrt(u) on group factors that are uncorrelated with it. Omega
hierarchical is the general factor's share of the variance of the sum, (1'P g)^2 / 1'R 1.
"""

import math
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from g03._analysis.model.rotation import Criterion, rotate
from g03._analysis.model.solver import Described, Settings, Solutions, is_at_bound, tidy
from g03._common.defaults import MAX_ITERATIONS
from g03._common.notes import ConvergenceWarning, warn
from g03._common.words import named
from g03._kernel.arguments import Reals
from g03._kernel.host import lib

# One factor of fewer variables is not identified.
FEWEST_FACTORS = 3
# A second-order loading below the first of these is zero to the accuracy of a rotation. The second
# is empirical: below it, a factor does little to fix the loadings of the others.
_NO_LOADING, _WEAK_LOADING = 1e-4, 0.2
_OBLIMIN = Criterion("oblimin", starts=20)  # as `g03.fit` rotates


@dataclass(frozen=True, eq=False)
class Hierarchy:
    omega: float = math.nan
    general: Reals | None = None
    groups: Reals | None = None
    converged: bool = True
    notes: list[str] = field(default_factory=list)


class _Fit(NamedTuple):
    correlation: Reals
    loadings: Reals
    psi: Reals
    heywood: NDArray[np.bool_]
    converged: bool


def minres_settings(k: int) -> Settings:
    """Nothing here divides by a uniqueness, so they need no bound but 0."""
    return Settings.checked(k, "minres", 0, "auto", 0, MAX_ITERATIONS)


def group_names(k: int) -> list[str]:
    return [f"F{j + 1}" for j in range(k)]


def _minres(s: Reals, k: int) -> _Fit:
    p, settings = len(s), minres_settings(k)
    found, described = Solutions(1, p, k), Described(p, with_matrix=True)
    found.find(slice(None), lib.G03_FROM_MATRICES, s, None, math.nan, settings, described)
    return _Fit(
        correlation=np.asarray(described.correlation),
        loadings=tidy(found.transposed_loadings[0].T),
        psi=found.psi[0],
        heywood=is_at_bound(found.psi[0], settings.lower),
        converged=bool(found.figures[0]["status"] == lib.G03_CONVERGED),
    )


def _undefined(p: int, k: int, reason: str, converged: bool = True) -> Hierarchy:
    note = f"There is no omega hierarchical, as {reason}."
    if not converged:
        warn(note, ConvergenceWarning)
    return Hierarchy(math.nan, np.full(p, np.nan), np.full((p, k), np.nan), converged, [note])


def _cautions(items: _Fit, factors: _Fit, variables: list[Any]) -> list[str]:
    notes, names = [], group_names(len(factors.psi))
    if at_bound := named(variables, items.heywood):
        notes.append(
            f"Omega hierarchical rests on a Heywood case: its factors leave {at_bound} no unique "
            "variance. They may be too many."
        )
    if at_bound := named(names, factors.heywood):
        notes.append(
            f"Omega hierarchical rests on a Heywood case: the general factor is the same as "
            f"{at_bound}, which has no group loadings left. There may be no general factor."
        )
    is_weak = np.abs(factors.loadings[:, 0]) < _WEAK_LOADING
    if np.count_nonzero(~is_weak) < FEWEST_FACTORS:
        notes.append(
            "Omega hierarchical is poorly determined: the general factor needs three group "
            f"factors, but has little to do with {named(names, is_weak)}."
        )
    return notes


def schmid_leiman(s: Reals, k: int, variables: list[Any]) -> Hierarchy:
    """On the correlation scale, whatever that of `s`."""
    p = len(s)
    if constant := named(variables, np.diag(s) <= 0):
        return _undefined(p, k, f"there is no variance in {constant}")
    items = _minres(s, k)
    if not items.converged:
        return _undefined(p, k, "the fit of its factors did not converge", converged=False)
    if (used := np.count_nonzero(items.loadings.any(axis=0))) < k:
        return _undefined(p, k, f"the items are fitted exactly by {used} of its {k} factors")
    oblique, is_rotated = rotate(items.loadings, _OBLIMIN)
    if not is_rotated:
        return _undefined(p, k, "the rotation of its factors did not converge", converged=False)
    factors = _minres(oblique.correlations, 1)
    if not factors.converged:
        return _undefined(p, k, "the fit of its general factor did not converge", converged=False)
    if np.count_nonzero(np.abs(factors.loadings) > _NO_LOADING) < FEWEST_FACTORS:
        return _undefined(p, k, "a general factor needs three factors that correlate")

    pattern = items.loadings @ oblique.rotation
    general = tidy(pattern @ factors.loadings)[:, 0]
    groups = pattern * np.sqrt(np.where(factors.heywood, 0, factors.psi))
    explained, total = float(general.sum()) ** 2, float(items.correlation.sum())
    if not explained < total:
        return _undefined(p, k, "the sum has less variance than its general factor would give it")
    return Hierarchy(explained / total, general, groups, notes=_cautions(items, factors, variables))
