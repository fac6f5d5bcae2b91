"""The arithmetic behind the benchmark's headline, on numbers that can be checked by eye."""

import numpy as np
import pytest
from benchmarks.summary import Ratio, by_band, summarise

POWERS = [Ratio(f"case {value}", 20, value) for value in (8, 2, 32, 4, 16)]


def test_a_summary_has_the_quartiles_and_names_the_worst():
    found = summarise(POWERS)
    assert (found.n_cases, found.n_failed) == (5, 0)
    assert (found.lower_quartile, found.median, found.upper_quartile) == (4, 8, 16)
    assert (found.worst, found.worst_case) == (2, "case 2")


def test_a_gain_and_an_equal_loss_cancel_in_the_geometric_mean():
    found = summarise([Ratio("gain", 20, 4), Ratio("loss", 20, 0.25)])
    assert found.geometric_mean == pytest.approx(1)
    assert found.median == 2.125


def test_the_largest_difference_may_have_either_sign():
    found = summarise([Ratio("above", 20, 1, 0.1), Ratio("below", 20, 2, -0.5)])
    assert (found.largest_difference, found.most_different_case) == (0.5, "below")


def test_a_failure_is_counted_and_moves_no_figure():
    failure = Ratio("failure", 20, np.nan, np.nan)
    assert summarise([failure, *POWERS]) == summarise(POWERS)._replace(n_cases=6, n_failed=1)
    alone = summarise([failure])
    assert (alone.n_cases, alone.n_failed) == (1, 1)
    assert np.isnan(alone.median)


def test_a_band_includes_both_of_its_ends():
    bands = by_band([Ratio(str(p), p, p) for p in (15, 16, 39, 40, 100, 101)])
    assert {name: (found.n_cases, found.worst) for name, found in bands.items()} == {
        "Under 16": (1, 15),
        "16 to 39": (2, 16),
        "40 to 100": (2, 40),
        "Over 100": (1, 101),
        "16 to 100": (4, 16),
        "All": (6, 15),
    }


def test_a_band_without_cases_is_left_out():
    assert list(by_band(POWERS)) == ["16 to 39", "16 to 100", "All"]
