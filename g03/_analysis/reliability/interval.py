"""Feldt's interval for Cronbach's alpha, where the sample bears one.

For n normal rows of p items with equal variances and equal covariances, the population's 1 - alpha
over the sample's has the F distribution on n - 1 and (n - 1)(p - 1) degrees of freedom.
"""

import math
from typing import NamedTuple

import numpy as np

from g03._common.notes import FIML, LISTWISE, Advice, Note, in_command, in_python
from g03._correlations.fiml import Incomplete
from g03._correlations.pairwise import Pairwise, harmonic_mean
from g03._correlations.sample import Sample
from g03._kernel.host import lib

LEVEL = 0.95
# A 95% interval that overlooks this share of its variance still covers 92.5%.
_MOST_OVERLOOKED = 0.2


class Interval(NamedTuple):
    low: float = math.nan
    high: float = math.nan
    note: str = ""


def _overlooked_share(sample: Pairwise, alpha: float) -> float:
    """About the most that pairwise gaps add to the variance of log(1 - alpha), as a share of it.

    1 - alpha rests on the mean variance less the mean covariance. The true scores cancel in that
    only if both come from the same rows. A row that lacks a share f of its items leaves f (1 - f)
    of its true score's square, and the mean square of that share is at most a quarter of its mean.
    """
    p, counts = sample.p, sample.pair_moments().weights
    unmatched = np.mean(1 - counts / np.diag(counts))  # the mean of f (1 - f), or a little more
    true_over_error = alpha / (p * (1 - alpha))  # the variances, in one item
    return float(true_over_error**2 * unmatched / 4)


def _obstacle(sample: Sample, alpha: float) -> str:
    if sample.correlation_kind != "pearson":
        return f"Feldt's method does not hold for {sample.correlation_kind} correlations."
    if math.isnan(sample.n):
        return Note(
            "the number of observations is not known.",
            in_python("Give n_obs."),
            in_command("Give --n-obs."),
        )
    if sample.why_not_counts:
        return Note("the number of observations is in doubt.", sample.why_not_counts)
    if not alpha < 1:
        return "alpha is not defined." if math.isnan(alpha) else "alpha is not below 1."
    if isinstance(sample, Pairwise) and _overlooked_share(sample, alpha) > _MOST_OVERLOOKED:
        return Note(
            "Feldt's would be too narrow for pairwise covariances of items that agree so closely.",
            Advice("Use {} or {}.", FIML, LISTWISE),
        )
    return ""


def _note_on_count(sample: Sample, n: float) -> str:
    """Empty if n is plainly that of the sample."""
    reasons, conditions = [], []
    if sample.missing != "listwise":
        reasons.append("the harmonic mean over the pairs of items")
        conditions.append("the gaps")
    if sample.has_sampling_weights:
        count = "" if reasons else "the rows "
        reasons.append(f"{count}divided by Kish's design effect of {sample.design_effect:.3g}")
        conditions.append("the weights")
    if not reasons:
        return ""
    return (
        f"Alpha's interval counts {n:.1f} observations: {', '.join(reasons)}. That is an "
        f"approximation, which takes {' and '.join(conditions)} to be unrelated to the answers."
    )


def alpha_interval(sample: Sample, alpha: float) -> Interval:
    if obstacle := _obstacle(sample, alpha):
        return Interval(note=Note("There is no interval for alpha, as", obstacle))
    # A pairwise sample's n is this mean already.
    n = harmonic_mean(sample.likelihood.pair_counts) if isinstance(sample, Incomplete) else sample.n
    n /= sample.design_effect
    if n < 2:
        return Interval(note=f"There is no interval for alpha from {n:.3g} effective observations.")
    tail, df1, df2 = (1 - LEVEL) / 2, n - 1, (n - 1) * (sample.p - 1)
    return Interval(
        low=1 - (1 - alpha) * lib.g03_f_critical_value(tail, df1, df2),
        high=1 - (1 - alpha) * lib.g03_f_critical_value(1 - tail, df1, df2),
        note=_note_on_count(sample, n),
    )
