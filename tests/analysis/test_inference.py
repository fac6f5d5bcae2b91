"""The corrected test and the standard errors: against lavaan, and against differentiating a fit."""

import io
import json
import pickle
import re
import threading

import numpy as np
import pandas as pd
import pytest
from benchmarks.validity import KINDS, simulate
from scipy import stats
from support import (
    DATA,
    EXAMPLES,
    RATINGS,
    aligned,
    close,
    heywood_matrix,
    synthetic,
    synthetic_data,
    watched,
)

import g03
from g03._analysis.model import sandwich
from g03._correlations.fiml import Likelihood
from g03._kernel.host import lib

LAVAAN = json.loads((DATA / "r_inference.json").read_text())
SURVEY = pd.read_csv(EXAMPLES / "survey.csv", index_col=0)
POLYCHORIC = dict(method="minres", correlation="polychoric")
CASES = {
    "survey MLMV": dict(data=SURVEY, inference="robust"),
    "listwise MLMV": dict(data=RATINGS, inference="robust", missing="listwise"),
    "listwise ULSMV": dict(data=RATINGS, missing="listwise", **POLYCHORIC),
    "ratings ULSMV": dict(data=RATINGS, missing="pairwise", **POLYCHORIC),
    "ratings FIML": dict(data=RATINGS, missing="fiml"),
}
METHODS = ["ml", "gls", "minres"]


def figures(model):
    tests = [model.chi2, model.p_value, model.cfi, model.tli, *model.rmsea_interval]
    errors = model.loadings_se, model.factor_correlations_se, model.uniqueness_se
    return np.concatenate([tests, *map(np.ravel, errors)])


def estimates(model):
    return np.r_[model.loadings.ravel(), model.factor_correlations[0, 1], model.uniquenesses]


def errors(model):
    return np.r_[model.loadings_se.ravel(), model.factor_correlations_se[0, 1], model.uniqueness_se]


def with_correlations(x, sigma):
    """The rows, transformed to have just this matrix."""
    x = x - x.mean(axis=0)
    return x @ np.linalg.inv(np.linalg.cholesky(np.cov(x.T))).T @ np.linalg.cholesky(sigma).T


def true_model(p, seed=1):
    common = g03.fit(cov=synthetic(p, 2, 400, seed=seed), n_obs=400, n_factors=2).loadings
    return np.where(np.eye(p), 1, common @ common.T)


@pytest.mark.parametrize("name", CASES)
def test_lavaan(name):
    expected, model = LAVAAN["fits"][name], g03.fit(n_factors=2, rotation="oblimin", **CASES[name])
    order = np.abs(np.linalg.pinv(model.loadings) @ expected["loadings"]).argmax(axis=0)
    close(aligned(model.loadings, expected["loadings"]), expected["loadings"], 1e-3)
    assert model.inference == ("normal" if "FIML" in name else "robust")
    np.testing.assert_allclose(model.chi2, expected["chisq"], rtol=0.002)
    close(model.cfi, expected["cfi"], 0.002)
    close(model.tli, expected["tli"], 0.004)
    if model.missing != "pairwise":  # where lavaan's n counts every row
        close(model.rmsea_interval, expected["rmsea_interval"], 1e-3)
    np.testing.assert_allclose(model.loadings_se[:, order], expected["se"], rtol=0.02)
    np.testing.assert_allclose(model.factor_correlations_se[0, 1], expected["phi_se"], rtol=0.02)
    np.testing.assert_allclose(model.uniqueness_se, expected["psi_se"], rtol=0.02)


def test_gls_is_judged_against_its_own_baseline():
    close(g03.fit(SURVEY, 2, "gls").tli, LAVAAN["survey GLS tli"], 1e-5)


@pytest.mark.parametrize("rotation", [None, "varimax", "promax", "geomin"])
@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("n", [20, 45])  # fewer people than pairs, and more
def test_sandwich_errors_are_those_of_differentiating_the_fit_in_each_weight(n, method, rotation):
    x = with_correlations(np.random.default_rng(0).exponential(size=(n, 8)), true_model(8))
    settings, step = dict(n_factors=2, method=method, rotation=rotation, starts=1), 1e-3

    def moved(change):
        return estimates(g03.fit(cov=np.cov(x.T, aweights=1 + change), n_obs=n, **settings))

    slopes = np.array([moved(e) - moved(-e) for e in step * np.eye(n)]) / (2 * step)
    variances = np.sum(slopes**2, axis=0) * (1 if method == "ml" else n / (n - 1))
    close(errors(g03.fit(x, inference="robust", **settings)), np.sqrt(variances), 1e-4)


