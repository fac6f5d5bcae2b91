"""The ratio to factanal against p, with a point for each case."""

import numpy as np
from benchmarks.summary import summarise
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullFormatter

GOAL = 100


def draw(ratios, path):
    summary = summarise(ratios)
    timed = [ratio for ratio in ratios if not np.isnan(ratio.value)]
    figure = Figure(figsize=(7, 4), layout="constrained")
    axes = figure.subplots()
    axes.loglog(
        [ratio.p for ratio in timed],
        [ratio.value for ratio in timed],
        "o",
        markersize=5,
        markeredgewidth=0,
        alpha=0.6,
        label="One matrix at one k",
    )
    axes.axhline(summary.median, color="C1", label=f"Median, {summary.median:.0f}x")
    axes.axhline(GOAL, color="0.3", linestyle="--", linewidth=1, label=f"{GOAL}x")
    axes.set_title(f"G03CAF against R's factanal on {len(timed)} real cases")
    axes.set_xlabel("Variables, p")
    axes.set_ylabel("factanal's time over G03CAF's")
    axes.set_ylim(bottom=min(1, summary.worst / 2))  # down to where the two are equally fast
    for axis, form in ((axes.xaxis, "{x:g}"), (axes.yaxis, "{x:g}x")):
        axis.set_major_locator(LogLocator(subs=(1, 2, 5)))
        axis.set_major_formatter(form)
        axis.set_minor_formatter(NullFormatter())
    axes.grid(color="0.92")
    axes.spines[["top", "right"]].set_visible(False)
    axes.legend(loc="lower left", frameon=False)
    figure.savefig(path, dpi=130)
