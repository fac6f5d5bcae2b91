"""Sampling weights, and weights that are taken for counts but are none."""

import numpy as np
import pandas as pd
import pytest
from commands import FIELD, command
from support import RATINGS, close, synthetic_data

import g03
from g03._data import screen

DESIGN = pd.read_csv(FIELD / "design_weights.csv")
WHOLE = DESIGN.assign(w=np.r_[1, DESIGN.w[1:].round()])
WEIGHTS = np.random.default_rng(0).lognormal(0, 0.6, len(RATINGS))


def figures(model):
    return np.r_[model.n_obs, model.chi2, model.cfi, model.loadings_se.ravel(), model.std]


@pytest.mark.parametrize("scale", [1e-200, 1e-3, 1e250])
@pytest.mark.parametrize("correlation", ["pearson", "polychoric"])
@pytest.mark.parametrize("missing", ["listwise", "pairwise"])
def test_their_scale_means_nothing(missing, correlation, scale):
    usual, scaled = (
        g03.fit(RATINGS, 2, sampling_weights=w, missing=missing, correlation=correlation)
        for w in (WEIGHTS, scale * WEIGHTS)
    )
    close(figures(scaled), figures(usual), 1e-5)


def test_the_matrix_is_the_weighted_one_and_n_counts_the_rows_used():
    weights = np.where(np.arange(len(RATINGS)) % 10, WEIGHTS, 0)
    used = ~np.isnan(RATINGS).any(axis=1) & (weights > 0)
    model = g03.fit(RATINGS, 2, sampling_weights=weights, missing="listwise")
    cov = np.cov(RATINGS[used].T, aweights=weights[used])
    close(model.correlation, cov / np.sqrt(np.outer(cov.diagonal(), cov.diagonal())), 1e-12)
    assert model.n_obs == used.sum() and "sampling weights" in str(model)


@pytest.mark.parametrize("missing", ["listwise", "pairwise"])
def test_equal_weights_are_no_weights(missing):
    plain = g03.fit(RATINGS, 2, missing=missing, inference="robust")
    weighted = g03.fit(RATINGS, 2, missing=missing, sampling_weights=np.full(len(RATINGS), 37.5))
    close(figures(weighted), figures(plain), 1e-6)


def test_a_row_with_much_of_the_weight_is_warned_of():
    with pytest.warns(g03.DataWarning, match="One row has 20% of the sampling weight"):
        g03.fit(synthetic_data(8, 2, n=401), 2, sampling_weights=np.r_[100, np.ones(400)])


def test_counts_are_not_bootstrapped_as_sampling_weights():
    x, counts = synthetic_data(6, 1), np.full(30, 3)
    with pytest.raises(ValueError, match="were counts"):
        g03.bootstrap(g03.fit(x, 1, weights=counts), x, sampling_weights=counts)


def test_a_files_own_weights_are_not_analysed_in_silence():
    found = command("fit", FIELD / "weight_by.sav", "-k", 1, "--sampling-weights", 1)
    assert "analysed as a variable" in found.err


def test_a_stream_of_blocks_gives_the_same(monkeypatch):
    dask_array = pytest.importorskip("dask.array")
    whole = g03.fit(RATINGS, 2, sampling_weights=WEIGHTS, missing="listwise")
    monkeypatch.setattr(screen, "SEEN_WHOLE", 500)
    parts = dask_array.from_array(RATINGS, (41, -1))
    streamed = g03.fit(parts, 2, sampling_weights=WEIGHTS, missing="listwise")
    close(figures(streamed), figures(whole), 1e-6)


def test_fiml_cannot_correct_for_them_and_says_so():
    with pytest.warns(g03.DataWarning, match="sampling weights.*do not hold.*pairwise"):
        model = g03.fit(RATINGS, 2, sampling_weights=WEIGHTS, missing="fiml")
    assert model.inference == "normal" and model.n_obs == len(RATINGS)


@pytest.mark.parametrize(
    ("settings", "says"),
    [
        (dict(data=DESIGN, weights="w", sampling_weights="w"), "not both"),
        (dict(cov=DESIGN.cov(), n_obs=120, sampling_weights=DESIGN.w), "needs the rows"),
        (dict(data=DESIGN, sampling_weights=-DESIGN.w), "not negative"),
        (dict(data=DESIGN, sampling_weights=0 * DESIGN.w), "two or more"),
    ],
)
def test_bad_ones_are_refused(settings, says):
    with pytest.raises(ValueError, match=says):
        g03.fit(n_factors=1, **settings)


def test_the_command_warns_of_weights_that_are_not_counts():
    found = command("fit", FIELD / "design_weights.csv", "-k", 1, "--weights", "w")
    assert "--sampling-weights" in found.err and "not whole numbers" in found.notes
    close(found["n_obs"], DESIGN.w.sum(), 1e-6)


@pytest.mark.parametrize("data", [DESIGN, WHOLE, g03.Moments(DESIGN, "w"), g03.Moments(WHOLE, "w")])
def test_python_warns_of_them(data):
    with pytest.warns(g03.DataWarning, match="120 rows stand for.*sampling_weights="):
        g03.fit(data, 1, weights=None if isinstance(data, g03.Moments) else "w")


def test_a_table_of_large_counts_is_not_doubted():
    patterns, counts = np.unique(synthetic_data(5, 1, n=20_000) > 0, axis=0, return_counts=True)
    assert counts.min() > 20 and not g03.fit(patterns, 1, weights=counts).notes


def test_nor_is_one_that_comes_in_short_parts():
    rows = np.random.default_rng(0).permutation(np.indices(4 * [5]).reshape(4, -1).T)
    counts = np.round(2000 * np.exp(-rows.var(axis=1)))
    parts = g03.Moments(rows[:600], counts[:600]) + g03.Moments(rows[600:], counts[600:])
    assert not g03.fit(parts, 1).notes


def test_a_subgroup_that_is_chosen_by_weights_is_not_doubted():
    x = synthetic_data(8, 2, n=2500)
    chosen = g03.fit(x, 2, weights=np.arange(2500) < 400)
    close(chosen.loadings, g03.fit(x[:400], 2).loadings, 1e-6)


def test_one_heavy_part_does_not_condemn_a_table_of_counts():
    x = synthetic_data(6, 1, n=400)
    parts = g03.Moments(x[:20], np.full(20, 500)) + g03.Moments(x[20:], np.ones(380))
    assert not g03.fit(parts, 1).notes