@pytest.mark.parametrize("rotation", [None, "oblimin"])
@pytest.mark.parametrize("method", ["gls", "minres"])
def test_normal_errors_are_those_of_differentiating_the_fit(method, rotation):
    p, n, step, sigma = 8, 400, 1e-3, true_model(8)

    def fit(s):
        return g03.fit(cov=s, n_obs=n, n_factors=2, method=method, rotation=rotation, starts=1)

    def slope(row, column):
        change = np.zeros((p, p))
        change[row, column] = change[column, row] = step
        return (estimates(fit(sigma + change)) - estimates(fit(sigma - change))) / (2 * step)

    i, j = np.triu_indices(p)
    wishart = (sigma[i][:, i] * sigma[j][:, j] + sigma[i][:, j] * sigma[j][:, i]) / (n - 1)
    slopes = np.array(list(map(slope, i, j)))
    expected = np.sqrt(np.einsum("ia,ij,ja->a", slopes, wishart, slopes))
    close(errors(fit(sigma))[:-p], expected[:-p], 2e-5)


def test_minres_at_the_bound_moves_along_it():
    common = np.c_[np.linspace(0.4, 0.7, 8), np.tile([0.4, -0.3], 4)]
    common[0] *= np.sqrt(0.995001) / np.linalg.norm(common[0])  # just past the bound
    sigma, n, step = np.where(np.eye(8), 1, common @ common.T), 40, 1e-3
    x = with_correlations(np.random.default_rng(0).exponential(size=(n, 8)), sigma)
    settings = dict(n_factors=2, method="minres", rotation="varimax", lower=0.006, starts=1)

    def moved(change):
        return estimates(g03.fit(cov=np.cov(x.T, aweights=1 + change), n_obs=n, **settings))

    slopes = np.array([moved(e) - moved(-e) for e in step * np.eye(n)]) / (2 * step)
    model = g03.fit(x, inference="robust", **settings)
    assert model.heywood.tolist() == [True] + 7 * [False]
    expected = np.sqrt(np.sum(slopes**2, axis=0) * n / (n - 1))
    expected[[0, 1, 17]] = np.nan
    close(errors(model), expected, 2e-3)  # the misfit of 0.001 is what linearising leaves out


@pytest.mark.parametrize("lower", [0.005, 0])
@pytest.mark.parametrize("method", METHODS)
def test_a_heywood_case_has_a_test_and_errors_for_the_other_variables(method, lower):
    x = with_correlations(synthetic_data(12, 2, n=300), heywood_matrix(12, 2, 1))
    model = g03.fit(x, 2, method, "oblimin", lower, inference="robust")
    assert model.heywood[0] and 0 <= model.p_value <= 1
    assert (np.isnan(model.uniqueness_se) == model.heywood).all()
    assert (np.abs(model.loadings_se[~model.heywood] - 0.1) < 0.1).all()


def test_pairwise_errors_are_those_of_differentiating_the_correlations():
    rng, n, step = np.random.default_rng(0), 60, 1e-4
    x = synthetic_data(3, 1, n=n) + 1e3
    x[rng.random(x.shape) < 0.15] = np.nan

    def moved(change):  # one factor fits three variables exactly
        model = g03.fit(x, 1, sampling_weights=1 + change, missing="pairwise", inference="normal")
        return model.loadings[:, 0]

    slopes = np.array([moved(e) - moved(-e) for e in step * np.eye(n)]) / (2 * step)
    model = g03.fit(x, 1, missing="pairwise")
    close(model.loadings_se[:, 0], np.linalg.norm(slopes, axis=0), 1e-4)
    assert model.df == 0 and np.isnan([model.p_value, *model.rmsea_interval]).all()


@pytest.mark.parametrize("method", METHODS)
def test_in_large_normal_samples_the_correction_changes_little(method):
    x = np.random.default_rng(0).standard_normal((40_000, 8)) @ np.linalg.cholesky(true_model(8)).T
    robust, normal = (g03.fit(x, 2, method, "oblimin", inference=i) for i in ("robust", "normal"))
    np.testing.assert_allclose(robust.loadings_se, normal.loadings_se, rtol=0.03)
    if method != "minres":  # whose normal statistic is the likelihood's
        np.testing.assert_allclose(robust.chi2, normal.chi2, rtol=0.03)


