"""Principal components as loadings, the determinacy of factors, and minres's scores."""

import json

import numpy as np
import pandas as pd
import pytest
from commands import command
from support import DATA, EXAMPLES, close, signed_like

import g03

PSYCH = json.loads((DATA / "r_inference.json").read_text())
SURVEY = pd.read_csv(EXAMPLES / "survey.csv", index_col=0)


def test_components_are_psychs_with_their_signs():
    model = g03.fit(SURVEY, 3, "pca")
    close(model.loadings, PSYCH["survey principal"], 1e-7)
    close(model.objective, model.eigenvalues[3:].sum(), 1e-10)
    figures = [model.chi2, model.p_value, model.cfi, model.tli, model.bic, *model.rmsea_interval]
    assert np.isnan([*figures, model.log_likelihood, *model.uniqueness_se]).all()
    assert "no test of fit" in str(model)


@pytest.mark.parametrize("rotation", [None, "varimax", "oblimin"])
@pytest.mark.parametrize(("rows", "k"), [(300, 3), (300, 12), (8, 3)])
def test_component_scores_have_just_the_models_structure(rows, k, rotation):
    x = SURVEY[:rows]
    model = g03.fit(x, k, "pca", rotation)
    scores = model.scores(x)
    close(np.cov(scores.T), model.factor_correlations, 1e-9)
    close(np.corrcoef(x.T, scores.T)[:12, 12:], model.structure, 1e-9)
    close(model.scores(x, "bartlett"), scores, 1e-12)
    close(model.determinacy, 1, 1e-9)
    close(g03.Model.from_dict(model.to_dict()).scores(x), scores, 1e-12)
    assert not model.heywood.any()


def test_components_of_an_indefinite_matrix_can_be_stored():
    s = np.array([[1, 0.9, 0.9], [0.9, 1, -0.2], [0.9, -0.2, 1]])
    model = g03.Model.from_dict(g03.fit(cov=s, n_obs=50, n_factors=2, method="pca").to_dict())
    close(np.sum(model.loadings**2, axis=0), np.linalg.eigvalsh(s)[:0:-1], 1e-12)


def test_there_are_no_more_components_than_variables():
    with pytest.raises(ValueError, match="more components than the 12 variables"):
        g03.fit(SURVEY, 13, "pca")


def test_many_fits_and_the_command_give_components():
    fits = g03.fit_many([SURVEY.cov()], 3, method="pca")
    found = command("fit", EXAMPLES / "survey.csv", "-k", 3, "--method", "pca")
    close([fits.loadings[0], found["loadings"]], 2 * [PSYCH["survey principal"]], 1e-7)


@pytest.mark.parametrize("name", ["uls", "PA"])
def test_minres_has_other_names(name):
    assert g03.fit(SURVEY, 3, name).method == "minres"
    assert command("fit", EXAMPLES / "survey.csv", "-k", 3, "--method", name)["method"] == "minres"


@pytest.mark.parametrize("method", ["ml", "minres"])
def test_determinacy_is_psychs(method):
    model = g03.fit(SURVEY, 3, method, "oblimin")
    close(np.sort(model.determinacy), np.sort(PSYCH["survey determinacy"][method]), 1e-4)


@pytest.mark.filterwarnings("ignore::g03.DataWarning")  # of empty cells
def test_minres_scores_survive_nearly_singular_polychorics():
    smallest = []
    for seed in range(40):
        rng = np.random.default_rng(seed)
        factor = rng.standard_normal(200)
        x = 0.75 * factor[:, None] + 0.66 * rng.standard_normal((200, 18)) > 0.2
        model = g03.fit(x, 1, "minres", correlation="polychoric", inference="normal")
        smallest.append(model.eigenvalues[-1])
        scores = signed_like(model.scores(x), factor[:, None])[:, 0]
        by_sum = np.corrcoef(x.sum(axis=1), factor)[0, 1]  # the best score, as the items are alike
        assert np.corrcoef(scores, factor)[0, 1] > by_sum - 0.03
        assert 0.9 < model.determinacy[0] <= 1
    assert any(0 < value < 0.01 for value in smallest)
