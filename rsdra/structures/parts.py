"""Cuts a frame's members into elements, and finds where each one lies."""

import math
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from rsdra.core.expressions import substituted
from rsdra.core.jets import Values
from rsdra.structures.joints import JointBody
from rsdra.structures.members import Member


class Part(NamedTuple):
    """It is one element of a member.

    It is one of `divisions` of a piece whose length is `of_length` times the member's, plus `extra`. Its
    second end lies `bow` times that length further to the left. Rigid arms join it to the member's nodes.
    """

    member: str
    section: str
    divisions: int
    of_length: float = 1.0
    extra: float | str = 0.0
    bow: float | str = 0.0
    first_arm: float | str = 0.0
    second_arm: float | str = 0.0


SHAPING = Part._fields[3:]
"""The fields that a plain member leaves at their defaults."""


class ElementLine(NamedTuple):
    """It holds an element's chord, and the direction of its member, along which its arms lie."""

    length: Values
    cos: Values
    sin: Values
    member_cos: Values
    member_sin: Values


def parts_of(members: Mapping[str, Member], joints: Mapping[str, JointBody]) -> list[Part]:
    """Lists the elements member by member, from the first node to the second."""
    arms = {end: body.half_width for body in joints.values() for end in body.beams}
    arms |= {end: body.half_height for body in joints.values() for end in body.columns}
    parts: list[Part] = []
    for name, member in members.items():
        first, second = member.offsets or (arms.get((name, 0), 0.0), arms.get((name, 1), 0.0))
        count = member.divisions
        if not (first or second or member.camber or member.splice):
            parts += [Part(name, member.section, count)] * count
            continue
        pieces = [(member.section, 1.0, substituted("-a - b", a=first, b=second))]
        if splice := member.splice:
            pieces = [
                (splice.section, 0.0, substituted("at - a", at=splice.at, a=first)),
                (member.section, 1.0, substituted("-at - b", at=splice.at, b=second)),
            ]
        rises = np.diff(np.sin(np.linspace(0.0, math.pi, count + 1))).tolist()
        bows = [
            member.camber and substituted("camber * rise", camber=member.camber, rise=rise) for rise in rises
        ]
        own = [Part(name, section, count, *length, bow) for section, *length in pieces for bow in bows]  # type: ignore[arg-type, call-arg]
        own[0] = own[0]._replace(first_arm=first)
        parts += [*own[:-1], own[-1]._replace(second_arm=second)]
    return parts


def line_of(x: Values, y: Values, p: Mapping[str, Values]) -> ElementLine:
    """Places an element from its member's span in x and y and its `Part`'s fields, `SHAPING` or not."""
    whole = np.sqrt(x * x + y * y)
    cos, sin = x / whole, y / whole
    if "extra" not in p:
        return ElementLine(whole / p["divisions"], cos, sin, cos, sin)
    piece = p["of_length"] * whole + p["extra"]
    along, across = piece / p["divisions"], piece * p["bow"]
    length = np.sqrt(along * along + across * across)
    return ElementLine(
        length, (along * cos - across * sin) / length, (along * sin + across * cos) / length, cos, sin
    )
