"""Parallel analysis: how many eigenvalues stand above noise (Horn 1965).

The j-th eigenvalue of the correlations is compared with a quantile of the j-th of independent
variables. The count stops at the first that is not above its quantile.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from g03._analysis.algebra import wishart_root
from g03._analysis.dimensions import spectrum
from g03._analysis.dimensions.noise import DRAWS, noise_quantiles
from g03._analysis.dimensions.null import (
    NormalNoise,
    doubt_normal_noise,
    is_worth_permuting,
    normal_noise,
    permuted_rows,
    support_of,
)
from g03._analysis.dimensions.spectrum import COMPONENTS, FACTORS, KINDS
from g03._analysis.report import brief_of, plain
from g03._common.checks import choice, fraction, whole_number
from g03._common.notes import Note, in_python
from g03._common.progress import progress_bar
from g03._common.words import named
from g03._correlations.gaps import no_variance
from g03._correlations.intake import sample_from
from g03._correlations.sample import Sample
from g03._kernel.arguments import Reals

_SIMULATIONS = 200
# Past both of these, `noise_quantiles` is nearer the truth than that many simulations are.
_MANY_VARIABLES, _ENOUGH_ROWS = 200, 50
# Shares by which the variance of the variables' noise may differ from that of plain noise. This
# root mean square moves no eigenvalue by its own scatter. One variable has an eigenvalue of its own
# only from twice the variance, and may go half of the way.
_EVEN_OVERALL, _EVEN_FOR_EACH = 0.05, 0.5
# The draws that may fail, at first and for each that succeeds. Independent data that so seldom give
# a matrix would hardly have been seen.
_FIRST_FAILURES, _FAILURES_FOR_EACH = 100, 20

_SETTINGS = "kind", "noise", "n_simulations", "quantile", "seed"
_USE_COMPONENTS = in_python("kind='components' has no such need.")


class _Figures(NamedTuple):
    n_factors: int
    eigenvalues: Reals
    thresholds: Reals


class ParallelAnalysis(_Figures):
    """The result of `g03.parallel_analysis`. It unpacks as its first three attributes.

    Attributes
    ----------
    n_factors : int
        The leading eigenvalues that are above their thresholds.
    eigenvalues, thresholds : ndarray
    kind : {"components", "factors"}
    noise : {"normal", "permuted"}
        Whether the thresholds are from normal data, or from the data with each column permuted.
    n_simulations, quantile, seed
        As they were used. These and `noise` are None in a result that was stored without them.
    """

    kind: str = COMPONENTS
    noise: str | None = None
    n_simulations: int | None = None
    quantile: float | None = None
    seed: int | None = None

    def to_dict(self) -> dict[str, Any]:
        """Every attribute, as plain lists and numbers: ready for JSON."""
        return {name: plain(getattr(self, name)) for name in (*self._fields, *_SETTINGS)}

    def _replace(self, /, **changes: Any) -> ParallelAnalysis:
        result = super()._replace(**changes)
        vars(result).update(vars(self))
        return result

    __replace__ = _replace  # for `copy.replace`

    def __repr__(self) -> str:
        return brief_of(self, (*self._fields, *_SETTINGS))


def _is_even(scale: Reals | None) -> bool:
    if scale is None:
        return True
    excess = np.mean(scale**2, axis=0) - 1
    return bool(np.sqrt(np.mean(excess**2)) < _EVEN_OVERALL and excess.max() < _EVEN_FOR_EACH)


@dataclass(frozen=True)
class _Thresholds:
    values: Reals
    noise: str
    n_simulations: int


@dataclass(frozen=True)
class _Simulation:
    kind: str
    count: int | None
    level: float
    rng: np.random.Generator

    def thresholds(self, draw: Callable[[], Reals], noise: str) -> _Thresholds | None:
        """A draw that fails is made again: the data are among those for which it succeeds."""
        count, found, failures = self.count or _SIMULATIONS, list[Reals](), 0
        with progress_bar("Parallel analysis") as progress:
            while len(found) < count:
                try:
                    found.append(draw())
                except ValueError:
                    failures += 1
                if failures > _FIRST_FAILURES + _FAILURES_FOR_EACH * len(found):
                    return None
                progress.share = len(found) / count
        return _Thresholds(np.quantile(found, self.level, axis=0), noise, count)

    def of_permutations(self, sample: Sample) -> _Thresholds | None:
        blocks = permuted_rows(self.rng, sample)

        def draw() -> Reals:
            if sample.is_wide:
                return spectrum.of_wide_rows(next(blocks))
            return spectrum.of_correlations(sample.recomputed(next(blocks)), self.kind)

        return self.thresholds(draw, "permuted")

    def of_normal_noise(self, p: int, noise: NormalNoise) -> _Thresholds | None:
        n, scale = noise.n, noise.scale
        if self.count is None and p > _MANY_VARIABLES and n > _ENOUGH_ROWS and _is_even(scale):
            values = noise_quantiles(self.rng, p, n, self.level)
            if self.kind == FACTORS:
                values -= 1 - (p - 1) / (n - 1)  # the mean of 1 less a squared multiple correlation
            return _Thresholds(values, "normal", DRAWS)
        return self.thresholds(
            lambda: spectrum.of_root(wishart_root(self.rng, p, n), self.kind, scale), "normal"
        )


def _thresholds(sample: Sample, simulation: _Simulation) -> _Thresholds | None:
    is_plain = not sample.has_sampling_weights and sample.noise_scale() is None
    if is_plain or not sample.reread or sample.p < 2:
        return simulation.of_normal_noise(sample.p, normal_noise(sample, None))
    if sample.is_wide:
        return simulation.of_permutations(sample)
    support = support_of(sample)
    if is_worth_permuting(sample, support) and (found := simulation.of_permutations(sample)):
        return found
    doubt_normal_noise(sample, support)
    return simulation.of_normal_noise(sample.p, normal_noise(sample, support))


def _observed_eigenvalues(sample: Sample, kind: str) -> Reals:
    if kind == FACTORS:
        if not sample.is_wide:
            sample.correlations()  # for the refusals that components would meet too
        try:
            corr = sample.definite_correlations()
        except ValueError as error:
            need = "parallel analysis of factors needs squared multiple correlations, but"
            raise ValueError(Note(need, *error.args, _USE_COMPONENTS)) from None
        return spectrum.of_correlations(corr, kind)
    if not (sample.is_wide and sample.rows):
        return spectrum.of_correlations(sample.correlations(), kind)
    rows = sample.rows.counted_values()
    if (constant := (rows == rows[0]).all(axis=0)).any():
        raise ValueError(no_variance(named(sample.variables, constant)))
    return spectrum.of_wide_rows(sample.rows)


def parallel_analysis(
    data: Any = None,
    *,
    cov: Any = None,
    n_obs: float | None = None,
    weights: Any = None,
    missing: str = "raise",
    n_simulations: int | None = None,
    quantile: float = 0.95,
    seed: int = 0,
    correlation: str = "pearson",
    kind: str = "components",
    sampling_weights: Any = None,
    ordered: Any = None,
) -> ParallelAnalysis:
    """Horn's method: the correlations' eigenvalues against those of independent variables.

    For Pearson's correlations of complete rows, or a matrix, the noise is normal data of the same
    size. With ratings, gaps or sampling weights, it has the data's own margins, gaps and weights:
    each column is permuted, and the correlations are estimated again. Where the rows are so many
    that every correlation is normal, normal noise is scaled to their standard errors instead.

    Parameters
    ----------
    data : array_like or frame of shape (n, p), or Moments, optional
        As for `g03.fit`.
    cov, n_obs, weights, missing, correlation, sampling_weights, ordered
        As for `g03.fit`.
    n_simulations : int, optional
        How many correlation matrices to simulate. The default is 200, except for plain normal noise
        with over 200 variables and over 50 observations. There the thresholds come from 2,000
        draws of a tridiagonal model of the eigenvalues, which is both faster and more precise.
    quantile : float, default 0.95
        Of each simulated eigenvalue, which is its threshold.
    seed : int, default 0
    kind : {"components", "factors"}, default "components"
        "factors" puts squared multiple correlations on the diagonal, of the data's matrix and of
        each simulated one. It needs a positive definite matrix. It finds weaker factors, and more
        often one too many.

    Returns
    -------
    ParallelAnalysis
        `n_factors`, `eigenvalues` and `thresholds`, and the settings that a paper should report.

    Raises
    ------
    ValueError
        On bad input, with the cause and the remedy.

    Warns
    -----
    DataWarning
        If some correlations rest on very few rows, and the columns cannot be permuted.

    Examples
    --------
    >>> import numpy as np, g03
    >>> g03.parallel_analysis(cov=np.where(np.eye(6), 1, 0.5), n_obs=200).n_factors
    1
    """
    simulation = _Simulation(
        kind=choice("kind", kind, KINDS),
        count=None if n_simulations is None else whole_number("n_simulations", n_simulations, 1),
        level=fraction("quantile", quantile),
        rng=np.random.default_rng(seed := whole_number("seed", seed, 0)),
    )
    sample = sample_from(
        data,
        cov,
        n_obs,
        weights,
        missing,
        correlation,
        sampling_weights=sampling_weights,
        ordered=ordered,
    )
    observed = _observed_eigenvalues(sample, simulation.kind)
    found = _thresholds(sample, simulation)
    if not found:
        problem = (
            "parallel analysis of factors needs positive definite matrices, and independent "
            "variables with so few observations seldom give one."
        )
        raise ValueError(Note(problem, _USE_COMPONENTS))
    size = min(len(observed), len(found.values))
    observed, thresholds = observed[:size], found.values[:size]
    is_above = observed > np.maximum(thresholds, 0)  # no factor has a negative variance
    result = ParallelAnalysis(int(np.cumprod(is_above).sum()), observed, thresholds)
    result.kind, result.quantile, result.seed = simulation.kind, simulation.level, seed
    result.noise, result.n_simulations = found.noise, found.n_simulations
    return result
