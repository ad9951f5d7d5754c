"""A meshed frame, and its properties at a batch of samples."""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from rsdra.core.arrays import Bools, Columns, Floats
from rsdra.core.errors import InputError
from rsdra.core.schema import evaluate, remembered
from rsdra.core.units import Units
from rsdra.structures.frame import DIRECTIONS, Frame
from rsdra.structures.mechanisms import find_mechanism
from rsdra.structures.mesh import Mesh, build_mesh
from rsdra.structures.responses import Response
from rsdra.structures.sections import Section, SectionValues

# A connection this many times EI/L is rigid to eight digits; a stiffer one would only lose them.
_AS_GOOD_AS_RIGID = 1e8


class Properties(NamedTuple):
    """Arrays with one row an element, a freedom or a spring, and one column a sample."""

    length: Floats
    cos: Floats
    sin: Floats
    section: SectionValues
    load_along: Floats  # per length, in the element's axes
    load_across: Floats
    consistent_mass: Floats
    nodal_mass: Floats
    nodal_load: Floats  # with half of each element's load
    spring_stiffness: Floats


class Structure:
    """Meshed at the `nominal` values of the variables, where it must stand without a mechanism."""

    def __init__(self, frame: Frame, sections: Mapping[str, Section], units: Units, nominal: Columns) -> None:
        self.frame, self.sections, self.units = frame, sections, units
        self.nominal_values = nominal
        members = frame.all_members.values()
        self._node_rows = {node: row for row, node in enumerate(frame.all_nodes)}
        ends = [[self._node_rows[node] for node in member.nodes] for member in members]
        self._member_nodes = np.array(ends, dtype=np.int64).reshape(-1, 2)
        self._has_random_geometry = any(
            isinstance(coordinate, str) for node in frame.all_nodes.values() for coordinate in node
        )
        self._member_sections = [list(sections).index(member.section) for member in members]
        self._divisions = np.array([member.divisions for member in members], dtype=np.int64)
        self._member_of = np.repeat(np.arange(len(members)), self._divisions)

        positions, flexible = self.positions(nominal, 1)[..., 0], self._flexible_ends(nominal)
        nodes, shape = dict(zip(frame.all_nodes, positions, strict=True)), (positions.tobytes(), flexible)
        self.mesh: Mesh = remembered(frame, "mesh", lambda: build_mesh(frame, nodes, flexible), shape)
        if not self.mesh.equations:
            raise InputError("every freedom is held, so nothing can move", "supports")
        self.nominal: Properties = self.properties(nominal, 1)
        remembered(
            frame, "stands", self._refuse_mechanism, (shape, (self.nominal.spring_stiffness > 0).tobytes())
        )

    def positions(self, variables: Columns, samples: int) -> Floats:
        """Of shape (nodes, 2, samples)."""
        return _evaluate_rows(list(self.frame.all_nodes.values()), 2, variables, samples)

    def height_between(self, lower: str, upper: str, variables: Columns, samples: int) -> Floats:
        levels = [self.frame.all_nodes[node][1] for node in (lower, upper)]
        return np.diff(evaluate(levels, variables, samples), axis=0).ravel()

    def properties(self, variables: Columns, samples: int) -> Properties:
        members, mesh = self.frame.all_members.values(), self.mesh
        span = (self._spans(variables, samples) / self._divisions[:, None, None])[self._member_of]
        length = np.sqrt(np.sum(span**2, axis=1))
        cos, sin = span[:, 0] / length, span[:, 1] / length
        section = SectionValues(*self._sections(variables, samples)[:, self._member_of])

        line_loads = [(*member.load, member.weight) for member in members]
        per_length = _evaluate_rows(line_loads, 3, variables, samples)[self._member_of]
        mass = section.mass_per_length + per_length[:, 2] / self.units.gravity
        load_x, load_y = per_length[:, 0], per_length[:, 1] - mass * self.units.gravity

        is_lumped = self.frame.mass_matrix == "lumped"
        nodal_mass = self._at_nodes(self.frame.masses, variables, samples)
        nodal_load = self._at_nodes(self.frame.loads, variables, samples)
        for column, load in ((0, load_x), (1, load_y), (3, load_x), (4, load_y)):
            np.add.at(nodal_load, mesh.ends[:, column], 0.5 * length * load)
            if is_lumped:
                np.add.at(nodal_mass, mesh.ends[:, column], 0.5 * length * mass)
        return Properties(
            length=length,
            cos=cos,
            sin=sin,
            section=section,
            load_along=cos * load_x + sin * load_y,
            load_across=cos * load_y - sin * load_x,
            consistent_mass=np.zeros_like(mass) if is_lumped else length * mass,
            nodal_mass=nodal_mass,
            nodal_load=nodal_load,
            spring_stiffness=evaluate([s.stiffness for s in mesh.springs], variables, samples),
        )

    def has_mass(self) -> Bools:
        """For each freedom."""
        massive = self.nominal.nodal_mass[:, 0] > 0
        massive[self.mesh.ends[self.nominal.consistent_mass[:, 0] > 0]] = True
        return massive

    @property
    def mode_count(self) -> int:
        return int(self.has_mass()[: self.mesh.equations].sum())

    def require_mode(self, number: int, key: str) -> None:
        if number > self.mode_count:
            raise InputError(f"there is no mode {number}: the frame has {self.mode_count} free masses", key)

    def freedom_of(self, response: Response) -> int:
        return int(self.mesh.at_node[response.place][DIRECTIONS.index(response.direction or "")])

    def end_of(self, response: Response) -> tuple[int, int]:
        """The element at the response's end of its member; and 1 for the first end, or -1 for the second."""
        elements = self.mesh.elements_of[response.place]
        return (elements[-1], -1) if response.end == 2 else (elements[0], 1)

    def supported_freedoms(self) -> set[int]:
        supports = self.frame.all_supports.items()
        return {int(self.mesh.at_node[node][DIRECTIONS.index(d)]) for node, held in supports for d in held}

    def section_of(self, member: str) -> Section:
        return self.sections[self.frame.all_members[member].section]

    def spring_under(self, freedom: int) -> int | None:
        pairs = [(spring.first, spring.second) for spring in self.mesh.springs]
        return pairs.index((freedom, self.mesh.ground)) if (freedom, self.mesh.ground) in pairs else None

    def require_measurable(self, response: Response) -> None:
        kind, place = response.kind, response.place
        if response.period:
            self.require_mode(response.period, kind)
        elif response.drift and self.height_between(place[0], place[1], self.nominal_values, 1).item() == 0:
            raise InputError(f"nodes {place[0]!r} and {place[1]!r} are at the same height", kind)
        elif kind == "utilisation" and not self.section_of(place).yields:
            raise InputError(f"member {place!r} has no strength to use up", kind)
        elif response.direction:
            freedom, where = self.freedom_of(response), f"node {place!r} in {response.direction}"
            is_free = freedom < self.mesh.equations
            if not is_free and freedom not in self.supported_freedoms():
                raise InputError(f"only pins meet at node {place!r}", "direction")
            if kind == "acceleration" and is_free and not self.has_mass()[freedom]:
                raise InputError(f"{where} has no mass, so it has no acceleration", kind)
            if kind == "reaction" and is_free and self.spring_under(freedom) is None:
                raise InputError(f"{where} has neither a support nor a spring", kind)

    def keeps_shape(self, variables: Columns, samples: int) -> Bools:
        """False for a sample whose random geometry turns a member end for end."""
        if not self._has_random_geometry:
            return np.ones(samples, bool)
        alike = self._spans(variables, samples) * self._spans(self.nominal_values, 1)
        return (alike.sum(axis=1) > 0).all(axis=0)

    def warnings(self) -> list[str]:
        """Where the model is less complete than its user may think."""
        joined = Counter(frozenset(member.nodes) for member in self.frame.all_members.values())
        doubled = [sorted(nodes) for nodes, count in joined.items() if count > 1]
        return [f"More than one member joins {a!r} and {b!r}; they act together." for a, b in doubled[:1]] + [
            f"Section {name!r} gives `Mp` without `fy`, so axial force does not reduce its strength."
            for name, section in self.sections.items()
            if section.Mp and not section.fy and self.frame.interaction != "none"
        ]

    def _spans(self, variables: Columns, samples: int) -> Floats:
        positions = self.positions(variables, samples)
        return np.subtract(positions[self._member_nodes[:, 1]], positions[self._member_nodes[:, 0]])

    def _sections(self, variables: Columns, samples: int) -> Floats:
        """Of shape (values, members, samples)."""
        values = [s.values(self.units, variables, samples) for s in self.sections.values()]
        table = np.array(values).reshape(-1, len(SectionValues._fields), samples)
        return table[self._member_sections].swapaxes(0, 1)

    def _at_nodes(
        self, table: Mapping[str, Sequence[float | str]], variables: Columns, samples: int
    ) -> Floats:
        values = np.zeros((len(self.mesh.directions), samples))
        freedoms = [freedom for node in table for freedom in self.mesh.at_node[node]]
        given = evaluate([q for row in table.values() for q in row], variables, samples)
        np.add.at(values, np.array(freedoms, dtype=np.int64), given)  # tied nodes share a freedom
        return values

    def _flexible_ends(self, nominal: Columns) -> set[tuple[str, int]]:
        lengths = np.linalg.norm(self._spans(nominal, 1)[..., 0], axis=1)
        rigidities = SectionValues(*self._sections(nominal, 1)).bending_rigidity[:, 0]
        flexible = set()
        for (name, member), length, rigidity in zip(
            self.frame.all_members.items(), lengths, rigidities, strict=True
        ):
            if length <= 1e-9 * lengths.max():
                raise InputError("the two nodes are at the same place", f"members.{name}.nodes")
            for end, stiffness in enumerate(evaluate(member.connections, nominal, 1)[:, 0]):
                if stiffness < _AS_GOOD_AS_RIGID * rigidity / length:
                    flexible.add((name, end))
        return flexible

    def _refuse_mechanism(self) -> None:
        at = self.nominal
        geometry = (at.length[:, 0], at.cos[:, 0], at.sin[:, 0])
        loose = find_mechanism(self.mesh, *geometry, acting=at.spring_stiffness[:, 0] > 0)
        if loose is not None:
            direction = DIRECTIONS[self.mesh.directions[loose]]
            motion = "rotate" if direction == "rz" else f"move in {direction}"
            raise InputError(
                f"the frame is a mechanism: {self.mesh.places[loose]} can {motion} without "
                "straining anything. Check the supports, members and pins"
            )


def _evaluate_rows(
    rows: Sequence[Sequence[float | str]], width: int, variables: Columns, samples: int
) -> Floats:
    quantities = [quantity for row in rows for quantity in row]
    return evaluate(quantities, variables, samples).reshape(len(rows), width, samples)
