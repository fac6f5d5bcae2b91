"""`g03.fit`: its search, its inputs, and the inputs on which other tools fail."""

import pickle

import numpy as np
import oracle
import pandas as pd
import pytest
from scipy import stats
from scipy.linalg import block_diag
from support import (
    CORPUS,
    MAXWELL,
    NINE,
    R_RESULTS,
    changed,
    close,
    corpus_cases,
    needs_corpus,
    solved,
    synthetic,
    synthetic_data,
)

import g03

X = synthetic_data(8, 2, n=300)
FRAME = pd.DataFrame(X, columns=list("abcdefgh"))
ROTATIONS = ["varimax", "quartimax", "equamax", "promax", "oblimin", "geomin"]


def fit_matrix(s, k, **options):
    return g03.fit(cov=s, n_obs=options.pop("n_obs", 1000), n_factors=k, **options)


def population(loadings):
    return np.where(np.eye(len(loadings)), 1, loadings @ loadings.T)


@corpus_cases()
def test_the_search_reaches_the_best_known_minimum(case):
    model = fit_matrix(case.s, case.k)
    assert model.converged
    close(model.objective, vars(case)["ml_best_at_0.005"], 1e-6)
    assert oracle.optimality_error(case.s, model.loadings, model.uniquenesses, 0.005) < 1e-4


@corpus_cases(definite=False)
def test_minres_is_as_low_as_the_references(case):
    model = fit_matrix(case.s, case.k, method="minres", lower=0)
    assert model.converged and model.objective <= case.minres["value"] + 1e-9
    if (case.minres.get("psych_max_com") or 2) <= 1:
        assert model.objective <= case.minres["psych"] + 1e-9


@needs_corpus
def test_the_search_says_when_the_standard_start_was_worse():
    s = np.array(CORPUS["harman74"]["corr"])
    model, single = fit_matrix(s, 7), fit_matrix(s, 7, starts=1)
    assert model.n_minima > 1 and not model.standard_start_was_best
    close(model.standard_objective, single.objective, 1e-12)
    assert single.objective > model.objective + 0.01
    assert "stopped at a worse one" in model.summary()
    close(fit_matrix(s, 7).loadings, model.loadings, 0)


@pytest.mark.parametrize("method", ["ml", "gls", "minres", "rao"])
def test_one_start_is_the_routines_answer_on_the_fast_route(method, monkeypatch):
    monkeypatch.setenv("G03_PATH", "fast")
    routine = getattr(g03, "g03caf" if method == "ml" else f"g03caf_{method}")
    expected, model = solved(X, 2, "D", routine=routine), g03.fit(X, 2, method, lower=0, starts=1)
    close(model.loadings, expected.fl, 1e-12)
    close(model.communalities, expected.com, 1e-12)
    close([model.objective, model.chi2, model.df, model.p_value], expected.stat, 1e-9)


@pytest.mark.parametrize("method", ["ml", "minres"])
def test_a_given_start_keeps_to_its_own_minimum(method):
    # One factor can serve either block, and serves the second better.
    s = block_diag(np.where(np.eye(4), 1, 0.5), np.where(np.eye(4), 1, 0.6))
    psi = np.repeat([0.5, 1], 4)
    model = fit_matrix(s, 1, method=method, start=psi - np.linspace(0, 0.1, 8))
    close(np.abs(model.loadings[:, 0]), np.repeat([0.5**0.5, 0], 4), 1e-5)
    assert model.n_starts == 1 and "given start" in model.summary()
    searched = fit_matrix(s, 1, method=method, start=psi, starts=20)
    close(searched.standard_objective, model.objective, 1e-9)
    assert searched.objective < model.objective - 0.01


def test_printed_uniquenesses_lead_back_to_their_minimum():
    old = solved(MAXWELL, 4, iop=[1, 0, 500, 2, 5])
    model = fit_matrix(MAXWELL, 4, lower=1e-5, start=old.psi.round(3))
    close(model.uniquenesses, old.psi, 1e-3)


@pytest.mark.parametrize(
    ("changes", "says"),
    [
        ({"start": [0.5] * 8}, "each of 9 variables"),
        ({"start": [0.5] * 8 + [2]}, "divide them by the variances"),
        ({"start": [np.nan] * 9}, "start.0. is nan"),
        ({"start": ["a"] * 9}, "real numbers"),
        ({"start": [0.5] * 9, "method": "rao"}, "start of its own"),
    ],
)
def test_a_bad_start_is_refused(changes, says):
    with pytest.raises(ValueError, match=says):
        fit_matrix(NINE, 3, **changes)


def test_the_effort_falls_as_p_grows():
    # Below about 70 variables the ceiling does not bind, and each variable can have its turn.
    counts = [fit_matrix(synthetic(p, 2), 2).n_starts for p in (70, 150, 300)]
    assert counts[0] > counts[1] > counts[2] and fit_matrix(NINE, 2, starts=7).n_starts == 7


