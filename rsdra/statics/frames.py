"""A frame as a linear model."""

import math
from collections.abc import Mapping

import numpy as np

from rsdra.core.errors import InputError, located
from rsdra.core.expressions import parse
from rsdra.core.jets import Values
from rsdra.statics import beam, elements
from rsdra.statics.eigen import eigenvalue, of_every_group
from rsdra.statics.elements import Group
from rsdra.statics.linear import LinearStatics, Measure, displacement, reaction
from rsdra.statics.states import State
from rsdra.statics.system import System
from rsdra.structures.responses import PERIODS_REPORTED, Response
from rsdra.structures.structure import Structure


class LinearFrame:
    def __init__(self, structure: Structure) -> None:
        self.structure, mesh, frame = structure, structure.mesh, structure.frame
        mass = beam.lumped_mass if frame.mass_matrix == "lumped" else beam.consistent_mass
        quantities = _beam_quantities(structure)
        is_loaded = any(any(quantities.get(key, ())) for key in ("load_x", "load_y", "weight", "density"))
        self.beams = Group(mesh.ends, quantities, beam.stiffness, beam.load if is_loaded else None, mass)
        springs = elements.springs(
            [(s.first, s.second) for s in mesh.springs], [s.stiffness for s in mesh.springs]
        )
        loads, masses = (
            [
                (int(f), q)
                for node, row in table.items()
                for f, q in zip(mesh.at_node[node], row, strict=True)
                if q
            ]
            for table in (frame.loads, frame.masses)
        )
        groups = [self.beams, springs, elements.at_freedoms(loads, masses)]
        self.system = System(groups, mesh.equations, len(mesh.directions))

    def statics(self, responses: Mapping[str, Response]) -> LinearStatics:
        measures = {}
        for name, response in responses.items():
            with located(f"responses.{name}"):
                self.structure.require_measurable(response)
                measures[name] = self._measure(response)
        nominal = State(self.system, self.structure.nominal_values)
        modes = range(1, min(self.structure.mode_count, PERIODS_REPORTED) + 1)
        periods = [self._period(nominal, mode).item() for mode in modes]
        return LinearStatics(self.system, measures, self.structure.keeps_shape, periods)

    def _measure(self, response: Response) -> Measure:
        if response.period:
            return lambda state: self._period(state, response.place)
        if response.buckling:
            return lambda state: self._buckling_load(state, response.place)
        if response.drift:
            return self._drift(*response.drift)
        if response.kind in ("acceleration", "plastic_rotation"):
            return lambda state: np.zeros(1)
        if response.kind in ("axial", "shear", "moment"):
            return self._in_member(response)
        if response.kind not in ("displacement", "reaction"):
            raise InputError("cannot be measured in a linear frame", response.kind)
        freedom, mesh = self.structure.freedom_of(response), self.structure.mesh
        if response.kind == "displacement":
            return displacement(freedom)
        if freedom >= mesh.equations:
            return reaction(self.system, freedom)
        stiffness = parse(mesh.springs[self.structure.spring_under(freedom) or 0].stiffness)
        return lambda state: -stiffness.apply(state.variables) * displacement(freedom)(state)

    def _period(self, state: State, mode: int) -> Values:
        return math.tau / np.sqrt(eigenvalue(state, of_every_group(self.system, "mass"), mode))

    def _buckling_load(self, state: State, mode: int) -> Values:
        def softening(state: State, some: slice) -> Values:
            displacements = state.displacements(self.beams.freedoms[some])
            return -beam.geometric_stiffness(state.parameters(self.beams, some), displacements)

        return eigenvalue(state, {self.beams: softening} if len(self.beams.freedoms) else {}, mode)

    def _drift(self, *nodes: str) -> Measure:
        freedoms = np.array([self.structure.mesh.at_node[node][0] for node in nodes])
        lower, upper = (parse(self.structure.frame.all_nodes[node][1]) for node in nodes)

        def measure(state: State) -> Values:
            sways = state.displacements(freedoms)
            return (sways[1] - sways[0]) / (upper.apply(state.variables) - lower.apply(state.variables))

        return measure

    def _in_member(self, response: Response) -> Measure:
        end = response.end or 1
        parts = self.structure.mesh.elements_of[response.place]
        element, sign = ([parts[0]], 1.0) if end == 1 else ([parts[-1]], -1.0)

        def measure(state: State) -> Values:
            part = beam.Beam(state.parameters(self.beams, element))
            tension, first, second = part.forces(state.displacements(self.beams.freedoms[element]))
            if response.kind == "axial":
                return (tension + 0.5 * sign * part.length * part.load_along)[0]
            if response.kind == "shear":
                return (sign * (first + second) / part.length - 0.5 * part.length * part.load_across)[0]
            return (first if end == 1 else second)[0]

        return measure


def _beam_quantities(structure: Structure) -> dict[str, list[float | str]]:
    frame, rows = structure.frame, []
    for member in frame.all_members.values():
        (x1, y1), (x2, y2) = (frame.all_nodes[node] for node in member.nodes)
        section = structure.sections[member.section].quantities(structure.units)
        row = {key: section[key] for key in ("E", "A", "I", "G", "As", "density")}
        row |= {"x1": x1, "y1": y1, "x2": x2, "y2": y2, "divisions": member.divisions}
        row |= {"load_x": member.load[0], "load_y": member.load[1], "weight": member.weight}
        rows += [row | {"gravity": structure.units.gravity}] * member.divisions
    return {key: [row[key] for row in rows] for key in (rows[0] if rows else ())}
