"""These plots show fragility curves, and the responses behind them."""

import math

import numpy as np
from matplotlib.axes import Axes
from scipy.special import ndtr

from rsdra.analyses.fragility.result import Fragility, FragilityCurve
from rsdra.api import Study
from rsdra.core.errors import require_known
from rsdra.report.plots.axes import BLUE, GREY, RED, chosen, legend_above, prepared
from rsdra.report.plots.motion import response_label


def plot_fragility(result: Fragility, limit_state: str | None = None, ax: Axes | None = None) -> Axes:
    """Draw the share that failed at each level, with the fit and its band.

    Parameters
    ----------
    result
        What the study's `fragility_curves` returned.
    limit_state
        Its name; by default the first.
    ax
        Where to draw. By default on a new figure.

    Returns
    -------
    matplotlib.axes.Axes
        Probability against intensity, in g.
    """
    curve, top = chosen(result.limit_states, limit_state), 1.1 * result.levels[-1]
    ax = prepared(ax, f"{result.intensity} (g)", "Probability of failure (-)")
    ax.plot(
        result.levels, np.divide(curve.failures, result.trials), "o", color=RED, label="Analyses", zorder=3
    )
    draw_fit(ax, curve, top)
    return ax


def draw_fit(ax: Axes, curve: FragilityCurve, top: float) -> None:
    """Draw the fitted curve and its 95 % band, up to the intensity `top` in g."""
    if curve.median and curve.dispersion:
        x = np.linspace(top / 300, top, 300)
        ax.plot(x, ndtr(np.log(x / curve.median) / curve.dispersion), color=BLUE, label="Fit")
    if curve.band:
        x, low, high = np.transpose(curve.band)
        ax.fill_between(x, low, high, color=BLUE, alpha=0.15, linewidth=0, label="95 % band")
    ax.set(xlim=(0, top), ylim=(-0.03, 1.03))
    legend_above(ax)


def plot_ida(study: Study, result: Fragility, response: str, ax: Axes | None = None) -> Axes:
    """Draw each record's median response and their fractiles, up to where most structures collapse.

    Parameters
    ----------
    study
        The `Study`.
    result
        What the study's `fragility_curves` returned.
    response
        Its name.
    ax
        Where to draw. By default on a new figure.

    Returns
    -------
    matplotlib.axes.Axes
        Intensity, in g, against the response in the study's units.
    """
    require_known("response", response, result.median_responses)
    ax = prepared(ax, response_label(study, response), f"{result.intensity} (g)")
    values = np.array(result.median_responses[response])
    levels, values = [0.0, *result.levels], np.column_stack([np.zeros(len(values)), values])
    ax.plot(values.T, levels, ".-", color=GREY, linewidth=0.6, markersize=3)[0].set_label("Each record")
    # A collapse sorts last, so that a fractile ends where too many records have one.
    ordered = np.sort(values, axis=0)
    for share, style, label in ((0.16, "--", "16 and 84 %"), (0.5, "-", "Median"), (0.84, "--", None)):
        at = share * (len(ordered) - 1)
        fractile = ordered[math.floor(at)] * (1 - at % 1) + ordered[math.ceil(at)] * (at % 1)
        ax.plot(fractile, levels, style, color=BLUE, linewidth=2, label=label)
    ax.set(xlim=(0 if np.nanmin(values) >= 0 else None, None), ylim=(0, None))
    ax.locator_params("x", nbins=6)
    legend_above(ax)
    return ax
