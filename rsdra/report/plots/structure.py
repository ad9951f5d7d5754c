"""A frame or a plate at the variables' means."""

from collections.abc import Collection, Mapping, Sequence
from itertools import cycle
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection

from rsdra.api import Study
from rsdra.core.arrays import Columns, Floats
from rsdra.core.errors import InputError, require_known
from rsdra.core.schema import evaluate
from rsdra.core.units import Units
from rsdra.report.plots.axes import BLUE, GREEN, GREY, ORANGE, RED, legend_above, literal, prepared
from rsdra.structures.frame import Frame
from rsdra.structures.members import RIGID, Connection
from rsdra.structures.plate import Plate
from rsdra.study.tables import nominal_point, resolved

_MOST_NAMED, _MANY_MARKS = 130, 30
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
    nodes = places_of(study)
    size = float(np.ptp(list(nodes.values()), axis=0).max()) or 1.0
    if isinstance(structure, Frame):
        _draw_members(ax, structure, nodes, hinges)
        _draw_links(ax, structure, nodes)
        _draw_ties_and_leaning_column(ax, structure, nodes, 0.15 * size)
        _draw_member_loads(ax, structure, nodes, means, 0.03 * size)
    else:
        _draw_elements(ax, structure, nodes)
    _draw_supports(ax, structure, nodes)
    _draw_nodal_loads(ax, study, structure, nodes, means, 0.12 * size)
    _label(ax, structure, nodes)
    ax.update_datalim([np.min(list(nodes.values()), axis=0) - 0.06 * size])  # room for the names
    ax.margins(0.06)
    ax.autoscale_view()
    ax.set_aspect("equal", "datalim")
    ax.grid(False)
    if ax.get_legend_handles_labels()[0]:
        legend_above(ax, 4)
    return ax


def places_of(study: Study) -> dict[str, Floats]:
    """Gives the nodes' positions at the means."""
    study = resolved(study)
    structure = study.frame or study.plate
    assert structure
    table = evaluate(
        [each for place in structure.all_nodes.values() for each in place], nominal_point(study), 1
    )
    return dict(zip(structure.all_nodes, table.reshape(-1, 2), strict=True))


def height_for(study: Study, width: float, most: float) -> float:
    """Gives the height, in inches, of a figure that the structure fills."""
    across, up = np.ptp(list(places_of(study).values()), axis=0)
    return float(np.clip(1.1 + 0.8 * width * up / max(across, 1e-9 * up, 1e-99), 2.4, most))


def hinge_places(frame: Frame, nodes: _Nodes) -> dict[str, Floats]:
    """Places each hinge, by each of its names, a little way along its member to show whose end it is."""
    places: dict[str, Floats] = {}
    for name, member in frame.all_members.items():
        first, second = (nodes[node] for node in member.nodes)
        shares = {name: 0.5, f"{name}:1": 0.1, f"{name}:2": 0.9}
        for part, end in np.ndindex(parts := member.divisions * (2 if member.splice else 1), 2):
            shares[f"{name}/{part + 1}:{end + 1}"] = min(max((part + end) / parts, 0.1), 0.9)
        places |= {key: first + share * (second - first) for key, share in shares.items()}
    return places


def _label(ax: Axes, structure: Frame | Plate, nodes: _Nodes) -> None:
    """Labels as much as stays legible. A member has its section's name on its other side."""
    size = 8 if len(nodes) <= _MANY_MARKS else 6.5
    style: dict[str, Any] = {"textcoords": "offset points", "fontsize": size, "zorder": 7}
    for name, place in nodes.items() if len(nodes) <= _MOST_NAMED else ():
        ax.annotate(literal(name), tuple(place), (6, -size - 4), fontweight="bold", **style)
    style |= {"ha": "center", "va": "center"}
    if isinstance(structure, Plate):
        for name, element in (
            structure.all_elements.items() if len(structure.all_elements) <= _MOST_NAMED else ()
        ):
            ax.annotate(
                literal(name),
                tuple(np.mean([nodes[node] for node in element.nodes], axis=0)),
                (0, 0),
                color=BLUE,
                **style,
            )
        return
    for name, member in structure.all_members.items() if len(structure.all_members) <= _MOST_NAMED else ():
        first, second = (nodes[node] for node in member.nodes)
        angle = (90.0 + np.degrees(np.arctan2(*(second - first)[::-1])) - 1e-6) % 180.0 - 90.0
        below = (size - 1) * np.array([np.sin(np.radians(angle)), -np.cos(np.radians(angle))])
        share = 0.5 if min(abs(angle), 90 - abs(angle)) < 1 else 0.4  # diagonals may cross
        for text, side, colour in ((name, 1, BLUE), (member.section, -1, "#555"))[
            : 1 + (name != member.section)
        ]:
            box = {"facecolor": "white", "edgecolor": "none", "pad": 0.2, "alpha": 0.85}
            ax.annotate(
                literal(text),
                tuple(first + share * (second - first)),
                tuple(side * below),
                rotation=angle,
                color=colour,
                bbox=box,
                **style,
            )
    for name, link in structure.links.items() if len(structure.links) <= _MOST_NAMED else ():
        row = [other for other, each in structure.links.items() if each.nodes == link.nodes].index(name)
        ax.annotate(
            literal(name),
            tuple(np.mean([nodes[node] for node in link.nodes], axis=0)),
            (-20, -(row + 1.4) * size),
            color=GREEN,
            **style,
        )


