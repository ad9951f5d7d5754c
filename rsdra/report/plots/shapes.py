"""A frame as it moves: its modes, its mechanisms, and the state of its hinges."""

from collections.abc import Mapping, Sequence
from itertools import pairwise

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection

from rsdra.api import Study
from rsdra.core.arrays import Floats
from rsdra.core.errors import InputError
from rsdra.dynamics.layout import DrawnMember, FrameLayout
from rsdra.reliability.estimate import FailurePath
from rsdra.report.plots.axes import BLUE, EVENT_MARKS, GREY, RED, legend_above, prepared
from rsdra.report.plots.structure import layout_of, mark
from rsdra.statics.kinematics import mechanism_of
from rsdra.statics.modes import Mode
from rsdra.study.tables import resolved

_LARGEST_MOVE = 0.1  # of the frame's size
_ALONG = np.linspace(0.0, 1.0, 13)[:, None]


def plot_mode(study: Study, mode: Mode, ax: Axes | None = None) -> Axes:
    """Draw a mode of vibration over the frame at rest.

    Parameters
    ----------
    study
        The `Study`.
    mode
        One of the `modes` that its `check` gives.
    ax
        Where to draw. By default on a new figure.

    Returns
    -------
    matplotlib.axes.Axes
        The drawing, whose displacements have no scale.
    """
    layout = _frame_layout(study)
    lines = [_deformed(layout, member, mode) for member in layout.members.values()]
    return _finished(_outline(layout, ax, GREY), lines)


def _deformed(layout: FrameLayout, member: DrawnMember, mode: Mode) -> Floats:
    """Traces a member in a mode, as the cubic that each end's turn against the chord gives."""
    first, second = layout.ends_of(member)
    start, end = (np.array(mode.shape[node]) for node in member.nodes)
    across = np.array([first[1] - second[1], second[0] - first[0]])
    chord = (end - start)[:2] @ across / (across @ across)
    holds_first, holds_second = (member.bends and fixity != "pinned" for fixity in member.connections)
    first_turn = start[2] - chord if holds_first else 0.0
    second_turn = end[2] - chord if holds_second else 0.0
    # A pinned end turns back by half of the other's turn.
    if not holds_first:
        first_turn = -0.5 * second_turn
    elif not holds_second:
        second_turn = -0.5 * first_turn
    bend = _ALONG * (1 - _ALONG) * ((1 - _ALONG) * first_turn - _ALONG * second_turn) * across
    moves = start[:2] + _ALONG * (end - start)[:2] + bend
    line: Floats = first + _ALONG * (second - first) + _LARGEST_MOVE * layout.size * moves
    return line


def plot_hinges(study: Study, events: Mapping[str, str], ax: Axes | None = None) -> Axes:
    """Draw which hinges have yielded, softened or ruptured.

    Parameters
    ----------
    study
        The `Study`.
    events
        The furthest `event` of each `place`, as a `HingeEvent` names them.
    ax
        Where to draw. By default on a new figure.

    Returns
    -------
    matplotlib.axes.Axes
        The drawing.
    """
    return draw_hinges(_frame_layout(study), events, ax)


def draw_hinges(layout: FrameLayout, events: Mapping[str, str], ax: Axes | None = None) -> Axes:
    """Does what `plot_hinges` does, for any model's layout."""
    ax = _outline(layout, ax, "#444")
    places = layout.hinge_places() | {f"panel:{node}": place for node, place in layout.nodes.items()}
    places |= {name: layout.middle_of(nodes) for name, nodes in layout.links.items()}
    for event, (label, marker, colour) in EVENT_MARKS.items():
        own = [places[place] for place, state in events.items() if state == event and place in places]
        mark(ax, own, label, marker, colour, zorder=5)
    if ax.get_legend_handles_labels()[0]:
        legend_above(ax)
    return _finished(ax, [])


def plot_mechanism(study: Study, path: FailurePath, ax: Axes | None = None) -> Axes:
    """Draw a failure path's hinges, numbered in their order, and the mechanism that it ends in.

    Parameters
    ----------
    study
        The `Study`.
    path
        One of the `paths` of its estimate "failure-paths".
    ax
        Where to draw. By default on a new figure.

    Returns
    -------
    matplotlib.axes.Axes
        The drawing. A hinge that does not turn in the mechanism is hollow.
    """
    layout, frame = _frame_layout(study), resolved(study).frame
    assert frame
    ax, places = _outline(layout, ax, GREY), layout.hinge_places()
    signs = {stage.hinge: stage.sign for stage in path.stages if stage.hinge in path.mechanism}
    moves = mechanism_of(frame, study.sections, layout.nodes, signs)
    lines: list[tuple[Floats, Floats]] = []
    for name, member in layout.members.items():
        first, second = layout.ends_of(member)
        shares = np.linspace(0.0, 1.0, len(moves[name]))
        line = np.linspace(first, second, len(shares)) + _LARGEST_MOVE * layout.size * moves[name]
        lines += pairwise(line)
        for key in (stage.hinge for stage in path.stages if stage.hinge.startswith((f"{name}:", f"{name}/"))):
            share = np.linalg.norm(places[key] - first) / np.linalg.norm(second - first)
            places[key] = np.array([np.interp(share, shares, line[:, axis]) for axis in (0, 1)])
    for number, stage in enumerate(path.stages, 1):
        face, ink = (RED, "white") if stage.hinge in signs else ("white", RED)
        circle = {"boxstyle": "circle,pad=0.2", "facecolor": face, "edgecolor": RED}
        ax.annotate(
            str(number),
            tuple(places[stage.hinge]),
            ha="center",
            va="center",
            fontsize=8,
            color=ink,
            bbox=circle,
        )
    return _finished(ax, [np.array(line) for line in lines])


def _frame_layout(study: Study) -> FrameLayout:
    if study.frame is None:
        raise InputError("the study has no frame to draw")
    return layout_of(study)


def _outline(layout: FrameLayout, ax: Axes | None, colour: str) -> Axes:
    ax = prepared(ax, "", "")
    lines = [layout.ends_of(member) for member in layout.members.values()]
    ax.add_collection(LineCollection(lines, colors=colour, linewidths=0.8))
    return ax


def _finished(ax: Axes, lines: Sequence[Floats]) -> Axes:
    ax.add_collection(LineCollection(lines, colors=BLUE, linewidths=1.6))
    ax.margins(0.07)
    ax.autoscale_view()
    ax.set_aspect("equal", "datalim")
    ax.set_axis_off()
    return ax