def test_frames_matrices_and_weights_agree():
    counts = np.arange(300) % 3
    expected = fit_matrix(np.cov(X.T, fweights=counts), 2, n_obs=counts.sum())
    for model in (g03.fit(X, 2, weights=counts), g03.fit(FRAME.assign(w=counts), 2, weights="w")):
        close(model.loadings, expected.loadings, 1e-8)
        close(model.chi2, expected.chi2, 1e-8)


def test_labels_are_kept_and_choose_the_columns_for_scores():
    model = g03.fit(FRAME, 2)
    assert model.variables == list(model.to_frame().index) == list("abcdefgh")
    assert fit_matrix(FRAME.corr(), 2).variables == model.variables
    close(model.scores(FRAME.assign(z="text").iloc[:, ::-1]), model.scores(X), 1e-14)
    close(model.scores(FRAME.iloc[0, ::-1]), model.scores(X)[:1], 1e-14)
    with pytest.raises(ValueError, match="lacks the model's columns h"):
        model.scores(FRAME.iloc[:, :7])


GAPPED = FRAME.mask(np.random.default_rng(0).random(X.shape) < [0, 0.1, 0, 0, 0.2, 0, 0, 0])


@pytest.mark.parametrize("data", [GAPPED, GAPPED.astype("Float64")])
def test_missing_values_are_counted_by_column(data):
    counts = GAPPED.isna().sum()
    with pytest.raises(ValueError, match=f"b: {counts['b']}, e: {counts['e']}.*listwise"):
        g03.fit(data, 2)


def test_listwise_and_pairwise_match_pandas():
    listwise = g03.fit(GAPPED, 2, missing="listwise")
    close(listwise.correlation, GAPPED.dropna().corr(), 1e-13)
    assert listwise.n_obs == len(GAPPED.dropna()) and "Left out" in listwise.summary()
    pairwise = g03.fit(GAPPED + 1e6, 2, missing="pairwise")
    close(pairwise.correlation, GAPPED.corr(), 1e-9)
    close(pairwise.std, GAPPED.std(), 1e-9)
    assert listwise.n_obs < pairwise.n_obs < 300
    np.testing.assert_array_equal(
        np.isnan(pairwise.scores(GAPPED)[:, 0]), GAPPED.isna().any(axis=1)
    )


def test_indices_and_errors_follow_their_definitions():
    model = fit_matrix(NINE, 3, n_obs=211)
    close(model.uniqueness_se, R_RESULTS["emmett_psi_standard_errors"]["se"], 1e-6)
    close(model.residuals, oracle.off_diagonal(NINE, model.loadings), 1e-9)
    close(model.variance_explained.sum(), model.communalities.mean(), 1e-9)
    # TLI and BIC from psych 2.2.9: fa(s, 1, n.obs = 211, fm = "ml").
    one = fit_matrix(NINE, 1, n_obs=211)
    close([one.tli, one.bic], [0.709564, 85.704623], 1e-4)
    close(one.rmsea, np.sqrt((one.chi2 - 27) / (27 * 210)), 1e-14)


def test_the_log_likelihood_is_scipys():
    model = g03.fit(X * 7, 2)
    sd = 7 * X.std(axis=0)
    sigma = oracle.implied(model.loadings, model.uniquenesses) * np.outer(sd, sd)
    close(
        model.log_likelihood, stats.multivariate_normal(model.mean, sigma).logpdf(X * 7).sum(), 1e-7
    )


def test_heywood_cases_are_flagged():
    model = fit_matrix(MAXWELL, 4, starts=1)
    assert (
        np.flatnonzero(model.heywood).tolist()
        == np.flatnonzero(np.isnan(model.uniqueness_se)).tolist()
        == [7]
    )
    assert "bound for x8" in model.summary()


def test_names_are_escaped_and_results_pickle():
    model = g03.fit(FRAME.rename(columns={"a": "<script>", "b": "\x1b[2J"}), 2)
    assert "&lt;script&gt;" in model._repr_html_() and "<script>" not in model._repr_html_()
    assert "\x1b" not in model.summary()
    assert pickle.loads(pickle.dumps(model)).summary() == model.summary()


def test_running_out_warns():
    with pytest.warns(g03.ConvergenceWarning):
        assert not fit_matrix(NINE, 3, starts=1, max_iterations=2).converged


def test_variances_of_many_sizes_converge():
    sd = 10.0 ** np.linspace(-100, 100, 9)
    close(fit_matrix(NINE * np.outer(sd, sd), 3).loadings, fit_matrix(NINE, 3).loadings, 1e-9)


@pytest.mark.parametrize("p", [12, 70])
@pytest.mark.parametrize("floor", [1e-6, 1e-10])
def test_a_smoothed_matrix_converges_with_a_warning(p, floor):
    values, vectors = np.linalg.eigh(synthetic(p, 2, n=p - 3))
    with pytest.warns(g03.DataWarning, match=f"smallest eigenvalue .* is {floor:.0e}"):
        assert fit_matrix(vectors * np.maximum(values, floor) @ vectors.T, 2).converged


