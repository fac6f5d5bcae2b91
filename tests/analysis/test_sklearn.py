"""`g03.sklearn.FactorAnalysis`, against scikit-learn's checks and its own factor analysis."""

import subprocess
import sys

import numpy as np
import pandas
import pandas as pd
import pytest
from scipy.stats import multivariate_normal
from sklearn import decomposition
from sklearn.exceptions import NotFittedError
from sklearn.linear_model import LogisticRegression
from sklearn.model_selection import GridSearchCV
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.utils import estimator_checks
from support import R_RATINGS, RATINGS, close, signed_like, synthetic_data

import g03
from g03.sklearn import FactorAnalysis

X = synthetic_data(9, 3, n=400) * np.arange(1, 10) + 5
FRAME = pandas.DataFrame(X, columns=list("abcdefghi"))


@pytest.mark.filterwarnings("ignore::g03.DataWarning")  # the checks' data are tiny
@pytest.mark.parametrize(
    "estimator",
    [
        FactorAnalysis(),
        FactorAnalysis(3, rotation="varimax"),
        FactorAnalysis(1, rotation="oblimin", missing="fiml", scores="bartlett"),
    ],
    ids=repr,
)
def test_it_passes_every_check(estimator):
    estimator_checks.check_estimator(estimator, on_skip=None)  # one needs SciPy's array API
    for name in (
        "dataframe_column_names_consistency",
        "get_feature_names_out_error",
        "set_output_transform",
        "transformer_get_feature_names_out",
        "transformer_get_feature_names_out_pandas",
    ):
        getattr(estimator_checks, f"check_{name}")("FactorAnalysis", estimator)


def test_it_has_the_results_of_scikit_learns_own():
    ours = FactorAnalysis(3).fit(X)
    theirs = decomposition.FactorAnalysis(3, tol=1e-11, svd_method="lapack", max_iter=9999).fit(X)
    close(signed_like(ours.components_.T, theirs.components_.T), theirs.components_.T, 1e-3)
    for name in ("mean_", "noise_variance_"):
        close(getattr(ours, name), getattr(theirs, name), 1e-3)
    close(ours.loglike_[-1], theirs.loglike_[-1], 1e-6)
    close(ours.get_covariance(), theirs.get_covariance(), 1e-3)
    close(ours.get_precision(), theirs.get_precision(), 1e-3)
    close(ours.score_samples(X), theirs.score_samples(X), 1e-3)
    expected = theirs.transform(X) * np.sqrt(399 / 400)
    close(signed_like(ours.transform(X), expected), expected, 1e-3)


def test_an_oblique_rotation_changes_the_scores_and_not_the_likelihood():
    turned = FactorAnalysis(3, rotation="oblimin").fit(X)
    close(turned.transform(X), g03.fit(X, 3, rotation="oblimin").scores(X), 1e-6)
    common = turned.components_.T @ turned.factor_correlations_ @ turned.components_
    close(common + np.diag(turned.noise_variance_), turned.get_covariance(), 1e-10)
    close(turned.score(X), FactorAnalysis(3).fit(X).score(X), 1e-12)


def test_a_search_finds_the_factors_with_labels_and_without():
    pipeline = make_pipeline(StandardScaler(), FactorAnalysis(rotation="varimax"))
    grid = {"factoranalysis__n_components": [1, 2, 3]}
    best = {"factoranalysis__n_components": 3}
    assert GridSearchCV(pipeline, grid, cv=3).fit(FRAME).best_params_ == best
    y = g03.fit(X, 3).scores(X)[:, 2] > 0
    search = GridSearchCV(make_pipeline(*pipeline, LogisticRegression()), grid, cv=3).fit(FRAME, y)
    assert search.best_params_ == best and search.best_score_ > 0.9


def test_frames_keep_their_names():
    estimator = FactorAnalysis(2).set_output(transform="pandas").fit(FRAME)
    scores = estimator.transform(FRAME[5:8])
    assert list(scores) == ["factoranalysis0", "factoranalysis1"] and scores.index[0] == 5
    assert estimator.model_.variables == list(estimator.feature_names_in_) == list(FRAME)


