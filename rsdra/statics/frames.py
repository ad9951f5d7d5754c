"""This module turns a frame into a linear model."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from rsdra.core.jets import Values
from rsdra.statics import beam, elements
from rsdra.statics.eigen import eigenvalue, of_every_group
from rsdra.statics.elements import Group, Parameters
from rsdra.statics.states import State
from rsdra.statics.system import System
from rsdra.structures.structure import Structure


class LinearFrame:
    """In a linear frame each link and connection has its initial stiffness.

    The leaning column counts in buckling alone.
    """

    def __init__(self, structure: Structure) -> None:
        """Groups the beams, springs, bars and nodal loads for assembly. Rigid arms add their own freedoms."""
        self.structure, mesh = structure, structure.mesh
        mass = beam.lumped_mass if structure.frame.mass_matrix == "lumped" else beam.consistent_mass
        quantities = _beam_quantities(structure)
        is_loaded = any(any(quantities.get(key, ())) for key in ("load_x", "load_y", "weight", "density"))
        freedoms = np.hstack([mesh.ends, mesh.arms]) if structure.has_arms else mesh.ends
        self.beams = Group(freedoms, quantities, beam.stiffness, beam.load if is_loaded else None, mass)
        springs, leaning = (
            elements.springs([each[:2] for each in some], [each.behaviour.stiffness for each in some])
            for some in (mesh.springs, mesh.leaning)
        )
        self._leaning = replace(leaning, stiffness=None)  # it joins the matrix's pattern, and adds nothing
        bars = _ends_of(structure, [bar.nodes for bar in mesh.bars]) | {
            "k": [bar.behaviour.stiffness for bar in mesh.bars]
        }
        self.bars = Group(mesh.ends_of(mesh.bars), bars, elements.bar_stiffness)
        at_nodes = elements.at_freedoms(structure.nodal_loads, structure.nodal_masses)
        groups = [self.beams, springs, self.bars, self._leaning, at_nodes]
        self.system = System(groups, mesh.equations, len(mesh.directions))

    def period(self, state: State, mode: int) -> Values:
        """Returns the period of a mode, counted from 1, in seconds."""
        return math.tau / np.sqrt(eigenvalue(state, of_every_group(self.system, "mass"), mode))

    def buckling_load(self, state: State, mode: int) -> Values:
        """Returns the buckling load of a mode, counted from 1, as a factor on the static loads."""
        geometric: dict[Group, Callable[[Parameters, Values], Values]] = {
            self.beams: beam.geometric_stiffness,
            self.bars: elements.bar_geometric_stiffness,
            self._leaning: lambda p, _: elements.spring_stiffness(p),
        }

        def softening(group: Group) -> Callable[[State, slice], Values]:
            return lambda at, some: (
                -geometric[group](at.parameters(group, some), at.displacements(group.freedoms[some]))
            )

        return eigenvalue(
            state, {group: softening(group) for group in geometric if len(group.freedoms)}, mode
        )


def _ends_of(structure: Structure, pairs: Sequence[Sequence[str]]) -> dict[str, list[float | str]]:
    nodes = structure.frame.all_nodes
    places = (("x1", 0, 0), ("y1", 0, 1), ("x2", 1, 0), ("y2", 1, 1))
    return {key: [nodes[pair[end]][axis] for pair in pairs] for key, end, axis in places}


def _beam_quantities(structure: Structure) -> dict[str, list[float | str]]:
    members = [structure.frame.all_members[part.member] for part in structure.mesh.parts]
    rows = []
    common = {"gravity": structure.units.gravity, "has_mass": float(structure.weights_have_mass)}
    common |= {"has_arms": 1.0} if structure.has_arms else {}
    for element, member in enumerate(members):
        section = structure.section_of(element)
        row = {key: section.quantities(structure.units)[key] for key in ("E", "A", "I", "G", "As", "density")}
        row |= {"load_x": member.load[0], "load_y": member.load[1], "weight": member.weight}
        rows.append(row | {"bends": float(section.bends), **common})
    own = {key: [row[key] for row in rows] for key in (rows[0] if rows else ())}
    return own | structure.part_quantities | _ends_of(structure, [member.nodes for member in members])
