"""`g03 explore` and `g03.fit_table`: the guides that hold for the data, and why others do not."""

import json
import warnings

import numpy as np
import pandas as pd
import pytest
from commands import FIELD, saved
from support import DATA, EXAMPLES, R_RELIABILITY, RATINGS, close, synthetic_data

import g03
from g03._cli import main

SETTINGS = {
    "listwise": {"missing": "listwise"},
    "polychoric": {"missing": "pairwise", "correlation": "polychoric"},
    "fiml": {"missing": "fiml"},
}
WEIGHTS = np.random.default_rng(0).lognormal(0, 0.7, len(RATINGS))
NOT_NORMAL = {
    "polychoric": SETTINGS["polychoric"],
    "mixed": {"missing": "pairwise", "correlation": "mixed", "ordered": [0, 1, 2]},
    "pairwise": {"missing": "pairwise"},
    "weighted": {"missing": "listwise", "sampling_weights": WEIGHTS},
}


@pytest.fixture
def explore(capsys):
    def command(path, *options):
        status, text = main(["explore", str(path), *options]), capsys.readouterr().out
        assert main(["explore", str(path), *options, "--json"]) == status
        return status, " ".join(text.split()), json.loads(capsys.readouterr().out)

    return command


@pytest.mark.parametrize("kind", SETTINGS)
def test_explore_shows_map_with_the_tests_that_hold(kind, explore):
    options = [f"--{name}={value}" for name, value in SETTINGS[kind].items()]
    status, text, found = explore(DATA / "ratings.csv", *options)
    close(found["map_test"]["values"][1:], R_RELIABILITY[kind]["map"], 1e-4)
    assert status == 0 and f"Velicer's MAP {found['map_test']['n_factors']}" in text
    assert "RMSEA" in text and "and BIC" in text and "nan" not in text
    has_sphericity = found["sphericity"]["chi2"] is not None
    assert has_sphericity == ("Sphericity" in text) == (kind != "polychoric")
    assert ("scaled and shifted" in text) == (kind == "polychoric")


def test_explore_gives_what_it_can_of_indefinite_polychoric_correlations(tmp_path, explore):
    np.savetxt(tmp_path / "in.csv", synthetic_data(12, 2, n=30) > 0, "%d", ",")
    status, text, found = explore(tmp_path / "in.csv", "--correlation", "polychoric", "-k", "3")
    assert status == 0 and "no KMO" in text and "indefinite" in text
    assert found["kmo"]["overall"] is None and found["map_test"]["values"]
    assert [fit["method"] for fit in found["fits"]] == ["minres"] * 3


def test_explore_fits_wide_data(tmp_path, explore):
    np.savetxt(tmp_path / "in.csv", synthetic_data(40, 2, n=30), "%.4f", ",")
    status, text, found = explore(tmp_path / "in.csv", "-k", "2")
    assert status == 0 and "30 observations of 40 variables" in text and len(found["fits"]) == 2


def test_explore_fails_where_ml_is_refused_but_gives_the_rest(explore):
    status, text, found = explore(DATA / "field" / "total_column.csv")
    assert status == 1 and "total are linearly dependent" in text
    assert found["fits"] == [] and found["map_test"]["n_factors"] == 1


def test_bic_suggests_no_factors_for_noise(explore):
    _, text, found = explore(FIELD / "noise.csv")
    assert "BIC suggests 0 factors: it is -53.3, against -33.5 for 1 factor." in text
    assert "0.95 quantile of 200 simulations of normal noise, with seed 0" in text
    assert found["n_factors_by_bic"] == 0
    close(found["baseline"]["chi2"], found["sphericity"]["chi2"], 1e-9)
    fits = g03.fit_table(pd.read_csv(FIELD / "noise.csv"))
    assert (fits.n_factors_by_bic, fits.best_by_bic.n_factors) == (0, 1)


def test_both_parallel_analyses_are_those_of_the_seed(explore):
    _, text, found = explore(EXAMPLES / "survey.csv", "--seed", "7")
    data = pd.read_csv(EXAMPLES / "survey.csv", index_col=0)
    keys = {"components": "parallel_analysis", "factors": "parallel_analysis_of_factors"}
    for kind, key in keys.items():
        expected = g03.parallel_analysis(data, kind=kind, seed=7)
        close(found[key]["thresholds"], expected.thresholds, 1e-12)
        assert (found[key]["kind"], found[key]["seed"], found[key]["n_factors"]) == (kind, 7, 3)
    assert "seed 7" in text and "on the diagonal, suggests 3" in text


def test_a_pair_that_is_never_seen_leaves_the_fits(tmp_path, explore):
    x = synthetic_data(8, 1, n=200)
    x[:100, 0] = x[100:, 1] = np.nan
    path = saved(pd.DataFrame(x, columns=list("abcdefgh")), "csv", tmp_path)
    status, text, found = explore(path, "--missing", "fiml", "-k", "2")
    assert status == 0 and "KMO, MAP and parallel analysis cannot be computed" in text
    assert "a with b" in text and "BIC suggests 1 factor." in text
    assert found["parallel_analysis"]["n_factors"] is found["map_test"]["n_factors"] is None
    assert [fit["df"] for fit in found["fits"]] == [19, 12] and found["baseline"]["df"] == 27


