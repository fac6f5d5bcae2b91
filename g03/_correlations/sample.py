"""The one matrix that every analysis of some data shares, and why it may not bear one."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Any, ClassVar, NamedTuple

import numpy as np

from g03._common.notes import MINRES, ML, Advice, Note, Notes
from g03._common.words import default_names, named
from g03._correlations.gaps import WIDE_WITH_GAPS, no_variance
from g03._data.blocks import Block, Flags, Levels
from g03._data.summaries import resolution
from g03._kernel.arguments import Reals, output_pointer, pointer, reals
from g03._kernel.call import run
from g03._kernel.host import ffi, lib

# An eigenvalue below this is no measurement's, however many digits were kept.
_ALL_BUT_ZERO = 2e-6
# No rounding that counts explains an eigenvalue above the inverse of this.
_SOUND_INVERSE_TRACE = 100


class Defect(NamedTuple):
    kind: int
    """A g03_defect_kind."""
    smallest: float
    involved: Flags
    inverse_trace: float
    """Of the correlation matrix, if that is sound. It bounds the smallest eigenvalue."""


def examine(s: Reals) -> Defect:
    """For what does not fit the matrix, and so learns nothing of it from the kernel otherwise."""
    involved, found = np.zeros(len(s), dtype=bool), ffi.new("g03_fit_figures *")
    run(lib.g03_examine_run, len(s), reals(s), found, output_pointer(involved, "bool[]"))
    return Defect(int(found.defect), found.smallest, involved, found.inverse_trace)


def indefinite(smallest: float) -> str:
    return f"the correlation matrix is indefinite: its smallest eigenvalue is {smallest:.6g}."


def diagnosis(kind: float, smallest: float, involved: str) -> str:
    """Why a matrix cannot be fitted, and what to do."""
    if kind == lib.G03_CONSTANT:
        return no_variance(involved)
    if kind == lib.G03_DEPENDENT:
        return Note(
            f"the matrix is singular, because {involved} are linearly dependent.",
            Advice("Leave out one or more of them, or fit with {}.", MINRES),
        )
    if kind == lib.G03_INDEFINITE:
        return Note(
            indefinite(smallest),
            Advice("Pairwise and tetrachoric correlations can be so. Fit with {}.", MINRES),
        )
    return "it holds a value that is not finite, or values that differ by more than 1e307"


class Test(NamedTuple):
    chi2: float
    df: int


@dataclass(eq=False, kw_only=True)
class Sample:
    """As it stands, a matrix that was given. Each estimator's own type says what differs for it."""

    correlation_kind: ClassVar[str] = "pearson"
    is_wide: ClassVar[bool] = False
    why_no_test: ClassVar[str] = ""
    """Empty if normal theory gives a test of fit."""
    may_contradict: ClassVar[bool] = False
    """Whether each correlation has rows or a table of its own, so that they need not agree."""

    labels: list[Any] | None
    n: float
    """NaN for a matrix whose number of observations was not given."""
    values: Reals
    """The correlations, a matrix as it was given, or the rows of wide data."""
    mean: Reals | None = None
    std: Reals | None = None
    rows: Block | None = None
    """The observations, if they are at hand. Incomplete ones are not meant to count."""
    missing: str = "listwise"
    """What was done with gaps: that, "pairwise" or "fiml". The first if there were none to pair."""
    levels: list[Levels | None] | None = None
    is_weighted: bool = False
    why_not_counts: str = ""
    """Empty unless the weights were taken for counts, and plainly are not."""
    has_sampling_weights: bool = False
    """They have then been given a mean of 1."""
    design_effect: float = 1
    """Kish's, of sampling weights."""
    heaviest: float = 1
    """The largest of them."""
    ordered: list[int] | None = None
    """For mixed correlations, the variables that were taken as ratings."""
    reread: Callable[[], Iterator[Block]] | None = None
    """Gives just the rows that count, in chunks of float64. None for a matrix or Moments."""
    n_reread: int = 0
    """No fewer than the rows that it gives."""
    shortage: str = ""
    """What to say if the observations turn out to be too few."""
    notes: Notes = field(default_factory=Notes)

    @property
    def p(self) -> int:
        return int(self.values.shape[1])

    @property
    def variables(self) -> list[Any]:
        return self.labels or default_names(self.p)

    @property
    def source(self) -> str:
        """What the covariances are, for a report."""
        return "matrix"

    @property
    def weights(self) -> Reals | None:
        """Of the rows of `values`."""
        return None

    @property
    def n_rows(self) -> float:
        """Of wide data, whatever their weights. Otherwise the rows are no limit."""
        return math.inf

    @property
    def why_not_normal(self) -> str:
        """What makes normal theory's test and errors wrong, if anything is known to."""
        if self.correlation_kind != "pearson":
            return f"{self.correlation_kind} correlations"
        if self.has_sampling_weights:
            return "sampling weights"
        return "pairwise gaps" if self.missing == "pairwise" else ""

    @property
    def is_of_covariances(self) -> bool:
        """Whether the correlations are those of one covariance matrix of complete rows."""
        has_items = self.correlation_kind == "polychoric" or bool(self.ordered)
        return self.missing == "listwise" and not has_items

    @property
    def why_no_matrix(self) -> str:
        """Empty if `values` can be taken as the data's own."""
        return ""

    def question_n(self) -> None:
        """For an analysis that depends on it."""
        if self.why_not_counts:
            self.notes.doubt(self.why_not_counts)

    def require_matrix(self) -> None:
        if reason := self.why_no_matrix:
            raise ValueError(reason)

    def covariance(self) -> Reals:
        self.require_matrix()
        return self.values if self.std is None else with_scale(self.values, self.std)

    def correlations(self) -> Reals:
        """Of a sample that is not wide."""
        self.require_matrix()
        scale = np.sqrt(np.maximum(np.diag(self.values), 0))
        if not scale.all():
            raise ValueError(no_variance(named(self.variables, scale == 0)))
        return np.asarray(self.values / scale / scale[:, None])

    def definite_correlations(self) -> Reals:
        self.require_enough_rows()
        defect = examine(self.values)
        if defect.kind != lib.G03_SOUND:
            raise ValueError(self.describe(defect))
        self.warn_if_nearly_singular(defect.inverse_trace)
        return self.correlations()

    def noise_scale(self) -> Reals | None:
        """Were the variables independent, each standard error over that of `n` normal rows."""
        return None

    def recomputed(self, block: Block) -> Reals:
        """The same estimator's correlations for other rows. ValueError if they have none."""
        raise NotImplementedError

    def test_of_independence(self) -> Test:
        """Bartlett's."""
        if self.has_sampling_weights:
            self.notes.doubt("Bartlett's test does not hold with sampling weights.")
            return Test(math.nan, self.p * (self.p - 1) // 2)
        log_determinant = float(np.linalg.slogdet(self.definite_correlations())[1])
        multiplier = self.n - 1 - (2 * self.p + 5) / 6
        return Test(-multiplier * log_determinant, self.p * (self.p - 1) // 2)

    def describe(self, defect: Defect) -> str:
        return diagnosis(defect.kind, defect.smallest, named(self.variables, defect.involved))

    def remedy_for_few_rows(self) -> Advice:
        return Advice("Use {}, or {} on complete rows.", MINRES, ML)

    def require_enough_rows(self, is_for_a_fit: bool = False) -> None:
        n = min(self.n, self.n_rows)
        if self.is_wide or n <= self.p:
            needs_advice = is_for_a_fit and self.shortage is not WIDE_WITH_GAPS
            raise ValueError(
                Note(
                    f"{n:.6g} observations are too few for the matrix of {self.p} variables, which "
                    "needs more observations than variables.",
                    self.shortage,
                    self.remedy_for_few_rows() if needs_advice else "",
                )
            )

    def rounding(self) -> Reals:
        """For each variable, the eigenvalue that rounding alone would leave of a dependence."""
        step = resolution(self.values[:3]).min() / np.diag(self.values)
        return np.where(step <= 0.01, 0.8 * step, 0)

    def warn_if_nearly_singular(self, inverse_trace: float) -> None:
        if self.why_no_matrix or not inverse_trace > _SOUND_INVERSE_TRACE:
            return
        rounding = self.rounding()
        if inverse_trace * max(rounding.max(), _ALL_BUT_ZERO) < 1:
            return
        values, vectors = np.linalg.eigh(self.correlations())
        is_tiny = values < np.maximum(rounding @ vectors**2, _ALL_BUT_ZERO)
        if not is_tiny.any():
            return
        shares = np.sum(vectors[:, is_tiny] ** 2, axis=1)
        # Chance gives a variable outside the dependence a share near the eigenvalue over n.
        chance = 100 * max(values[is_tiny].sum(), 1e-12) / (self.n if self.n > 0 else 100)
        involved = named(self.variables, shares > min(chance, shares.max() / 10))
        self.notes.doubt(
            f"The variables {involved} are all but linearly dependent: the smallest eigenvalue of "
            f"the correlations is {max(values[0], 0):.0e}, as rounding or smoothing would leave "
            "it. The test of fit then means nothing. Leave out one or more of them."
        )


class PairMoments(NamedTuple):
    """Element [i, j] describes variable i over the rows that have j too."""

    weights: Reals
    means: Reals
    deviations: Reals
    """Their divisor is the weight."""


# Empirical: past both, the corrected test rejects a true model more than twice as often as it says.
_HEAVY_WEIGHT, _HEAVY_SHARE = 10, 0.07
# Empirical: the rows from which a correlation is near enough to normal for that test.
_FEWEST_SHARED_ROWS = 30
# Rounding to more than this share of a standard deviation is a rating scale's, and no accident.
_COARSE = 0.15


@dataclass(eq=False, kw_only=True)
class Observed(Sample):
    """A sample that came from rows, with their means and deviations."""

    some_rows: Reals | None = None
    """A few, which show how the values were rounded."""

    @property
    def source(self) -> str:
        return "covariances"

    def pair_moments(self) -> PairMoments:
        assert self.mean is not None and self.std is not None
        across, deviations = np.ones(self.p), self.std * math.sqrt(1 - 1 / self.n)
        return PairMoments(
            weights=np.full((self.p, self.p), float(self.n)),
            means=np.outer(self.mean, across),
            deviations=np.outer(deviations, across),
        )

    def pair_weights(self) -> Reals:
        return self.pair_moments().weights

    def _fewest_shared_rows(self) -> float:
        if not (self.has_sampling_weights and self.reread):
            return float(self.pair_weights().min())
        counts = np.zeros((self.p, self.p))
        for chunk in self.reread():
            present = 1.0 - np.isnan(chunk.values)
            counts += present.T @ present
        return float(counts.min())

    def question_correction(self) -> None:
        """Robust inference needs every correlation to rest on many rows."""
        if self.heaviest > max(_HEAVY_WEIGHT, _HEAVY_SHARE * self.n_reread):
            self.notes.doubt(
                f"One row has {self.heaviest / self.n_reread:.0%} of the sampling weight. Even the "
                "corrected test then rejects too often, and the standard errors are too small. "
                "Trim the largest weights."
            )
        rows = self._fewest_shared_rows() if self.missing == "pairwise" else math.inf
        if rows < _FEWEST_SHARED_ROWS:
            self.notes.add(
                f"Some pair of variables shares only {rows:.0f} rows, so even the corrected test "
                "may reject too often."
            )

    def deviation_influences(self, values: Reals) -> Reals:
        """For each of these complete rows, the derivatives of the log deviations in its weight."""
        moments = self.pair_moments()
        z = (values - moments.means.diagonal()) / moments.deviations.diagonal()
        return np.asarray((z**2 - 1) / (2 * self.n))

    def influences(self, values: Reals) -> Reals:
        """For each of these rows, the derivatives of the correlations in its weight.

        The pairs are in the order of `np.tril_indices(p, -1)`.
        """
        found = np.empty((len(values), self.p * (self.p - 1) // 2))
        by_columns = (np.ascontiguousarray(a.T) for a in (*self.pair_moments(), self.values))
        run(
            lib.g03_influence_run,
            *values.shape,
            reals(values),
            *map(pointer, by_columns),
            output_pointer(found),
        )
        return found

    def rounding(self) -> Reals:
        if self.some_rows is None or self.std is None:
            return np.zeros(self.p)
        step = resolution(self.some_rows) / self.std
        return np.where(step < _COARSE, 3 * step**2 / 12, 0)


def with_scale(corr: Reals, std: Reals) -> Reals:
    if std.any() and not 1e-150 < std.max() < 1e150:
        raise ValueError("the variances are outside the range of real numbers. Rescale them.")
    return corr * np.outer(std, std)
