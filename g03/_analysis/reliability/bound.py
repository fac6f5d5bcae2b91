"""`g03.glb`: lower bounds to the reliability of a sum."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from g03._analysis.algebra import gram
from g03._analysis.reliability.items import Items
from g03._analysis.report import brief
from g03._common.checks import fraction, whole_number
from g03._common.notes import ConvergenceWarning, Note, in_command, warn
from g03._common.words import listed, named
from g03._correlations.sample import Sample, examine
from g03._data.arrays import matrix_in_memory
from g03._kernel.arguments import Reals
from g03._kernel.call import Silent
from g03._kernel.host import lib
from g03._routines.mintrace import g03_mintrace

# An item with so many times the others' median deviation is nearly all of their sum.
_SWAMPING = 5


@dataclass(frozen=True, eq=False)
class Bound:
    """Lower bounds to the reliability of the sum of the variables, and each item's part in it.

    Omega and the item statistics are computed when first asked for. A figure that is not defined is
    NaN, and `notes` says why.
    """

    glb: float
    error_variances: Reals
    """Feasible: the matrix less these on its diagonal is semidefinite."""
    gap: float
    """No feasible error variances have a sum that is greater by more than this."""
    loadings: Reals
    """F, with F F' the covariance matrix of the true scores."""
    alpha: float
    lambda2: float
    lambda6: float
    converged: bool
    sweeps: int
    rank: int
    """Of the iteration's matrix T, after any restarts."""
    covariance: Reals | None = field(default=None, repr=False)
    """The matrix that was analysed."""
    labels: list[Any] | None = field(default=None, repr=False)
    """The names that its variables came with, if they had any."""

    __repr__ = brief

    @cached_property
    def _items(self) -> Items:
        if self.covariance is None:  # made or stored without it
            return Items(gram(self.loadings) + np.diag(self.error_variances), self.labels)
        return Items(self.covariance, self.labels)

    @property
    def omega(self) -> float:
        """McDonald's total: 1 less the unique variances of one ML factor over the sum's."""
        return self._items.omega.value

    @property
    def item_rest(self) -> Reals:
        """Each item's correlation with the sum of the others."""
        return self._items.rests.correlation

    @property
    def alpha_if_dropped(self) -> Reals:
        """For each item, Cronbach's alpha of the others."""
        return self._items.rests.alpha

    @property
    def probably_reversed(self) -> NDArray[np.bool_]:
        """True for each item that loads negatively on the correlations' first component."""
        return self._items.probably_reversed

    @property
    def notes(self) -> list[str]:
        """Why omega or an item statistic is NaN, or is doubtful."""
        return self._items.notes


class _Effort(NamedTuple):
    """In the order of the routine's arguments."""

    accuracy: float = 1e-9
    max_sweeps: int = 100_000
    seed: int = 0
    start_rank: int = 0


def glb(
    cov: ArrayLike,
    constrained: bool = True,
    *,
    accuracy: float = 1e-9,
    max_sweeps: int = 100_000,
    seed: int = 0,
    start_rank: int = 0,
) -> Bound:
    """The greatest lower bound to the reliability of a sum, with Cronbach's and Guttman's bounds.

    The bound is biased upward in small samples.

    Parameters
    ----------
    cov : array_like or frame of shape (p, p)
        A covariance or correlation matrix. It may be singular.
    constrained : bool, default True
        False lets error variances be negative, which gives Bentler's lower bound.
    accuracy : float, default 1e-9
        The gap allowed, as a share of the trace of `cov`.
    max_sweeps : int, default 100000
    seed : int, default 0
    start_rank : int, default 0
        0 chooses it. The solution is unique, so the start changes only the path.

    Returns
    -------
    Bound
        It also has `omega`, `item_rest`, `alpha_if_dropped` and `probably_reversed`, which cost
        nothing until they are asked for.

    Raises
    ------
    ValueError
        On bad input, with the cause and the remedy.

    Examples
    --------
    >>> import numpy as np, g03
    >>> round(g03.glb(np.where(np.eye(3), 1, 0.5)).glb, 6)  # Spearman and Brown's formula
    0.75
    """
    effort = _Effort(
        fraction("accuracy", accuracy),
        whole_number("max_sweeps", max_sweeps, 1),
        whole_number("seed", seed, 0),
        whole_number("start_rank", start_rank, 0),
    )
    matrix = matrix_in_memory("cov", cov)
    # The caller may change the matrix before asking for omega.
    return _bound(matrix.values.copy(), matrix.labels, constrained, effort)


