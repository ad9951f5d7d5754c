"""These plots show ground motions as a study applies them, and the responses' histories."""

from collections.abc import Mapping

import numpy as np
from matplotlib.axes import Axes

from rsdra.analyses.limits import limits_on
from rsdra.analyses.simulation import Simulation
from rsdra.api import Study
from rsdra.core.errors import InputError, require_known
from rsdra.core.units import STANDARD_GRAVITY, Units
from rsdra.models.records import by_record, modes_at_means
from rsdra.motions.normalise import Normalise
from rsdra.motions.record import Record
from rsdra.report.plots.axes import BLUE, GREY, RED, legend_above, literal, logarithmic_x, prepared
from rsdra.study.tables import folder_of


def plot_ground_motion(study: Study, ax: Axes | None = None) -> Axes:
    """Draw the part of the record that is used, normalised but before `scale`; of a suite, the first.

    Parameters
    ----------
    study
        The `Study`.
    ax
        Where to draw. By default on a new figure.

    Returns
    -------
    matplotlib.axes.Axes
        Acceleration in g against time in seconds.
    """
    record, ax = records_as_used(study)[0], prepared(ax, "Time (s)", "Ground acceleration (g)")
    ax.plot(record.times, record.acceleration / STANDARD_GRAVITY, color=BLUE, linewidth=0.6)
    ax.set_xlim(0, record.duration)
    return ax


def plot_spectrum(study: Study, ax: Axes | None = None) -> Axes:
    """Draw the spectrum of each record as it is used, with the frame's periods.

    Parameters
    ----------
    study
        The `Study`.
    ax
        Where to draw. By default on a new figure.

    Returns
    -------
    matplotlib.axes.Axes
        Sa in g, at 5 % damping, against the period in seconds.
    """
    records, own = records_as_used(study), [mode.period for mode in modes_at_means(study)]
    ax = prepared(ax, "Period (s)", "Sa at 5 % damping (g)")
    periods = np.union1d(np.geomspace(min(0.03, own[-1] / 1.5), max(5.0, 1.5 * own[0]), 80), own)
    spectra = np.array([record.spectrum(periods) for record in records]) / STANDARD_GRAVITY
    if len(records) > 1:
        ax.plot(periods, spectra.T, color=GREY, linewidth=0.5)
    ax.plot(
        periods,
        np.exp(np.log(spectra + 1e-300).mean(axis=0)),
        color=BLUE,
        label="Median" if len(records) > 1 else None,
    )
    for mode, (period, dashes) in enumerate(zip(own, ("-", "--", ":"), strict=False), 1):
        ax.axvline(period, color=RED, linestyle=dashes, linewidth=1, label=f"T{mode} = {period:.3g} s")
    logarithmic_x(ax, periods[0], periods[-1])
    ax.set_ylim(bottom=0)
    legend_above(ax, 4 if ax.figure.bbox.width > 6 * ax.figure.dpi else 2)
    return ax


def plot_history(
    study: Study, response: str, simulations: Mapping[str, Simulation], ax: Axes | None = None
) -> Axes:
    """Draw one response against time, with the values at which a limit state fails.

    Parameters
    ----------
    study
        The `Study`.
    response
        Its name.
    simulations
        By label, `Simulation`s that were run with `histories=True`.
    ax
        Where to draw. By default on a new figure.

    Returns
    -------
    matplotlib.axes.Axes
        The response in the study's units, against seconds.
    """
    require_known("response", response, study.responses)
    ax = prepared(ax, "Time (s)", response_label(study, response))
    for index, (label, simulation) in enumerate(simulations.items()):
        require_known("history", response, simulation.histories)
        label = literal(label)
        if simulation.status != "completed":
            label += f" ({simulation.status})"
        times, values = simulation.histories["time (s)"], simulation.histories[response]
        ax.plot(
            times, values, color=(BLUE, RED, GREY)[index % 3], linewidth=0.8, label=label, zorder=9 - index
        )
    if simulations:
        last = list(simulations.values())[-1]
        for number, limit in enumerate(limits_on(study, response, last)):
            ax.axhline(limit, color="black", linestyle="--", linewidth=0.9, label=None if number else "Limit")
    ax.margins(x=0, y=0.08)
    legend_above(ax)
    return ax


def response_label(study: Study, response: str) -> str:
    unit = study.responses[response].unit(Units.parse(study.units or ""), study.frame)
    return f"{literal(response)} ({unit or 'ratio'})"


def records_as_used(study: Study) -> list[Record]:
    if study.ground_motion is None:
        raise InputError("the study has no ground motion to plot")
    records = []
    for motion in (single.ground_motion for single in by_record(study).values()):
        assert motion
        part = motion.part_used(folder_of(study))
        records.append(
            part.scaled(motion.normalise.factor(part)) if isinstance(motion.normalise, Normalise) else part
        )
    return records
