"""Target rotation, SRMR and CFI, and the choices in the table of loadings."""

import json

import numpy as np
import pandas as pd
import pytest
from commands import FIELD, command
from support import DATA, EXAMPLES, R_RATINGS, RATINGS, changed, close

import g03
from g03._cli import main

R = json.loads((DATA / "r_factors.json").read_text())
SURVEY = pd.read_csv(EXAMPLES / "survey.csv", index_col=0)
TARGET = pd.read_csv(EXAMPLES / "survey_target.csv", index_col=0)


def towards(target, k=3, **options):
    return g03.fit(SURVEY, k, rotation="target", target=target, **options)


@pytest.mark.parametrize("name", R["targets"])
def test_target_rotation_matches_gparotation(name):
    expected = R["targets"][name]
    model = towards(expected["target"], normalize="kaiser" in name)
    close(model.loadings, expected["loadings"], 1e-5)
    close(model.factor_correlations, expected["phi"], 1e-5)


def test_factors_keep_the_order_and_signs_of_the_target():
    target, turn = TARGET.fillna(0.6).to_numpy(), np.eye(3)[[2, 0, 1]] * [-1, 1, -1]
    close(towards(target @ turn, rotation_starts=1).loadings, towards(target).loadings @ turn, 1e-7)
    assert (towards(np.full(12, -0.5), k=1).loadings < 0).all()


def test_a_labelled_target_is_aligned():
    expected = towards(TARGET.to_numpy()).loadings
    close(towards(TARGET[::-1]).loadings, expected, 1e-12)
    close(towards(TARGET[::-1].T.to_dict("list")).loadings, expected, 1e-12)


BAD = {
    "go together": None,
    "lacks reading": TARGET[1:],
    "has shape": TARGET.iloc[:, :2],
    "999 for reading on F1": TARGET.fillna(999),
    "inf for": TARGET.fillna(np.inf),
    "F2 has 1": changed(TARGET, (slice(1, None), 1), np.nan),
    "same of F1 and F3": TARGET.to_numpy()[:, [0, 1, 0]],
    "0 for every variable on F3": changed(TARGET, (slice(None), 2), 0),
    "target has columns that are not numbers": TARGET.assign(verbal="x"),
}


@pytest.mark.parametrize("message", BAD)
def test_a_bad_target_is_refused(message):
    with pytest.raises(ValueError, match=message):
        towards(BAD[message])


def test_zeros_that_miss_a_factor_are_refused():
    simple = np.kron(np.eye(3), np.full((4, 1), 0.7))
    target = changed(np.where(simple, np.nan, 0), (slice(8, None), 0), np.nan)
    s = np.where(np.eye(12), 1, simple @ simple.T)
    with pytest.raises(ValueError, match="all the other factors"):
        g03.fit(cov=s, n_obs=99, n_factors=3, rotation="target", target=target)


def test_ones_in_a_target_get_a_warning_that_the_model_keeps():
    with pytest.warns(g03.DataWarning, match="taken as loadings.*NaN"):
        model = towards(TARGET.fillna(1))
    assert "taken as loadings" in " ".join(model.notes)
    result = command(
        "fit", FIELD / "target_items.csv", "-k", 2, "--target", FIELD / "target_ones.csv"
    )
    assert "leave those cells empty" in result.err and "leave those cells empty" in result.notes


def test_ones_suit_normalised_rows_and_a_lone_factor():
    assert not towards(TARGET.fillna(1), normalize=True).notes
    assert not towards(np.ones(12), k=1).notes


FILES = {
    "names in another order": TARGET[::-1].to_csv(float_format="%g"),
    "bare": TARGET.to_csv(index=False, header=False, float_format="%g"),
    "header": TARGET.to_csv(index=False, na_rep="NA", float_format="%g"),
    "semicolons": TARGET.to_csv(sep=";", decimal=",", header=False, float_format="%g"),
}
FIT = ["fit", str(EXAMPLES / "survey.csv"), "-k", "3"]


@pytest.mark.parametrize("form", FILES)
def test_the_command_reads_a_target(form, tmp_path, capsys):
    (tmp_path / "t.csv").write_text(FILES[form])
    assert main([*FIT, "--target", str(tmp_path / "t.csv"), "--json"]) == 0
    found, expected = json.loads(capsys.readouterr().out), towards(TARGET)
    close(found["loadings"], expected.loadings, 1e-7)
    close(found["loadings_se"], expected.loadings_se, 1e-7)


def test_a_fault_in_the_target_names_its_file(tmp_path, capsys):
    (tmp_path / "t.csv").write_text(TARGET[1:].to_csv(float_format="%g"))
    assert main([*FIT, "--target", str(tmp_path / "t.csv")]) == 2
    assert "t.csv: there is no row for reading" in capsys.readouterr().err


FITS = {
    "ml_1": lambda: g03.fit(SURVEY, 1),
    "ml_2": lambda: g03.fit(SURVEY, 2, rotation="oblimin"),
    "ml_3": lambda: g03.fit(SURVEY, 3),
    "gls_2": lambda: g03.fit(SURVEY, 2, "gls"),
    "fiml_1": lambda: g03.fit(RATINGS, 1, missing="fiml"),
    "fiml_2": lambda: g03.fit(RATINGS, 2, missing="fiml"),
}


@pytest.mark.parametrize("name", FITS)
def test_srmr_and_cfi_match_lavaan(name):
    model, expected = FITS[name](), R["indices"].get(name, R_RATINGS["fiml"])
    close([model.srmr, model.to_dict()["cfi"]], [expected["srmr"], expected["cfi"]], 1e-5)
    assert f"CFI {expected['cfi']:.3f}, SRMR {expected['srmr']:.3f}." in model.summary()


def test_polychoric_fits_have_srmr_and_wide_fits_no_index():
    model = g03.fit(RATINGS[:, :7], 1, "minres", missing="pairwise", correlation="polychoric")
    close(model.srmr, R["indices"]["polychoric_1"]["srmr"], 1e-5)
    wide = g03.fit(SURVEY[:10], 1)
    assert np.isnan([wide.srmr, wide.cfi]).all()


def test_loadings_are_sorted_and_hidden(capsys):
    model = g03.fit(SURVEY, 3, rotation="oblimin")
    summary = model.summary(sort=True, hide=0.3, se=True)
    rows, sizes = summary.parts[1][1:], model.to_frame().iloc[:, :3].abs()
    places = [(sizes.loc[row[0]].idxmax(), -sizes.loc[row[0]].max()) for row in rows]
    assert places == sorted(places) and len(rows) == 12
    assert all([not cell for cell in row[1:4]] == list(sizes.loc[row[0]] < 0.3) for row in rows)
    assert main([*FIT, "--rotation", "oblimin", "--sort", "--hide", "0.3", "--se"]) == 0
    assert capsys.readouterr().out.startswith(summary)
    with pytest.raises(ValueError, match="hide"):
        model.summary(hide=-1)