@pytest.mark.parametrize("settings", [{}, POLYCHORIC])
def test_a_frequency_is_that_many_rows(settings):
    x, counts = RATINGS[:200], np.random.default_rng(0).integers(0, 4, 200)
    settings = dict(n_factors=2, rotation="oblimin", missing="pairwise", **settings)
    repeated = g03.fit(np.repeat(x, counts, axis=0), **settings)
    close(figures(g03.fit(x, weights=counts, **settings)), figures(repeated), 1e-5)


def test_the_batches_change_nothing(monkeypatch):
    x = synthetic_data(9, 2, n=200)
    whole = [figures(g03.fit(x[:n], 2, inference="robust")) for n in (40, 200)]
    monkeypatch.setattr(sandwich, "_BATCH", 7)
    monkeypatch.setattr(sandwich, "_VALUES_IN_A_BATCH", 1)
    close([figures(g03.fit(x[:n], 2, inference="robust")) for n in (40, 200)], whole, 1e-8)


def test_few_people_need_no_matrix_of_all_the_pairs():
    x = synthetic_data(80, 3, n=120)
    with watched() as ledger:
        assert np.isfinite(g03.fit(x, 3, inference="robust", starts=1).loadings_se).all()
    assert ledger.peak < 8 * 3240**2 / 10


def test_a_model_that_is_not_identified_has_a_test_and_no_errors():
    doublet = np.eye(2)[[0, 0, 0, 0, 0, 1, 1]] * 0.7
    x = with_correlations(synthetic_data(7, 2, n=200), np.where(np.eye(7), 1, doublet @ doublet.T))
    for k in (2, 3):  # the third is empty
        model = g03.fit(x, k, inference="robust")
        assert model.p_value > 0.5 and "not identified" in model.why_no_loadings_se
        assert np.isnan(errors(model)).all()


def test_auto_is_robust_just_where_normal_theory_is_wrong():
    def chosen(x, **settings):
        return g03.fit(x, 2, **settings).inference

    assert chosen(SURVEY) == chosen(SURVEY, missing="pairwise") == "normal"
    assert chosen(RATINGS, missing="listwise") == chosen(RATINGS, missing="fiml") == "normal"
    assert chosen(RATINGS, missing="pairwise") == "robust"
    assert chosen(SURVEY, sampling_weights=np.ones(len(SURVEY))) == "robust"
    assert "scaled and shifted" in str(g03.fit(RATINGS, 2, missing="pairwise"))


def test_normal_theory_that_is_known_to_be_wrong_says_so():
    asked = g03.fit(RATINGS, 2, missing="pairwise", inference="normal")
    with pytest.warns(g03.DataWarning, match="do not hold.*needs the rows"):
        forced = g03.fit(g03.Moments(RATINGS, missing="pairwise"), 2)
    matrix = g03.fit(cov=pd.DataFrame(RATINGS).corr(), n_obs=asked.n_obs, n_factors=2)
    for model in (asked, forced):
        close(model.chi2, matrix.chi2, 1e-6)
        assert model.inference == "normal" and "do not report them" in " ".join(model.notes)


@pytest.mark.parametrize(
    ("settings", "says"),
    [
        (dict(cov=SURVEY.cov(), n_obs=300), "needs the rows"),
        (dict(data=g03.Moments(SURVEY)), "needs the rows"),
        (dict(data=RATINGS, missing="fiml"), "missing='pairwise'"),
        (dict(data=SURVEY[:10]), "more observations than variables"),
        (dict(data=SURVEY, method="pca"), "no test"),
        (dict(data=SURVEY, inference="sandwich"), "'auto', 'normal', 'robust'"),
        (dict(data=synthetic_data(500, 2, n=900)), "900 rows of 500 variables are past.*fewer"),
    ],
)
def test_what_cannot_be_robust_is_refused(settings, says):
    with pytest.raises(ValueError, match=says):
        g03.fit(n_factors=2, **{"inference": "robust", **settings})


def test_past_the_limit_auto_still_fits_and_warns(monkeypatch):
    monkeypatch.setattr(sandwich, "_MOST_WORK", 1e3)
    with pytest.warns(g03.DataWarning, match="are not given.*past its limit"):
        model = g03.fit(RATINGS, 2, missing="pairwise", **POLYCHORIC)
    assert np.isfinite(model.loadings).all() and np.isnan(figures(model)[:6]).all()