@pytest.mark.parametrize(("rows", "p", "most"), [(400, 4, 1), (400, 2, 0), (4, 9, 2)])
def test_components_that_cannot_be_identified_are_zero_and_warned_of(rows, p, most):
    x = X[:rows, :p]
    with pytest.warns(g03.DataWarning, match=f"identify {most} factors? at most"):
        estimator = FactorAnalysis(3).fit(x)
    assert estimator.n_components_ == most
    assert estimator.transform(x).any(axis=0).tolist() == [j < most for j in range(3)]
    density = multivariate_normal(x.mean(axis=0), estimator.get_covariance())
    close(estimator.score_samples(x), density.logpdf(x), 1e-8)


def test_a_constant_feature_is_left_out_and_warned_of():
    with pytest.warns(g03.DataWarning, match="no variance in same"):
        estimator = FactorAnalysis(2).fit(FRAME.assign(same=1.0))
    without, new = FactorAnalysis(2).fit(X), FRAME.assign(same=2.0)
    close(estimator.transform(new), without.transform(X), 1e-9)
    close(estimator.score(new), without.score(X), 1e-9)
    assert not estimator.components_[:, 9].any()
    close(estimator.mean_[9], 1, 1e-15)


def test_a_singular_matrix_is_fitted_by_minres_and_warned_of():
    x = np.column_stack([X, X[:, 0] + X[:, 1]])
    with pytest.warns(g03.DataWarning, match="fitted by minres"):
        estimator = FactorAnalysis(2).fit(x)
    close(estimator.model_.loadings, g03.fit(x, 2, "minres").loadings, 1e-6)


def test_with_gaps_the_likelihood_is_lavaans():
    estimator = FactorAnalysis(2, missing="fiml").fit(RATINGS)
    close([*estimator.loglike_, 300 * estimator.score(RATINGS)], R_RATINGS["fiml"]["logl"], 1e-3)
    assert np.isfinite(estimator.transform(RATINGS)).all()


@pytest.mark.parametrize("kind", ["polychoric", "mixed"])
def test_polychoric_correlations_have_scores_but_no_likelihood(kind):
    estimator = FactorAnalysis(2, missing="pairwise", correlation=kind).fit(RATINGS)
    assert estimator.model_.correlation_kind == kind and not hasattr(estimator, "score")


@pytest.mark.parametrize(
    "name", ["n_components", "rotation", "method", "missing", "scores", "max_iter", "lower"]
)
def test_a_bad_parameter_is_named_and_leaves_nothing_fitted(name):
    estimator = FactorAnalysis(2).fit(X).set_params(**{name: -1})
    with pytest.raises(ValueError, match=name):
        estimator.fit(X[:, :2])
    with pytest.raises(NotFittedError):
        estimator.transform(X)


def test_scikit_learn_is_imported_only_on_use_and_its_absence_names_the_extra():
    program = """
import sys
from g03 import *
import g03
assert "sklearn" not in sys.modules
sys.modules["sklearn"] = None
g03.sklearn
"""
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert "g03[sklearn]" in done.stderr.splitlines()[-1]


def test_masks_and_ordered_words_are_taken_as_fit_takes_them():
    ratings = np.clip(np.rint(3 + synthetic_data(6, 1, n=80)), 1, 5)
    masked = np.ma.array(ratings, mask=np.eye(80, 6) > 0)
    assert FactorAnalysis(1, missing="listwise").fit(masked).model_.n_obs == 74
    with pytest.raises(ValueError, match="NaN"):
        FactorAnalysis(1).fit(masked)
    words = pd.DataFrame(ratings).add_prefix("q").map(lambda v: "edcba"[int(v) - 1])
    fitted = FactorAnalysis(1).fit(words.astype(pd.CategoricalDtype(list("edcba"), ordered=True)))
    assert list(fitted.feature_names_in_) == list(words)
    close(fitted.transform(words[:3]), FactorAnalysis(1).fit_transform(ratings)[:3], 1e-12)


def test_a_fit_that_fails_leaves_it_unfitted():
    from sklearn.utils.validation import check_is_fitted

    estimator = FactorAnalysis(1).fit(synthetic_data(6, 1))
    with pytest.raises(ValueError, match="any variance"):
        estimator.fit(np.ones((9, 6)))
    with pytest.raises(NotFittedError):
        check_is_fitted(estimator)
    assert not hasattr(estimator, "model_")
