"""Polychoric correlations: ratings are reduced a block at a time to a table for each pair."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from g03._common.defaults import EMPTY_CELL
from g03._common.words import named
from g03._correlations.gaps import account_for_gaps, no_variance, unshared_pairs
from g03._correlations.latent import Latent, named_pairs, refuse_fiml
from g03._correlations.pairwise import harmonic_mean
from g03._correlations.tables import Tables
from g03._data.blocks import Block
from g03._data.cells import MOST_LEVELS
from g03._data.screen import Screen
from g03._kernel.arguments import Reals, output_pointer, pointer
from g03._kernel.call import run
from g03._kernel.host import lib


@dataclass(eq=False, kw_only=True)
class Ordinal(Latent):
    correlation_kind = "polychoric"
    why_no_test = "Polychoric correlations vary more than Pearson's"

    tables: Tables
    categories: list[Reals]
    thresholds: list[Reals]

    @cached_property
    def _influence_tables(self) -> Reals:
        found = np.zeros_like(self.tables.counts)
        run(lib.g03_tabulate_run, self.tables.stored(), pointer(self.values), output_pointer(found))
        return found

    def influences(self, values: Reals) -> Reals:
        return self.tables.look_up(values, self._influence_tables)

    def recomputed(self, block: Block) -> Reals:
        return correlate(Tables(self.variables).add(block), self.empty).values


def _mean_and_std(levels: Reals, counts: Reals) -> tuple[Reals, Reals]:
    unit, total = np.nanmax(np.abs(levels), axis=1), counts.sum(axis=1)
    scaled = np.where(counts > 0, levels, 0) / unit[:, None]
    centre = np.sum(counts * scaled, axis=1) / total
    squares = np.sum(counts * (scaled - centre[:, None]) ** 2, axis=1)
    return unit * centre, unit * np.sqrt(squares / (total - 1))


def correlate(tables: Tables, empty: float) -> Ordinal:
    p, sizes = len(tables.variables), np.sum(~np.isnan(tables.levels), axis=1)
    if (sizes < 2).any():
        constant = named(tables.variables, sizes < 2)
        raise ValueError(no_variance(constant))
    corr, pair_counts = np.empty((p, p)), np.empty((p, p))
    level_counts, thresholds = np.zeros((2, p, MOST_LEVELS))
    kept_variance = np.empty(p)
    is_pushed, is_filled = np.zeros((2, p, p), bool)
    outputs = map(output_pointer, (corr, pair_counts, level_counts, thresholds, kept_variance))
    flags = output_pointer(is_pushed, "bool[]"), output_pointer(is_filled, "bool[]")
    run(lib.g03_polychoric_run, tables.stored(), empty, *outputs, *flags)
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
        empty=empty,
        filled=named_pairs(tables.variables, corr, is_filled),
        pushed=named_pairs(tables.variables, corr, is_pushed),
    )


def polychoric(screen: Screen, missing: str, empty: float = EMPTY_CELL) -> Ordinal:
    refuse_fiml(missing, "polychoric")
    if screen.rows.width < 2:
        raise ValueError("polychoric correlations need two or more items")
    tables = Tables(screen.rows.variables)
    for block in screen.blocks():
        for chunk in block.chunks():
            tables.add(chunk.complete_rows() if missing == "listwise" else chunk)
    shortage = account_for_gaps(screen, missing)
    sample = correlate(tables, empty)
    sample.account_for(screen, missing, shortage)
    return sample
