"""A frame's elements and numbered freedoms: what every sample of a study has in common."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby, pairwise, product

import numpy as np

from rsdra.core.arrays import Bools, Floats, Ints
from rsdra.core.expressions import substituted
from rsdra.core.units import Units
from rsdra.dynamics.elements.links import Bar, Spring
from rsdra.dynamics.laws.models import Behaviour
from rsdra.dynamics.nodes import DIRECTIONS, ROTATION, X, Y
from rsdra.structures.damping import own_rayleigh
from rsdra.structures.frame import Frame
from rsdra.structures.joints import End, joint_bodies
from rsdra.structures.links import Law, behaviour_of
from rsdra.structures.members import Connection, Member
from rsdra.structures.numbering import narrowest_order, tie_groups
from rsdra.structures.parts import Part, parts_of
from rsdra.structures.sections import Section


@dataclass(frozen=True, eq=False)
class Mesh:
    """Free freedoms are numbered first, for a narrow matrix. The last three are the ground's."""

    equations: int
    directions: Ints  # of each freedom, as an index into DIRECTIONS
    places: list[str]  # of each freedom, in words
    at_node: Mapping[str, Ints]
    parts: list[Part]  # one an element
    elements_of: Mapping[str, range]
    ends: Ints  # (elements, 6): the translations of the nodes at its ends, and the rotations of its ends
    arms: Ints  # (elements, 2): the rotations of its rigid arms
    is_truss: Bools  # such an element's ends have the ground's rotation, and no stiffness to go with it
    springs: list[Spring]
    bars: list[Bar]
    leaning: list[Spring]  # a storey each, whose stiffness is -P/h under the full static loads

    @property
    def ground(self) -> Ints:
        """Gives the ground's freedom in each direction."""
        return np.arange(len(self.directions) - len(DIRECTIONS), len(self.directions))

    def ends_of(self, bars: Sequence[Bar]) -> Ints:
        """Gives the freedoms of some bars, as `ends` has them for a truss."""
        rows = [
            [[*self.at_node[node][:ROTATION], self.ground[ROTATION]] for node in bar.nodes] for bar in bars
        ]
        return np.array(rows, np.int64).reshape(-1, 6)


def build_mesh(
    frame: Frame,
    sections: Mapping[str, Section],
    units: Units,
    positions: Mapping[str, Floats],
    flexible: Collection[End],
) -> Mesh:
    """Meshes a frame. `flexible` are the members' ends that turn apart from their node."""
    draft = _Draft(frame, sections, units, positions)
    for name, parts in groupby(draft.parts, key=lambda part: part.member):
        draft.add_member(name, len(list(parts)), flexible)
    draft.add_springs_and_links()
    return draft.numbered()


