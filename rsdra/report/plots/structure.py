"""A frame or a plate at the variables' means."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from itertools import cycle
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection

from rsdra.api import Study
from rsdra.core.arrays import Floats
from rsdra.core.errors import InputError, require_known
from rsdra.core.schema import evaluate
from rsdra.core.units import Units
from rsdra.dynamics.layout import FrameLayout
from rsdra.dynamics.nodes import DIRECTIONS
from rsdra.report.plots.axes import BLUE, GREEN, GREY, ORANGE, RED, legend_above, prepared
from rsdra.report.plots.labels import MANY_MARKS, write_names
from rsdra.structures.layout import frame_layout, plate_layout
from rsdra.structures.plate import Plate
from rsdra.study.tables import nominal_point, resolved


def plot_structure(study: Study, hinges: Collection[str] = (), ax: Axes | None = None) -> Axes:
    """Draw the frame or plate at the means, with its supports and loads.

    Parameters
    ----------
    study
        The `Study`.
    hinges
        Those to mark, named `member:end` or `member/part:end`.
    ax
        Where to draw. By default on a new figure.

    Returns
    -------
    matplotlib.axes.Axes
        In the study's unit of length.
    """
    layout, study = layout_of(study), resolved(study)
    means = nominal_point(study)
    forces = [
        (each.node, each.direction, evaluate([each.amplitude], means, 1).item())
        for each in study.forces.values()
    ]
    unit = Units.parse(study.units or "").length
    ax = prepared(ax, f"x ({unit})", f"y ({unit})")
    return draw_layout(replace(layout, loads=[*layout.loads, *forces]), ax, hinges, study.plate)


def draw_layout(
    layout: FrameLayout, ax: Axes, hinges: Collection[str] = (), plate: Plate | None = None
) -> Axes:
    """Draws a frame with these hinges marked, or else the nodes of this plate with its elements."""
    if plate:
        _draw_elements(ax, plate, layout)
    else:
        _draw_members(ax, layout, hinges)
        _draw_links(ax, layout)
        _draw_ties_and_leaning_column(ax, layout)
        _draw_member_loads(ax, layout)
    _draw_supports(ax, layout, plate.directions if plate else DIRECTIONS)
    _draw_nodal_loads(ax, layout)
    write_names(ax, layout, plate)
    ax.update_datalim(
        [np.min(list(layout.nodes.values()), axis=0) - 0.06 * layout.size]
    )  # room for the names
    ax.margins(0.06)
    ax.autoscale_view()
    ax.set_aspect("equal", "datalim")
    ax.grid(False)
    if ax.get_legend_handles_labels()[0]:
        legend_above(ax, 4)
    return ax


def layout_of(study: Study) -> FrameLayout:
    """Lays the study's frame or plate out at the means."""
    study = resolved(study)
    if study.frame:
        return frame_layout(study.frame, study.sections, nominal_point(study))
    if study.plate:
        return plate_layout(study.plate, nominal_point(study))
    raise InputError("the study has no frame and no plate to draw")


def height_for(study: Study, width: float, most: float) -> float:
    """Gives the height, in inches, of a figure that the structure fills."""
    across, up = np.ptp(list(layout_of(study).nodes.values()), axis=0)
    return float(np.clip(1.1 + 0.8 * width * up / max(across, 1e-9 * up, 1e-99), 2.4, most))


def mark(ax: Axes, places: Sequence[Floats], label: str, marker: str, colour: str, **style: Any) -> None:
    """Marks some places under one label of the legend."""
    if len(places):
        size = 8 if len(places) < MANY_MARKS else 4
        ax.plot(
            *np.transpose(places), linestyle="", marker=marker, ms=size, color=colour, label=label, **style
        )


def _arrows(
    ax: Axes, tips: Sequence[Floats], vectors: Sequence[Floats], label: str, colour: str, width: float
) -> None:
    if len(tips):
        tails = np.subtract(tips, vectors)
        scaling: dict[str, Any] = {"angles": "xy", "scale_units": "xy", "scale": 1}
        ax.quiver(*tails.T, *np.transpose(vectors), color=colour, width=width, zorder=4, **scaling)
        ax.update_datalim(tails)
        ax.plot([], [], marker=r"$\rightarrow$", ms=11, linestyle="", color=colour, label=label)


def _draw_members(ax: Axes, layout: FrameLayout, hinges: Collection[str]) -> None:
    places = layout.hinge_places()
    ends = [
        (places[f"{name}:{end}"], fixity)
        for name, member in layout.members.items()
        for end, fixity in enumerate(member.connections, 1)
    ]
    lines = [layout.ends_of(member) for member in layout.members.values()]
    ax.add_collection(LineCollection(lines, colors=BLUE, linewidths=2))
    for hinge in hinges:
        require_known("hinge", hinge, places)
    flexible = [place for place, fixity in ends if fixity == "flexible"]
    mark(ax, flexible, "Flexible connection", "D", GREEN, markerfacecolor="white")
    mark(
        ax, [place for place, fixity in ends if fixity == "pinned"], "Pin", "o", BLUE, markerfacecolor="white"
    )
    mark(ax, [places[hinge] for hinge in hinges], "Plastic hinge", "o", RED, zorder=5)