def test_sampling_weights_have_corrected_tests_and_none_of_sphericity(tmp_path, explore):
    path = saved(pd.DataFrame(RATINGS).add_prefix("q").assign(w=WEIGHTS), "csv", tmp_path)
    options = "--sampling-weights", "w", "--missing", "listwise", "-k", "2"
    _, text, found = explore(path, *options)
    assert "sphericity does not hold with sampling weights" in text
    assert found["sphericity"]["chi2"] is None and found["fits"][1]["inference"] == "robust"
    _, text, found = explore(path, *options, "--inference", "normal")
    assert "do not report" in text and found["fits"][1]["inference"] == "normal"


@pytest.mark.parametrize("method", ["ml", "minres"])
@pytest.mark.parametrize("kind", NOT_NORMAL)
def test_a_table_has_the_corrected_tests_of_single_fits(kind, method):
    fits = g03.fit_table(RATINGS, 2, method, **NOT_NORMAL[kind])
    singles = [g03.fit(RATINGS, k, method, **NOT_NORMAL[kind]) for k in (1, 2)]
    close([m.chi2 for m in fits.models], [m.chi2 for m in singles], 1e-6)
    assert "scaled and shifted" in fits.summary() and fits.baseline.p_value < 0.001


def test_a_table_says_when_its_tests_do_not_hold():
    fits = g03.fit_table(RATINGS, 2, missing="pairwise", inference="normal")
    assert "do not report" in " ".join(fits.summary().split())
    with pytest.raises(ValueError, match="BIC needs a test"):
        _ = g03.fit_table(RATINGS, 2, inference="normal", **SETTINGS["polychoric"]).best_by_bic


@pytest.mark.parametrize("guide", [g03.kmo, g03.map_test])
def test_sampling_weights_give_the_matrix_that_counts_do(guide):
    counts = 1 + np.arange(len(RATINGS)) % 3
    expected = guide(np.repeat(RATINGS, counts, axis=0), missing="listwise")
    close(guide(RATINGS, sampling_weights=counts / 7, missing="listwise")[1], expected[1], 1e-10)


def test_mixed_correlations_with_nothing_ordered_are_pearsons():
    found = g03.kmo(RATINGS, missing="listwise", correlation="mixed", ordered=[])
    close(found.overall, g03.kmo(RATINGS, missing="listwise").overall, 1e-10)


@pytest.mark.parametrize("kind", ["mixed", "weighted"])
def test_sphericity_is_not_given_where_it_does_not_hold(kind):
    with pytest.warns(g03.DataWarning, match="does not hold"):
        assert np.isnan(g03.sphericity(RATINGS, **NOT_NORMAL[kind]).p_value)


def noise_with_gaps(seed, n, shares):
    rng = np.random.default_rng(seed)
    x = rng.normal(size=(n, len(shares)))
    return np.where(rng.random(x.shape) < shares, np.nan, x)


@pytest.mark.parametrize(
    ("n", "shares", "holds"),
    [
        (600, [0.8] * 2 + [0] * 8, False),
        (200, [0.2] * 30, False),
        (600, [0.2] * 10, True),
        (600, [0.01] * 25, True),
    ],
)
def test_sphericity_is_doubted_where_pairwise_gaps_make_it_reject_noise(n, shares, holds):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        tests = [
            g03.sphericity(noise_with_gaps(seed, n, shares), missing="pairwise")
            for seed in range(300)
        ]
    assert (np.mean([test.p_value < 0.05 for test in tests]) < 0.1) == holds
    assert sum("rejects too often" in str(each.message) for each in caught) == (0 if holds else 300)


def test_explore_doubts_sphericity_only_where_pairwise_gaps_harm_it(tmp_path, explore):
    _, text, _ = explore(DATA / "ratings.csv", "--missing", "pairwise", "-k", "1")
    assert "rejects too often" not in text and "BIC often suggests too few" in text
    uneven = pd.DataFrame(noise_with_gaps(0, 600, [0.8] * 2 + [0] * 8))
    path = saved(uneven.add_prefix("x"), "csv", tmp_path)
    _, text, _ = explore(path, "--missing", "pairwise", "-k", "1")
    assert "rejects too often. With many rows for each variable, --missing fiml gives" in text


def test_json_too_names_the_fits_whose_statistic_was_replaced(tmp_path, explore):
    x = synthetic_data(24, 3, n=300)
    x[np.random.default_rng(0).random(x.shape) < 0.2] = np.nan
    path = saved(pd.DataFrame(x).add_prefix("x"), "csv", tmp_path)
    _, text, found = explore(path, "--missing", "pairwise", "-k", "3")
    assert "reweighted" in text and "3: These correlations" in " ".join(found["notes"])
