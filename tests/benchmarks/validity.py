"""How often the 5% test rejects a true model, and how often 95% intervals cover the truth.

The population has 10 variables and 2 factors that correlate 0.3, with loadings from 0.5 to 0.8 and
a cross-loading on each factor. A true value is that of the population's own oblimin rotation.
A harder case has three copies of each variable, and half as many rows.
"""

import warnings
from typing import NamedTuple

import numpy as np
from benchmarks.errors import NORMAL_QUANTILE
from benchmarks.harness import row, table
from support import aligned

import g03

ROWS, LEVEL = 600, 0.05


def population(copies):
    pattern = np.kron(np.eye(2), [[0.8], [0.75], [0.7], [0.6], [0.5]])
    pattern[[4, 9], [1, 0]] = 0.25, -0.2
    pattern = np.tile(pattern, (copies, 1))
    return np.where(np.eye(len(pattern)), 1, pattern @ np.where(np.eye(2), 1, 0.3) @ pattern.T)


def gaps(x, rng, missing="pairwise"):
    return {"data": np.where(rng.random(x.shape) < 0.2, np.nan, x), "missing": missing}


def weights(x, rng, spread):
    return {"data": x, "sampling_weights": rng.lognormal(0, spread, len(x))}


def heavy_tails(x, rng, df):
    return {"data": x / np.sqrt(rng.chisquare(df, (len(x), 1)) / df), "inference": "robust"}


def ratings(x, thresholds=(-1.5, -0.8, 0, 0.9)):
    return {"data": np.digitize(x, thresholds), "correlation": "polychoric"}


def mixed(x):
    data = np.where(np.arange(x.shape[1]) % 2, x, ratings(x)["data"])
    return {"data": data, "correlation": "mixed", "ordered": range(0, x.shape[1], 2)}


# Each turns normal rows into the arguments of a fit.
KINDS = {
    "Normal": lambda x, rng: {"data": x},
    "20% gaps, pairwise": gaps,
    "20% gaps, FIML": lambda x, rng: gaps(x, rng, "fiml"),
    "Lognormal weights, sigma 0.7": lambda x, rng: weights(x, rng, 0.7),
    "Lognormal weights, sigma 1": lambda x, rng: weights(x, rng, 1),
    "Multivariate t, 8 df": lambda x, rng: heavy_tails(x, rng, 8),
    "Multivariate t, 5 df": lambda x, rng: heavy_tails(x, rng, 5),
    "Ratings, 5 values": lambda x, rng: ratings(x),
    "Ratings, 2 values": lambda x, rng: ratings(x, [0.5]),
    "Half ratings, mixed": lambda x, rng: mixed(x),
}


class Shares(NamedTuple):
    rejected: float
    covered: float
    """Over the loadings and the factor correlation. An error that is NaN counts as a miss."""
    n_fitted: int
    """ML refuses an indefinite matrix."""


def simulate(kind, method, samples, rows=ROWS, copies=1, **settings):
    sigma, rng = population(copies), np.random.default_rng(0)
    truth = g03.fit(cov=sigma, n_obs=ROWS, n_factors=2, rotation="oblimin")
    rejected, covered = [], []
    for _ in range(samples):
        x = rng.standard_normal((rows, len(sigma))) @ np.linalg.cholesky(sigma).T
        arguments = KINDS[kind](x, rng) | settings
        try:
            model = g03.fit(n_factors=2, method=method, rotation="oblimin", **arguments)
        except ValueError as error:
            if "indefinite" not in str(error):
                raise
            continue
        misses = np.append(
            model.loadings - aligned(truth.loadings, model.loadings),
            model.factor_correlations[0, 1] - truth.factor_correlations[0, 1],
        )
        errors = np.append(model.loadings_se, model.factor_correlations_se[0, 1])
        rejected.append(model.p_value < LEVEL)
        covered.append(np.abs(misses) < NORMAL_QUANTILE * errors)
    return Shares(np.mean(rejected), np.mean(covered), len(rejected))


def _tabulate(kinds, samples, rows, copies):
    headings = "Data", "ML rejects", "ML covers", "Minres rejects", "Minres covers"
    table(f"{samples} true models of {rows} rows and {10 * copies} variables", *headings)
    for kind in kinds:
        cells = []
        for method in ["ml"] if "FIML" in kind else ["ml", "minres"]:
            found = simulate(kind, method, samples, rows, copies)
            among = f" of {found.n_fitted}" if found.n_fitted < samples else ""
            cells += [f"{found.rejected:.1%}{among}", f"{found.covered:.1%}"]
        row(kind, *cells)


def validity(_):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", g03.DataWarning)
        _tabulate(KINDS, 1000, ROWS, 1)
        _tabulate([kind for kind in KINDS if "FIML" not in kind], 300, ROWS // 2, 3)