def _draw_links(ax: Axes, layout: FrameLayout) -> None:
    lines = [[layout.nodes[node] for node in nodes] for nodes in layout.links.values() if len(nodes) > 1]
    ax.add_collection(LineCollection(lines, colors=GREEN, linestyles="--"))
    middles = [layout.middle_of(nodes) for nodes in layout.links.values()]
    mark(ax, middles, "Link", "h", GREEN, markeredgewidth=2, fillstyle="none", zorder=6)
    for kind, name, face in (("rigid", "Rigid joint", BLUE), ("panel", "Panel zone", "#dfe9f5")):
        joints = [layout.nodes[node] for node, own in layout.joints.items() if own == kind]
        mark(ax, joints, name, "s", BLUE, markerfacecolor=face)


def _draw_ties_and_leaning_column(ax: Axes, layout: FrameLayout) -> None:
    for number, tie in enumerate(layout.ties):
        places = np.transpose([layout.nodes[node] for node in tie])
        ax.plot(*places, ":", color=RED, label=None if number else "Tie", zorder=3)
    if layout.leaning_floors:
        gap = 0.15 * layout.size
        x = max(place[0] for place in layout.nodes.values()) + gap
        levels = [layout.nodes[floor][1] for floor in layout.leaning_floors]
        ax.plot(
            [x] * len(levels), levels, "o-", color=GREY, markerfacecolor="white", ms=5, label="Leaning column"
        )
        ax.hlines(levels[1:], x - gap, x, color=GREY, linestyle=":")


def _draw_member_loads(ax: Axes, layout: FrameLayout) -> None:
    tips, vectors = [], []
    for member in layout.members.values():
        if size := np.linalg.norm(member.load):
            tips += list(np.linspace(*layout.ends_of(member), 7)[1:-1])
            vectors += [np.array(member.load) * 0.03 * layout.size / size] * 5
    _arrows(ax, tips, vectors, "Member load", GREY, 0.003)


def _draw_elements(ax: Axes, plate: Plate, layout: FrameLayout) -> None:
    elements = plate.all_elements.values()
    shapes = [[layout.nodes[node] for node in element.nodes] for element in elements]
    colours = ["#f6e3c8" if element.pressure else "#dfe9f5" for element in elements]
    ax.add_collection(PolyCollection(shapes, facecolors=colours, edgecolors=BLUE, linewidths=0.6))
    if any(element.pressure for element in elements):
        ax.fill([], [], color="#f6e3c8", label="Pressure")


def support_in_words(held: Collection[str], directions: Sequence[str]) -> str:
    """Words a support that holds some of a node's directions, such as "Pinned"."""
    names = {
        ("x", "y"): "Pinned",
        ("y",): "Roller, free in x",
        ("x",): "Roller, free in y",
        ("z",): "Simply supported",
    }
    own = tuple(direction for direction in directions if direction in held)
    return "Fixed" if own == tuple(directions) else names.get(own, f"Held in {' and '.join(own)}")


def _draw_supports(ax: Axes, layout: FrameLayout, directions: Sequence[str]) -> None:
    words = {node: support_in_words(held, directions) for node, held in layout.supports.items() if held}
    others = cycle("Pd><v")
    for kind in dict.fromkeys(words.values()):
        marker = {"Fixed": "s", "Pinned": "^", "Simply supported": "^"}.get(kind) or (
            "o" if "Roller" in kind else next(others)
        )
        mark(
            ax, [layout.nodes[node] for node in words if words[node] == kind], kind, marker, "black", zorder=5
        )
    mark(ax, [layout.nodes[node] for node in layout.springs], "Spring", "D", GREEN)


def _draw_nodal_loads(ax: Axes, layout: FrameLayout) -> None:
    loads = [(layout.nodes[node], direction, size) for node, direction, size in layout.loads if size]
    length = 0.12 * layout.size
    axes = {"x": np.array([length, 0.0]), "y": np.array([0.0, length])}
    tips = [place for place, direction, _ in loads if direction in axes]
    vectors = [np.sign(size) * axes[direction] for _, direction, size in loads if direction in axes]
    _arrows(ax, tips, vectors, "Force", ORANGE, 0.006)
    mark(ax, [place for place, direction, _ in loads if direction == "z"], "Force along z", "X", ORANGE)
    moments = [place for place, direction, _ in loads if direction.startswith("r")]
    mark(ax, moments, "Moment", r"$\circlearrowleft$", ORANGE)
