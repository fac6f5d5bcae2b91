"""Omega, and what each item does for the reliability of a sum, found when first asked for."""

import math
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from g03._analysis.model.solver import Described, Settings, Solutions, is_at_bound
from g03._common.defaults import LOWER, MAX_ITERATIONS
from g03._common.words import default_names, listed, named
from g03._kernel.arguments import Reals, output_pointer, pointer, reals
from g03._kernel.call import run
from g03._kernel.host import lib

_ONE_FACTOR = Settings.checked(1, "ml", LOWER, "auto", 0, MAX_ITERATIONS)


class Omega(NamedTuple):
    value: float
    note: str = ""


class Rests(NamedTuple):
    """Of each item's rest, which is the sum of the others."""

    correlation: Reals
    alpha: Reals


class Items:
    def __init__(self, covariance: Reals, labels: list[Any] | None) -> None:
        self.covariance, self._labels = covariance, labels

    @property
    def _names(self) -> list[Any]:
        return self._labels or default_names(len(self.covariance))

    @property
    def _varies(self) -> NDArray[np.bool_]:
        return np.diag(self.covariance) > 0

    def _describe(
        self,
        rests: Rests | tuple[None, None] = (None, None),
        is_reversed: NDArray[np.bool_] | None = None,
        psi: Reals | None = None,
    ) -> float:
        """Fills in the arrays that are given, and returns omega if `psi` is."""
        s, omega = self.covariance, np.full(1, np.nan)
        outputs = *map(output_pointer, rests), output_pointer(is_reversed, "bool[]")
        run(lib.g03_items_run, len(s), reals(s), *outputs, pointer(psi), output_pointer(omega))
        return float(omega[0])

    @cached_property
    def rests(self) -> Rests:
        found = Rests(*np.empty((2, len(self.covariance))))
        self._describe(rests=found)
        return found

    @cached_property
    def probably_reversed(self) -> NDArray[np.bool_]:
        flags = np.zeros(len(self.covariance), dtype=bool)
        self._describe(is_reversed=flags)
        return flags

    @cached_property
    def omega(self) -> Omega:
        """A constant adds nothing to the variance of the sum, so the factor is that of the rest."""
        varied = np.flatnonzero(self._varies)
        p, names = len(varied), [self._names[j] for j in varied.tolist()]
        if p < 3:
            return _no_omega("one factor needs three items that vary")
        found, described = Solutions(1, p, 1), Described(p, with_matrix=False)
        s = self.covariance[np.ix_(varied, varied)]
        found.find(slice(None), lib.G03_FROM_MATRICES, s, None, math.nan, _ONE_FACTOR, described)
        figures = found.figures[0]
        if figures["defect"] == lib.G03_DEPENDENT:
            dependent = named(names, described.involved)
            return _no_omega(f"ML cannot fit a singular matrix: {dependent} are linearly dependent")
        if figures["defect"] != lib.G03_SOUND:
            return _no_omega("ML cannot fit an indefinite matrix")
        if figures["status"] != lib.G03_CONVERGED:
            return _no_omega("the fit of its factor did not converge")
        psi = np.zeros(len(self.covariance))
        psi[varied] = found.psi[0]
        if math.isnan(value := self._describe(psi=psi)):
            return _no_omega("the sum has no variance")
        if at_bound := named(names, is_at_bound(found.psi[0], _ONE_FACTOR.lower)):
            return Omega(
                value,
                f"Omega rests on a Heywood case: its factor is all but the same as {at_bound}.",
            )
        return Omega(value)

    @property
    def notes(self) -> list[str]:
        """Why each NaN is one."""
        notes = [self.omega.note] if self.omega.note else []
        if constant := named(self._names, ~self._varies):
            notes.append(f"There is no variance in {constant}, and so no item-rest correlation.")
        is_pair = len(self.covariance) == 2
        if is_pair:
            notes.append("To drop one of two items leaves no alpha.")
        is_lost = np.isnan(self.rests.correlation) & self._varies
        if lost := np.flatnonzero(is_lost if is_pair else np.isnan(self.rests.alpha)).tolist():
            notes.append(
                "The sum of the other items has no positive variance, and so no statistics, for "
                f"{listed([self._names[j] for j in lost], 20)}."
            )
        return notes


def _no_omega(reason: str) -> Omega:
    return Omega(math.nan, f"There is no omega, as {reason}.")
