"""`g03.polychoric`: the correlations of the normal variables behind ordinal items."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from g03._analysis.report import brief
from g03._common.checks import real_number
from g03._common.defaults import EMPTY_CELL
from g03._correlations.intake import sample_from
from g03._correlations.polychoric import Ordinal
from g03._kernel.arguments import Reals


@dataclass(frozen=True, eq=False)
class Polychoric:
    """The result of `g03.polychoric`.

    Attributes
    ----------
    variables : list
    corr : ndarray of shape (p, p)
        It is never smoothed, so it may be indefinite.
    levels, thresholds : list of ndarray
        For each item, its values in ascending order, and the thresholds between them.
    pair_counts : ndarray of shape (p, p)
        The weight of the rows behind each correlation.
    n_obs : float
        Their harmonic mean.
    notes : list of str
        What was left out, assumed or doubted.
    """

    variables: list[Any]
    corr: Reals
    levels: list[Reals]
    thresholds: list[Reals]
    pair_counts: Reals
    n_obs: float
    notes: list[str]

    __repr__ = brief


def polychoric(
    data: Any,
    *,
    weights: Any = None,
    missing: str = "pairwise",
    sampling_weights: Any = None,
    empty: float = EMPTY_CELL,
) -> Polychoric:
    """Polychoric correlations, by the two-step method. For two values they are tetrachoric.

    Each item's thresholds come from all its values.

    Parameters
    ----------
    data : array_like or frame of shape (n, p)
        As for `g03.fit`, with 2 to 12 different values in each item. Only their order counts.
    weights, sampling_weights : array_like of shape (n,) or str, optional
        As for `g03.fit`.
    missing : {"pairwise", "listwise", "raise"}, default "pairwise"
    empty : float, default 0.5
        What the one empty cell of a 2 x 2 table counts for, or 0 for nothing. As in lavaan, the
        other cells change so as to keep the margins. A note names the pairs.

    Returns
    -------
    Polychoric

    Raises
    ------
    ValueError
        If an item has too few or too many values, or a pair has too few rows. They are named.

    Warns
    -----
    DataWarning
        Of pairs whose empty cells push their correlation to 1 or -1.

    Examples
    --------
    Cut at their medians, normal variables with a correlation of 0.5 agree two times in three.

    >>> import g03
    >>> found = g03.polychoric([[0, 0], [0, 1], [1, 0], [1, 1]], weights=[40, 20, 20, 40])
    >>> round(float(found.corr[0, 1]), 6)
    0.5
    """
    sample = sample_from(
        data,
        None,
        None,
        weights,
        missing,
        "polychoric",
        needs_n=False,
        sampling_weights=sampling_weights,
        empty=real_number("empty", empty, 0),
    )
    if not isinstance(sample, Ordinal):
        raise ValueError("this sample was not read for polychoric correlations")
    return Polychoric(
        variables=sample.variables,
        corr=sample.values,
        levels=sample.categories,
        thresholds=sample.thresholds,
        pair_counts=sample.pair_counts,
        n_obs=sample.n,
        notes=sample.notes.texts(),
    )