@pytest.mark.parametrize("method", ["ml", "gls", "minres"])
@pytest.mark.parametrize("rotation", [None, *ROTATIONS])
def test_spare_factors_are_zero_columns(method, rotation):
    s = population(np.kron([[1, 0.2], [0.1, 1]], np.linspace(0.5, 0.8, 5)[:, None]))
    model = fit_matrix(s, 4, method=method, rotation=rotation)
    assert model.effective_factors == 2 and not model.loadings[:, 2:].any()
    close(model.structure @ model.loadings.T + np.diag(model.uniquenesses), s, 1e-6)
    assert np.isfinite(model.score_coefficients("bartlett")).all()
    assert "only 2 factors" in model.summary()


def test_uncorrelated_variables_hold_no_factor():
    assert fit_matrix(np.eye(7), 2, rotation="promax").effective_factors == 0


def test_one_factor_loads_mostly_positively():
    assert (
        fit_matrix(population(np.array([[-0.95], [0.6], [0.5], [0.6]])), 1).loadings > 0
    ).sum() == 3


def test_an_indefinite_matrix_is_for_minres():
    s = changed(NINE, ([3, 5], [5, 3]), -0.2)
    with pytest.raises(ValueError, match=f"{np.linalg.eigvalsh(s)[0]:.6g}.*minres"):
        fit_matrix(s, 2)
    model = fit_matrix(s, 2, method="minres")
    assert model.converged and np.isnan(model.chi2)
    with pytest.warns(g03.DataWarning, match="improper"):
        weights = model.score_coefficients()
    assert 1 < np.diag(weights.T @ s @ weights).max() < np.inf
    assert "no chi-square" in model.summary()


def test_a_matrix_passed_as_data_gets_a_warning():
    with pytest.warns(UserWarning, match="cov=") as caught:
        g03.fit(NINE, 1)
    assert caught[0].filename == __file__


@pytest.mark.parametrize(
    ("options", "says"),
    [
        ({"n_factors": 5}, "largest possible number of factors is 4"),
        ({"data": X[:, :2]}, "largest possible number of factors is 0"),
        ({"data": FRAME.assign(b=1.0, f=2.0)}, "no variance in b, f"),
        ({"data": FRAME.assign(h=X[:, 0] + X[:, 2], g=X[:, 1])}, "a, b, c, g, h are linearly"),
        ({"data": FRAME.assign(z="text")}, "not numbers: z"),
        ({"data": FRAME.assign(c=np.inf)}, "infinite values in c"),
        ({"data": GAPPED.assign(a=np.nan), "missing": "listwise"}, "complete observations"),
        ({"data": GAPPED.assign(a=np.nan), "missing": "pairwise"}, "a with b"),
        ({"data": GAPPED * 1e200, "missing": "pairwise"}, "Rescale"),
        ({"data": GAPPED * 1e-160, "missing": "pairwise"}, "Rescale"),
        ({"data": X[0]}, "a row per observation"),
        ({"data": X[:0]}, "complete observations"),
        ({"data": X[:5], "method": "gls"}, "too few"),
        ({"data": None}, "either data"),
        ({"data": None, "cov": NINE}, "n_obs"),
        ({"data": None, "cov": NINE, "n_obs": 9}, "too few"),
        ({"n_obs": 300}, "cov="),
        ({"n_factors": 1.5}, "n_factors"),
        ({"n_factors": None}, "n_factors"),
        ({"method": "paf"}, "'minres'"),
        ({"method": "rao", "starts": 5}, "one start"),
        ({"rotation": "varymax"}, "'varimax'"),
        ({"lower": 1}, "lower"),
        ({"starts": 0}, "starts"),
        ({"weights": -np.ones(300)}, r"weights\[0\]"),
        ({"weights": np.ones(3)}, "each of 300 rows"),
    ],
)
def test_bad_input_is_refused_with_its_cause(options, says):
    with pytest.raises(ValueError, match=says):
        g03.fit(**{"data": X, "n_factors": 2} | options)


@needs_corpus
def test_kmo_and_sphericity_match_psych():
    s, expected = CORPUS["harman74"]["corr"], R_RESULTS["harman74_adequacy"]
    close(g03.kmo(cov=s).overall, expected["kmo"], 1e-8)
    close(g03.sphericity(cov=s, n_obs=145).chi2, expected["sphericity_chisq"], 1e-6)


def test_the_table_of_fits_finds_the_planted_number():
    fits = g03.fit_table(FRAME)
    assert [model.df for model in fits.models] == [20, 13, 7, 2]
    assert fits.best_by_bic.n_factors == 2 and "RMSEA" in repr(fits)
