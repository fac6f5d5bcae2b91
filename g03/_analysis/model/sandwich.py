"""The kernel's calls for the corrected test and errors, as in methods/inference/sandwich.h."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from g03._common.progress import Progress, progress_bar
from g03._correlations.sample import Observed, Sample
from g03._kernel.arguments import Reals, output_pointer, pointer
from g03._kernel.call import run
from g03._kernel.host import ffi, lib

# The root's size, which is 800 MB, and the operations, which are a minute or two on two cores.
_MOST_VALUES, _MOST_WORK = 1e8, 4e12
# Of people or of the root's columns. Enough for matrix products to run at their full speed.
_BATCH = 256
# Where pairs are few, a batch of people grows to this many values, to repay its calls.
_VALUES_IN_A_BATCH = 2**18


def _width(sample: Sample) -> int:
    """The number of statistics that a person influences: the correlations, and any deviations."""
    pairs = sample.p * (sample.p - 1) // 2
    return pairs + sample.p if sample.is_of_covariances else pairs


def why_too_large(sample: Sample, n_models: int) -> str:
    """Empty if the tests of that many models, and of their baseline, are within the limits."""
    people, width = sample.n_reread, _width(sample)
    columns = min(people, width)
    each_test = columns * (columns * width + 4 * sample.p**3)
    work = (n_models + 1) * each_test + (people * width**2 if people > width else 0)
    size = f"{people:,} rows of {sample.p} variables"
    if width * columns > _MOST_VALUES:
        return f"{size} are past its limit of {8 * _MOST_VALUES / 1e6:.0f} MB"
    if work > _MOST_WORK:
        fits = f", for {n_models} fits," if n_models > 1 else ""
        return f"{size}{fits} are past its limit of {_MOST_WORK:.0e} operations"
    return ""


def _weighted_influences(sample: Observed, progress: Progress) -> Iterator[Reals]:
    """A frequency is that many people, and a sampling weight scales one person's influence."""
    assert sample.reread
    step, done = max(_BATCH, _VALUES_IN_A_BATCH // _width(sample)), 0
    for chunk in sample.reread():
        if done + len(chunk) > sample.n_reread:
            raise ValueError("the data changed while they were being read")
        for first in range(0, len(chunk), step):
            batch = chunk.part(first, first + step)
            weights = batch.frequencies
            scale = weights if sample.has_sampling_weights else np.sqrt(weights)
            influences = sample.influences(batch.values)
            if sample.is_of_covariances:
                influences = np.hstack([influences, sample.deviation_influences(batch.values)])
            influences *= math.sqrt(sample.n) * scale[:, None]
            yield influences
            done += len(batch)
            progress.share = done / sample.n_reread


def covariance_root(sample: Observed) -> Reals:
    """R', where R R' is n times the covariance matrix of the correlations."""
    width = _width(sample)
    root = np.zeros((min(sample.n_reread, width), width))
    with progress_bar("Each row's influence") as progress:
        if sample.n_reread <= width:
            filled = 0
            for influences in _weighted_influences(sample, progress):
                root[filled : filled + len(influences)] = influences
                filled += len(influences)
            return root[:filled]
        for influences in _weighted_influences(sample, progress):
            run(lib.g03_root_run, width, len(influences), pointer(influences), output_pointer(root))
        if run(lib.g03_root_run, width, 0, pointer(None), output_pointer(root), usable=(1,)):
            root.fill(np.nan)
    return root


class NullDistribution:
    """Of a test statistic, were its model true."""

    def __init__(self, df: int) -> None:
        self.df, self.is_identified = df, False
        self.moments = ffi.new("g03_null_moments *")

    @property
    def mean(self) -> float:
        return float(self.moments.trace)

    def mean_scaled(self, statistic: float) -> float:
        return float(lib.g03_mean_scaled(statistic, self.moments, self.df))

    def scaled_and_shifted(self, statistic: float) -> float:
        return float(lib.g03_scaled_and_shifted(statistic, self.moments, self.df))


def null_distribution(
    task: str,
    root: Reals,
    stored_model: tuple[Any, ...],
    df: int,
    covariance: Reals | None = None,
    residuals: Reals | None = None,
) -> NullDistribution:
    """Adds n times the covariance of the estimates to `covariance`, if that is given.

    The root's part for the deviations is read only if there are `residuals`.
    """
    found = NullDistribution(df)
    with progress_bar(task) as progress:
        for first in range(0, len(root), _BATCH):
            count = min(_BATCH, len(root) - first)
            found.is_identified = not run(
                lib.g03_sandwich_run,
                stored_model,
                pointer(root),
                pointer(residuals),
                root.shape[1],
                len(root),
                first,
                count,
                found.moments,
                output_pointer(covariance),
                usable=(1,),
            )
            # A column's work is in proportion to the columns after it.
            progress.share = 1 - (1 - (first + count) / len(root)) ** 2
    return found
