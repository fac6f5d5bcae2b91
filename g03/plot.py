"""Plots of a fit. They need matplotlib: install g03 with the extra `plot`."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np

from g03._analysis.dimensions.parallel import ParallelAnalysis
from g03._analysis.model.result import Model
from g03._analysis.report import number
from g03._common.words import counted, printable
from g03._kernel.arguments import Reals

try:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure
    from matplotlib.ticker import MaxNLocator
except ImportError as error:
    raise ImportError("plots need matplotlib: pip install matplotlib") from error

__all__ = ["loadings", "overview", "residuals", "scree"]

_MOST_LABELS = 50


def _axes(ax: Axes | None, width: float, height: float) -> Axes:
    if ax is None:
        from matplotlib import pyplot

        ax = pyplot.figure(figsize=(width, height), layout="constrained").add_subplot()
    return ax


def _height(model: Model) -> float:
    return max(3.6, 1.4 + 0.2 * min(len(model.variables), _MOST_LABELS))


def _label(axis: Any, names: Sequence[Any], **style: Any) -> None:
    places = range(0, len(names), -(-len(names) // _MOST_LABELS))
    texts = [printable(names[i]) for i in places]
    texts = [text if len(text) <= 24 else text[:23] + "\u2026" for text in texts]
    axis.set_ticks(places, texts, parse_math=False, fontsize=8, **style)
    axis.set_tick_params(length=0)


def _heat_map(ax: Axes, values: Reals, reach: float) -> None:
    image = ax.imshow(values, cmap="RdBu", vmin=-reach, vmax=reach, aspect="auto")
    ax.figure.colorbar(image, ax=ax, shrink=0.8)
    ax.spines[:].set_visible(False)


def loadings(model: Model, ax: Axes | None = None) -> Axes:
    """A heat map of the loadings, with each variable beside the others of its factor.

    Parameters
    ----------
    model : Model
        From `g03.fit`.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default, on a new pyplot figure.

    Returns
    -------
    matplotlib.axes.Axes
        The axes drawn on.

    Examples
    --------
    >>> import numpy as np, g03, g03.plot
    >>> from matplotlib.figure import Figure
    >>> corr = (1 + np.eye(4)) / 2
    >>> model = g03.fit(cov=corr, n_obs=200, n_factors=1)
    >>> g03.plot.loadings(model, Figure().add_subplot()).get_title()
    'Loadings (unrotated)'
    """
    ax, values = _axes(ax, 3 + 0.5 * min(model.n_factors, 20), _height(model)), model.loadings
    order = np.lexsort((-np.abs(values).max(axis=1), np.abs(values).argmax(axis=1)))
    _heat_map(ax, values[order], 1)
    _label(ax.yaxis, [model.variables[i] for i in order])
    _label(ax.xaxis, model.factor_names)
    if len(values) <= _MOST_LABELS and model.n_factors <= 10:
        for (i, j), value in np.ndenumerate(values[order]):
            colour = "white" if abs(value) > 0.6 else "black"
            ax.text(j, i, number(value, 2), ha="center", va="center", color=colour, fontsize=8)
    ax.set_title(f"Loadings ({model.rotation or 'unrotated'})")
    return ax


def scree(analysis: ParallelAnalysis, ax: Axes | None = None) -> Axes:
    """The leading eigenvalues, of components or of factors, against those of independent noise.

    Parameters
    ----------
    analysis : ParallelAnalysis
        From `g03.parallel_analysis`.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default, on a new pyplot figure.

    Returns
    -------
    matplotlib.axes.Axes
        The axes drawn on.

    Examples
    --------
    >>> import numpy as np, g03, g03.plot
    >>> from matplotlib.figure import Figure
    >>> corr = (1 + np.eye(4)) / 2
    >>> analysis = g03.parallel_analysis(cov=corr, n_obs=200)
    >>> g03.plot.scree(analysis, Figure().add_subplot()).get_title()
    'Scree: 1 component above noise'
    """
    ax, shown = _axes(ax, 5, 3.6), max(25, 2 * analysis.n_factors)
    places = np.arange(len(analysis.eigenvalues))[:shown] + 1
    ax.plot(places, analysis.eigenvalues[:shown], "o-", color="#2166ac", label="Data")
    ax.plot(places, analysis.thresholds[:shown], "--", color="#b2182b", label="Independent noise")
    is_reduced = analysis.kind == "factors"
    unit = "factor" if is_reduced else "component"
    ax.set_xlabel(unit.capitalize())
    ax.set_ylabel("Eigenvalue, with SMCs on the diagonal" if is_reduced else "Eigenvalue")
    ax.set_ylim(min(0, *analysis.eigenvalues, *analysis.thresholds[:shown]), None)
    ax.set_title(f"Scree: {counted(analysis.n_factors, unit)} above noise")
    ax.xaxis.set_major_locator(MaxNLocator(integer=True))
    ax.spines[["top", "right"]].set_visible(False)
    ax.legend(frameon=False)
    return ax


def residuals(model: Model, ax: Axes | None = None) -> Axes:
    """A heat map of the residual correlations.

    Parameters
    ----------
    model : Model
        From `g03.fit`.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default, on a new pyplot figure.

    Returns
    -------
    matplotlib.axes.Axes
        The axes drawn on.

    Examples
    --------
    >>> import numpy as np, g03, g03.plot
    >>> from matplotlib.figure import Figure
    >>> corr = (1 + np.eye(4)) / 2
    >>> model = g03.fit(cov=corr, n_obs=200, n_factors=1)
    >>> g03.plot.residuals(model, Figure().add_subplot()).get_title()
    'Residual correlations'
    """
    ax = _axes(ax, _height(model) + 1, _height(model))
    below = np.where(np.tri(len(model.variables), k=-1), model.residuals, np.nan)[1:, :-1]
    _heat_map(ax, below, max(0.1, np.nanmax(np.abs(below))))
    _label(ax.yaxis, model.variables[1:])
    _label(ax.xaxis, model.variables[:-1], rotation=90)
    ax.set_title("Residual correlations")
    return ax


def overview(model: Model, analysis: ParallelAnalysis | None) -> Figure:
    """The loadings, the scree and the residuals side by side. Wide data have no residuals.

    Parameters
    ----------
    model : Model
        From `g03.fit`.
    analysis : ParallelAnalysis or None
        From `g03.parallel_analysis`. None leaves out the scree.

    Returns
    -------
    matplotlib.figure.Figure
        A figure that needs no display. Write it with its `savefig`.

    Examples
    --------
    >>> import numpy as np, g03, g03.plot
    >>> corr = (1 + np.eye(4)) / 2
    >>> model = g03.fit(cov=corr, n_obs=200, n_factors=1)
    >>> analysis = g03.parallel_analysis(cov=corr, n_obs=200)
    >>> [ax.get_title().split()[0] for ax in g03.plot.overview(model, analysis).axes[:3]]
    ['Loadings', 'Scree:', 'Residual']
    """
    panels = [(2.6 + 0.45 * min(model.n_factors, 20), partial(loadings, model))]
    if analysis is not None:
        panels.append((4.2, partial(scree, analysis)))
    if model.correlation is not None:
        panels.append((_height(model) + 1, partial(residuals, model)))
    widths = [width for width, _ in panels]
    figure = Figure(figsize=(sum(widths), _height(model)), layout="constrained")
    (axes,) = figure.subplots(1, len(panels), width_ratios=widths, squeeze=False)
    for (_, draw), ax in zip(panels, axes, strict=True):
        draw(ax)
    return figure
