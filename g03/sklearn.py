"""`g03.fit` as a scikit-learn transformer. It needs the extra `sklearn`."""

from __future__ import annotations

import itertools
import math
import numbers
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from g03._analysis.algebra import gram
from g03._analysis.model.fit import fit
from g03._analysis.model.result import Model
from g03._analysis.model.rotation import ROTATIONS
from g03._analysis.model.solver import Settings, most_factors
from g03._common.checks import choice, whole_number
from g03._common.defaults import (
    CORRELATIONS,
    INFERENCES,
    LOWER,
    MAX_ITERATIONS,
    MISSING,
    SCORE_METHODS,
)
from g03._common.notes import Notes, warn
from g03._common.words import counted, default_names, listed, named
from g03._correlations.intake import Request, of_rows
from g03._correlations.sample import Sample, examine
from g03._data.arrays import Screened, numbers_in, real_array
from g03._data.blocks import Block, Levels, Rows
from g03._data.cells import is_number
from g03._data.columns import note_levels, question_columns
from g03._data.frames import Frame, as_frame, library_of
from g03._data.screen import Screen
from g03._data.table import Stored
from g03._kernel.arguments import Reals
from g03._kernel.host import lib

try:
    from sklearn.base import BaseEstimator, ClassNamePrefixFeaturesOutMixin, TransformerMixin
    from sklearn.utils import check_random_state
    from sklearn.utils.metaestimators import available_if
    from sklearn.utils.validation import check_array, check_is_fitted, validate_data
except ImportError as error:
    raise ImportError(
        "g03.sklearn needs scikit-learn 1.6 or later, which the extra g03[sklearn] has. In the "
        "clone: pip install '.[sklearn]'"
    ) from error

__all__ = ["FactorAnalysis"]

_FITTED = (
    "components_", "noise_variance_", "mean_", "factor_correlations_", "n_components_", "loglike_",
    "n_iter_", "model_", "n_features_in_", "feature_names_in_", "_levels",
)  # fmt: skip


def _has_likelihood(estimator: FactorAnalysis) -> bool:
    if str(estimator.correlation).lower() in ("polychoric", "mixed"):
        raise AttributeError("polychoric correlations give the ratings no normal likelihood")
    return True


def _has_ordered_words(frame: Frame) -> bool:
    """Categories that are all numbers are read as those, as scikit-learn reads them."""
    first = next(frame.batches(range(len(frame.names)), 1), []) if frame.names else []
    return any(c.stored is Stored.ORDERED and not all(map(is_number, c.words)) for c in first)


def _precision_root(loadings: Reals, noise: Reals) -> tuple[Reals, float]:
    """For C = L L' + diag(noise): B with C^-1 = diag(1 / noise) - B B', and log det C."""
    weighted = loadings / noise[:, None]
    values, vectors = np.linalg.eigh(np.eye(loadings.shape[1]) + loadings.T @ weighted)
    return weighted @ vectors / np.sqrt(values), float(np.log(values).sum() + np.log(noise).sum())


