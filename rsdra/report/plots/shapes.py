"""A frame as it moves: its modes, its mechanisms, and the state of its hinges."""

from collections.abc import Mapping, Sequence
from itertools import pairwise

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection

from rsdra.api import Study
from rsdra.core.arrays import Floats
from rsdra.core.errors import InputError
from rsdra.reliability.estimate import FailurePath
from rsdra.report.plots.axes import BLUE, EVENT_MARKS, GREY, RED, legend_above, prepared
from rsdra.report.plots.structure import hinge_places, mark, places_of
from rsdra.statics.kinematics import mechanism_of
from rsdra.statics.modes import Mode
from rsdra.structures.frame import Frame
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
    ax, frame, nodes = _outline(study, ax, GREY)
    lines, size = [], _LARGEST_MOVE * np.ptp(list(nodes.values()), axis=0).max()
    for member in frame.all_members.values():
        (first, second), (a, b) = (
            (nodes[n] for n in member.nodes),
            (np.array(mode.shape[n]) for n in member.nodes),
        )
        across = np.array([first[1] - second[1], second[0] - first[0]])
        chord = (b - a)[:2] @ across / (across @ across)
        # A cubic, from each end's turn against the chord. A pinned end turns back by half of the other's.
        is_pinned = [end == 0 or not study.sections[member.section].bends for end in member.connections]
        own = [0.0 if pinned else end[2] - chord for end, pinned in zip((a, b), is_pinned, strict=True)]
        one, two = (own[end] - 0.5 * own[1 - end] * is_pinned[end] for end in (0, 1))
        bend = _ALONG * (1 - _ALONG) * ((1 - _ALONG) * one - _ALONG * two) * across
        lines.append(first + _ALONG * (second - first) + size * (a[:2] + _ALONG * (b - a)[:2] + bend))
    return _finished(ax, lines)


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
    ax, frame, nodes = _outline(study, ax, "#444")
    places = hinge_places(frame, nodes) | {f"panel:{node}": place for node, place in nodes.items()}
    places |= {
        name: np.mean([nodes[node] for node in link.nodes], axis=0) for name, link in frame.links.items()
    }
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
    ax, frame, nodes = _outline(study, ax, GREY)
    signs = {stage.hinge: stage.sign for stage in path.stages if stage.hinge in path.mechanism}
    size = _LARGEST_MOVE * np.ptp(list(nodes.values()), axis=0).max()
    moves, lines, places = (
        mechanism_of(frame, study.sections, nodes, signs),
        list[tuple[Floats, Floats]](),
        hinge_places(frame, nodes),
    )
    for name, member in frame.all_members.items():
        first, second = (nodes[node] for node in member.nodes)
        shares = np.linspace(0.0, 1.0, len(moves[name]))
        lines += pairwise(line := np.linspace(first, second, len(shares)) + size * moves[name])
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


def _outline(study: Study, ax: Axes | None, colour: str) -> tuple[Axes, Frame, dict[str, Floats]]:
    if (frame := resolved(study).frame) is None:
        raise InputError("the study has no frame to draw")
    ax, nodes = prepared(ax, "", ""), places_of(study)
    lines = [[nodes[node] for node in member.nodes] for member in frame.all_members.values()]
    ax.add_collection(LineCollection(lines, colors=colour, linewidths=0.8))
    return ax, frame, nodes


def _finished(ax: Axes, lines: Sequence[Floats]) -> Axes:
    ax.add_collection(LineCollection(lines, colors=BLUE, linewidths=1.6))
    ax.margins(0.07)
    ax.autoscale_view()
    ax.set_aspect("equal", "datalim")
    ax.set_axis_off()
    return ax
