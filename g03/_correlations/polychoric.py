"""Polychoric correlations: ratings are reduced a block at a time to a table for each pair."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from g03._common.notes import FIML, MINRES, PAIRWISE, POLYCHORIC, Advice, Note
from g03._common.words import listed, named
from g03._correlations.gaps import WIDE_WITH_GAPS, account_for_gaps, no_variance, unshared_pairs
from g03._correlations.pairwise import harmonic_mean
from g03._correlations.sample import Defect, Observed, Test
from g03._correlations.tables import Tables
from g03._data.blocks import Block
from g03._data.cells import MOST_LEVELS
from g03._data.screen import Screen
from g03._kernel.arguments import Reals, output_pointer, pointer
from g03._kernel.call import run
from g03._kernel.host import lib


@dataclass(eq=False, kw_only=True)
class Ordinal(Observed):
    """Its means and deviations are those of the ratings as numbers."""

    correlation_kind = "polychoric"
    why_no_test = "Polychoric correlations vary more than Pearson's"
    may_contradict = True

    tables: Tables
    pair_counts: Reals
    categories: list[Reals]
    thresholds: list[Reals]
    kept_variance: Reals
    """The share of each latent variable's variance that its item's levels explain."""
    pushed: str
    """The pairs whose empty cells push their correlation to 1 or -1, if any."""

    @property
    def source(self) -> str:
        return f"{'pairwise ' if self.missing == 'pairwise' else ''}polychoric correlations"

    def covariance(self) -> Reals:
        """Of the variables behind the items."""
        return self.values

    @cached_property
    def _influence_tables(self) -> Reals:
        found = np.zeros_like(self.tables.counts)
        run(lib.g03_tabulate_run, self.tables.stored(), pointer(self.values), output_pointer(found))
        return found

    def influences(self, values: Reals) -> Reals:
        """For each of these fitted rows, the change in each correlation per unit of its weight."""
        return self.tables.look_up(values, self._influence_tables)

    def recomputed(self, block: Block) -> Reals:
        """The same estimator's matrix for other rows, with their gaps taken pair by pair.

        Raises ValueError if they have none, as when an item is constant in them.
        """
        return correlate(Tables(self.variables).add(block)).values

    def noise_scale(self) -> Reals:
        information = self.pair_counts * np.outer(self.kept_variance, self.kept_variance)
        return np.where(np.eye(self.p), 1, np.sqrt(self.n / information))

    def test_of_independence(self) -> Test:
        self.notes.doubt(
            "Bartlett's test does not hold for polychoric correlations. On Pearson's correlations "
            "of the same items, it tests the same hypothesis."
        )
        return Test(math.nan, self.p * (self.p - 1) // 2)

    def describe(self, defect: Defect) -> str:
        if defect.kind not in (lib.G03_DEPENDENT, lib.G03_INDEFINITE):
            return super().describe(defect)
        return Note(
            "the polychoric correlations are singular or indefinite: their smallest eigenvalue is "
            f"{defect.smallest:.3g}. Each comes from its own table, and nothing is smoothed.",
            f"Empty cells push {self.pushed} towards the limit." if self.pushed else "",
            Advice("Fit with {}, merge rare values, or leave out items.", MINRES),
        )

    def remedy_for_few_rows(self) -> Advice:
        return Advice(
            "Only Pearson's correlations can do without that matrix, and not polychoric ones. "
            "Use {}, or leave out {}.",
            MINRES,
            POLYCHORIC,
        )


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
        labels=None,
        n=harmonic_mean(pair_counts),
        values=corr,
        mean=mean,
        std=std,
        tables=tables,
        pair_counts=pair_counts,
        categories=by_item(levels),
        thresholds=by_item(thresholds, fewer=1),
        kept_variance=kept_variance,
        pushed=_name_pushed(tables.variables, corr, is_pushed),
    )


def polychoric(screen: Screen, missing: str) -> Ordinal:
    if missing == "fiml":
        remedy = "{} is for Pearson's correlations. With polychoric ones, use {}."
        raise ValueError(Note(Advice(remedy, FIML, PAIRWISE)))
    if screen.rows.width < 2:
        raise ValueError("polychoric correlations need two or more items")
    tables = Tables(screen.rows.variables)
    for block in screen.blocks():
        for chunk in block.chunks():
            tables.add(chunk.complete_rows() if missing == "listwise" else chunk)
    shortage = account_for_gaps(screen, missing)
    sample = correlate(tables)
    sample.missing = missing if screen.incomplete.count else "listwise"
    sample.shortage = "" if shortage is WIDE_WITH_GAPS else shortage  # which is of Pearson's
    if sample.pushed:
        screen.rows.notes.doubt(
            "Empty cells push these correlations towards 1 or -1, and the data hardly determine "
            f"them: {sample.pushed}. Merge rare values, or leave out one item of each pair."
        )
    return sample
