"""The normal likelihood of rows with gaps, and its maxima.

The rows are reduced a block at a time to a few records for each pattern of gaps.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from g03._common.notes import FIML, MINRES, PAIRWISE, Advice, Note
from g03._common.words import MOST_PLACES, counted, listed, named
from g03._correlations.gaps import FREQUENCIES, account_for_gaps, no_variance, too_few_rows
from g03._correlations.sample import Observed, Test
from g03._data.blocks import Block
from g03._data.screen import Screen
from g03._kernel.arguments import Reals, output_pointer, pointer
from g03._kernel.call import run
from g03._kernel.host import ffi, lib

# EM carries some thirty matrices of this order, and inverts one in every sweep.
_MOST_VARIABLES = 2000
# Empirical: a limit on the time spent where too few rows determine the saturated model.
_SATURATED_ITERATIONS = 2000
# Where the saturated model collapses, these few still leave a matrix that a fit can start from.
_FIRST_ITERATIONS = 2
# For the message alone, and empirical: an eigenvalue that shows a collapse under way, and the share
# of the largest part in it for which a variable is named.
_COLLAPSING = 1e-4
_NAMED_SHARE = 0.01


class Patterns:
    """The records are those of methods/missing/patterns.h, one in each row, about `origin`."""

    def __init__(self, variables: list[Any]) -> None:
        self.variables, p = variables, len(variables)
        if p > _MOST_VARIABLES:
            seen = f"{p} variables are past the limit of {_MOST_VARIABLES}"
            raise ValueError(Note(seen, Advice("for {}", FIML)))
        self.origin = np.full(p, np.nan)
        """Each column's first value, so that a large mean costs no accuracy."""
        self.n = 0.0
        """The weight of the rows that have any value."""
        self.n_blank = 0
        self._parts: list[Reals] = [np.empty((0, p + 1))]

    def add(self, block: Block) -> "Patterns":
        for chunk in block.chunks():
            weights = chunk.frequencies
            counts = (weights > 0) & ~np.isnan(chunk.values).all(axis=1)
            self.n_blank += int(np.count_nonzero(weights) - counts.sum())
            if counts.any():
                self._add(chunk.values[counts], weights[counts])
        return self

    def _add(self, values: Reals, weights: Reals) -> None:
        first = values[np.isnan(values).argmin(axis=0), np.arange(len(self.origin))]
        self.origin = np.where(np.isnan(self.origin), first, self.origin)
        self.n += float(weights.sum())
        roots = np.sqrt(weights)[:, None]
        with np.errstate(all="ignore"):  # infinite values are refused once all are seen
            self._parts.append(np.hstack([roots, roots * (values - self.origin)]))
        if sum(map(len, self._parts)) > 2 * len(self._parts[0]):  # so a row is sorted few times
            self._condense()

    def _condense(self) -> None:
        records = np.concatenate(self._parts)
        records = records[np.lexsort(np.packbits(np.isnan(records), axis=1).T)]
        kept = ffi.new("isize *")
        run(lib.g03_condense_run, len(self.origin), len(records), output_pointer(records), kept)
        self._parts = [records[: kept[0]].copy()]

    def records(self) -> Reals:
        if len(self._parts) > 1:
            self._condense()
        return self._parts[0]


@dataclass(frozen=True, eq=False)
class Maximum:
    """Where EM ended. The estimate is the ordinary fit to these moments."""

    status: int
    """A g03_em_status."""
    log_likelihood: float
    mean: Reals
    std: Reals
    """With the divisor n - 1, as for complete rows."""
    corr: Reals
    psi: Reals
    state: Reals
    """The moments as the kernel holds them, from which EM can go on."""

    @property
    def converged(self) -> bool:
        return bool(self.status == lib.G03_EM_CONVERGED)


