"""Results laid out once, and shown as text or as HTML."""

import html
import math
import textwrap
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from g03._tables import named

if TYPE_CHECKING:
    from g03._model import Model

# A table is rows of cells, whose first row and column are headings. Anything else is a paragraph.
Part = str | list[list[str]]

MODEL_KEYS = (
    "variables",
    "n_obs",
    "n_factors",
    "effective_factors",
    "method",
    "rotation",
    "loadings",
    "uniquenesses",
    "uniqueness_se",
    "communalities",
    "heywood",
    "factor_correlations",
    "rotation_matrix",
    "variance_explained",
    "objective",
    "chi2",
    "df",
    "p_value",
    "rmsea",
    "tli",
    "bic",
    "log_likelihood",
    "converged",
    "n_starts",
    "n_minima",
    "standard_start_was_best",
    "notes",
)

_METHOD_NAMES = {
    "ml": "maximum likelihood",
    "gls": "generalised least squares",
    "minres": "minimum residuals",
    "rao": "Rao's iteration",
}


def printable(text: object) -> str:
    """With control characters escaped, so that a name cannot steer a terminal."""
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in str(text))


def plain(value: Any) -> Any:
    if isinstance(value, np.ndarray | np.generic):
        return plain(value.tolist())
    if isinstance(value, dict):
        return {key: plain(item) for key, item in value.items()}
    if isinstance(value, list):
        return [plain(item) for item in value]
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    return value if value is None or isinstance(value, int) else str(value)


def number(value: float, decimals: int = 3) -> str:
    return "-" if math.isnan(value) else f"{round(float(value), decimals) + 0.0:.{decimals}f}"


def table(headings: Sequence[str], names: Sequence[Any], rows: Iterable[Iterable[float]]) -> Part:
    body = ([str(name), *map(number, row)] for name, row in zip(names, rows, strict=True))
    return [["", *headings], *body]


def _as_text(part: Part) -> str:
    if isinstance(part, str):
        return textwrap.fill(printable(part), 100, break_long_words=False, break_on_hyphens=False)
    rows = [[printable(cell) for cell in row] for row in part]
    first, *widths = (max(map(len, column)) for column in zip(*rows, strict=True))
    return "\n".join(
        "  ".join([name.ljust(first), *map(str.rjust, cells, widths)]) for name, *cells in rows
    )


def _as_html(part: Part) -> str:
    if isinstance(part, str):
        return f"<p>{html.escape(part)}</p>"

    def cell(text: str, is_heading: bool) -> str:
        return f"<th>{html.escape(text)}</th>" if is_heading else f"<td>{html.escape(text)}</td>"

    rows = ("".join(cell(c, i * j == 0) for j, c in enumerate(row)) for i, row in enumerate(part))
    return "<table>" + "".join(f"<tr>{row}</tr>" for row in rows) + "</table>"


class Report(str):
    """Text that also shows itself unquoted at a prompt, and as HTML in a notebook."""

    parts: Sequence[Part]

    @classmethod
    def of(cls, parts: Sequence[Part]) -> "Report":
        report = cls("\n\n".join(map(_as_text, parts)))
        report.parts = parts
        return report

    def __repr__(self) -> str:
        return str.__str__(self)

    def _repr_html_(self) -> str:
        return "\n".join(map(_as_html, self.parts))


def counted(count: float, singular: str, plural: str = "") -> str:
    return f"{count:.10g} {singular if count == 1 else plural or singular + 's'}"


def _test_of_fit(model: "Model") -> str:
    if math.isnan(model.chi2):
        figure = f"Objective {model.objective:.6f}"
        if not math.isnan(model.log_likelihood):
            figure = f"Log-likelihood {model.log_likelihood:.3f}"
        return f"{figure}. There is no chi-square test without a positive definite matrix."
    return (
        f"Objective {model.objective:.6f}. Chi-square {model.chi2:.3f} on {model.df} df, "
        f"p = {'-' if math.isnan(model.p_value) else format(model.p_value, '.3g')}. "
        f"RMSEA {number(model.rmsea)}, TLI {number(model.tli)}, BIC {number(model.bic, 1)}."
    )


def _remarks(model: "Model") -> list[str]:
    remarks = []
    if model.n_starts > 1:
        verdict = "found the best"
        if not model.standard_start_was_best:
            verdict = f"stopped at a worse one, {model.standard_objective:.6f}"
        met = counted(model.n_minima, "minimum", "minima")
        remarks.append(f"{model.n_starts} starts met {met}. The standard start {verdict}.")
    if not model.converged:
        remarks.append("NOT CONVERGED: these are the best results that were reached.")
    if model.heywood.any():
        at_bound = named(model.variables, model.heywood)
        remarks.append(f"Heywood case: the uniqueness is at its bound for {at_bound}.")
    if model.effective_factors < model.n_factors:
        remarks.append(f"The data hold only {counted(model.effective_factors, 'factor')}.")
    return remarks + model.notes


def model_report(model: "Model") -> Report:
    headings = [*model.factor_names, "Communality", "Uniqueness"]
    columns = [model.loadings, model.communalities, model.uniquenesses]
    if not np.isnan(model.uniqueness_se).all():
        headings.append("SE")
        columns.append(model.uniqueness_se)
    shares = model.variance_explained
    parts = [
        f"{counted(model.n_factors, 'factor')} by {_METHOD_NAMES[model.method]}, "
        f"{f'{model.rotation} rotation' if model.rotation else 'unrotated'}: "
        f"{len(model.variables)} variables, {model.n_obs:.10g} observations",
        table(headings, model.variables, np.column_stack(columns)),
        table(model.factor_names, ["Share of variance", "Cumulative"], [shares, shares.cumsum()]),
    ]
    if (model.factor_correlations != np.eye(model.n_factors)).any():
        names = model.factor_names
        parts += ["Factor correlations", table(names, names, model.factor_correlations)]
    return Report.of([*parts, _test_of_fit(model), *_remarks(model)])
