"""These plots show what one time history did to the frame: its storeys' drifts, and a hinge's loops."""

from collections.abc import Mapping
from itertools import pairwise

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from rsdra.analyses.simulation import Simulation
from rsdra.api import Study
from rsdra.core.arrays import Floats
from rsdra.core.errors import InputError
from rsdra.report.plots.axes import BLUE, GREY, RED, legend_above, literal, prepared
from rsdra.report.plots.structure import layout_of


def plot_drift_profile(study: Study, simulations: Mapping[str, Simulation], ax: Axes | None = None) -> Axes:
    """Draw each storey's largest drift.

    Parameters
    ----------
    study
        The `Study`, whose frame has a grid or `floors`.
    simulations
        By label, `Simulation`s that were run with `histories=True`.
    ax
        Where to draw. By default on a new figure.

    Returns
    -------
    matplotlib.axes.Axes
        The floor's number against the drift, in percent.
    """
    if not (study.frame and study.frame.all_floors):
        raise InputError("the frame has no storeys; give it a grid or `floors`")
    ax, places = prepared(ax, "Largest storey drift (%)", "Floor"), layout_of(study).nodes
    floors = [floor.nodes[0] for floor in study.frame.all_floors]
    for index, (label, simulation) in enumerate(simulations.items()):
        sway = {node: simulation.histories.get(f"node {node} x", np.zeros(1)) for node in floors}
        drifts = [
            100 * np.abs(sway[b] - sway[a]).max() / (places[b][1] - places[a][1]) for a, b in pairwise(floors)
        ]
        ax.stairs(
            drifts,
            range(len(floors)),
            orientation="horizontal",
            baseline=None,
            linewidth=1.8,
            color=(BLUE, RED, GREY)[index % 3],
            label=literal(label),
        )
    ax.set(xlim=(0, 1.08 * ax.dataLim.x1 or 1.0), ylim=(0, len(floors) - 1))
    ax.yaxis.set_major_locator(MaxNLocator(integer=True))
    legend_above(ax)
    return ax


def draw_loops(deformation: Floats, force: Floats, labels: tuple[str, str], ax: Axes) -> None:
    """Draw a force against its deformation, with a dot where the history ends."""
    prepared(ax, *labels).plot(deformation, force, color=RED, linewidth=0.8, marker="o", markevery=[-1], ms=4)
    ax.locator_params("x", nbins=6)
