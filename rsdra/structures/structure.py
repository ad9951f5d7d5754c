"""A meshed frame, and its properties at a batch of samples."""

import math
from collections.abc import Mapping, Sequence
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from rsdra.core.arrays import Bools, Columns, Floats, Ints
from rsdra.core.errors import InputError
from rsdra.core.expressions import substituted
from rsdra.core.schema import evaluate, remembered
from rsdra.core.units import Units
from rsdra.dynamics.damping import Rayleigh
from rsdra.dynamics.elements.links import Bar, Spring
from rsdra.dynamics.nodes import Node, X, Y
from rsdra.dynamics.samples import Samples
from rsdra.structures.damping import own_rayleigh
from rsdra.structures.frame import Frame
from rsdra.structures.joints import End
from rsdra.structures.members import RIGID, Connection, Member
from rsdra.structures.mesh import Mesh, build_mesh
from rsdra.structures.parts import SHAPING, ElementLine, line_of
from rsdra.structures.sections import Section, SectionValues
from rsdra.structures.soundness import refuse_mechanism, refuse_misfits

# A connection this many times EI/L is rigid to eight digits; a stiffer one would only lose them.
_AS_GOOD_AS_RIGID = 1e8


class Properties(NamedTuple):
    """Each array has a row for each element or freedom, and a column for each sample."""

    line: ElementLine
    arms: tuple[Floats, Floats]  # the rigid length at each end
    section: SectionValues
    load_along: Floats  # per length, in the element's axes
    load_across: Floats  # which a truss hands straight to its nodes
    consistent_mass: Floats
    nodal_mass: Floats
    nodal_load: Floats  # with half of each element's load


