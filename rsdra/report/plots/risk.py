"""A site's hazard curve, and where the annual risk comes from."""

import numpy as np
from matplotlib.axes import Axes
from scipy.special import ndtr

from rsdra.analyses.fragility.result import FragilityCurve
from rsdra.core.arrays import Floats
from rsdra.report.plots.axes import BLUE, RED, legend_above, logarithmic_x, prepared


def draw_hazard(rows: Floats, curve: FragilityCurve, intensity: str, ax: Axes) -> None:
    """With the fragility's median and the annual rate of failure."""
    prepared(ax, f"{intensity} (g)", "Annual rate of exceedance").plot(
        *rows.T, ".-", color=BLUE, label="Hazard"
    )
    ax.set_yscale("log")
    ax.axvline(curve.median or np.nan, color=RED, linestyle=":", label="Median")
    ax.axhline(curve.annual_rate or np.nan, color=RED, linestyle="--", label="Failure")
    logarithmic_x(ax, rows[0, 0], max(rows[-1, 0], 1.1 * (curve.median or 0.0)))
    legend_above(ax)


def draw_risk(rows: Floats, curve: FragilityCurve, intensity: str, ax: Axes) -> None:
    """The share of the annual rate that each band of intensity brings."""
    assert curve.median and curve.dispersion
    x = np.geomspace(rows[0, 0], rows[-1, 0], 2001)
    rates = np.exp(np.interp(np.log(x), *np.log(rows).T))
    shares = ndtr(np.log(x / curve.median) / curve.dispersion) * -np.diff(rates, append=0.0)
    shares /= shares.sum() or 1.0
    low, high = np.interp([0.002, 0.99], shares.cumsum(), x)
    prepared(ax, f"{intensity} (g)", "Share of the annual rate (%)")
    ax.hist(
        np.minimum(x, high),
        np.linspace(low, high * (1 + 1e-9), 21).tolist(),
        weights=100 * shares,
        color=BLUE,
        rwidth=0.85,
    )
    ax.axvline(curve.median, color=RED, linestyle=":", label="Median of the fragility")
    legend_above(ax)
