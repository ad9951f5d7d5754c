"""A frame or a plate at the variables' means."""

from collections.abc import Collection, Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection

from rsdra.api import Study
from rsdra.core.arrays import Columns, Floats
from rsdra.core.errors import InputError, require_known
from rsdra.core.schema import evaluate
from rsdra.core.units import Units
from rsdra.report.plots.axes import BLUE, GREY, RED, legend_above, literal, prepared
from rsdra.structures.frame import Frame
from rsdra.structures.members import Connection
from rsdra.structures.plate import Plate
from rsdra.study.tables import nominal_point, resolved

_MOST_NAMED_NODES = 30
_GREEN = "#2e8b57"
_Nodes = Mapping[str, Floats]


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
    study = resolved(study)
    if (structure := study.frame or study.plate) is None:
        raise InputError("the study has no frame and no plate to draw")
    means, unit = nominal_point(study), Units.parse(study.units or "").length
    ax = prepared(ax, f"x ({unit})", f"y ({unit})")
    nodes = {name: _at(place, means) for name, place in structure.all_nodes.items()}
    size = float(np.ptp(list(nodes.values()), axis=0).max()) or 1.0
    if isinstance(structure, Frame):
        _draw_members(ax, structure, nodes, hinges)
        _draw_links(ax, structure, nodes)
        _draw_member_loads(ax, structure, nodes, means, 0.035 * size)
    else:
        _draw_elements(ax, structure, nodes)
    _draw_supports(ax, structure, nodes)
    _draw_nodal_loads(ax, study, structure, nodes, means, 0.12 * size)
    for name, place in nodes.items() if len(nodes) <= _MOST_NAMED_NODES else ():
        ax.annotate(
            literal(name), tuple(place), (6, -11), textcoords="offset points", fontsize=8, color="#444"
        )
    ax.update_datalim([np.min(list(nodes.values()), axis=0) - 0.06 * size])  # room for the names
    ax.margins(0.06)
    ax.autoscale_view()
    ax.set_aspect("equal", "datalim")
    ax.grid(False)
    if ax.get_legend_handles_labels()[0]:
        legend_above(ax, 4)
    return ax


def _at(quantities: Sequence[float | str], means: Columns) -> Floats:
    return evaluate(quantities, means, 1).ravel()


def _mark(ax: Axes, places: Sequence[Floats], label: str, marker: str, colour: str, **style: Any) -> None:
    if len(places):
        size = 8 if len(places) < _MOST_NAMED_NODES else 4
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


def _draw_members(ax: Axes, frame: Frame, nodes: _Nodes, hinges: Collection[str]) -> None:
    lines, pins, connections = [], [], []
    places: dict[str, Floats] = {}
    for name, member in frame.all_members.items():
        first, second = (nodes[node] for node in member.nodes)
        lines.append([first, second])
        # A little way along the member, to show whose end it is.
        ends = [first + share * (second - first) for share in (0.07, 0.93)]
        pins += [place for place, stiffness in zip(ends, member.connections, strict=True) if stiffness == 0]
        connections += [
            place for place, end in zip(ends, member.connections, strict=True) if isinstance(end, Connection)
        ]
        places |= {f"{name}:1": ends[0], f"{name}:2": ends[1]}
        for part, end in np.ndindex(parts := member.divisions * (2 if member.splice else 1), 2):
            share = np.clip((part + end) / parts, 0.07, 0.93)
            places[f"{name}/{part + 1}:{end + 1}"] = first + share * (second - first)
    ax.add_collection(LineCollection(lines, colors=BLUE, linewidths=2))
    for hinge in hinges:
        require_known("hinge", hinge, places)
    _mark(ax, connections, "Nonlinear connection", "D", _GREEN, markerfacecolor="white")
    _mark(ax, pins, "Pin", "o", BLUE, markerfacecolor="white")
    _mark(ax, [places[hinge] for hinge in hinges], "Plastic hinge", "o", RED, zorder=5)


def _draw_links(ax: Axes, frame: Frame, nodes: _Nodes) -> None:
    ends = [[nodes[node] for node in link.nodes] for link in frame.links.values()]
    ax.add_collection(
        LineCollection([each for each in ends if len(each) > 1], colors=_GREEN, linestyles="--")
    )
    _mark(
        ax,
        [np.mean(each, axis=0) for each in ends],
        "Link",
        "h",
        _GREEN,
        markeredgewidth=2,
        fillstyle="none",
        zorder=6,
    )
    for kind, label, face in (("rigid", "Rigid joint", BLUE), ("panel", "Panel zone", "#dfe9f5")):
        joints = [nodes[node] for node, joint in frame.all_joints.items() if joint.kind == kind]
        _mark(ax, joints, label, "s", BLUE, markerfacecolor=face)


def _draw_member_loads(ax: Axes, frame: Frame, nodes: _Nodes, means: Columns, length: float) -> None:
    tips, vectors = [], []
    for member in frame.all_members.values():
        x, y, weight = _at([*member.load, member.weight], means)
        if size := np.hypot(x, y - weight):
            first, second = (nodes[node] for node in member.nodes)
            tips += list(np.linspace(first, second, 7)[1:-1])
            vectors += [np.array([x, y - weight]) * length / size] * 5
    _arrows(ax, tips, vectors, "Member load", GREY, 0.003)


def _draw_elements(ax: Axes, plate: Plate, nodes: _Nodes) -> None:
    elements = plate.all_elements.values()
    shapes = [[nodes[node] for node in element.nodes] for element in elements]
    colours = ["#f6e3c8" if element.pressure else "#dfe9f5" for element in elements]
    ax.add_collection(PolyCollection(shapes, facecolors=colours, edgecolors=BLUE, linewidths=0.6))
    if any(element.pressure for element in elements):
        ax.fill([], [], color="#f6e3c8", label="Pressure")


def _draw_supports(ax: Axes, structure: Frame | Plate, nodes: _Nodes) -> None:
    every = len(structure.directions) if isinstance(structure, Plate) else 3
    held = {node: directions for node, directions in structure.all_supports.items() if directions}
    _mark(ax, [nodes[node] for node in held if len(held[node]) == every], "Fixed", "s", "black")
    _mark(ax, [nodes[node] for node in held if len(held[node]) < every], "Partly held", "^", "black")
    if isinstance(structure, Frame):
        _mark(ax, [nodes[node] for node in structure.springs], "Spring", "D", _GREEN)


def _draw_nodal_loads(
    ax: Axes, study: Study, structure: Frame | Plate, nodes: _Nodes, means: Columns, length: float
) -> None:
    directions = structure.directions if isinstance(structure, Plate) else ("x", "y", "rz")
    loads = [
        (node, direction, value)
        for node, load in structure.loads.items()
        for direction, value in zip(directions, _at(load, means), strict=True)
    ]
    loads += [
        (force.node, force.direction, _at([force.amplitude], means)[0]) for force in study.forces.values()
    ]
    in_plane = [
        (nodes[node], np.sign(value) * np.eye(2)["xy".index(d)])
        for node, d, value in loads
        if value and d in ("x", "y")
    ]
    _arrows(
        ax, [tip for tip, _ in in_plane], [length * way for _, way in in_plane], "Force", "#d97706", 0.006
    )
    _mark(
        ax, [nodes[node] for node, d, value in loads if value and d == "z"], "Force along z", "X", "#d97706"
    )
    moments = [nodes[node] for node, d, value in loads if value and d.startswith("r")]
    _mark(ax, moments, "Moment", r"$\circlearrowleft$", "#d97706")
