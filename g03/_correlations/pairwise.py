"""Pearson's correlations where each pair of variables uses the rows that have both."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from g03._common.notes import FIML, LISTWISE, MINRES, Advice, Note
from g03._correlations.gaps import unshared_pairs
from g03._correlations.sample import Defect, Observed, PairMoments, Test, indefinite
from g03._data.blocks import Block
from g03._kernel.arguments import Reals
from g03._kernel.host import lib

# A test at the 5% level is doubted if it would reject over 7.5% of independent data. These are the
# normal deviates of the two.
_NOMINAL_DEVIATE, _TOLERATED_DEVIATE = 1.645, 1.44


def harmonic_mean(pair_counts: Reals) -> float:
    """Over the pairs. As n, it gives the correlations their mean sampling variance."""
    counts = pair_counts[np.triu_indices(len(pair_counts), min(len(pair_counts) - 1, 1))]
    least = counts.min()
    return float(least / np.mean(least / counts)) if least else 0.0


class _Pairwise:
    """Element [i, j] describes variable i over the rows where j is present too.

    Means are measured from a value of the variable, so that a large one costs no accuracy.
    """

    __module__ = "g03._moments"  # it is pickled inside `Moments`, so its attributes are a format

    def __init__(self, p: int) -> None:
        self.origin = np.full(p, np.nan)
        self.weights, self.means, self.squares, self.products = np.zeros((4, p, p))

    def add(self, block: Block) -> None:
        for chunk in block.chunks():
            self._add(chunk.values, chunk.frequencies)

    def _add(self, rows: Reals, weights: Reals) -> None:
        part, present = _Pairwise(rows.shape[1]), ~np.isnan(rows) & (weights > 0)[:, None]
        sizes = np.abs(np.where(present, rows, 0)).max(axis=0)
        if ((sizes > 1e100) | ((sizes > 0) & (sizes < 1e-100))).any() or weights.max() > 1e50:
            raise ValueError(
                "pairwise moments need columns of sizes from 1e-100 to 1e100, and weights up to "
                "1e50. Rescale them."
            )
        first = rows[np.argmax(present, axis=0), np.arange(rows.shape[1])]
        part.origin = np.where(present.any(axis=0), first, np.nan)
        values, counted = np.where(present, rows - part.origin, 0), present * weights[:, None]
        centre = np.sum(values * counted, axis=0) / np.maximum(counted.sum(axis=0), 1e-300)
        values = np.where(present, values - centre, 0)
        part.weights, sums = counted.T @ present, values.T @ counted
        means = sums / np.maximum(part.weights, 1e-300)
        part.squares = (values**2).T @ counted - sums * means
        part.products = values.T @ (values * counted) - sums * means.T
        part.means = means + centre[:, None]
        self.merge(part)

    def merge(self, other: Any) -> None:
        self.origin = np.where(np.isnan(self.origin), other.origin, self.origin)
        apart = other.means + np.nan_to_num(other.origin - self.origin)[:, None] - self.means
        share = other.weights / np.maximum(self.weights + other.weights, 1e-300)
        self.squares = self.squares + other.squares + self.weights * share * apart**2
        self.products = self.products + other.products + self.weights * share * apart * apart.T
        self.means = self.means + share * apart
        self.weights = self.weights + other.weights

    def weight(self) -> float:
        return harmonic_mean(self.weights)

    def require_defined(self, variables: list[Any]) -> None:
        own = np.diag(self.squares)
        flat = (self.squares <= 1e-13 * own[:, None]) & np.outer(own > 0, own > 0)
        if len(pairs := np.argwhere(np.triu(flat | flat.T | (self.weights <= 1), 1))):
            raise unshared_pairs(variables, pairs)

    def covariances(self) -> Reals:
        """Each from its own rows, which is not the correlation times the two deviations."""
        products = self.products / 2 + self.products.T / 2
        return np.asarray(products / (self.weights - 1))

    def pair_moments(self) -> PairMoments:
        return PairMoments(
            weights=self.weights,
            means=self.origin[:, None] + self.means,
            deviations=np.sqrt(np.maximum(self.squares, 0) / self.weights),
        )

    def summary(self) -> tuple[Reals, Reals, Reals]:
        roots = np.sqrt(np.maximum(self.squares, 0))
        corr = np.clip(self.products / np.maximum(roots * roots.T, 1e-300), -1, 1)
        std = np.diag(roots) / np.sqrt(np.diag(self.weights) - 1)
        np.fill_diagonal(corr, std > 0)
        return self.origin + np.diag(self.means), std, (corr + corr.T) / 2


@dataclass(eq=False, kw_only=True)
class Pairwise(Observed):
    may_contradict = True

    sums: _Pairwise

    @property
    def source(self) -> str:
        return "pairwise covariances"

    def covariance(self) -> Reals:
        return self.sums.covariances()

    def pair_moments(self) -> PairMoments:
        return self.sums.pair_moments()

    def noise_scale(self) -> Reals:
        return np.where(np.eye(self.p), 1, np.sqrt(self.n / self.sums.weights))

    def recomputed(self, block: Block) -> Reals:
        sums = _Pairwise(self.p)
        sums.add(block)
        sums.require_defined(self.variables)
        return sums.summary()[2]

    def test_of_independence(self) -> Test:
        """Bartlett's statistic is about n times the sum of the squared correlations.

        The harmonic mean as n gives that sum its mean, but uneven counts widen its spread. And his
        multiplier allows for products round three variables, which gaps make smaller: that shifts
        the statistic, here in units of its nominal standard deviation.
        """
        test, counts = super().test_of_independence(), self.sums.weights
        if self.has_sampling_weights or self.p < 2:
            return test
        is_pair = ~np.eye(self.p, dtype=bool)
        spread = np.sqrt(np.mean((self.n / counts[is_pair]) ** 2))
        unshared = 1 - np.mean((counts / counts.diagonal())[is_pair])
        shift = unshared * self.p**2 / (3 * self.n)
        if shift + spread * _TOLERATED_DEVIATE > _NOMINAL_DEVIATE:
            problem = "With these gaps, Bartlett's test of sphericity rejects too often."
            remedy = Advice("With many rows for each variable, {} gives a test that holds.", FIML)
            self.notes.doubt(Note(problem, remedy))
        return test

    def describe(self, defect: Defect) -> str:
        if defect.kind != lib.G03_INDEFINITE:
            return super().describe(defect)
        return Note(
            indefinite(defect.smallest),
            "The pairwise correlations contradict each other, as each comes from other rows.",
            Advice("Use {}, or fit with {}.", LISTWISE, MINRES),
        )