class _Draft:
    """This mesh's freedoms are numbered as they come, after the ground's."""

    def __init__(
        self, frame: Frame, sections: Mapping[str, Section], units: Units, positions: Mapping[str, Floats]
    ) -> None:
        self.frame, self.sections, self.units, self.positions = frame, sections, units, positions
        self.freedoms: list[tuple[int, str, Floats]] = []
        self.ground = self._new("the ground", np.zeros(2))
        self.ends: list[list[int]] = []
        self.arms: list[list[int]] = []
        self.springs: list[Spring] = []
        self.bars: list[Bar] = []
        self.elements_of: dict[str, range] = {}

        self.at_node: dict[str, list[int]] = {node: [] for node in positions}
        groups = tie_groups(frame.all_ties)
        shared: dict[object, int] = {}
        for (node, point), direction in product(positions.items(), (X, Y, ROTATION)):
            group = groups.get((node, direction), (node, direction))
            if group not in shared:
                [shared[group]] = self._new(f"node {node!r}", point, (direction,))
            self.at_node[node].append(shared[group])

        joints = dict(joint_bodies(frame.all_joints, frame.all_members, sections, positions, units))
        self.parts = parts_of(frame.all_members, joints)
        # A panel is a parallelogram. Its top and bottom turn with the node, and its sides with the beams.
        self._turns: dict[End, tuple[int, int]] = {}  # the rotations of a member's face, and of the arm to it
        for node, body in joints.items():
            if body.panel:
                own, [sides] = (
                    self.at_node[node][ROTATION],
                    self._new(f"node {node!r}", positions[node], (ROTATION,)),
                )
                self.springs.append(Spring(own, sides, body.panel, f"panel:{node}"))
                self._turns |= dict.fromkeys(body.beams, (sides, own)) | dict.fromkeys(
                    body.columns, (own, sides)
                )

    def _new(self, place: str, point: Floats, directions: Sequence[int] = (X, Y, ROTATION)) -> list[int]:
        self.freedoms += [(direction, place, point) for direction in directions]
        return list(range(len(self.freedoms) - len(directions), len(self.freedoms)))

    def add_member(self, name: str, count: int, flexible: Collection[End]) -> None:
        member = self.frame.all_members[name]
        chain, arms = [list(self.at_node[node]) for node in member.nodes], []
        lengths = (self.parts[len(self.ends)].first_arm, self.parts[len(self.ends) + count - 1].second_arm)
        for end, node in enumerate(member.nodes):
            face, arm = self._turns.get((name, end), (chain[end][ROTATION],) * 2)
            if not self.sections[member.section].bends:
                face = self.ground[ROTATION]
            elif (name, end) in flexible:
                face = self._connect(name, member, end, face, self.positions[node])
            chain[end][ROTATION] = face
            arms.append(arm if lengths[end] else face)
        inner = np.linspace(*(self.positions[node] for node in member.nodes), count + 1)[1:-1]  # type: ignore[call-overload]
        chain[1:1] = [self._new(f"member {name!r}", point) for point in inner]
        self.elements_of[name] = range(len(self.ends), len(self.ends) + count)
        self.ends += [first + second for first, second in pairwise(chain)]
        turns = [arms[0], *(freedoms[ROTATION] for freedoms in chain[1:-1]), arms[1]]
        self.arms += map(list, pairwise(turns))

    def _connect(self, name: str, member: Member, end: int, face: int, point: Floats) -> int:
        [own], connection = self._new(f"member {name!r}", point, (ROTATION,)), member.connections[end]
        place = f"{name}:{end + 1}"
        if isinstance(connection, Connection):
            behaviour = self._behaviour(connection.law, True)
            self.springs.append(Spring(face, own, behaviour, place, own_rayleigh(connection.damping)))
        elif connection:
            self.springs.append(Spring(face, own, _elastic(connection), place))
        return own

    def _behaviour(self, law: Law | str, turns: bool) -> Behaviour:
        return behaviour_of(
            self.frame.laws[law] if isinstance(law, str) else law, 1.0 if turns else self.units.metre
        )

    def add_springs_and_links(self) -> None:
        for node, stiffnesses in self.frame.springs.items():
            rows = zip(self.ground, self.at_node[node], stiffnesses, strict=True)
            self.springs += [Spring(ground, freedom, _elastic(k)) for ground, freedom, k in rows if k]
        for name, link in self.frame.links.items():
            behaviour, damping = self._behaviour(link.law, link.direction == "rz"), own_rayleigh(link.damping)
            if link.direction == "axial":
                self.bars.append(
                    Bar(link.nodes, behaviour, name, damping, link.geometry or self.frame.geometry)
                )
            else:
                first, second = [self.ground, *(self.at_node[node] for node in link.nodes)][-2:]
                direction = DIRECTIONS.index(link.direction)
                self.springs.append(Spring(first[direction], second[direction], behaviour, name, damping))

    def _leaning(self) -> list[Spring]:
        floors, springs = self.frame.all_floors, []
        for storey, (lower, upper) in enumerate(pairwise(floor.nodes[0] for floor in floors), 1):
            if weights := [f"({floor.leaning_weight})" for floor in floors[storey:] if floor.leaning_weight]:
                y1, y2 = (self.frame.all_nodes[node][Y] for node in (lower, upper))
                stiffness = substituted("-P / (y2 - y1)", P=substituted(" + ".join(weights)), y1=y1, y2=y2)
                # On the ground itself where it can be, so that its shear is no part of a support's reaction.
                foot = self.ground if "x" in self.frame.all_supports.get(lower, ()) else self.at_node[lower]
                springs.append(
                    Spring(foot[X], self.at_node[upper][X], Behaviour("leaning", {"k": stiffness}))
                )
        return springs

    def numbered(self) -> Mesh:
        leaning = self._leaning()
        groups = [ends + arms for ends, arms in zip(self.ends, self.arms, strict=True)]
        groups += [[spring.first, spring.second] for spring in (*self.springs, *leaning)]
        groups += [[f for node in bar.nodes for f in self.at_node[node][:ROTATION]] for bar in self.bars]
        is_free = np.ones(len(self.freedoms), bool)
        is_free[self._held({freedom for group in groups for freedom in group})] = False
        directions, places, points = zip(*self.freedoms, strict=True)
        order = narrowest_order(groups, is_free, np.array(points))
        old = np.concatenate([order, np.flatnonzero(~is_free)[len(self.ground) :], self.ground])
        new = np.argsort(old)

        def renumbered(springs: list[Spring]) -> list[Spring]:
            return [
                each._replace(first=int(new[each.first]), second=int(new[each.second])) for each in springs
            ]

        return Mesh(
            equations=len(order),
            directions=np.array(directions)[old],
            places=[places[freedom] for freedom in old],
            at_node={node: new[freedoms] for node, freedoms in self.at_node.items()},
            parts=self.parts,
            elements_of=self.elements_of,
            ends=new[np.array(self.ends, np.int64).reshape(-1, 6)],
            arms=new[np.array(self.arms, np.int64).reshape(-1, 2)],
            is_truss=np.array([not self.sections[part.section].bends for part in self.parts], bool),
            springs=renumbered(self.springs),
            bars=self.bars,
            leaning=renumbered(leaning),
        )

    def _held(self, connected: set[int]) -> list[int]:
        supports = self.frame.all_supports.items()
        held = [
            self.at_node[node][DIRECTIONS.index(each)] for node, directions in supports for each in directions
        ]
        # Where only pins meet, the node's own rotation means nothing, unless a moment is put on it.
        loaded = {self.at_node[node][ROTATION] for node, load in self.frame.loads.items() if load[ROTATION]}
        return [
            *self.ground,
            *held,
            *{freedoms[ROTATION] for freedoms in self.at_node.values()} - connected - loaded,
        ]


def _elastic(stiffness: float | str) -> Behaviour:
    return Behaviour("elastic", {"k": stiffness})