class Likelihood:
    """The records of `Patterns`, standardised by the values that each variable has."""

    def __init__(self, patterns: Patterns) -> None:
        self.variables, self.n = patterns.variables, patterns.n
        if self.n <= 1:
            raise too_few_rows(self.n, FREQUENCIES if self.n % 1 else "")
        records = patterns.records()
        roots, values = records[:, :1], records[:, 1:]
        self._present = ~np.isnan(values)
        self._counts = roots[:, 0] ** 2 @ self._present
        unit = np.where(self._present, np.abs(values), 0).max(axis=0)
        if not unit.all():
            constant = named(self.variables, unit == 0)
            raise ValueError(no_variance(constant))
        if not np.isfinite(unit).all():
            huge = named(self.variables, ~np.isfinite(unit))
            raise ValueError(f"the values of {huge} differ by too much. Rescale them.")
        centre = np.nansum(roots * (values / unit), axis=0) / self._counts
        deviations = values / unit - roots * centre
        spread = np.sqrt(np.nansum(deviations**2, axis=0) / self._counts)
        self._centre, self._scale = patterns.origin + unit * centre, unit * spread
        self._records = np.ascontiguousarray(np.hstack([roots, deviations / spread]))

    def _log_likelihood(self, deviance: float) -> float:
        constant = self._counts @ (np.log(self._scale) + math.log(2 * math.pi) / 2)
        return -self.n * deviance / 2 - float(constant)

    @property
    def independent_log_likelihood(self) -> float:
        """Each variable by itself has the variance 1 here, so each value adds 1 to the deviance."""
        return self._log_likelihood(float(self._counts.sum()) / self.n)

    @cached_property
    def pair_counts(self) -> Reals:
        """The weight of the rows that have both variables."""
        return np.asarray((self._present * self._records[:, :1] ** 2).T @ self._present)

    @cached_property
    def unseen_pairs(self) -> list[list[int]]:
        """Those that no row has both of."""
        return list(np.argwhere(np.triu(self.pair_counts == 0)).tolist())

    @property
    def names_of_unseen_pairs(self) -> str:
        names = self.variables
        return listed([f"{names[i]} with {names[j]}" for i, j in self.unseen_pairs], MOST_PLACES)

    def noise_scale(self) -> Reals | None:
        """Were the variables independent, how much any gaps would raise each standard error."""
        if self._present.all():
            return None
        counts = np.where(self.pair_counts > 0, self.pair_counts, np.inf)
        return np.where(np.eye(len(counts)), 1, np.sqrt(self.n / counts))

    def maximise(self, state: Reals, k: int, psi: Reals, lower: float, iterations: int) -> Maximum:
        """With k = 0, for the saturated model."""
        state, psi, found = state.copy(), np.array(psi), ffi.new("g03_em_figures *")
        run(
            lib.g03_fiml_run,
            len(psi),
            len(self._records),
            pointer(self._records),
            k,
            lower,
            iterations,
            output_pointer(state),
            output_pointer(psi),
            found,
        )
        covariance, mean = (state[:-1] + state[:-1].T) / 2, state[-1]
        std = np.sqrt(np.diag(covariance))
        return Maximum(
            status=found.status,
            log_likelihood=self._log_likelihood(found.deviance),
            mean=self._centre + self._scale * mean,
            std=self._scale * std * math.sqrt(self.n / (self.n - 1)),
            corr=np.where(np.eye(len(std)), 1, covariance / np.outer(std, std)),
            psi=psi,
            state=state,
        )

    def covariance_work(self, k: int) -> float:
        """About how many arithmetic operations `estimate_covariance` takes for k factors."""
        p = len(self.variables)
        n_patterns = 1 + int((self._present[1:] != self._present[:-1]).any(axis=1).sum())
        order = float(p * (k + 2))
        return 4 * n_patterns * order**2 + order**3

    def estimate_covariance(
        self, mean: Reals, std: Reals, loadings: Reals, psi: Reals, lower: float
    ) -> Reals | None:
        """Of the standardised loadings by columns, and then psi, as in information.h.

        They are the fit at a maximum with these moments. None if the rows do not identify them.
        """
        p, k = loadings.shape
        covariance, is_identified = np.empty((p * (k + 1), p * (k + 1))), ffi.new("bool *")
        run(
            lib.g03_fiml_covariance_run,
            p,
            len(self._records),
            pointer(self._records),
            pointer((mean - self._centre) / self._scale),
            pointer(std / self._scale * math.sqrt(1 - 1 / self.n)),
            k,
            pointer(np.ascontiguousarray(loadings.T)),
            pointer(np.ascontiguousarray(psi)),
            lower,
            output_pointer(covariance),
            is_identified,
        )
        return covariance if is_identified[0] else None

    def _saturate(self, iterations: int) -> Maximum:
        p = len(self.variables)
        return self.maximise(np.eye(p + 1, p), 0, np.ones(p), 0, iterations)

    @cached_property
    def saturated(self) -> Maximum:
        return self._saturate(_SATURATED_ITERATIONS)

    @cached_property
    def start(self) -> Maximum:
        """For a factor model's EM."""
        return self.saturated if self.saturated.converged else self._saturate(_FIRST_ITERATIONS)

    def why_unsaturated(self) -> str:
        values, vectors = np.linalg.eigh(self.saturated.corr)
        if values[0] > _COLLAPSING:
            return "The saturated model did not converge: too few rows have some pairs of values."
        shares = np.sum(vectors[:, values <= _COLLAPSING] ** 2, axis=1)
        dependent = named(self.variables, shares > _NAMED_SHARE * shares.max())
        return (
            f"The saturated model has no maximum, because {dependent} are linearly dependent in "
            "the rows that have them all. Either one is made of the others, or those rows are too "
            "few."
        )