class FactorAnalysis(ClassNamePrefixFeaturesOutMixin, TransformerMixin, BaseEstimator):  # type: ignore[misc]
    """Factor analysis by `g03.fit`, with the interface of scikit-learn's own.

    A search over settings or folds meets data that `g03.fit` would refuse. So here a constant
    feature is left out, a singular or indefinite matrix is fitted by minres, and components past
    those that the data can identify are zero. Each of these gives a `g03.DataWarning`.

    Parameters
    ----------
    n_components : int, optional
        By default, the most that the data can identify.
    rotation, method, lower, starts, normalize, missing, correlation, inference
        As for `g03.fit`. NaN is accepted unless `missing` is "raise". `inference="normal"` saves
        the time of a robust test, which only `model_` has.
    scores : {"regression", "bartlett"}, default "regression"
        What `transform` returns.
    max_iter : int, default 20000
        The `max_iterations` of `g03.fit`.
    random_state : int, RandomState or None, default 0
        For the starts of the search and of the rotation.

    Attributes
    ----------
    components_ : ndarray of shape (n_components, n_features)
        The loadings on the scale of the data, whose variances have the divisor n.
    noise_variance_, mean_ : ndarray of shape (n_features,)
    factor_correlations_ : ndarray of shape (n_components, n_components)
    n_components_ : int
        The number that were fitted. Any others are zero.
    loglike_ : list of float
        One value: the final log-likelihood of the rows. NaN for polychoric or mixed correlations.
    n_iter_ : int
        The runs of the optimiser, one for each start. Their steps are not counted.
    model_ : g03.Model or None
        The fit to the features that vary, if they identify a factor.
    n_features_in_, feature_names_in_
        As for any estimator.

    Examples
    --------
    >>> import numpy as np, g03
    >>> rng = np.random.default_rng(0)
    >>> x = rng.normal(size=(200, 2)) @ rng.normal(size=(2, 6)) + rng.normal(size=(200, 6))
    >>> g03.sklearn.FactorAnalysis(2, rotation="varimax").fit_transform(x).shape
    (200, 2)
    """

    _levels: list[Levels | None] | None = None  # older pickles lack these
    inference = "auto"

    def __init__(
        self,
        n_components: int | None = None,
        *,
        rotation: str | None = None,
        method: str = "ml",
        lower: float = LOWER,
        starts: int | str = "auto",
        normalize: bool = False,
        missing: str = "raise",
        correlation: str = "pearson",
        scores: str = "regression",
        max_iter: int = MAX_ITERATIONS,
        random_state: Any = 0,
        inference: str = "auto",
    ) -> None:
        self.n_components = n_components
        self.rotation = rotation
        self.method = method
        self.lower = lower
        self.starts = starts
        self.normalize = normalize
        self.missing = missing
        self.correlation = correlation
        self.scores = scores
        self.max_iter = max_iter
        self.random_state = random_state
        self.inference = inference

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.allow_nan = self._allows_gaps
        return tags

    def __sklearn_is_fitted__(self) -> bool:
        return "components_" in vars(self)

    @property
    def _allows_gaps(self) -> bool:
        return str(self.missing).lower() != "raise"

    @property
    def _n_features_out(self) -> int:
        return len(self.components_)

    def _checked(self, x: Any, is_new: bool) -> Reals:
        """scikit-learn's checks, which would drop a mask and refuse ordered words."""
        conditions = {
            "dtype": float,
            "ensure_all_finite": "allow-nan" if self._allows_gaps else True,
            "ensure_min_samples": 2 if is_new else 1,
        }
        has_mask = any(map(np.ma.isMA, x if isinstance(x, list | tuple) else [x]))
        if has_mask or isinstance(x, Screened):  # which is refused
            x = real_array("X", x)
        frame = as_frame(x) if hasattr(x, "columns") else None
        if frame and library_of(x) == "pyarrow" and len(frame.names) < x.num_columns:
            x = x.select(frame.names)  # without pandas's index
        if frame is None or not (self._levels or _has_ordered_words(frame)):
            return np.asarray(validate_data(self, x, reset=is_new, **conditions))
        validate_data(self, x, reset=is_new, skip_check_array=True)
        values, levels = numbers_in("X", frame, list(range(len(frame.names))), self._levels or ())
        if is_new:
            self._levels = levels
        return np.asarray(check_array(values, estimator=self, input_name="X", **conditions))

    def _new_rows(self, x: ArrayLike) -> Reals:
        """In the features that vary."""
        check_is_fitted(self)
        return self._checked(x, is_new=False)[:, self._varies]

    def _settings(self) -> Settings:
        """Checks every parameter, so that a bad one is refused whatever the data allow."""
        choice("missing", self.missing, MISSING)
        choice("correlation", self.correlation, CORRELATIONS)
        choice("inference", self.inference, INFERENCES)
        choice("scores", self.scores, SCORE_METHODS)
        if self.rotation is not None:
            choice("rotation", self.rotation, ["none", *(r for r in ROTATIONS if r != "target")])
        k = 1 if self.n_components is None else whole_number("n_components", self.n_components, 1)
        if isinstance(self.random_state, numbers.Integral):
            seed = whole_number("random_state", self.random_state, 0)
        else:
            seed = check_random_state(self.random_state).randint(2**31 - 1)
        iterations = whole_number("max_iter", self.max_iter, 1)
        settings = Settings.checked(k, self.method, self.lower, self.starts, seed, iterations)
        if settings.method == "pca":
            raise ValueError("method='pca' is no factor model. Use g03.fit, or scikit-learn's PCA.")
        return settings

    def _sample(self, x: Reals) -> Sample:
        """Of the features that vary, in the rows that count."""
        names = list(getattr(self, "feature_names_in_", default_names(x.shape[1])))
        gaps, missing = np.isnan(x), self.missing.lower()
        if (empty := gaps.all(axis=0)).any():
            raise ValueError(f"X has no values in {named(names, empty)}. Leave out what is empty.")
        complete = ~gaps.any(axis=1)
        counting = x[complete] if missing == "listwise" and complete.sum() > 1 else x
        self.mean_: Reals = np.nanmean(counting, axis=0)
        self._varies: NDArray[np.bool_] = np.nanmax(counting, axis=0) > np.nanmin(counting, axis=0)
        if not self._varies.any():
            raise ValueError("no feature of X has any variance")
        if constant := [names[j] for j in np.flatnonzero(~self._varies).tolist()]:
            warn(f"There is no variance in {listed(constant, 20)}. What is constant is left out.")
        labels = [name for name, varies in zip(names, self._varies, strict=True) if varies]
        block, notes = Block(x[:, self._varies], None, range(len(x))), Notes()
        levels = self._levels and list(itertools.compress(self._levels, self._varies))
        note_levels(notes, labels, levels)
        question_columns(block, labels, notes)
        rows = Rows(labels, len(labels), lambda: [block], notes, levels=levels)
        return of_rows(Screen(rows), Request(missing, self.correlation.lower()))

    def _model(self, sample: Sample, settings: Settings) -> Model | None:
        most, limit = most_factors(sample.p), counted(sample.p, "feature")
        if sample.n_rows - 2 < most:
            most, limit = int(sample.n_rows - 2), counted(sample.n_rows, "row")
        k = most if self.n_components is None else min(settings.k, most)
        if k < settings.k:
            warn(
                f"{limit} can identify {counted(k, 'factor')} at most, but n_components is "
                f"{self.n_components}. The components past that are zero, and so are their scores."
            )
        if k == 0:
            return None
        method = settings.method
        if method != "minres" and not _suits(sample, method):
            warn(
                f"The correlations are singular or indefinite, which method={method!r} cannot fit. "
                "They were fitted by minres. To silence this, give method='minres'."
            )
            method = "minres"
        return fit(
            sample,
            k,
            method,
            self.rotation,
            self.lower,
            self.starts,
            settings.seed,
            normalize=self.normalize,
            max_iterations=settings.max_iterations,
            inference=self.inference,
        )

    def fit(self, X: ArrayLike, y: Any = None) -> FactorAnalysis:
        """Fits the model to the rows of X, and returns the estimator. `y` is not used."""
        self._forget()
        try:
            self._fit(X)
        except BaseException:
            self._forget()
            raise
        return self

    def _forget(self) -> None:
        for name in _FITTED:
            self.__dict__.pop(name, None)

    def _fit(self, X: ArrayLike) -> None:
        settings, x = self._settings(), self._checked(X, is_new=True)
        sample = self._sample(x)
        self.model_ = model = self._model(sample, settings)
        self.n_components_ = k = model.n_factors if model else 0
        self.n_iter_ = model.n_starts if model else 1

        shape, varies = (max(k, settings.k), x.shape[1]), self._varies
        x = x[:, varies]
        if sample.missing == "listwise":
            x = x[~np.isnan(x).any(axis=1)]
        std = model.std * math.sqrt(1 - 1 / sample.n) if model else np.nanstd(x, axis=0)
        components, self._orthogonal = np.zeros(shape), np.zeros((sample.p, k))
        self.factor_correlations_, self.noise_variance_ = np.eye(shape[0]), np.zeros(shape[1])
        self.noise_variance_[varies] = std**2 * (model.uniquenesses if model else 1)
        if model:
            components[:k, varies] = model.loadings.T * std
            self._orthogonal = model.unrotated_loadings * std[:, None]
            self.factor_correlations_[:k, :k] = model.factor_correlations
            self.mean_[varies] = model.mean
        self.components_: Reals = components
        self.loglike_ = [math.nan if sample.why_no_test else self._densities(x).sum().item()]

    def transform(self, X: ArrayLike) -> Reals:
        """The factor scores of `model_`. A row with a gap is NaN, unless `missing` is "fiml"."""
        x = self._new_rows(X)
        scores = np.zeros((len(x), len(self.components_)))
        if self.model_:
            scores[:, : self.n_components_] = self.model_.scores(x, self.scores)
        return scores

    def get_covariance(self) -> Reals:
        """The covariance matrix that the model implies."""
        check_is_fitted(self)
        covariance = np.diag(self.noise_variance_)
        covariance[np.ix_(self._varies, self._varies)] += gram(self._orthogonal)
        return covariance

    def get_precision(self) -> Reals:
        """The inverse of `get_covariance()`, with zeros for a constant feature."""
        check_is_fitted(self)
        noise, precision = self.noise_variance_[self._varies], np.zeros((len(self.mean_),) * 2)
        root, _ = _precision_root(self._orthogonal, noise)
        precision[np.ix_(self._varies, self._varies)] = np.diag(1 / noise) - gram(root)
        return precision

    def _densities(self, x: Reals) -> Reals:
        deviations, noise = x - self.mean_[self._varies], self.noise_variance_[self._varies]
        patterns: dict[bytes, list[int]] = {}
        for i, present in enumerate(~np.isnan(x)):
            patterns.setdefault(present.tobytes(), []).append(i)
        densities = np.empty(len(x))
        for pattern, rows in patterns.items():
            present = np.frombuffer(pattern, dtype=bool)
            root, log_determinant = _precision_root(self._orthogonal[present], noise[present])
            d = deviations[rows][:, present]
            distances = d**2 @ (1 / noise[present]) - np.sum((d @ root) ** 2, axis=1)
            densities[rows] = -(distances + log_determinant + len(root) * math.log(2 * math.pi)) / 2
        return densities

    @available_if(_has_likelihood)  # type: ignore[untyped-decorator]
    def score_samples(self, X: ArrayLike) -> Reals:
        """The normal log-likelihood of each row, from the values that it has."""
        return self._densities(self._new_rows(X))

    @available_if(_has_likelihood)  # type: ignore[untyped-decorator]
    def score(self, X: ArrayLike, y: Any = None) -> float:
        """The mean of `score_samples`, by which a search can choose `n_components`."""
        return float(np.mean(self.score_samples(X)))


def _suits(sample: Sample, method: str) -> bool:
    """Whether a method that needs a positive definite matrix can fit the sample."""
    if sample.is_wide:
        return method == "ml"
    if sample.missing == "fiml":  # which has no other method
        return True
    return bool(sample.n > sample.p and examine(sample.values).kind == lib.G03_SOUND)
