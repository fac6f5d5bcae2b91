"""The noise of parallel analysis, against fresh samples of independent variables."""

import numpy as np
import pytest
from support import close, synthetic_data, trials

import g03

POLYCHORIC = {"correlation": "polychoric", "missing": "pairwise"}
RARE = np.random.default_rng(0).random((300, 20)) < 0.1


def with_gaps(x, shares):
    """In the same cells for every x of a shape."""
    return np.where(np.random.default_rng(0).random(x.shape) < shares, np.nan, x)


def weighted(x, spread, **options):
    return {
        "data": x,
        "sampling_weights": np.random.default_rng(0).lognormal(0, spread, len(x)),
        **options,
    }


def mixed(x):
    data = np.column_stack([x[:, :4] > 1.4, x[:, 4:]])
    return {"data": data, "correlation": "mixed", "ordered": range(4)}


UNEVEN = [0.8, 0.8, 0, 0, 0, 0, 0, 0]
# The rows, the noise that serves, and the arguments that are made of normal values.
DESIGNS = {
    "rare answers": (200, "permuted", lambda x: {"data": x > 1.3, **POLYCHORIC}),
    "rare with gaps": (200, "permuted", lambda x: {"data": with_gaps(x > 1, 0.3), **POLYCHORIC}),
    "common answers": (400, "normal", lambda x: {"data": x > 0.3, **POLYCHORIC}),
    "mixed": (150, "permuted", mixed),
    "uneven gaps": (
        300,
        "permuted",
        lambda x: {"data": with_gaps(x, UNEVEN), "missing": "pairwise"},
    ),
    "uneven gaps, many rows": (
        2000,
        "normal",
        lambda x: {"data": with_gaps(x, UNEVEN), "missing": "pairwise"},
    ),
    "fiml": (80, "permuted", lambda x: {"data": with_gaps(x, 0.2), "missing": "fiml"}),
    "weights": (200, "permuted", lambda x: weighted(x, 1)),
    "weights, many rows": (3000, "normal", lambda x: weighted(x, 0.7)),
    "weights, wide": (8, "permuted", lambda x: weighted(x, 1)),
    "weighted ratings": (200, "permuted", lambda x: weighted(x > 0.5, 1, **POLYCHORIC)),
}


@pytest.mark.filterwarnings("ignore::g03.DataWarning")  # of empty cells, in some of the samples
@pytest.mark.parametrize(
    ("design", "kind"),
    [
        *((name, "components") for name in DESIGNS),
        ("uneven gaps", "factors"),
        ("weights", "factors"),
    ],
)
def test_noise_passes_its_median_half_of_the_time(design, kind):
    """With one simulation, the data and the noise are two draws from one distribution."""
    n, noise, arguments = DESIGNS[design]
    rng, count = np.random.default_rng(1), trials(150, 600)
    found = [
        g03.parallel_analysis(
            **arguments(rng.normal(size=(n, 8))), kind=kind, n_simulations=1, seed=seed
        )
        for seed in range(count)
    ]
    assert np.mean([each.noise == noise for each in found]) > 0.9
    close(np.mean([each.n_factors > 0 for each in found]), 0.5, 3.5 * np.sqrt(0.25 / count))


def test_rare_answers_that_are_independent_have_no_factor():
    found = g03.parallel_analysis(RARE, correlation="polychoric")
    assert (found.n_factors, found.noise) == (0, "permuted")


def test_rare_answers_show_the_factors_that_they_have():
    x = synthetic_data(12, 2, n=600)
    assert g03.parallel_analysis(x > 1.2 * x.std(axis=0), **POLYCHORIC).n_factors == 2


def test_fiml_permutes_where_its_regressions_have_few_rows_for_each_variable():
    x = with_gaps(np.random.default_rng(1).normal(size=(300, 40)), 0.2)
    assert g03.parallel_analysis(x, missing="fiml", n_simulations=2).noise == "permuted"


def test_fiml_is_doubted_where_it_is_too_large_to_permute():
    x = with_gaps(np.random.default_rng(1).normal(size=(900, 100)), [0.6] * 5 + [0] * 95)
    with pytest.warns(g03.DataWarning, match="may suggest too many"):
        assert g03.parallel_analysis(x, missing="fiml", n_simulations=2).noise == "normal"


def test_fiml_of_complete_rows_has_their_thresholds():
    x = synthetic_data(8, 1, n=60)
    found = g03.parallel_analysis(x, missing="fiml")
    close(found.thresholds, g03.parallel_analysis(x).thresholds, 1e-12)


