"""The bootstrap of ordinal and weighted fits, and what it says of replicates that fail."""

import numpy as np
import pytest
from support import DATA, RATINGS, close

import g03
from g03._correlations.intake import sample_from

RARE = np.loadtxt(DATA / "field" / "rare_answers.csv", delimiter=",", skiprows=1)


def binary_items(n, p, seed):
    rng = np.random.default_rng(seed)
    factors = np.repeat(rng.standard_normal((n, 2)), p // 2, axis=1)
    return 1 * (0.7 * factors + 0.71 * rng.standard_normal((n, p)) > np.resize([-0.8, 0, 0.8], p))


def refitted(rows, count, seed, weights=None, **options):
    """The loadings from the draws that the bootstrap makes, each as a fit of repeated rows."""
    rng, n = np.random.default_rng(seed), len(rows)
    for _ in range(count):
        drawn = np.repeat(np.arange(n), rng.multinomial(n, np.full(n, 1 / n)))
        its_weights = None if weights is None else weights[drawn]
        yield g03.fit(rows[drawn], 1, starts=1, sampling_weights=its_weights, **options).loadings


def test_a_replicate_of_a_mixed_model_keeps_its_choice_of_items():
    rows, options = RATINGS[:, :4], dict(correlation="mixed", ordered=[0, 2], missing="pairwise")
    model = g03.Model.from_dict(g03.fit(rows, 1, **options).to_dict())
    close(g03.bootstrap(model, rows, 4).replicates, list(refitted(rows, 4, 0, **options)), 1e-5)
    with pytest.raises(ValueError, match="data themselves"):
        g03.bootstrap(model)


@pytest.mark.parametrize("keyword", ["weights", "sampling_weights"])
@pytest.mark.parametrize("correlation", ["pearson", "polychoric"])
def test_rows_are_drawn_alike_and_keep_their_sampling_weights(keyword, correlation):
    rows, weights = RATINGS[:, :4], np.random.default_rng(0).lognormal(7, 0.6, 300)
    options = dict(correlation=correlation, missing="pairwise")
    model = g03.fit(rows, 1, sampling_weights=weights, **options)
    found = g03.bootstrap(model, rows, 4, **{keyword: weights / 9})
    close(found.replicates, list(refitted(rows, 4, 0, weights, **options)), 1e-5)


def test_sampling_weights_are_needed_once_and_with_the_rows():
    rows, weights = binary_items(200, 6, 0)[:, :3], np.linspace(1, 3, 200)
    model = g03.fit(rows, 1, sampling_weights=weights)
    with pytest.raises(ValueError, match="none were given"):
        g03.bootstrap(model, rows)
    with pytest.raises(ValueError, match="data themselves"):
        g03.bootstrap(model)
    with pytest.raises(ValueError, match="not both"):
        g03.bootstrap(model, rows, weights=weights, sampling_weights=weights)


@pytest.mark.filterwarnings("ignore::g03.DataWarning", "ignore::g03.ConvergenceWarning")
def test_a_model_whose_empty_cells_were_not_filled_is_resampled_in_the_same_way():
    models = [
        g03.fit(sample_from(RARE, None, None, None, "raise", "polychoric", empty=e), 1, "minres")
        for e in (0, 0.5)
    ]
    unfilled, filled = (g03.bootstrap(model, RARE, 30).replicates for model in models)
    for model, own, other in zip(models, (unfilled, filled), (filled, unfilled), strict=True):
        near, far = (abs(np.median(r, axis=0) - model.loadings).mean() for r in (own, other))
        assert near < far


def test_indefinite_replicates_are_blamed_and_minres_fits_them_all():
    rows, options = binary_items(200, 12, 1), dict(correlation="polychoric", rotation="oblimin")
    with pytest.warns(g03.ConvergenceWarning, match="biased.*indefinite.*method='minres'"):
        assert g03.bootstrap(g03.fit(rows, 2, **options), rows, 100).n_failed > 30
    assert g03.bootstrap(g03.fit(rows, 2, "minres", **options), rows, 100).n_failed == 0


def test_a_refusal_names_the_cause_too():
    rows = np.random.default_rng(0).standard_normal((21, 20))
    with pytest.raises(ValueError, match=r"20 of 20.*singular.*method='minres'"):
        g03.bootstrap(g03.fit(rows, 1), rows, 20)


def test_replicates_that_lack_a_rare_answer_are_told_apart():
    rows = np.column_stack([binary_items(200, 8, 0)[:, :4], np.isin(range(200), [50, 99])])
    with pytest.warns(g03.ConvergenceWarning, match="rare answer") as caught:
        g03.bootstrap(g03.fit(rows, 1), rows, 100)
    assert "minres" not in str(caught[0].message)


def test_components_are_resampled():
    rows = RATINGS[~np.isnan(RATINGS).any(axis=1), :4]
    found = g03.bootstrap(g03.fit(rows, 1, "pca"), rows, 4)
    close(found.replicates, list(refitted(rows, 4, 0, method="pca")), 1e-9)
