"""How often parallel analysis finds a factor in noise, and the three of a true model."""

import contextlib
import warnings

import numpy as np
from benchmarks.harness import row, table

import g03

_POLYCHORIC = {"correlation": "polychoric", "missing": "pairwise"}
_LOADINGS = np.kron(np.eye(3), np.full(4, 0.6))
_NOISES, _MODELS = 200, 40


def _designs(rng, x):
    """The arguments that are made of normal values."""
    chance, weights = rng.random(x.shape), rng.lognormal(0, 1, len(x))
    return {
        "Complete and normal": {"data": x},
        "Binary, 10% yes": {"data": x > 1.28, **_POLYCHORIC},
        "The same, with 20% gaps": {
            "data": np.where(chance < 0.2, np.nan, x > 1.28),
            **_POLYCHORIC,
        },
        "Mixed: half are binary, 7% yes": {
            "data": np.where(np.arange(12) % 2, x, x > 1.5),
            "correlation": "mixed",
        },
        "Pairwise: two variables have 70% gaps": {
            "data": np.where((chance < 0.7) & (np.arange(12) < 2), np.nan, x),
            "missing": "pairwise",
        },
        "Lognormal sampling weights": {"data": x, "sampling_weights": weights},
        "The same, on skewed ratings": {
            "data": np.digitize(x, [0, 0.7, 1.3]),
            "sampling_weights": weights,
            **_POLYCHORIC,
        },
    }


def _share(design, kind, n_factors, count):
    """Of the samples that are not refused, the share for which the answer is right."""
    rng, is_right = np.random.default_rng(0), []
    for seed in range(count):
        x = rng.normal(size=(600 if n_factors else 300, 12))
        if n_factors:
            x = 0.8 * x + rng.normal(size=(len(x), 3)) @ _LOADINGS
        with warnings.catch_warnings(), contextlib.suppress(ValueError):
            warnings.simplefilter("ignore", g03.DataWarning)
            found = g03.parallel_analysis(
                **_designs(rng, x)[design], kind=kind, n_simulations=100, seed=seed
            )
            is_right.append(found.n_factors == n_factors)
    return np.mean(is_right)


def false_factors(_):
    headings = "Noise, components", "Noise, factors", "Three, components", "Three, factors"
    table("Parallel analysis: the share of wrong answers", "Data", *headings)
    for design in _designs(np.random.default_rng(0), np.zeros((1, 12))):
        shares = [
            _share(design, kind, n_factors, count)
            for n_factors, count in ((0, _NOISES), (3, _MODELS))
            for kind in ("components", "factors")
        ]
        row(design, *(f"{1 - share:.0%}" for share in shares))
