"""The report of a scale's reliability."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

import numpy as np

from g03._analysis.reliability.hierarchy import group_names
from g03._analysis.reliability.interval import LEVEL
from g03._analysis.report import Part, Report, number, table

if TYPE_CHECKING:
    from g03._analysis.reliability.scale import Reliability


def _heading(scale: Reliability) -> str:
    count = "" if math.isnan(scale.n_obs) else f": {scale.n_obs:.10g} observations"
    if scale.missing == "pairwise":
        count = f": {scale.n_obs:.1f} observations a pair (harmonic mean)"
    return f"The sum of {len(scale.variables)} items, from their {scale.source}{count}"


def _coefficients(scale: Reliability) -> list[Part]:
    is_ordinal = scale.correlation_kind != "pearson"
    figures = {
        "Greatest lower bound" if scale.constrained else "Bentler's bound": scale.glb,
        "Ordinal omega" if is_ordinal else "McDonald's omega": scale.omega,
        "Guttman's lambda 6": scale.lambda6,
        "Guttman's lambda 2": scale.lambda2,
        "Ordinal alpha" if is_ordinal else "Cronbach's alpha": scale.alpha,
    }
    rows = [["", "Reliability"], *([name, number(value, 6)] for name, value in figures.items())]
    low, high = scale.alpha_interval
    if math.isnan(low):
        return [rows]
    return [rows, f"Feldt's {LEVEL:.0%} interval for alpha is {number(low)} to {number(high)}."]


def _items(scale: Reliability) -> list[Part]:
    columns = {
        "Variance": np.diag(np.asarray(scale.covariance)),
        "Error variance": scale.error_variances,
        "Item-rest r": scale.item_rest,
        "Alpha if dropped": scale.alpha_if_dropped,
    }
    rows = table(list(columns), scale.variables, zip(*columns.values(), strict=True))
    if math.isnan(scale.gap):
        return [rows]
    caution = (
        f"The sum of the error variances is within {scale.gap:.1e} of the greatest. "
        "In a small sample the bound is biased upward."
    )
    return [rows, caution]


def _hierarchy(scale: Reliability) -> list[Part]:
    general, groups = scale.general_loadings, scale.group_loadings
    if general is None or groups is None or math.isnan(scale.omega_hierarchical):
        return []
    k = groups.shape[1]
    return [
        f"Omega hierarchical is {number(scale.omega_hierarchical)} for the sum of the standardised "
        f"items, by Schmid and Leiman's method from {k} minres factors with oblimin rotation.",
        table(["General", *group_names(k)], scale.variables, np.column_stack([general, groups])),
    ]


def summarise(scale: Reliability) -> Report:
    return Report.of(
        [_heading(scale), *_coefficients(scale), *_items(scale), *_hierarchy(scale), *scale.notes]
    )