def _question_scales(sample: Sample, s: Reals) -> None:
    deviations, doubted = np.sqrt(np.maximum(np.diag(s), 0)), sample.notes.doubted_columns
    usual = np.median(deviations)
    is_wider = (deviations > _SWAMPING * usual) & [name not in doubted for name in sample.variables]
    if usual > 0 and is_wider.any():
        sample.notes.doubt(
            f"The scale of {named(sample.variables, is_wider)} is far wider than that of the other "
            "items, and swamps their sum. Leave out what is no item, or rescale it."
        )


def with_reversed(s: Reals, reverse: Sequence[int]) -> Reals:
    """The covariances or correlations, once those variables count the other way."""
    signs = np.where(np.isin(np.arange(len(s)), reverse), -1, 1)
    return np.asarray(s * signs * signs[:, None])


def bound_of(sample: Sample, constrained: bool, reverse: Sequence[int] = ()) -> Bound:
    """The same for a sample. Correlations that contradict each other still have an alpha."""
    s, notes, is_contradictory = sample.covariance(), sample.notes, False
    if reverse:
        s = with_reversed(s, reverse)
        notes.add(f"Reversed {listed([sample.variables[j] for j in reverse])}.")
    _question_scales(sample, s)
    if sample.is_wide:
        seen = f"{sample.n_rows} observations of {sample.p} variables make the bound meaningless."
        notes.doubt(Note(seen, in_command("If the file is a matrix, give --matrix.")))
    elif (defect := examine(s)).kind == lib.G03_SOUND:
        sample.warn_if_nearly_singular(defect.inverse_trace)
    elif defect.kind == lib.G03_DEPENDENT:
        involved = named(sample.variables, defect.involved)
        notes.doubt(f"The variables {involved} are linearly dependent, which inflates the bounds.")
    elif defect.kind == lib.G03_INDEFINITE and sample.may_contradict:
        is_contradictory = True
        notes.doubt(
            Note("Of the bounds only alpha and lambda 2 are defined, as", sample.describe(defect))
        )
    return _bound(s, sample.labels, constrained, _Effort(), is_contradictory)


def _bound(
    s: Reals,
    labels: list[Any] | None,
    constrained: bool,
    effort: _Effort,
    may_be_indefinite: bool = False,
) -> Bound:
    p, entry = len(s), Silent()
    theta, stat, nfac = np.full(p, np.nan), np.empty(7), np.zeros(1, dtype=np.int64)
    fl, isx = np.empty((p, p), order="F"), np.ones(p, dtype=np.int64)
    # fmt: off
    ifail = g03_mintrace("C", "U", 0, p, s, p, p, isx, None, "C" if constrained else "U", *effort,
                         theta, stat, nfac, fl, p, entry)
    # fmt: on
    if ifail in (6, 7, 8):
        kind = UserWarning if ifail == 8 else ConvergenceWarning
        warn(entry.text(MAXIT="max_sweeps", ACC="accuracy"), kind)
    elif not (ifail == 4 and may_be_indefinite):
        entry.raise_for(ifail, X="cov")
    bound, gap, alpha, lambda2, lambda6, sweeps, rank = stat.tolist()
    return Bound(
        glb=bound,
        error_variances=theta,
        gap=gap,
        loadings=fl[:, : nfac[0]].copy(),
        alpha=alpha,
        lambda2=lambda2,
        lambda6=lambda6,
        converged=ifail not in (6, 7),
        sweeps=int(sweeps),
        rank=int(rank),
        covariance=s,
        labels=labels,
    )
