"""This plot shows a pushover curve."""

from matplotlib.axes import Axes

from rsdra.analyses.pushover import Pushover
from rsdra.api import Study
from rsdra.core.units import Units
from rsdra.report.plots.axes import BLUE, EVENT_MARKS, GREY, legend_above, prepared


def plot_pushover(pushover: Pushover, study: Study, ax: Axes | None = None) -> Axes:
    """Draw the base shear against the roof drift, with the hinges' events and the idealised curve.

    Parameters
    ----------
    pushover
        The `Pushover`.
    study
        Its `Study`, for the unit of force.
    ax
        Where to draw. By default on a new figure.

    Returns
    -------
    matplotlib.axes.Axes
        The plot.
    """
    ax = prepared(ax, "Roof drift", f"Base shear ({Units.parse(study.units or '').force})")
    ax.plot(pushover.roof_drift, pushover.base_shear, color=BLUE, label="Pushover")
    for event, (label, marker, colour) in EVENT_MARKS.items():
        if points := [(each.roof_drift, each.base_shear) for each in pushover.hinges if each.event == event]:
            ax.plot(*zip(*points, strict=True), marker, color=colour, ms=5, fillstyle="none", label=label)
    if (peak := pushover.peak_base_shear) and pushover.yield_drift and pushover.ultimate_drift:
        corners = [0.0, pushover.yield_drift, pushover.ultimate_drift, pushover.ultimate_drift]
        ax.plot(corners, [0.0, peak, peak, 0.0], "--", color=GREY, linewidth=1, label="Idealised")
    ax.set(xlim=(0, None), ylim=(0, None))
    legend_above(ax, 5)
    return ax
