"""Each row's influence on ordinal correlations, against lavaan and differences in the weights."""

import itertools

import numpy as np
import pytest
from scipy import stats
from support import DATA, R_CORRELATIONS, RATINGS, changed, close

from g03._correlations.intake import sample_from
from g03._data.blocks import Block

ITEMS = RATINGS[:, [0, 2, 4, 6, 7]]


def polychoric(rows, weights=None, missing="pairwise"):
    return sample_from(rows, None, None, weights, missing, "polychoric", needs_n=False)


def mixed(rows, ordered, weights=None):
    return sample_from(
        rows, None, None, weights, "pairwise", "mixed", needs_n=False, ordered=ordered
    )


def differences(sample, rows, weights, row):
    """The derivative of the correlations in one row's weight."""
    step = 1e-3 * weights[row]
    below, above = (
        sample.recomputed(Block(rows, changed(weights, row, weights[row] + by), range(len(rows))))
        for by in (-step, step)
    )
    return (above - below)[np.tril_indices(sample.p, -1)] / (2 * step)


@pytest.mark.parametrize("missing", ["pairwise", "listwise"])
def test_polychoric_influences_give_lavaans_covariances(missing):
    rows = ITEMS if missing == "pairwise" else ITEMS[~np.isnan(ITEMS).any(axis=1)]
    found = polychoric(ITEMS, missing=missing).influences(rows)
    expected = np.array(R_CORRELATIONS[f"covariance_{missing}"])
    close(found.T @ found, expected, 1e-5 * expected.max())


@pytest.mark.parametrize("r", [-0.8, 0.0, 0.5])
def test_where_the_model_holds_a_polychoric_influence_is_the_derivative_in_a_weight(r):
    down, across = [-9, -0.8, 0.3, 9], [-9, -0.5, 0.2, 1.0, 9]
    nodes, node_weights = np.polynomial.legendre.leggauss(80)
    shares = np.zeros((3, 4))
    for i, (low, high) in enumerate(itertools.pairwise(down)):
        x = low + (high - low) * (nodes + 1) / 2
        given_x = np.diff(stats.norm.cdf(across, r * x[:, None], np.sqrt(1 - r * r)))
        shares[i] = (high - low) / 2 * (node_weights * stats.norm.pdf(x)) @ given_x
    rows = np.array(
        [*itertools.product(range(3), range(4))]
        + [(i, np.nan) for i in range(3)]
        + [(np.nan, j) for j in range(4)]
    )
    weights = np.concatenate([900 * shares.ravel(), 300 * shares.sum(1), 500 * shares.sum(0)])
    sample = polychoric(rows, weights)
    expected = [differences(sample, rows, weights, row) for row in range(len(rows))]
    np.testing.assert_allclose(sample.influences(rows), expected, rtol=1e-4, atol=1e-8)


def test_influences_are_those_of_repeated_rows_in_any_layout_and_sum_to_zero():
    weights = 1 + np.arange(300) % 3
    found = polychoric(ITEMS, weights).influences(np.asfortranarray(ITEMS)[::-1])[::-1]
    close(found, polychoric(np.repeat(ITEMS, weights, axis=0)).influences(ITEMS), 1e-12)
    close(weights @ found, 0, 1e-7)


def test_filled_tables_have_lavaans_errors():
    rows = np.loadtxt(DATA / "field" / "rare_answers.csv", delimiter=",", skiprows=1)
    errors = np.linalg.norm(polychoric(rows).influences(rows), axis=0)
    close(errors, R_CORRELATIONS["rare_answers_errors"], 1e-5)


@pytest.mark.parametrize("ordered", [[], [1], [3]])
def test_polyserial_and_pearsons_influences_are_derivatives_on_any_data(ordered):
    rng = np.random.default_rng(2)
    rows = RATINGS[:80, :4] + rng.lognormal(size=(80, 4)) * ~np.isin(range(4), ordered)
    rows[rng.random(rows.shape) < 0.1] = np.nan
    weights = rng.uniform(0.5, 2, 80)
    sample = mixed(rows, ordered, weights)
    expected = [differences(sample, rows, weights, row) for row in range(25)]
    np.testing.assert_allclose(sample.influences(rows[:25]), expected, rtol=1e-3, atol=2e-6)


@pytest.mark.parametrize("ordered", [[0, 2, 3], [0, 1, 2, 3, 4]])
def test_each_pair_of_a_mixed_matrix_has_the_influences_that_it_has_alone(ordered):
    found = mixed(ITEMS, ordered).influences(ITEMS)
    assert found.flags.c_contiguous
    for column, j, i in zip(found.T, *np.tril_indices(5, -1), strict=True):
        pair = ITEMS[:, [i, j]]
        alone = mixed(pair, np.flatnonzero(np.isin([i, j], ordered)))
        close(column, alone.influences(pair)[:, 0], 1e-10)


def test_a_correlation_at_its_limit_has_no_influences():
    rows = ITEMS[:, [0, 0, 1]]
    with pytest.warns(UserWarning, match="x1 with x2"):
        found = polychoric(rows).influences(rows)
    close(found[:, 0], 0, 0)
    close(found[:, 1], found[:, 2], 1e-12)


def test_a_value_that_was_not_fitted_is_refused():
    with pytest.raises(ValueError, match="x2 had other values"):
        polychoric(ITEMS).influences(changed(ITEMS, (3, 1), 17))