class Structure:
    """The frame is meshed at the `nominal` values of the variables, where it must not be a mechanism."""

    def __init__(self, frame: Frame, sections: Mapping[str, Section], units: Units, nominal: Columns) -> None:
        self.frame, self.sections, self.units, self.nominal_values = frame, sections, units, nominal
        self._node_rows = {node: row for row, node in enumerate(frame.all_nodes)}
        positions = self.positions(nominal, 1)[..., 0]
        nodes = dict(zip(frame.all_nodes, positions, strict=True))
        refuse_misfits(frame, sections, nodes)
        flexible = self._flexible_ends(nodes)
        shape = (positions.tobytes(), flexible, sections, units)
        self.mesh: Mesh = remembered(
            frame, "mesh", lambda: build_mesh(frame, sections, units, nodes, flexible), shape
        )
        if not self.mesh.equations:
            raise InputError("every freedom is held, so nothing can move", "supports")

        parts, order = self.mesh.parts, {name: row for row, name in enumerate(sections)}
        self._members = [frame.all_members[part.member] for part in parts]
        self._section_rows = [order[part.section] for part in parts]
        self._end_nodes = self._rows_of([member.nodes for member in self._members])
        is_shaped = any(part.extra or part.bow for part in parts)
        keys = ("divisions", *SHAPING) if is_shaped else ("divisions",)
        self.part_quantities = {key: [getattr(part, key) for part in parts] for key in keys}
        self.has_arms = any(part.first_arm or part.second_arm for part in parts)
        self.weights_have_mass = all(floor.mass is None for floor in frame.all_floors)
        geometry = (*frame.all_nodes.values(), self.part_quantities.get("extra", ()))
        self._has_random_geometry = any(isinstance(quantity, str) for row in geometry for quantity in row)
        if not (fits := self._fit(nominal, 1)).all():
            name = parts[fits.argmin()].member
            cause = f"the offsets, joints or splice of member {name!r} leave it no length"
            raise InputError(cause, f"members.{name}" if name in frame.members else "grid")
        self.nominal: Properties = self.properties(nominal, 1)
        acting = evaluate([spring.behaviour.stiffness for spring in self.mesh.springs], nominal, 1)[:, 0] > 0
        remembered(frame, "stands", lambda: refuse_mechanism(self, acting), (shape, acting.tobytes()))

    def positions(self, variables: Columns, samples: int) -> Floats:
        """Gives the nodes' coordinates, as an array of shape (nodes, 2, samples)."""
        return _evaluate_rows(list(self.frame.all_nodes.values()), 2, variables, samples)

    def lines_of(self, bars: Sequence[Bar], variables: Columns, samples: int) -> ElementLine:
        """Gives the lengths and directions of some bars, with a row for each."""
        x, y = self._spans(self._rows_of([bar.nodes for bar in bars]), variables, samples)
        return line_of(x, y, {"divisions": 1.0})

    def at(self, samples: Samples) -> Properties:
        """Gives the properties of a batch, which are worked out once."""
        if samples.variables is self.nominal_values:
            return self.nominal
        return samples.derived(self.properties)

    def properties(self, variables: Columns, samples: int) -> Properties:
        """Works out the lengths, sections, masses and loads at a batch of points."""
        mesh, part = self.mesh, self._parts_at(variables, samples)
        line = line_of(*self._spans(self._end_nodes, variables, samples), part)  # type: ignore[call-arg]
        arms = (part["first_arm"], part["second_arm"]) if self.has_arms else (np.zeros_like(line.length),) * 2
        table = np.array([each.values(self.units, variables, samples) for each in self.sections.values()])
        section = SectionValues(
            *table.reshape(-1, len(SectionValues._fields), samples)[self._section_rows].swapaxes(0, 1)
        )

        per_length = _evaluate_rows(
            [(*each.load, each.weight) for each in self._members], 3, variables, samples
        )
        mass = section.mass_per_length + per_length[:, 2] / self.units.gravity
        load_x, load_y = per_length[:, 0], per_length[:, 1] - mass * self.units.gravity
        mass = mass * self.weights_have_mass
        is_lumped = (mesh.is_truss | (self.frame.mass_matrix == "lumped"))[:, None]

        nodal_mass, nodal_load = (
            self._gathered(each, variables, samples) for each in (self.nodal_masses, self.nodal_loads)
        )
        for end, arm in enumerate(arms):
            reach = 0.5 * line.length + arm
            for direction, load in ((X, load_x), (Y, load_y)):
                np.add.at(nodal_load, mesh.ends[:, 3 * end + direction], reach * load)
                np.add.at(nodal_mass, mesh.ends[:, 3 * end + direction], reach * mass * is_lumped)
            if self.has_arms:
                moment = (
                    0.5 * arm * (line.length + arm) * (line.member_cos * load_y - line.member_sin * load_x)
                )
                np.add.at(nodal_load, mesh.arms[:, end], -moment if end else moment)
        return Properties(
            line=line,
            arms=arms,
            section=section,
            load_along=line.cos * load_x + line.sin * load_y,
            load_across=(line.cos * load_y - line.sin * load_x) * ~mesh.is_truss[:, None],
            consistent_mass=(line.length + sum(arms)) * mass * ~is_lumped,
            nodal_mass=nodal_mass,
            nodal_load=nodal_load,
        )

    @cached_property
    def nodal_loads(self) -> list[tuple[int, float | str]]:
        """Lists freedoms with their static loads, apart from the members'. Tied nodes share a freedom."""
        return self._by_freedom(self.frame.loads)

    @cached_property
    def nodal_masses(self) -> list[tuple[int, float | str]]:
        """Lists freedoms with their given masses, and with their shares of the floors'."""
        masses = self._by_freedom(self.frame.masses)
        for floor in self.frame.all_floors:
            if self.weights_have_mass and floor.leaning_weight:
                whole = substituted("W / g", W=floor.leaning_weight, g=self.units.gravity)
            elif not (whole := floor.mass or 0.0):
                continue
            share = substituted("whole / count", whole=whole, count=len(floor.nodes))
            masses += [(int(self.mesh.at_node[node][X]), share) for node in floor.nodes]
        return masses

    @property
    def has_given_masses(self) -> bool:
        """Says whether some mass is given outright, rather than following from a weight."""
        return bool(self.frame.masses) or not self.weights_have_mass

    @property
    def total_mass(self) -> float:
        """Gives the mass in x at the nominal values, with what rests on the supports."""
        lumped = self.nominal.nodal_mass[self.mesh.directions == X].sum()
        return float(lumped + self.nominal.consistent_mass.sum())

    @property
    def total_weight(self) -> float:
        """Gives the downward static load at the nominal values, with that of the leaning column."""
        leaning = evaluate(
            [floor.leaning_weight or 0.0 for floor in self.frame.all_floors], self.nominal_values, 1
        )
        return float(leaning.sum() - self.nominal.nodal_load[self.mesh.directions == Y].sum()) + 0.0

    def has_mass(self) -> Bools:
        """Says of each freedom whether it has any mass."""
        massive = self.nominal.nodal_mass[:, 0] > 0
        massive[self.mesh.ends[self.nominal.consistent_mass[:, 0] > 0]] = True
        return massive

    @property
    def mode_count(self) -> int:
        """Counts the free freedoms that have mass."""
        return int(self.has_mass()[: self.mesh.equations].sum())

    @cached_property
    def nodes(self) -> dict[str, Node]:
        """Gives each node's position and freedoms, by name."""
        return {name: Node(x, y, self.mesh.at_node[name]) for name, (x, y) in self.frame.all_nodes.items()}

    @property
    def floors(self) -> list[str]:
        """Lists the node that measures each floor, from the base up."""
        return [floor.nodes[0] for floor in self.frame.all_floors]

    @property
    def storeys(self) -> list[tuple[str, str]]:
        """Lists the nodes that measure each storey's floor and its ceiling, from the base up."""
        return list(pairwise(self.floors))

    @cached_property
    def nonlinear_links(self) -> list[Spring | Bar]:
        """Lists the links, connections and panel zones whose law is not "elastic"."""
        links: list[Spring | Bar] = [*self.mesh.springs, *self.mesh.bars]
        return [link for link in links if link.behaviour.model != "elastic"]

    @property
    def needs_elastic_damping(self) -> bool:
        """Says whether some parts yield so far that their stiffness at rest would damp them falsely."""
        sections = [self.sections[part.section] for part in self.mesh.parts]
        links = [link for link in self.nonlinear_links if link.behaviour.stiffness]
        is_bowed = any(member.camber for member in self._members)
        return bool(links) or is_bowed or any(each.hinge or (each.fy and not each.bends) for each in sections)

    def section_of(self, element: int) -> Section:
        """Gives the section of the element that has this number."""
        return self.sections[self.mesh.parts[element].section]

    def member_of(self, element: int) -> Member:
        """Gives the member that an element belongs to."""
        return self._members[element]

    def geometry_of(self, element: int) -> str:
        """Gives the geometry of an element's member, or else of its section, or else of the frame."""
        return self.member_of(element).geometry or self.section_of(element).geometry or self.frame.geometry

    def damping_of(self, element: int) -> Rayleigh | None:
        """Gives the damping of an element's member, or else of its section, if either has its own."""
        return own_rayleigh(self.member_of(element).damping or self.section_of(element).damping)

    def own_dampings(self) -> list[tuple[str, Rayleigh]]:
        """Lists the elements, connections and links that have damping of their own, each with its name."""
        mesh = self.mesh
        owners = [(part.member, self.damping_of(element)) for element, part in enumerate(mesh.parts)]
        owners += [(spring.name, spring.damping) for spring in mesh.springs]
        owners += [(bar.name, bar.damping) for bar in mesh.bars]
        return [(name, damping) for name, damping in owners if damping is not None]

    @cached_property
    def geometries(self) -> set[str]:
        """Gives those of the elements and the axial links; if there are none, the frame's."""
        found = {self.geometry_of(element) for element in range(len(self.mesh.parts))}
        return found.union(bar.geometry for bar in self.mesh.bars) or {self.frame.geometry}

    @cached_property
    def gravity_columns(self) -> list[int]:
        """Lists the elements whose hinges depend on their compression."""
        hinges = (self.sections[part.section].hinge for part in self.mesh.parts)
        return [element for element, hinge in enumerate(hinges) if hinge and hinge.model == "column"]

    def keeps_shape(self, variables: Columns, samples: int) -> Bools:
        """Says of each sample whether its random geometry leaves every member the right way round."""
        if not self._has_random_geometry:
            return np.ones(samples, bool)
        alike = self._spans(self._end_nodes, variables, samples) * self._spans(
            self._end_nodes, self.nominal_values, 1
        )
        return ((alike.sum(axis=0) > 0) & self._fit(variables, samples)).all(axis=0)

    def _rows_of(self, pairs: Sequence[Sequence[str]]) -> Ints:
        return np.array([[self._node_rows[node] for node in pair] for pair in pairs], np.int64).reshape(-1, 2)

    def _spans(self, ends: Ints, variables: Columns, samples: int) -> Floats:
        """Gives x and y from each first node to its second, in the shape (2, pairs of nodes, samples)."""
        positions = self.positions(variables, samples)
        return np.subtract(positions[ends[:, 1]], positions[ends[:, 0]]).swapaxes(0, 1)

    def _parts_at(self, variables: Columns, samples: int) -> dict[str, Floats]:
        return {
            key: evaluate(quantities, variables, samples) for key, quantities in self.part_quantities.items()
        }

    def _fit(self, variables: Columns, samples: int) -> Bools:
        """Says whether each element has some length."""
        part, whole = (
            self._parts_at(variables, samples),
            np.hypot(*self._spans(self._end_nodes, variables, samples)),
        )
        return part.get("of_length", 1.0) * whole + part.get("extra", 0.0) > 1e-9 * whole

    def _by_freedom(self, table: Mapping[str, Sequence[float | str]]) -> list[tuple[int, float | str]]:
        rows = ((self.mesh.at_node[node].tolist(), row) for node, row in table.items())
        return [(freedom, value) for row in rows for freedom, value in zip(*row, strict=True) if value]

    def _gathered(self, given: Sequence[tuple[int, float | str]], variables: Columns, samples: int) -> Floats:
        values, freedoms = np.zeros((len(self.mesh.directions), samples)), [freedom for freedom, _ in given]
        np.add.at(
            values, np.array(freedoms, np.int64), evaluate([value for _, value in given], variables, samples)
        )
        return values

    def _flexible_ends(self, nodes: Mapping[str, Floats]) -> set[End]:
        flexible = set()
        for name, member in self.frame.all_members.items():
            for end, connection in enumerate(member.connections):
                if isinstance(connection, Connection):
                    flexible.add((name, end))
                elif connection != RIGID:
                    rigidity = (
                        self.sections[member.section]
                        .values(self.units, self.nominal_values, 1)
                        .bending_rigidity
                    )
                    limit = _AS_GOOD_AS_RIGID * rigidity / math.dist(*(nodes[node] for node in member.nodes))
                    flexible |= (
                        {(name, end)} if evaluate([connection], self.nominal_values, 1) < limit else set()
                    )
        return flexible


def _evaluate_rows(
    rows: Sequence[Sequence[float | str]], width: int, variables: Columns, samples: int
) -> Floats:
    quantities = [quantity for row in rows for quantity in row]
    return evaluate(quantities, variables, samples).reshape(len(rows), width, samples)
