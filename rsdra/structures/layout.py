"""Lays a frame or a plate out for drawing. It needs no mesh, so even a mechanism can be drawn."""

from collections.abc import Mapping, Sequence

from rsdra.core.arrays import Columns, Floats
from rsdra.core.schema import evaluate
from rsdra.dynamics.layout import DrawnMember, Fixity, FrameLayout
from rsdra.dynamics.nodes import DIRECTIONS
from rsdra.structures.frame import Frame
from rsdra.structures.members import RIGID, Member
from rsdra.structures.plate import Plate
from rsdra.structures.sections import Section


def frame_layout(frame: Frame, sections: Mapping[str, Section], point: Columns) -> FrameLayout:
    """Lays a frame out with its variables at this point."""
    has_leaning_column = any(floor.leaning_weight for floor in frame.all_floors)
    return FrameLayout(
        nodes=_positions(frame, point),
        members={name: _drawn(member, sections, point) for name, member in frame.all_members.items()},
        links={name: link.nodes for name, link in frame.links.items()},
        supports=frame.all_supports,
        springs=list(frame.springs),
        joints={node: joint.kind for node, joint in frame.all_joints.items() if joint.kind != "centreline"},
        ties=[tie.nodes for tie in frame.ties],
        leaning_floors=[floor.nodes[0] for floor in frame.all_floors] if has_leaning_column else (),
        loads=_loads(frame, DIRECTIONS, point),
    )


def plate_layout(plate: Plate, point: Columns) -> FrameLayout:
    """Lays out a plate's nodes, supports and loads, with its variables at this point."""
    return FrameLayout(
        _positions(plate, point), supports=plate.all_supports, loads=_loads(plate, plate.directions, point)
    )


def _positions(structure: Frame | Plate, point: Columns) -> dict[str, Floats]:
    table = evaluate([each for place in structure.all_nodes.values() for each in place], point, 1)
    return dict(zip(structure.all_nodes, table.reshape(-1, 2), strict=True))


def _loads(
    structure: Frame | Plate, directions: Sequence[str], point: Columns
) -> list[tuple[str, str, float]]:
    return [
        (node, direction, size)
        for node, load in structure.loads.items()
        for direction, size in zip(directions, evaluate(load, point, 1)[:, 0].tolist(), strict=True)
    ]


def _drawn(member: Member, sections: Mapping[str, Section], point: Columns) -> DrawnMember:
    x, y, weight = evaluate([*member.load, member.weight], point, 1)[:, 0].tolist()
    return DrawnMember(
        member.nodes,
        member.section,
        2 * member.divisions if member.splice else member.divisions,
        [_connection(end) for end in member.connections],
        sections[member.section].bends,
        (x, y - weight),
    )


def _connection(end: object) -> Fixity:
    if end == RIGID:
        return "rigid"
    return "pinned" if end == 0 else "flexible"