def _at(quantities: Sequence[float | str], means: Columns) -> Floats:
    return evaluate(quantities, means, 1).ravel()


def mark(ax: Axes, places: Sequence[Floats], label: str, marker: str, colour: str, **style: Any) -> None:
    if len(places):
        size = 8 if len(places) < _MANY_MARKS else 4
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
    places, members = hinge_places(frame, nodes), frame.all_members.items()
    lines = [[nodes[node] for node in member.nodes] for _, member in members]
    ends = [
        (places[f"{name}:{end}"], kind)
        for name, member in members
        for end, kind in enumerate(member.connections, 1)
    ]
    pins = [place for place, kind in ends if kind == 0]
    connections = [place for place, kind in ends if isinstance(kind, Connection) or kind not in (0, RIGID)]
    ax.add_collection(LineCollection(lines, colors=BLUE, linewidths=2))
    for hinge in hinges:
        require_known("hinge", hinge, places)
    mark(ax, connections, "Flexible connection", "D", GREEN, markerfacecolor="white")
    mark(ax, pins, "Pin", "o", BLUE, markerfacecolor="white")
    mark(ax, [places[hinge] for hinge in hinges], "Plastic hinge", "o", RED, zorder=5)


def _draw_links(ax: Axes, frame: Frame, nodes: _Nodes) -> None:
    ends = [[nodes[node] for node in link.nodes] for link in frame.links.values()]
    ax.add_collection(LineCollection([each for each in ends if len(each) > 1], colors=GREEN, linestyles="--"))
    mark(
        ax,
        [np.mean(each, axis=0) for each in ends],
        "Link",
        "h",
        GREEN,
        markeredgewidth=2,
        fillstyle="none",
        zorder=6,
    )
    for kind, label, face in (("rigid", "Rigid joint", BLUE), ("panel", "Panel zone", "#dfe9f5")):
        joints = [nodes[node] for node, joint in frame.all_joints.items() if joint.kind == kind]
        mark(ax, joints, label, "s", BLUE, markerfacecolor=face)


def _draw_ties_and_leaning_column(ax: Axes, frame: Frame, nodes: _Nodes, gap: float) -> None:
    for number, tie in enumerate(frame.ties):
        ax.plot(
            *np.transpose([nodes[node] for node in tie.nodes]),
            ":",
            color=RED,
            label=None if number else "Tie",
            zorder=3,
        )
    if any(floor.leaning_weight for floor in frame.all_floors):
        x = max(place[0] for place in nodes.values()) + gap
        levels = [nodes[floor.nodes[0]][1] for floor in frame.all_floors]
        ax.plot(
            [x] * len(levels), levels, "o-", color=GREY, markerfacecolor="white", ms=5, label="Leaning column"
        )
        ax.hlines(levels[1:], x - gap, x, color=GREY, linestyle=":")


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


def support_in_words(held: Collection[str], structure: Frame | Plate) -> str:
    """Words a support, such as "Pinned"."""
    every = structure.directions if isinstance(structure, Plate) else ("x", "y", "rz")
    names = {
        ("x", "y"): "Pinned",
        ("y",): "Roller, free in x",
        ("x",): "Roller, free in y",
        ("z",): "Simply supported",
    }
    own = tuple(direction for direction in every if direction in held)
    return "Fixed" if own == tuple(every) else names.get(own, f"Held in {' and '.join(own)}")


def _draw_supports(ax: Axes, structure: Frame | Plate, nodes: _Nodes) -> None:
    words = {node: support_in_words(held, structure) for node, held in structure.all_supports.items() if held}
    others = cycle("Pd><v")
    for kind in dict.fromkeys(words.values()):
        marker = {"Fixed": "s", "Pinned": "^", "Simply supported": "^"}.get(kind) or (
            "o" if "Roller" in kind else next(others)
        )
        mark(ax, [nodes[node] for node in words if words[node] == kind], kind, marker, "black", zorder=5)
    if isinstance(structure, Frame):
        mark(ax, [nodes[node] for node in structure.springs], "Spring", "D", GREEN)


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
    _arrows(ax, [tip for tip, _ in in_plane], [length * way for _, way in in_plane], "Force", ORANGE, 0.006)
    mark(ax, [nodes[node] for node, d, value in loads if value and d == "z"], "Force along z", "X", ORANGE)
    moments = [nodes[node] for node, d, value in loads if value and d.startswith("r")]
    mark(ax, moments, "Moment", r"$\circlearrowleft$", ORANGE)
