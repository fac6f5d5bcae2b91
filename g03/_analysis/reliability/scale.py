"""`g03.reliability`: from data or a matrix to all that is reported of a scale."""

from __future__ import annotations

from dataclasses import dataclass, field, fields
from typing import Any

import numpy as np
from numpy.typing import NDArray

from g03._analysis.reliability.bound import Bound, bound_of, with_reversed
from g03._analysis.reliability.hierarchy import (
    FEWEST_FACTORS,
    Hierarchy,
    minres_settings,
    schmid_leiman,
)
from g03._analysis.reliability.interval import alpha_interval
from g03._analysis.reliability.items import Items
from g03._analysis.reliability.summary import summarise
from g03._analysis.report import Report, plain
from g03._common.checks import positions_of, whole_number
from g03._common.notes import Note, in_command, in_python
from g03._common.words import as_list, named
from g03._correlations.intake import sample_from
from g03._correlations.sample import Sample
from g03._kernel.arguments import Reals

_KEYS = (
    "variables",
    "glb",
    "alpha",
    "alpha_interval",
    "lambda2",
    "lambda6",
    "gap",
    "error_variances",
    "converged",
    "omega",
    "omega_hierarchical",
    "general_loadings",
    "group_loadings",
    "item_rest",
    "alpha_if_dropped",
    "probably_reversed",
    "reversed",
    "n_obs",
    "correlation_kind",
    "missing",
    "notes",
)
# A longer list of items is not spelt out as a remedy.
_MOST_TO_TYPE = 40
# A general loading that is negative by less than this is no sign of an item's direction.
_NO_DIRECTION = 0.05


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Reliability(Bound):
    """A `Bound` for the sum of a scale's items, with what else a report needs.

    A figure that is not defined is NaN, and `notes` says why.

    Attributes
    ----------
    alpha_interval : pair of float
        Feldt's, at 95%.
    omega_hierarchical : float
        The general factor's share of the variance of the sum of the standardised items.
    general_loadings, group_loadings : ndarray of shapes (p,) and (p, k), or None
        Schmid and Leiman's, on the correlation scale. None unless `n_factors` was given.
    converged : bool
        Of the bound, and of the factors too if there are any.
    variables : list
    reversed : ndarray of bool
        The items that were reversed. Every figure describes them after that.
    n_obs : float
    correlation_kind, missing : str
        As in a `Model`.
    """

    alpha_interval: tuple[float, float]
    omega_hierarchical: float
    general_loadings: Reals | None
    group_loadings: Reals | None
    variables: list[Any]
    reversed: NDArray[np.bool_]
    n_obs: float
    correlation_kind: str
    missing: str
    constrained: bool
    source: str
    """What the covariances are, in words."""
    _notes: list[str]
    _items: Items = field()  # with what has been found of them already

    @property
    def notes(self) -> list[str]:
        """What was assumed or is doubtful, and why a figure is NaN."""
        return self._notes

    def summary(self) -> Report:
        """The coefficients, a table of the items, and the notes."""
        return summarise(self)

    def to_dict(self) -> dict[str, Any]:
        """What `g03 glb --json` prints: plain lists and numbers, with None for NaN."""
        figures = {name: getattr(self, name) for name in _KEYS}
        return dict(plain(figures | {"alpha_interval": list(self.alpha_interval)}))

    def __repr__(self) -> str:
        return str(self.summary())

    def _repr_html_(self) -> str:
        return self.summary()._repr_html_()


def _question_directions(sample: Sample, bound: Bound, is_reversed: NDArray[np.bool_]) -> None:
    if not bound.probably_reversed.any():
        return
    wanted = [sample.variables[j] for j in np.flatnonzero(is_reversed ^ bound.probably_reversed)]
    if not wanted:
        for_python, for_command = "leave out reverse=.", "leave out --reverse."
    elif len(wanted) > _MOST_TO_TYPE:
        for_python, for_command = "use reverse=.", "use --reverse."
    else:
        for_python = f"give reverse={plain(wanted)!r}."
        for_command = f"give --reverse {as_list(wanted)}."
    names = named(sample.variables, bound.probably_reversed)
    sample.notes.add(
        Note(
            "Probably reversed, even after" if is_reversed.any() else "Probably reversed:",
            in_python("reverse=:") if is_reversed.any() else "",
            in_command("--reverse:") if is_reversed.any() else "",
            f"{names}. What runs against the other items lowers the reliability.",
            "If the wording agrees,",
            in_python(for_python),
            in_command(for_command),
        )
    )


