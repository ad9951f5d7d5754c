"""These plots show a collapse assessment's fragility and its IDA curves."""

import numpy as np
from matplotlib.axes import Axes

from rsdra.analyses.collapse.result import Collapse
from rsdra.report.plots.axes import BLUE, GREY, RED, legend_above, prepared
from rsdra.report.plots.fragility import draw_fit


def plot_collapse(result: Collapse, ax: Axes | None = None) -> Axes:
    """Draw the share of the capacities below each intensity, with the lognormal fit and its band.

    Parameters
    ----------
    result
        What the study's `collapse` returned.
    ax
        Where to draw. By default on a new figure.

    Returns
    -------
    matplotlib.axes.Axes
        Probability against intensity, in g.
    """
    every = [value for each in result.records.values() for value in each.capacities]
    capacities = np.sort([value for value in every if value is not None])
    ax = prepared(ax, f"{result.intensity} (g)", "Probability of collapse (-)")
    ax.step(
        [0, *capacities],
        np.arange(len(capacities) + 1) / len(every),
        where="post",
        color=RED,
        label="Analyses",
        zorder=3,
    )
    draw_fit(ax, result.curve, 1.1 * float(np.quantile(capacities, 0.995)) if capacities.any() else 1.0)
    return ax


def plot_ida_curves(result: Collapse, ax: Axes | None = None) -> Axes:
    """Draw each record's largest drift against its intensity, up to collapse, with the fractiles.

    Parameters
    ----------
    result
        What the study's `collapse` returned.
    ax
        Where to draw. By default on a new figure.

    Returns
    -------
    matplotlib.axes.Axes
        Intensity, in g, against drift.
    """
    ax = prepared(ax, "Largest drift (-)", f"{result.intensity} (g)")
    drifts = result.fractiles.get("drift", ())
    for number, each in enumerate(result.records.values()):
        levels, reached = np.transpose([(0.0, 0.0), *each.ida])
        flat = [(max(drifts, default=0.0), levels[-1])] if each.capacity else []
        ax.plot(
            *np.transpose([*zip(reached, levels, strict=True), *flat]),
            color=GREY,
            linewidth=0.5,
            label=None if number else "Each record",
        )
    if drifts:
        for key, style, label in (("16", "--", "16 and 84 %"), ("50", "-", "Median"), ("84", "--", None)):
            ax.plot(drifts, result.fractiles[key], style, color=BLUE, linewidth=2, label=label)
    ax.set(xlim=(0, max(drifts, default=None)), ylim=(0, None))
    legend_above(ax)
    return ax
