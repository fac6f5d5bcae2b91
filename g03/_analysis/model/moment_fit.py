"""The fit of a matrix, or of complete rows."""

import math

import numpy as np

from g03._analysis.model.result import Model
from g03._analysis.model.solver import Described, Settings, Solutions, tidy
from g03._correlations.defects import Defect, describe, require_enough_rows, warn_if_nearly_singular
from g03._correlations.gaps import FREQUENCIES, too_few_rows
from g03._correlations.sample import Sample, complete_rows
from g03._kernel.host import lib

# Past this trace of its inverse, the matrix has lost digits that a QR of the rows would keep.
_NEEDS_ROWS = 1e6


def _choose_source(sample: Sample, settings: Settings) -> int:
    if sample.is_wide and sample.n <= 1:
        raise too_few_rows(sample.n, FREQUENCIES)
    if sample.is_wide and settings.method == "ml":
        if settings.k > sample.rows_used - 2:
            raise ValueError(
                f"n_factors = {settings.k} is too many for {sample.rows_used} rows: the largest "
                f"possible number of factors is {sample.rows_used - 2}. {sample.shortage}".strip()
            )
        return int(lib.G03_FROM_WIDE_DATA)
    if settings.method != "minres":
        has_tried_ml = settings.method == "ml" and sample.rows
        other = "" if has_tried_ml else ", or method='ml' on complete rows"
        require_enough_rows(sample, f"Use method='minres'{other}.")
    if sample.p > lib.G03_LARGEST_ORDER:
        raise ValueError(f"{sample.p} variables are past the limit of {lib.G03_LARGEST_ORDER}")
    return int(lib.G03_FROM_DATA if sample.is_wide else lib.G03_FROM_MATRICES)


def estimate_from_moments(sample: Sample, settings: Settings) -> Model:
    settings.check_order(sample.p)
    source, whole = _choose_source(sample, settings), slice(None)
    found = Solutions(1, sample.p, settings.k)
    described = Described(sample.p, with_matrix=source != lib.G03_FROM_WIDE_DATA)
    weights = sample.rows.weights if sample.rows and sample.is_wide else None
    found.find(whole, source, sample.values, weights, sample.n, settings, described)
    first = found.figures[0]
    is_ill = first["defect"] > lib.G03_CONSTANT or first["inverse_trace"] > _NEEDS_ROWS
    if is_ill and sample.rows and not sample.is_wide and settings.method != "minres":
        rows = complete_rows(sample.rows)
        found.find(
            whole, lib.G03_FROM_DATA, rows.values, rows.weights, sample.n, settings, described
        )

    figures = dict(zip(found.figures.dtype.names or (), found.figures[0].item(), strict=True))
    defect = Defect(
        int(figures["defect"]), figures["smallest"], described.involved, figures["inverse_trace"]
    )
    if defect.kind != lib.G03_SOUND:
        raise ValueError(describe(sample, defect))
    if not sample.is_wide:
        warn_if_nearly_singular(sample, defect.inverse_trace)

    lower = max(settings.lower, lib.G03_LEADING_FLOOR if described.correlation is None else 0)
    model = Model(
        labels=sample.labels,
        n_obs=int(sample.n) if sample.n == int(sample.n) else sample.n,
        method=settings.method,
        lower=lower,
        rotation=None,
        unrotated_loadings=tidy(found.transposed_loadings[0].T),
        rotation_matrix=np.eye(settings.k),
        factor_correlations=np.eye(settings.k),
        uniquenesses=found.psi[0],
        communalities=found.communalities[0],
        objective=figures["value"],
        chi2=figures["chi_square"],
        df=int(figures["df"]),
        p_value=figures["significance"],
        converged=figures["status"] == lib.G03_CONVERGED,
        n_starts=int(figures["starts"]),
        n_minima=int(figures["minima"]),
        standard_objective=figures["standard_value"],
        correlation=described.correlation,
        log_determinant=figures["log_det"],
        mean=described.mean if sample.is_wide else sample.mean,
        std=described.std if sample.std is None else sample.std,
        notes=list(sample.notes),
        missing=sample.missing,
    )
    if sample.ordinal:
        model.correlation_kind, model.chi2, model.p_value = "polychoric", math.nan, math.nan
        model.notes.append(
            "Polychoric correlations vary more than Pearson's, so normal theory's test of fit and "
            "standard errors do not hold, and are not given. g03.bootstrap gives intervals."
        )
    return model