def _hierarchy(sample: Sample, bound: Bound, reverse: list[int], k: int) -> Hierarchy:
    # Pairwise covariances, once scaled, are not the pairwise correlations that `fit` takes.
    s = sample.covariance() if sample.is_wide else sample.values
    found = schmid_leiman(with_reversed(s, reverse), k, sample.variables)
    runs_against = (np.asarray(found.general) < -_NO_DIRECTION) & ~bound.probably_reversed
    if names := named(sample.variables, runs_against):
        found.notes.append(
            f"The general loading is negative for {names}, which lowers omega hierarchical. No "
            "item is reversed for that: see whether its wording runs against the others."
        )
    return found


def reliability(
    data: Any = None,
    reverse: Any = None,
    n_factors: int | None = None,
    *,
    cov: Any = None,
    n_obs: float | None = None,
    weights: Any = None,
    sampling_weights: Any = None,
    missing: str = "raise",
    correlation: str = "pearson",
    ordered: Any = None,
    constrained: bool = True,
) -> Reliability:
    """The reliability of the sum of a scale's items: all that `g03.glb` gives, from any data.

    It adds an interval for alpha and, given a number of factors, omega hierarchical.

    Parameters
    ----------
    data : array_like or frame of shape (n, p), or Moments, optional
        As for `g03.fit`, with a column for each item.
    reverse : list, optional
        The items that count the other way, by name or by position from 0. No other is reversed,
        but the notes name those that probably should be.
    n_factors : int, optional
        The number of group factors for omega hierarchical, which is 3 or more. They are fitted by
        minres and rotated by oblimin, and the general factor is the minres factor of those.
    cov, n_obs, weights, sampling_weights, missing, correlation, ordered
        As for `g03.fit`. Only alpha's interval needs `n_obs`. With gaps or sampling weights that
        interval is approximate, and for polychoric or mixed correlations there is none.
    constrained : bool, default True
        As for `g03.glb`.

    Returns
    -------
    Reliability

    Raises
    ------
    ValueError
        On bad input, with the cause and the remedy.

    Warns
    -----
    DataWarning
        As `g03.fit` does, and of an item whose scale swamps the sum.
    ConvergenceWarning
        If the bound or the factors do not converge.

    Examples
    --------
    Three groups of three items. The items correlate 0.6 within a group, and 0.3 between groups.

    >>> import numpy as np, g03
    >>> s = 0.3 + 0.3 * np.kron(np.eye(3), np.ones((3, 3))) + 0.4 * np.eye(9)
    >>> scale = g03.reliability(cov=s, n_obs=200, n_factors=3)
    >>> round(scale.alpha, 3), np.round(scale.alpha_interval, 2).tolist()
    (0.844, [0.81, 0.87])
    >>> round(scale.omega_hierarchical, 3)  # 81 * 0.3 / 36
    0.675
    """
    k = None if n_factors is None else whole_number("n_factors", n_factors, FEWEST_FACTORS)
    sample = sample_from(
        data,
        cov,
        n_obs,
        weights,
        missing,
        correlation,
        needs_n=False,
        sampling_weights=sampling_weights,
        ordered=ordered,
    )
    if sample.p < 2:
        raise ValueError("a scale needs two or more items")
    if k:
        minres_settings(k).check_order(sample.p)
    positions = [] if reverse is None else positions_of("reverse", reverse, sample.variables)
    is_reversed = np.isin(np.arange(sample.p), positions)

    bound = bound_of(sample, bool(constrained), positions)
    _question_directions(sample, bound, is_reversed)
    interval = alpha_interval(sample, bound.alpha)
    hierarchy = _hierarchy(sample, bound, positions, k) if k else Hierarchy()
    notes = [*bound.notes, *hierarchy.notes]
    if sample.correlation_kind != "pearson":
        notes.append(
            "These figures are for the normal variables behind the items. The sum of the ratings "
            "themselves is usually less reliable."
        )
    if interval.note:
        notes.append(interval.note)

    of_bound = {each.name: getattr(bound, each.name) for each in fields(bound)}
    of_bound["converged"] = bound.converged and hierarchy.converged
    return Reliability(
        **of_bound,
        alpha_interval=(interval.low, interval.high),
        omega_hierarchical=hierarchy.omega,
        general_loadings=hierarchy.general,
        group_loadings=hierarchy.groups,
        variables=sample.variables,
        reversed=is_reversed,
        n_obs=int(sample.n) if sample.n % 1 == 0 else sample.n,
        correlation_kind=sample.correlation_kind,
        missing=sample.missing,
        constrained=bool(constrained),
        source=sample.source,
        _items=bound._items,
        _notes=sample.notes.texts(*notes),
    )
