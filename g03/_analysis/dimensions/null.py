"""A sample's correlations as they would be if its variables were independent.

To first order, each is then a sum of w a b over the rows, where w is a row's weight, and a and b
are standardised values. Where many rows share that sum, it is normal, and the matrix is that of
normal rows with each element scaled to its own standard error. Rare answers, sparse pairs and
heavy weights leave it to a few rows. Only permuted rows then give its distribution.
"""

from __future__ import annotations

import enum
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from g03._common.notes import PAIRWISE, Advice, Note
from g03._correlations.sample import Sample
from g03._data.blocks import Block, joined
from g03._kernel.arguments import Reals

# Work is counted in values that are permuted. These are about what a correlation costs, and a row
# of a polyserial one.
_WORK_OF_A_PAIR, _WORK_OF_A_POLYSERIAL_ROW = 100, 10
# For one matrix, so that 200 take a few seconds; or up to a minute where normal noise is poor.
_QUICK_WORK, _MOST_WORK = 2**19, 2**23

# These limits on a variable's carriers are empirical, from binary items, ratings, gaps and weights.
_FAIR_CARRIERS, _GOOD_CARRIERS = 1, 20
# Latent and FIML correlations are not linear in the sum, which adds a share to their variance. The
# largest eigenvalue scatters by p^(-2/3) of itself, and these limits are on that over the share.
_FAIR_IF_NONLINEAR, _GOOD_IF_NONLINEAR = 1.5, 3


class Normality(enum.IntEnum):
    """How well normal noise serves. At the 0.95 quantile, it finds a factor in independent data:"""

    POOR = 0  # perhaps always
    FAIR = 1  # up to about 15% of the time
    GOOD = 2  # 5% to 8% of the time


@dataclass(frozen=True)
class NormalNoise:
    """The correlations of `n` normal rows, times `scale` if there is one."""

    n: float
    scale: Reals | None


@dataclass(frozen=True)
class Support:
    """What a sample's rows give to each correlation."""

    n_people: float
    normality: Normality
    weakest: int
    """The variable whose correlations have the fewest carriers."""
    design_effects: Reals
    """For each pair, sum w^2 a^2 b^2 / sum w a^2 b^2: Kish's, if w is unrelated to the values."""
    skew_share: float
    """The share of the rows that, with equal weights, would give eigenvalues the same skewness."""


def _carriers(rows: Reals, kurtosis: Reals) -> Reals:
    """For each variable, the harmonic mean over its pairs of the rows that in effect carry a sum.

    That is nearly the inverse of the sum's fourth cumulant. For two rare answers, it is the count
    of people who are expected to give both.
    """
    shares = np.where(np.eye(len(rows)), 0, np.outer(kurtosis, kurtosis) / rows)
    return np.asarray((len(rows) - 1) / shares.sum(axis=0))


def _graded(carriers: float, fair: float, good: float) -> Normality:
    if carriers < fair:
        return Normality.POOR
    return Normality.FAIR if carriers < good else Normality.GOOD


def _nonlinear_share(sample: Sample, rows: Reals, kurtosis: Reals) -> float:
    """What the estimator adds to the variance of the sums, for the variable that it harms most."""
    if sample.correlation_kind != "pearson":
        return float(1 / _carriers(rows, kurtosis).min())
    if (scale := sample.noise_scale()) is None or sample.missing != "fiml":
        return 0
    # EM fills a pair's gaps by regressions on p variables, whose error is p / rows.
    gaps = 1 - 1 / scale**2
    return float(np.mean(gaps * sample.p / rows, axis=0).max())


