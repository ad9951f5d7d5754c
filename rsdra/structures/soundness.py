"""Refuses a frame that cannot stand, and warns of one that is less complete than its user may think."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping
from itertools import pairwise
from typing import TYPE_CHECKING

import numpy as np

from rsdra.core.arrays import Bools, Floats
from rsdra.core.errors import InputError
from rsdra.core.warnings import CodedWarning, caution
from rsdra.dynamics.nodes import DIRECTIONS, ROTATION, Y
from rsdra.structures.frame import Frame
from rsdra.structures.mechanisms import Strains, find_mechanism
from rsdra.structures.members import RIGID
from rsdra.structures.parts import ElementLine
from rsdra.structures.sections import Section

if TYPE_CHECKING:
    from rsdra.structures.structure import Structure


def refuse_misfits(frame: Frame, sections: Mapping[str, Section], nodes: Mapping[str, Floats]) -> None:
    """Refuses what cannot be meshed, with the nodes at these positions."""
    lines = {f"members.{name}": member.nodes for name, member in frame.all_members.items()}
    lines |= {f"links.{name}": link.nodes for name, link in frame.links.items() if link.direction == "axial"}
    lengths = {key: math.dist(nodes[first], nodes[second]) for key, (first, second) in lines.items()}
    shortest = min(lengths, key=lengths.__getitem__, default=None)
    if shortest and lengths[shortest] <= 1e-9 * max(lengths.values()):
        hint = "; give the link a `direction`" if shortest.startswith("links") else ""
        raise InputError(f"the two nodes are at the same place{hint}", f"{shortest}.nodes")
    for name, member in frame.all_members.items():
        has_spring = any(connection not in (0, RIGID) for connection in member.connections)
        if not (member.divisions > 1 or member.splice or has_spring):
            continue
        for section in (member.section, member.splice and member.splice.section):
            if section and not sections[section].bends:
                cause = f"section {section!r} has no `I`: it takes no `divisions`, splice or spring"
                raise InputError(cause, f"members.{name}")
    for lower, upper in pairwise(floor.nodes[0] for floor in frame.all_floors):
        if nodes[upper][Y] <= nodes[lower][Y]:
            raise InputError(f"must rise from the base, but {upper!r} is not above {lower!r}", "floors")


def refuse_mechanism(structure: "Structure", acting: Bools) -> None:
    """Refuses a frame that can move without strain. `acting` picks the springs that have any stiffness."""
    mesh = structure.mesh
    if (loose := find_mechanism(mesh, _strains(structure, acting))) is None:
        return
    direction = mesh.directions[loose]
    motion = "rotate" if direction == ROTATION else f"move in {DIRECTIONS[direction]}"
    cause = (
        f"the frame is a mechanism: {mesh.places[loose]} can {motion} without "
        "straining anything. Check the supports, members and pins"
    )
    if trusses := [part.section for part in mesh.parts if not structure.sections[part.section].bends]:
        cause += f"; section {trusses[0]!r} has no `I`, so its members are pinned"
    raise InputError(cause)


def _strains(structure: "Structure", acting: Bools) -> list[Strains]:
    """Lists every deformation, with the translations in units of a typical element's length."""
    mesh = structure.mesh
    line = ElementLine(*(values[:, 0] for values in structure.nominal.line))
    typical = np.median(line.length) if len(line.length) else 1.0
    zero, one = np.zeros_like(line.cos), np.ones_like(line.cos)
    c, s = line.cos * typical / line.length, line.sin * typical / line.length
    first_arm, second_arm = (arm[:, 0] / line.length for arm in structure.nominal.arms)
    freedoms, bends = np.hstack([mesh.ends, mesh.arms]), ~mesh.is_truss
    springs = np.array([spring[:2] for spring in mesh.springs], np.int64).reshape(-1, 2)[acting]
    bars = [bar for bar in mesh.bars if bar.behaviour.stiffness]
    _, cos, sin, *_ = structure.lines_of(bars, structure.nominal_values, 1)
    return [
        (mesh.ends, np.column_stack([-line.cos, -line.sin, zero, line.cos, line.sin, zero])),
        (freedoms[bends], np.column_stack([-s, c, one, s, -c, zero, first_arm, second_arm])[bends]),
        (freedoms[bends], np.column_stack([-s, c, zero, s, -c, one, first_arm, second_arm])[bends]),
        (springs, np.tile([-1.0, 1.0], (len(springs), 1))),
        (mesh.ends_of(bars), np.hstack([-cos, -sin, 0 * cos, cos, sin, 0 * cos])),
    ]


def frame_warnings(structure: "Structure") -> Iterator[CodedWarning]:
    """Warns of members that are doubled, of a storey that is left out, and of strengths that are too high."""
    frame = structure.frame
    joined = Counter(frozenset(member.nodes) for member in frame.all_members.values())
    if doubled := [sorted(nodes) for nodes, count in joined.items() if count > 1]:
        a, b = doubled[0]
        yield caution("members-doubled", f"More than one member joins {a!r} and {b!r}; they act together.")
    if frame.floors and _reaches_below_base(structure):
        yield caution(
            "storey-left-out",
            f"The first of `frame.floors`, at {structure.floors[0]!r}, is the base, so what lies below it is "
            "no storey. List the supports' level first.",
        )
    for name, section in structure.sections.items():
        if section.Mp and not (section.fy or section.hinge) and frame.interaction != "none":
            yield caution(
                "no-axial-interaction",
                f"Section {name!r} gives `Mp` without `fy`, so axial force does not reduce its strength.",
            )


def _reaches_below_base(structure: "Structure") -> bool:
    """Says whether members go below the first floor, to supports that all lie below it."""
    frame = structure.frame
    heights = dict(
        zip(frame.all_nodes, structure.positions(structure.nominal_values, 1)[:, Y, 0], strict=True)
    )
    base = heights[structure.floors[0]]
    if any(heights[node] >= base for node in frame.all_supports):
        return False
    return any(heights[node] < base for member in frame.all_members.values() for node in member.nodes)