@dataclass(eq=False, kw_only=True)
class Incomplete(Observed):
    """Its moments are the saturated model's, if that converged and every pair was seen."""

    likelihood: Likelihood

    @property
    def source(self) -> str:
        return "full-information ML covariances"

    @property
    def why_no_matrix(self) -> str:
        if pairs := self.likelihood.names_of_unseen_pairs:
            return (
                "The matrix of correlations cannot be computed, because no row has both values of "
                f"{pairs}. Leave out one of each pair. A factor model can be fitted without that."
            )
        if self.likelihood.saturated.converged:
            return ""
        return Note(self.likelihood.why_unsaturated(), Advice("Try {}.", PAIRWISE))

    def noise_scale(self) -> Reals | None:
        return self.likelihood.noise_scale()

    def recomputed(self, block: Block) -> Reals:
        likelihood = Likelihood(Patterns(self.variables).add(block))
        if not likelihood.saturated.converged:
            raise ValueError(likelihood.why_unsaturated())
        return likelihood.saturated.corr

    def test_of_independence(self) -> Test:
        """The plain likelihood ratio, which does not depend on a pair that was never seen."""
        found = self.likelihood
        if self.has_sampling_weights:
            return super().test_of_independence()
        if not (found.unseen_pairs and found.saturated.converged):
            self.definite_correlations()  # for its refusals and warnings
        chi2 = 2 * (found.saturated.log_likelihood - found.independent_log_likelihood)
        return Test(chi2, self.p * (self.p - 1) // 2 - len(found.unseen_pairs))

    def remedy_for_few_rows(self) -> Advice:
        return Advice("Use {} with {}.", PAIRWISE, MINRES)


def full_information(screen: Screen) -> Incomplete:
    names, notes = screen.rows.variables, screen.rows.notes
    patterns = Patterns(names)
    for block in screen.blocks():
        patterns.add(block)
    account_for_gaps(screen, "fiml")
    likelihood = Likelihood(patterns)
    if patterns.n_blank:
        notes.add(f"Left out {counted(patterns.n_blank, 'row')} with no values.")
    if pairs := likelihood.names_of_unseen_pairs:
        notes.doubt(
            f"No row has both values of {pairs}. Each such pair costs the test a degree of "
            "freedom, and its observed correlation and residual are arbitrary."
        )
    if not likelihood.saturated.converged and likelihood.n > len(names):
        notes.doubt(f"{likelihood.why_unsaturated()} There is then no test of fit.")
    return Incomplete(
        labels=None,
        n=likelihood.n,
        values=likelihood.start.corr,
        mean=likelihood.start.mean,
        std=likelihood.start.std,
        missing="fiml",
        likelihood=likelihood,
    )
