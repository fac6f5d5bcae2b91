"""Velicer's test, and the plot of a fit to ratings."""

import numpy as np
import pytest
from support import DATA, R_RELIABILITY, RATINGS, close, synthetic, synthetic_data

import g03
from g03 import plot
from g03._cli import main

SETTINGS = {
    "listwise": {"missing": "listwise"},
    "polychoric": {"missing": "pairwise", "correlation": "polychoric"},
    "fiml": {"missing": "fiml"},
}


def by_definition(corr):
    values, vectors = np.linalg.eigh(corr)
    p, found = len(corr), []
    for m in range(p):
        rest = corr - (vectors[:, p - m :] * values[p - m :]) @ vectors[:, p - m :].T
        if np.diag(rest).min() < 1e-11:
            break
        partial = rest / np.sqrt(np.outer(np.diag(rest), np.diag(rest)))
        found.append(np.mean(partial[~np.eye(p, dtype=bool)] ** 2))
    return found


@pytest.mark.parametrize("kind", SETTINGS)
def test_it_matches_psych(kind):
    close(g03.map_test(RATINGS, **SETTINGS[kind]).values[1:], R_RELIABILITY[kind]["map"], 1e-4)


@pytest.mark.parametrize("p", [2, 9, 32, 33, 70])
def test_the_values_are_mean_squared_partial_correlations(p):
    corr, sd = synthetic(p, 2), np.arange(1, p + 1)
    found, expected = g03.map_test(cov=corr * np.outer(sd, sd)), by_definition(corr)
    close(found.values, expected, 1e-6)
    assert found.n_factors == np.argmin(expected)


@pytest.mark.parametrize(("p", "n"), [(40, 30), (150, 20), (40, 40)])
def test_wide_data_give_the_values_of_their_singular_matrix(p, n):
    x, weights = synthetic_data(p, 2, n=n), np.arange(n) % 3
    for found, rows in [
        (g03.map_test(x), x),
        (g03.map_test(cov=np.cov(x.T)), x),
        (g03.map_test(x, weights=weights), np.repeat(x, weights, axis=0)),
    ]:
        assert len(found.values) == len(np.unique(rows, axis=0)) - 1
        close(found.values, by_definition(np.corrcoef(rows.T)), 1e-6)


def test_an_indefinite_matrix_has_values_while_variance_is_left():
    corr = synthetic(12, 2)
    corr[0, 2] = corr[2, 0] = -0.9
    with pytest.warns(g03.DataWarning, match="ends at 2"):
        found = g03.map_test(cov=corr)
    assert np.linalg.eigvalsh(corr)[0] < 0 and len(found.values) < 12
    close(found.values, by_definition(corr), 1e-8)


def test_uncorrelated_variables_have_no_factor():
    assert g03.map_test(cov=np.eye(5)).n_factors == 0


def test_values_that_end_before_they_rise_are_doubted():
    with pytest.warns(g03.DataWarning, match="before its values rise"):
        close(g03.map_test(cov=np.ones((4, 4))).values, [1], 1e-14)


@pytest.mark.parametrize("n", [4, 40])
def test_a_constant_is_named(n):
    with pytest.raises(ValueError, match="no variance in x2"):
        g03.map_test(synthetic_data(6, 1, n=n) * [1, 0, 1, 1, 1, 1])


@pytest.mark.parametrize("kind", ["polychoric", "fiml"])
def test_a_fit_to_ratings_is_plotted(kind, tmp_path):
    options = [f"--{name}={value}" for name, value in SETTINGS[kind].items()]
    picture = tmp_path / "fit.svg"
    assert main(["fit", str(DATA / "ratings.csv"), "-k2", *options, f"--plot={picture}"]) == 0
    assert "Scree: 2 components above noise" in picture.read_text("utf-8")


def test_a_fit_whose_data_have_no_scree_is_plotted_without_one():
    x = synthetic_data(6, 1, n=60)
    x[4:, 5] = np.nan
    with pytest.warns(g03.DataWarning, match="saturated model"):
        model = g03.fit(x, 1, missing="fiml")
    titles = [ax.get_title() for ax in plot.overview(model, None).axes[:2]]
    assert titles == ["Loadings (unrotated)", "Residual correlations"]
