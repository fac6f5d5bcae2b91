"""Mixed correlations: polychoric, polyserial or Pearson's, as each pair of variables requires.

A variable that is taken as ordered is called an item here, and any other a measure.
"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from g03._common.checks import positions_of
from g03._common.defaults import EMPTY_CELL
from g03._common.notes import Note, in_command, in_python
from g03._common.words import named
from g03._correlations.gaps import FREQUENCIES, account_for_gaps, no_variance, unshared_pairs
from g03._correlations.latent import Latent, named_pairs, refuse_fiml
from g03._correlations.pairwise import _Pairwise, harmonic_mean
from g03._correlations.pearson import of_sums
from g03._correlations.polychoric import Ordinal, correlate
from g03._correlations.polyserial import Polyserials
from g03._correlations.sample import Observed
from g03._correlations.tables import Tables, encode, no_levels
from g03._data.blocks import Block, Flags
from g03._data.cells import MOST_LEVELS
from g03._data.screen import Screen
from g03._kernel.arguments import Reals

# The longest of the usual rating scales. With more values, Pearson's correlations lose little.
_MOST_GUESSED_LEVELS = 7
# An item that is a measure cut into levels misses a correlation of 1 only by its thresholds' error.
# Empirical: from 100 rows up it passes this, and no two real answers come near it.
_CUT = 0.99

Reader = Callable[[], Iterable[Block]]
"""Each call gives the same rows, in chunks of float64."""


@dataclass(eq=False, kw_only=True)
class Mixed(Latent):
    correlation_kind = "mixed"
    why_no_test = "Polychoric and polyserial correlations vary more than Pearson's"

    is_item: Flags
    items: Ordinal | None
    measures: Observed | None
    polyserials: Polyserials | None

    @cached_property
    def _order_of_pairs(self) -> NDArray[np.intp]:
        """Each pair's place among the polychoric, then polyserial, then Pearson's correlations."""
        items, measures = np.flatnonzero(self.is_item), np.flatnonzero(~self.is_item)
        places, count = np.zeros((self.p, self.p), np.intp), 0
        for rows, columns in (
            items[np.array(np.tril_indices(len(items), -1))],
            (np.repeat(items, len(measures)), np.tile(measures, len(items))),
            measures[np.array(np.tril_indices(len(measures), -1))],
        ):
            places[rows, columns] = places[columns, rows] = count + np.arange(len(rows))
            count += len(rows)
        return places[np.tril_indices(self.p, -1)]

    def influences(self, values: Reals) -> Reals:
        ratings, measures, parts = values[:, self.is_item], values[:, ~self.is_item], []
        if self.items:
            parts.append(self.items.influences(ratings))
        if self.polyserials:
            parts.append(self.polyserials.influences(ratings, measures))
        if self.measures:
            parts.append(self.measures.influences(measures))
        return np.take(np.hstack(parts), self._order_of_pairs, axis=1)

    def recomputed(self, block: Block) -> Reals:
        return correlate_mixed(self.variables, self.is_item, block.chunks, self.empty).values


def _chosen(variables: list[Any], flags: Flags) -> list[Any]:
    return [variables[j] for j in np.flatnonzero(flags).tolist()]


def _each_kind_alone(
    variables: list[Any], is_item: Flags, read: Reader, empty: float
) -> tuple[Ordinal | None, Observed | None]:
    """The samples of the items and of the measures, from one pass."""
    names = _chosen(variables, ~is_item)
    tables, sums = Tables(_chosen(variables, is_item)), _Pairwise(len(names))
    for chunk in read():
        if is_item.any():
            tables.add(replace(chunk, values=chunk.values[:, is_item]))
        if names:
            sums.add(replace(chunk, values=chunk.values[:, ~is_item]))
    if (is_constant := np.diag(sums.squares) <= 0).any():
        raise ValueError(no_variance(named(names, is_constant)))
    return (
        correlate(tables, empty) if is_item.any() else None,
        of_sums(sums, names, True, FREQUENCIES) if names else None,
    )


def _polyserials(items: Ordinal, measures: Observed, is_item: Flags, read: Reader) -> Polyserials:
    found, goes_on = Polyserials(items.tables, measures.pair_moments()), True
    while goes_on:
        for chunk in read():
            found.add(chunk.values[:, is_item], chunk.values[:, ~is_item], chunk.frequencies)
        goes_on = found.step()
    return found


def correlate_mixed(variables: list[Any], is_item: Flags, read: Reader, empty: float) -> Mixed:
    items, measures = _each_kind_alone(variables, is_item, read, empty)
    polyserials = _polyserials(items, measures, is_item, read) if items and measures else None

    p, is_measure = len(variables), ~is_item
    corr, pair_counts = np.empty((p, p)), np.empty((p, p))
    mean, std, kept_variance = np.empty(p), np.empty(p), np.ones(p)
    if items:
        among = np.ix_(is_item, is_item)
        corr[among], pair_counts[among] = items.values, items.pair_counts
        mean[is_item], std[is_item] = items.mean, items.std
        kept_variance[is_item] = items.kept_variance
    if measures:
        among = np.ix_(is_measure, is_measure)
        corr[among], pair_counts[among] = measures.values, measures.pair_moments().weights
        mean[is_measure], std[is_measure] = measures.mean, measures.std
    if polyserials:
        across = np.ix_(is_item, is_measure)
        corr[across] = corr.T[across] = polyserials.correlations
        pair_counts[across] = pair_counts.T[across] = polyserials.pair_counts
    if (undefined := np.isnan(corr) | (pair_counts <= 1)).any():
        raise unshared_pairs(variables, np.argwhere(np.triu(undefined, 1)))
    return Mixed(
        labels=None,
        n=harmonic_mean(pair_counts),
        values=corr,
        mean=mean,
        std=std,
        ordered=np.flatnonzero(is_item).tolist(),
        pair_counts=pair_counts,
        kept_variance=kept_variance,
        empty=empty,
        filled=items.filled if items else "",
        pushed=items.pushed if items else "",
        is_item=is_item,
        items=items,
        measures=measures,
        polyserials=polyserials,
    )


def _count_values(chunks: Iterable[Block], p: int) -> NDArray[np.intp]:
    """The different values of each variable, up to one more than an item may have."""
    levels, has_more = no_levels(p), np.zeros(p, bool)
    for chunk in chunks:
        has_more |= encode(chunk.values, chunk.frequencies, levels).overflows
    return np.asarray(np.sum(~np.isnan(levels), axis=1) + has_more)


def _guess_items(screen: Screen, n_values: NDArray[np.intp]) -> Flags:
    rows = screen.rows
    has_words = np.array([bool(words) for words in rows.levels or [None] * rows.width])
    is_item = n_values <= np.where(has_words, MOST_LEVELS, _MOST_GUESSED_LEVELS)
    rows.notes.add(
        Note(
            f"Taken as ordered, for having categories or at most {_MOST_GUESSED_LEVELS} values: "
            f"{named(rows.variables, is_item) or 'none'}.",
            f"Taken as continuous: {named(rows.variables, ~is_item) or 'none'}.",
            in_python("To choose otherwise, give ordered=."),
            in_command("To choose otherwise, give --ordered."),
        )
    )
    return np.asarray(is_item)


def _given_items(variables: list[Any], positions: list[int], n_values: NDArray[np.intp]) -> Flags:
    is_item = np.isin(np.arange(len(variables)), positions)
    if (has_too_many := is_item & (n_values > MOST_LEVELS)).any():
        raise ValueError(
            Note(
                f"there are more than {MOST_LEVELS} different values in "
                f"{named(variables, has_too_many)}. To take that as continuous, leave it out of",
                in_python("ordered=."),
                in_command("--ordered."),
            )
        )
    return is_item


def mixed(screen: Screen, missing: str, ordered: Any, empty: float = EMPTY_CELL) -> Mixed:
    """`ordered` has the names or positions of the items. If it is None, their values tell."""
    refuse_fiml(missing, "mixed")
    variables = screen.rows.variables
    if len(variables) < 2:
        raise ValueError("mixed correlations need two or more variables")
    positions = None if ordered is None else positions_of("ordered", ordered, variables)

    def chunks(blocks: Iterable[Block]) -> Iterator[Block]:
        for block in blocks:
            for chunk in block.chunks():
                yield chunk.complete_rows() if missing == "listwise" else chunk

    n_values = _count_values(chunks(screen.blocks()), len(variables))
    shortage = account_for_gaps(screen, missing)
    if positions is None:
        is_item = _guess_items(screen, n_values)
    else:
        is_item = _given_items(variables, positions, n_values)
    sample = correlate_mixed(variables, is_item, lambda: chunks(screen.again()), empty)
    sample.account_for(screen, missing, shortage)
    is_cut = (is_item != is_item[:, None]) & (np.abs(sample.values) > _CUT)
    if is_cut.any():
        screen.rows.notes.doubt(
            "In each of these pairs, one variable seems to be the other cut into levels: "
            f"{named_pairs(variables, sample.values, is_cut)}. Leave out one of each pair."
        )
    return sample