@pytest.mark.parametrize("name", CASES)
def test_a_stored_model_keeps_its_test_and_errors_and_no_rows(name):
    model = g03.fit(n_factors=2, rotation="oblimin", **CASES[name])
    pickled = pickle.dumps(model)
    assert len(pickled) < 8 * RATINGS.size / 3
    for copy in pickle.loads(pickled), g03.Model.from_dict(json.loads(json.dumps(model.to_dict()))):
        close(figures(copy), figures(model), 1e-12)
        assert copy.summary(se=True) == model.summary(se=True)


def test_dask_gives_the_same_test():
    dask_array = pytest.importorskip("dask.array")
    found = g03.fit(dask_array.from_array(RATINGS, (37, -1)), 2, missing="pairwise")
    close(figures(found), figures(g03.fit(RATINGS, 2, missing="pairwise")), 1e-6)


@pytest.mark.parametrize("df", [1, 13, 185, 20_000])
@pytest.mark.parametrize("excess", [3, 40, 1e3, 1e5])
@pytest.mark.parametrize("tail", [0.05, 0.95])
def test_the_noncentrality_has_its_tail(df, excess, tail):
    found = lib.g03_noncentrality(df + excess, df, tail)
    if stats.chi2.sf(df + excess, df) > tail:
        close(found, 0, 0)
    else:
        close(stats.ncx2.sf(df + excess, df, found), tail, 1e-7)


@pytest.mark.parametrize("n", [1e6, 1e9, 1e200])
def test_rmseas_interval_closes_in_as_n_grows(n):
    model = g03.fit(cov=SURVEY.cov(), n_obs=n, n_factors=2)
    reach = stats.norm.ppf(0.95) / np.sqrt(model.df * n)  # the root of chi-square has variance 1
    close(model.rmsea_interval, [model.rmsea - reach, model.rmsea + reach], reach / 100 + 1e-15)


@pytest.mark.long
@pytest.mark.filterwarnings("ignore::g03.DataWarning")  # of a row with a heavy tail or weight
@pytest.mark.parametrize("kind", KINDS)
def test_a_true_model_is_seldom_rejected_and_intervals_cover(kind):
    shares = simulate(kind, "minres" if "atings" in kind else "ml", 200)
    assert shares.n_fitted == 200 and shares.rejected < 0.11 and 0.92 < shares.covered < 0.97


@pytest.mark.parametrize("settings", [{}, {"method": "minres"}, POLYCHORIC])
def test_bic_finds_plain_factors_where_pairs_outnumber_rows(settings):
    rng = np.random.default_rng(0)
    x = rng.normal(size=(150, 4)) @ np.kron(np.eye(4), np.full(10, 0.7))
    x = np.digitize(x + 0.7 * rng.normal(size=x.shape), [-1, -0.3, 0.3, 1]).astype(float)
    x[0, 0] = np.nan
    assert g03.fit_table(x, 6, missing="pairwise", starts=1, **settings).n_factors_by_bic == 4


def test_the_fits_of_a_table_share_the_limit(monkeypatch):
    monkeypatch.setattr(sandwich, "_MOST_WORK", 3e6)
    x = synthetic_data(12, 2, n=60)
    assert g03.fit_table(x, 2, inference="robust").models[1].inference == "robust"
    with pytest.raises(ValueError, match="for 6 fits, are past its limit"):
        g03.fit_table(x, 6, inference="robust")


def test_ml_tests_the_quadratic_part_where_correlations_are_noisy():
    x = synthetic_data(25, 3, n=300)
    x[np.random.default_rng(0).random(x.shape) < 0.2] = np.nan
    assert "reweighted least squares" in " ".join(g03.fit(x, 3, missing="pairwise").notes)
    assert "For k = 3: These" in " ".join(str(g03.fit_table(x, [1, 3], missing="pairwise")).split())
    assert "method='minres'" in " ".join(g03.fit(x, 3, "gls", missing="pairwise").notes)
    assert "reweighted" not in " ".join(g03.fit(RATINGS, 2, missing="pairwise").notes)
    shares = simulate("20% gaps, pairwise", "ml", 60, rows=300, copies=3)
    assert shares.n_fitted > 50 and shares.rejected < 0.12


def test_complete_rows_need_that_only_when_they_are_very_few():
    shares = simulate("Normal", "ml", 12, rows=100, copies=5, inference="robust")
    assert shares.n_fitted == 12 and shares.rejected < 0.2