def support_of(sample: Sample) -> Support:
    """From one more pass over the rows."""
    assert sample.reread and sample.mean is not None and sample.std is not None
    # Sums of powers of people's weights: for each pair, and over all the rows.
    firsts, squares, fourths = np.zeros((3, sample.p, sample.p))
    # The same of the first two, with each row times its squared standardised values.
    product_firsts, product_squares = np.zeros((2, sample.p, sample.p))
    totals, fourth_moments = np.zeros(3), np.zeros(sample.p)
    for chunk in sample.reread():
        counts = chunk.frequencies
        each = counts if sample.has_sampling_weights else np.ones(len(chunk))  # a person's weight
        present = 1.0 - np.isnan(chunk.values)
        for sums, power in ((firsts, 1), (squares, 2), (fourths, 4)):
            sums += present.T @ (present * (counts * each ** (power - 1))[:, None])
        totals += [counts @ each ** (power - 1) for power in (1, 2, 3)]
        squared = np.nan_to_num((chunk.values - sample.mean) / sample.std) ** 2
        fourth_moments += counts @ squared**2
        if sample.has_sampling_weights:
            for sums, power in ((product_firsts, 1), (product_squares, 2)):
                sums += squared.T @ (squared * (counts**power)[:, None])

    kurtosis = np.maximum(fourth_moments / firsts.diagonal(), 1)
    carriers = _carriers(squares / fourths * squares, kurtosis)
    normality = _graded(carriers.min(), _FAIR_CARRIERS, _GOOD_CARRIERS)
    if share := _nonlinear_share(sample, firsts / squares * firsts, kurtosis):
        margin = sample.p ** (-2 / 3) / share
        normality = min(normality, _graded(margin, _FAIR_IF_NONLINEAR, _GOOD_IF_NONLINEAR))
    _, mean_square, mean_cube = totals / totals[0]
    return Support(
        n_people=float(totals[0]),
        normality=normality,
        weakest=int(carriers.argmin()),
        design_effects=np.divide(
            product_squares, product_firsts, out=squares / firsts, where=product_firsts > 0
        ),
        skew_share=float(mean_square**3 / mean_cube**2),
    )


def is_worth_permuting(sample: Sample, support: Support) -> bool:
    n, p, n_items = support.n_people, sample.p, len(sample.ordered or ())
    if support.normality is Normality.GOOD:
        return False
    work = n * p + _WORK_OF_A_PAIR * p * (p - 1) / 2
    work += _WORK_OF_A_POLYSERIAL_ROW * n * n_items * (p - n_items)
    if sample.missing == "fiml":
        work += n * p**2  # empirical, for all the steps of EM
    # A short table of counts can stand for millions of people, and nobody expects to wait for it.
    may_be_slow = support.normality is Normality.POOR and round(n) <= sample.n_reread
    return bool(work <= (_MOST_WORK if may_be_slow else _QUICK_WORK))


def doubt_normal_noise(sample: Sample, support: Support) -> None:
    if support.normality is not Normality.POOR:
        return
    weakest = sample.variables[support.weakest]
    cause = f"Some correlations rest on few rows, above all those of {weakest},"
    remedy = Advice("Merge rare values, or leave out variables that few rows have.")
    if sample.missing == "fiml":
        cause = "FIML has few rows for these gaps and so many variables,"
        remedy = Advice("Try {}.", PAIRWISE)
    sample.notes.doubt(
        Note(
            f"Parallel analysis may suggest too many factors. {cause} but normal noise had to "
            "serve: permutations would take too long, or seldom give a matrix.",
            remedy,
        )
    )


def normal_noise(sample: Sample, support: Support | None) -> NormalNoise:
    """The design effect gives the variance of weighted correlations, but too low a largest
    eigenvalue. Fewer rows, scaled down to that variance, have the third moments too.
    """
    scale = sample.noise_scale()
    if not (support and sample.has_sampling_weights):
        return NormalNoise(sample.n, scale)
    df = max(round((sample.n - 1) * support.skew_share), 1)
    by_design = np.sqrt(support.design_effects * df / (sample.n - 1))
    np.fill_diagonal(by_design, 1)
    return NormalNoise(df + 1, by_design if scale is None else scale * by_design)


def _people(sample: Sample) -> Block:
    """A row for each. Fractions of a count add up to people as they go."""
    assert sample.reread
    rows = joined(list(sample.reread()))
    if rows.weights is None or sample.has_sampling_weights:
        return rows
    counts = np.diff(np.cumsum(rows.weights).round(), prepend=0).astype(int)
    return Block(np.repeat(rows.values, counts, axis=0), None, range(counts.sum()))


def permuted_rows(rng: np.random.Generator, sample: Sample) -> Iterator[Block]:
    """Without end, each overwriting the last. Gaps and sampling weights stay where they are."""
    people = _people(sample)
    columns = np.array(people.values.T, order="C")
    places = [np.flatnonzero(~np.isnan(column)) for column in columns]
    while True:
        for column, present in zip(columns, places, strict=True):
            column[present] = rng.permutation(column[present])
        yield replace(people, values=columns.T)
