"""The arithmetic that sums up ratios of times, by band of sizes."""

from typing import NamedTuple

import numpy as np


class Band(NamedTuple):
    name: str
    least: int
    most: float


QUESTIONNAIRES = Band("16 to 100", 16, 100)
BANDS = (
    Band("Under 16", 1, 15),
    Band("16 to 39", 16, 39),
    Band("40 to 100", 40, 100),
    Band("Over 100", 101, np.inf),
    QUESTIONNAIRES,
    Band("All", 1, np.inf),
)


class Ratio(NamedTuple):
    label: str
    p: int
    value: float
    """The other's time over ours, so that more is better. NaN where either failed."""
    difference: float = 0.0
    """Between the two results."""


class Summary(NamedTuple):
    n_cases: int
    n_failed: int
    """These are among `n_cases`, and have no part in the figures below."""
    geometric_mean: float = np.nan
    lower_quartile: float = np.nan
    median: float = np.nan
    upper_quartile: float = np.nan
    worst: float = np.nan
    worst_case: str = ""
    largest_difference: float = np.nan
    most_different_case: str = ""


def within(band, cases):
    return [case for case in cases if band.least <= case.p <= band.most]


def summarise(ratios):
    timed = [ratio for ratio in ratios if not np.isnan(ratio.value)]
    if not timed:
        return Summary(n_cases=len(ratios), n_failed=len(ratios))
    values = np.array([ratio.value for ratio in timed])
    differences = np.abs([ratio.difference for ratio in timed])
    return Summary(
        n_cases=len(ratios),
        n_failed=len(ratios) - len(timed),
        geometric_mean=np.exp(np.log(values).mean()),
        lower_quartile=np.quantile(values, 0.25),
        median=np.median(values),
        upper_quartile=np.quantile(values, 0.75),
        worst=values.min(),
        worst_case=timed[values.argmin()].label,
        largest_difference=differences.max(),
        most_different_case=timed[differences.argmax()].label,
    )


def by_band(ratios):
    """The Summary of each band that has a case, by its name."""
    members = {band.name: within(band, ratios) for band in BANDS}
    return {name: summarise(found) for name, found in members.items() if found}