def test_one_gap_hardly_changes_a_real_misfit():
    rng = np.random.default_rng(0)
    x = rng.normal(size=(300, 2)) @ np.kron(np.eye(2), np.full(12, 0.8))
    x += 0.6 * rng.normal(size=x.shape)
    complete = g03.fit(x, 1, inference="robust")
    x[0, 0] = np.nan
    table = g03.fit_table(x, 2, missing="pairwise")
    close(table.models[0].cfi, complete.cfi, 0.02)
    assert "reweighted" not in " ".join(table.models[0].notes)
    assert table.baseline.chi2 > table.models[0].chi2


def test_what_rests_on_few_rows_is_noted():
    x = synthetic_data(8, 2, n=300)
    rare = np.c_[x[:, 1:] > 0, np.arange(300) == 0]
    assert "Do not rely on the errors" in " ".join(g03.fit(rare, 2, **POLYCHORIC).notes)
    x[20:, 0] = np.nan
    assert "shares only 20 rows" in " ".join(g03.fit(x, 2, "minres", missing="pairwise").notes)
    weights = np.where(np.arange(300) < 20, 3, 1)
    model = g03.fit(x, 2, "minres", missing="pairwise", sampling_weights=weights)
    assert "shares only 20 rows" in " ".join(model.notes)


def test_fimls_errors_wait_until_they_are_wanted(monkeypatch):
    monkeypatch.delattr(Likelihood, "estimate_covariance")
    model = g03.fit(RATINGS, 2, missing="fiml")
    monkeypatch.undo()
    assert np.isfinite(pickle.loads(pickle.dumps(model)).loadings_se).all()


def test_a_terminal_shows_a_bar_while_the_test_is_corrected(monkeypatch):
    has_shown, run = threading.Event(), sandwich.run

    class Terminal(io.StringIO):
        def isatty(self):
            return True

        def write(self, text):
            if re.match(r"\rCorrected test \[#+ +\] \d+%", text):
                has_shown.set()
            return super().write(text)

    def waiting(routine, *fields, **options):
        if routine is lib.g03_sandwich_run and fields[5] > 0:  # past the first columns
            assert has_shown.wait(60)
        return run(routine, *fields, **options)

    monkeypatch.setattr(sandwich, "_BATCH", 30)
    monkeypatch.setattr(sandwich, "run", waiting)
    monkeypatch.setattr("sys.stderr", terminal := Terminal())
    g03.fit(SURVEY, 3, inference="robust")
    assert has_shown.is_set() and terminal.getvalue().endswith(" \r")


@pytest.mark.parametrize("settings", [{"inference": "robust"}, {"missing": "pairwise"}])
def test_bic_finds_no_factor_in_noisy_correlations(settings):
    x = np.random.default_rng(0).normal(size=(150, 60))
    x[0, 0] = np.nan if "missing" in settings else x[0, 0]
    assert g03.fit_table(x, 1, starts=1, **settings).n_factors_by_bic == 0


def with_pairs(n, p, count, correlation):
    x = np.random.default_rng(0).normal(size=(n, p))
    x[:, 1 : 2 * count : 2] *= np.sqrt(1 - correlation**2)
    x[:, 1 : 2 * count : 2] += correlation * x[:, 0 : 2 * count : 2]
    return x


@pytest.mark.parametrize("n", [600, 700])
def test_each_factor_helps_where_the_structure_is_in_pairs(n):
    x = np.digitize(with_pairs(n, 20, 10, 0.8), [-1, -0.3, 0.3, 1])
    fits = g03.fit_table(x, 3, starts=1, correlation="polychoric")
    assert (np.diff([fits.baseline.chi2, *(model.chi2 for model in fits.models)]) < 0).all()
    assert fits.n_factors_by_bic == 3
    assert n == 700 or "Check it by minres" in " ".join(fits.models[0].notes)


def test_one_close_pair_is_not_lost_in_the_noise():
    fits = g03.fit_table(with_pairs(150, 60, 1, 0.98), 2, starts=1, inference="robust")
    assert fits.baseline.p_value < 0.01 and fits.n_factors_by_bic == 1


def test_noise_is_not_counted_as_structure_that_a_model_explains():
    rng = np.random.default_rng(1)
    x = 0.3 * rng.normal(size=(100, 4))[:, np.arange(60) % 4] + 0.95 * rng.normal(size=(100, 60))
    model = g03.fit(x, 1, inference="robust")  # one factor of four, which are alike
    assert "reweighted" in " ".join(model.notes) and model.cfi < 0.5