@pytest.mark.parametrize(("share", "n_simulations"), [(0.2, 2000), (0.38, 200)])
def test_a_few_variables_with_gaps_leave_the_tridiagonal_model_unless_they_stand_out(
    share, n_simulations
):
    x = with_gaps(np.random.default_rng(1).normal(size=(600, 201)), [share] + [0] * 200)
    assert g03.parallel_analysis(x, missing="pairwise").n_simulations == n_simulations


def largest_weighted_eigenvalue(x, weights):
    covariances = np.cov(x.T, aweights=weights)
    deviations = np.sqrt(covariances.diagonal())
    return np.linalg.eigvalsh(covariances / np.outer(deviations, deviations))[-1]


def test_heavy_weights_on_many_variables_skew_the_normal_noise():
    """The design effect alone puts the median below nearly every sample."""
    rng, count = np.random.default_rng(1), 60
    weights = np.where(np.arange(3000) % 10, 1, 8)
    draws = [
        largest_weighted_eigenvalue(rng.normal(size=(3000, 80)), weights) for _ in range(count)
    ]
    found = g03.parallel_analysis(
        rng.normal(size=(3000, 80)), sampling_weights=weights, quantile=0.5
    )
    assert found.noise == "normal"
    close(np.mean(draws < found.thresholds[0]), 0.5, 3.5 * np.sqrt(0.25 / count + 0.25 / 200))


def test_weights_that_depend_on_the_answers_have_the_noise_of_their_design():
    """People with high answers are sampled a tenth as often, from independent variables."""
    rng, count, is_above = np.random.default_rng(1), 400, []
    for seed in range(count):
        x = rng.normal(size=(20000, 4))
        chances = np.where(x.sum(axis=1) > 2, 0.06, 0.6)
        is_taken = rng.random(len(x)) < chances
        found = g03.parallel_analysis(
            x[is_taken], sampling_weights=1 / chances[is_taken], n_simulations=1, seed=seed
        )
        is_above.append(found.n_factors > 0)
    close(np.mean(is_above), 0.5, 3.5 * np.sqrt(0.25 / count))


def test_a_count_is_that_many_people():
    counts = np.arange(len(RARE)) % 3
    found = g03.parallel_analysis(RARE, weights=counts, n_simulations=20, **POLYCHORIC)
    expected = g03.parallel_analysis(RARE.repeat(counts, axis=0), n_simulations=20, **POLYCHORIC)
    close(found.thresholds, expected.thresholds, 1e-7)


def test_the_scale_of_sampling_weights_means_nothing():
    x, weights = synthetic_data(6, 1, n=80), np.random.default_rng(0).lognormal(0, 1, 80)
    first, second = (g03.parallel_analysis(x, sampling_weights=weights * c) for c in (1e-9, 1e9))
    close(first.thresholds, second.thresholds, 1e-10)


def test_the_data_are_not_permuted_where_they_lie():
    x = np.asfortranarray(RARE, dtype=float)
    g03.parallel_analysis(x, n_simulations=2, **POLYCHORIC)
    assert np.array_equal(x, RARE)


def test_moments_know_their_pairs_counts():
    x = with_gaps(synthetic_data(8, 1, n=3000), UNEVEN)
    found = g03.parallel_analysis(g03.Moments(x, missing="pairwise"))
    close(found.thresholds, g03.parallel_analysis(x, missing="pairwise").thresholds, 1e-10)


def sparse_pairs(n_pairs):
    """Items with one yes, which lies in the few rows that their partners have."""
    x = np.random.default_rng(0).integers(0, 2, (200, 2 * n_pairs)).astype(float)
    x[:, :n_pairs] = np.eye(200, n_pairs, -10)
    x[40:, n_pairs:] = np.nan
    return x


@pytest.mark.filterwarnings("ignore:Empty cells")
def test_a_permutation_that_has_no_matrix_is_drawn_again():
    found = g03.parallel_analysis(sparse_pairs(1), **POLYCHORIC)
    assert found.noise == "permuted" and np.isfinite(found.thresholds).all()


@pytest.mark.filterwarnings("ignore:Empty cells")
def test_normal_noise_is_doubted_where_permutations_seldom_have_a_matrix():
    with pytest.warns(g03.DataWarning, match="may suggest too many"):
        assert g03.parallel_analysis(sparse_pairs(6), **POLYCHORIC).noise == "normal"


@pytest.mark.parametrize("n_people", [2.5e6, 1e9])
def test_normal_noise_is_doubted_where_the_people_are_too_many_to_permute(n_people):
    patterns = [[0, 0, 0], [1, 0, 0], [0, 1, 0], [0, 0, 1]]
    with pytest.warns(g03.DataWarning, match="may suggest too many.*x3"):
        found = g03.parallel_analysis(patterns, weights=[n_people, 900, 900, 9], **POLYCHORIC)
    assert found.noise == "normal"
