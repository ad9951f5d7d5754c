"""This plot shows Sobol indices as bars."""

import numpy as np
from matplotlib.axes import Axes

from rsdra.analyses.sobol import Sobol
from rsdra.core.errors import require_known
from rsdra.report.plots.axes import BLUE, ORANGE, legend_above, literal, prepared

_MOST_BARS = 12


def plot_sobol(result: Sobol, output: str, ax: Axes | None = None) -> Axes:
    """Draw the indices of the variables that matter most, with their intervals.

    Parameters
    ----------
    result
        What the study's `sobol` returned.
    output
        The name of a response or a margin.
    ax
        Where to draw. By default on a new figure.

    Returns
    -------
    matplotlib.axes.Axes
        The plot, with one row per variable.
    """
    require_known("output", output, result.total)
    names = sorted(result.total[output], key=result.total[output].__getitem__)[-_MOST_BARS:]
    is_sound = result.has_intervals(output)
    doubt = "" if is_sound else " (not trustworthy)"
    ax = prepared(ax, f"Share of the variance of {literal(output)}{doubt}", "")
    rows = np.arange(len(names))
    for key, label, shift, colour in (
        ("first_order", "Alone", 0.2, BLUE),
        ("total", "In total", -0.2, ORANGE),
    ):
        values, intervals = (getattr(result, each)[output] for each in (key, f"{key}_interval"))
        shares = np.array([values[name] for name in names])
        errors = np.abs(np.transpose([intervals[name] for name in names]) - shares) if is_sound else None
        ax.barh(rows + shift, shares, 0.38, xerr=errors, color=colour, label=label)
    ax.set_yticks(rows, [literal(name) for name in names])
    legend_above(ax)
    return ax
