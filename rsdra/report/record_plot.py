"""This figure shows a record's histories beside its response spectrum."""

import textwrap

import numpy as np
from matplotlib.figure import Figure

from rsdra.core.units import STANDARD_GRAVITY
from rsdra.motions.intensity import arias_history, significant_interval
from rsdra.motions.record import Record
from rsdra.report.formatting import printable

_PERIODS = np.geomspace(0.02, 10.0, 150)


def plot_record(record: Record, damping: float = 0.05) -> Figure:
    """Draw acceleration, velocity and Arias intensity against time, beside the spectrum.

    Parameters
    ----------
    record
        The `Record`.
    damping
        The spectrum's damping, as a fraction of critical.

    Returns
    -------
    matplotlib.figure.Figure
        Accelerations are in g, and velocities in m/s.
    """
    figure = Figure(figsize=(11, 6), layout="constrained")
    axes = figure.subplot_mosaic([["a", "sa"], ["v", "sa"], ["arias", "sa"]], width_ratios=[3, 2])
    histories = {
        "a": (record.acceleration / STANDARD_GRAVITY, "Acceleration (g)"),
        "v": (record.velocity, "Velocity (m/s)"),
        "arias": (arias_history(record.acceleration, record.dt), "Arias intensity (m/s)"),
    }
    for key, (values, label) in histories.items():
        axes[key].plot(record.times, values, linewidth=1.2 if key == "arias" else 0.6)
        axes[key].set(ylabel=label, xlim=(0, record.duration))
    start, end = significant_interval(record.acceleration, record.dt)
    axes["arias"].axvspan(start, end, alpha=0.12, label=f"5 to 95 %: {end - start:.3g} s")
    axes["arias"].set_xlabel("Time (s)")
    axes["arias"].legend(loc="lower right")

    axes["sa"].semilogx(_PERIODS, record.spectrum(_PERIODS, damping) / STANDARD_GRAVITY)
    axes["sa"].set(xlabel="Period (s)", ylabel=f"Pseudo-acceleration at {100 * damping:g} % damping (g)")
    axes["sa"].set(xlim=_PERIODS[[0, -1]], ylim=(0, None))
    axes["sa"].xaxis.set_major_formatter("{x:g}")
    for each in axes.values():
        each.grid(alpha=0.3, which="both")
    figure.align_ylabels()
    title = printable(record.metadata.get("description") or record.metadata.get("source", ""))
    figure.suptitle(textwrap.fill(title, 100, max_lines=2), parse_math=False)
    return figure
