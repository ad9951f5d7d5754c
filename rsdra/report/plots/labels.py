"""Writes the names of nodes, members, links and elements on a drawing, as far as they stay legible."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes

from rsdra.dynamics.layout import FrameLayout
from rsdra.report.plots.axes import BLUE, GREEN, literal
from rsdra.structures.plate import Plate

MANY_MARKS = 30
_MOST_NAMED = 130


def write_names(ax: Axes, layout: FrameLayout, plate: Plate | None) -> None:
    """Names each kind of thing, unless the drawing has too many of that kind."""
    size = 8 if len(layout.nodes) <= MANY_MARKS else 6.5
    style: dict[str, Any] = {"textcoords": "offset points", "fontsize": size, "zorder": 7}
    if len(layout.nodes) <= _MOST_NAMED:
        for name, place in layout.nodes.items():
            ax.annotate(literal(name), tuple(place), (6, -size - 4), fontweight="bold", **style)
    style |= {"ha": "center", "va": "center"}
    if plate and len(plate.all_elements) <= _MOST_NAMED:
        for name, element in plate.all_elements.items():
            ax.annotate(literal(name), tuple(layout.middle_of(element.nodes)), (0, 0), color=BLUE, **style)
    if len(layout.members) <= _MOST_NAMED:
        _name_members(ax, layout, style)
    if len(layout.links) <= _MOST_NAMED:
        for name, nodes in layout.links.items():
            row = [other for other, theirs in layout.links.items() if theirs == nodes].index(name)
            offset = (-20, -(row + 1.4) * size)
            ax.annotate(literal(name), tuple(layout.middle_of(nodes)), offset, color=GREEN, **style)


def _name_members(ax: Axes, layout: FrameLayout, style: dict[str, Any]) -> None:
    """Writes each member's name along one of its sides, and its section's along the other."""
    box = {"facecolor": "white", "edgecolor": "none", "pad": 0.2, "alpha": 0.85}
    for name, member in layout.members.items():
        first, second = layout.ends_of(member)
        run, rise = second - first
        angle = (90.0 + np.degrees(np.arctan2(rise, run)) - 1e-6) % 180.0 - 90.0
        below = (style["fontsize"] - 1) * np.array([np.sin(np.radians(angle)), -np.cos(np.radians(angle))])
        share = 0.5 if min(abs(angle), 90 - abs(angle)) < 1 else 0.4  # diagonals may cross
        place = tuple(first + share * (second - first))
        along: dict[str, Any] = style | {"rotation": angle, "bbox": box}
        ax.annotate(literal(name), place, tuple(below), color=BLUE, **along)
        if member.section != name:
            ax.annotate(literal(member.section), place, tuple(-below), color="#555", **along)
