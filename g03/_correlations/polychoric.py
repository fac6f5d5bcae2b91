"""From tables of counts to polychoric correlations."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from g03._common.words import listed, named
from g03._correlations.contingency import MOST_LEVELS, Tables
from g03._correlations.gaps import no_variance, unshared_pairs
from g03._kernel.arguments import Reals, output_pointer
from g03._kernel.call import run
from g03._kernel.host import lib


@dataclass(frozen=True, eq=False)
class Ordinal:
    corr: Reals
    pair_counts: Reals
    levels: list[Reals]
    thresholds: list[Reals]
    mean: Reals
    std: Reals
    """Of the ratings as numbers."""
    kept_variance: Reals
    """The share of each latent variable's variance that its item's levels explain."""
    pushed: str
    """The pairs whose empty cells push their correlation to 1 or -1, if any."""

    @property
    def n(self) -> float:
        """The harmonic mean of the pairs' counts."""
        counts = self.pair_counts[np.triu_indices(len(self.corr), 1)]
        return float(counts[0] if np.ptp(counts) == 0 else 1 / np.mean(1 / counts))

    def noise_scale(self) -> Reals:
        """Were the items independent, each correlation's standard error over Pearson's at `n`."""
        information = self.pair_counts * np.outer(self.kept_variance, self.kept_variance)
        return np.where(np.eye(len(self.corr)), 1, np.sqrt(self.n / information))


def _name_pushed(variables: list[Any], corr: Reals, flags: Any) -> str:
    pairs = np.argwhere(np.triu(flags))[:1000].tolist()
    return listed([f"{variables[i]} with {variables[j]} ({corr[i, j]:.3f})" for i, j in pairs], 20)


def _mean_and_std(levels: Reals, counts: Reals) -> tuple[Reals, Reals]:
    unit, total = np.nanmax(np.abs(levels), axis=1), counts.sum(axis=1)
    scaled = np.where(counts > 0, levels, 0) / unit[:, None]
    centre = np.sum(counts * scaled, axis=1) / total
    squares = np.sum(counts * (scaled - centre[:, None]) ** 2, axis=1)
    return unit * centre, unit * np.sqrt(squares / (total - 1))


def correlate(tables: Tables) -> Ordinal:
    p, sizes = len(tables.variables), np.sum(~np.isnan(tables.levels), axis=1)
    if (sizes < 2).any():
        constant = named(tables.variables, sizes < 2)
        raise ValueError(no_variance(constant))
    corr, pair_counts = np.empty((p, p)), np.empty((p, p))
    level_counts, thresholds = np.zeros((2, p, MOST_LEVELS))
    kept_variance, is_pushed = np.empty(p), np.zeros((p, p), bool)
    outputs = map(output_pointer, (corr, pair_counts, level_counts, thresholds, kept_variance))
    run(lib.g03_polychoric_run, tables.stored(), *outputs, output_pointer(is_pushed, "bool[]"))
    if (undefined := np.isnan(corr) | (pair_counts <= 1)).any():
        raise unshared_pairs(tables.variables, np.argwhere(np.triu(undefined, 1)))

    def by_item(table: Reals, fewer: int = 0) -> list[Reals]:
        return [row[: size - fewer] for row, size in zip(table, sizes.tolist(), strict=True)]

    levels = np.sort(tables.levels)
    mean, std = _mean_and_std(levels, level_counts)
    return Ordinal(
        corr=corr,
        pair_counts=pair_counts,
        levels=by_item(levels),
        mean=mean,
        std=std,
        thresholds=by_item(thresholds, fewer=1),
        kept_variance=kept_variance,
        pushed=_name_pushed(tables.variables, corr, is_pushed),
    )
