"""These plots show a site's hazard curve, and where the annual risk comes from."""

import numpy as np
from matplotlib.axes import Axes

from rsdra.analyses.fragility.hazard import Contributions, Hazard
from rsdra.analyses.fragility.result import FragilityCurve
from rsdra.core.arrays import Floats
from rsdra.reliability.lognormal_fit import Probit
from rsdra.report.plots.axes import BLUE, ORANGE, RED, legend_above, logarithmic_x, prepared

_BARS = 20


def draw_hazard(hazard: Hazard, curve: FragilityCurve, intensity: str, ax: Axes) -> None:
    """Draw the table and as much of its extension as matters, with the median and the rate of failure."""
    prepared(ax, f"{intensity} (g)", "Annual rate of exceedance")
    ax.plot(*hazard.table.T, ".-", color=BLUE, label="Hazard", zorder=3)
    first, last = hazard.table[[0, -1], 0]
    low, high = _span(_contributions(hazard, curve))
    low, high = min(low, first), max(high, last, 1.1 * (curve.median or 0.0))
    x = hazard.intensities
    is_shown = ((low <= x) & (x < first)) | ((last < x) & (x <= high))
    if curve.extended_share is not None and is_shown.any():
        ax.plot(x, np.where(is_shown, hazard.rates, np.nan), color=ORANGE, label="Extension")
    ax.set_yscale("log")
    ax.axvline(curve.median or np.nan, color=RED, linestyle=":", label="Median")
    ax.axhline(curve.annual_rate or np.nan, color=RED, linestyle="--", label="Failure")
    logarithmic_x(ax, low, high)
    legend_above(ax, 2)


def draw_risk(hazard: Hazard, curve: FragilityCurve, intensity: str, ax: Axes) -> None:
    """Draw the share of the annual rate that each band of intensity brings, and the extension's part."""
    parts = _contributions(hazard, curve)
    low, high = _span(parts)
    edges = np.linspace(low, high, _BARS + 1)
    prepared(ax, f"{intensity} (g)", "Share of the annual rate (%)")

    def in_bars(rates: Floats) -> Floats:
        below = np.interp(edges[1:-1], parts.intensities, rates.cumsum() - rates / 2)
        return 100 * np.diff(below, prepend=0.0, append=rates.sum()) / curve.annual_rate

    centres, width = 0.5 * (edges[1:] + edges[:-1]), 0.85 * (edges[1] - edges[0])
    of_table, of_extension = map(in_bars, (parts.of_table, parts.of_extension))
    ax.bar(centres, of_table, width, color=BLUE, label="From the rows")
    if curve.extended_share is not None:
        label = f"Extension: {curve.extended_share:.0%}"
        ax.bar(centres, of_extension, width, of_table, color=ORANGE, label=label)
    ax.axvline(curve.median or np.nan, color=RED, linestyle=":", label="Median")
    ax.set_ylim(0, 1.05 * (of_table + of_extension).max())
    legend_above(ax, 2)


def _contributions(hazard: Hazard, curve: FragilityCurve) -> Contributions:
    assert curve.median and curve.dispersion
    parts = hazard.contributions(Probit.of(np.log(curve.median), np.asarray(curve.dispersion)))
    if curve.extended_share is None:  # the result is from a release that did not extend the curve
        return parts._replace(of_extension=np.zeros_like(parts.of_extension))
    return parts


def _span(parts: Contributions) -> tuple[float, float]:
    """Give the intensities between which nearly all of the rate arises."""
    rates = (parts.of_table + parts.of_extension).cumsum()
    low, high = np.interp([0.002 * rates[-1], 0.99 * rates[-1]], rates, parts.intensities).tolist()
    return low, high
