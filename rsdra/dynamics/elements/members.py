"""Packs the frame's members as beam-columns."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

from rsdra.core.arrays import Floats, Ints
from rsdra.dynamics.elements.beam_column import BeamColumn
from rsdra.dynamics.elements.chord import chord_values
from rsdra.dynamics.elements.ends import END_FREEDOMS, Ends
from rsdra.dynamics.elements.group import ElementGroup, Samples
from rsdra.dynamics.elements.offset_ends import OffsetEnds
from rsdra.dynamics.laws.axial_yield import AxialYield
from rsdra.dynamics.laws.degrading_hinges import DegradingHinges
from rsdra.dynamics.laws.hinges import AISC, ELLIPTIC, MOMENT_ONLY, Hinges
from rsdra.dynamics.laws.imk import hinge_values
from rsdra.dynamics.laws.plastic_hinges import PlasticHinges
from rsdra.structures.backbones import backbones_of
from rsdra.structures.links import NEVER
from rsdra.structures.parts import Line
from rsdra.structures.sections import SectionValues, end_stiffnesses
from rsdra.structures.structure import Structure

_SURFACES = {"none": MOMENT_ONLY, "aisc": AISC, "elliptic": ELLIPTIC}
_BEAM_COLUMN: Any = BeamColumn


def beam_columns(structure: Structure) -> Iterator[ElementGroup]:
    """A group for each kind of ends and of hinges. Each element is named by its number in the mesh."""
    mesh, kinds = structure.mesh, dict[tuple[type, type[Hinges]], list[int]]()
    for element, part in enumerate(mesh.parts):
        section = structure.sections[part.section]
        hinges: type[Hinges] = (
            DegradingHinges if section.hinge else PlasticHinges if section.bends else AxialYield
        )
        kinds.setdefault((OffsetEnds if part.first_arm or part.second_arm else Ends, hinges), []).append(
            element
        )
    strength = structure.nominal.section
    interacts = np.isfinite(strength.plastic_moment + strength.squash_load)[:, 0]
    surfaces = {
        PlasticHinges: np.where(interacts, _SURFACES[structure.frame.interaction], MOMENT_ONLY),
        DegradingHinges: np.full(len(interacts), MOMENT_ONLY),
        AxialYield: np.full(len(interacts), ELLIPTIC),
    }
    for (ends, hinges), elements in kinds.items():
        freedoms = dict(zip(END_FREEDOMS, mesh.ends[elements].T, strict=True))
        if ends is OffsetEnds:
            freedoms |= {"first_arm.turn": mesh.arms[elements, 0], "second_arm.turn": mesh.arms[elements, 1]}
        is_bowed = [
            bool(structure.frame.all_members[mesh.parts[element].member].camber) for element in elements
        ]
        yield ElementGroup(
            _BEAM_COLUMN[ends, hinges],
            {f"ends.{path}": numbers for path, numbers in freedoms.items()},
            partial(_values, np.array(elements), ends, hinges),
            {"hinges.surface": surfaces[hinges][elements], "may_buckle": is_bowed},
            names=elements,
        )


def _values(elements: Ints, ends: type, hinges: type, samples: Samples) -> dict[str, Floats]:
    at = samples.at
    own: Any = slice(None) if len(elements) == len(at.load_along) else elements
    line, section = Line(*(each[own] for each in at.line)), SectionValues(*(each[own] for each in at.section))
    axial = section.axial_rigidity / line.length
    near, far = end_stiffnesses(section.bending_rigidity, section.shear_flexibility, line.length)
    values = chord_values(line) | {"k.axial": axial, "k.near": near, "k.far": far}
    values["fixed_end_moment"] = -at.load_across[own] * line.length**2 / 12.0
    values["axial_load"] = at.load_along[own] * line.length
    for name, arm in zip(("first_arm", "second_arm"), at.arms, strict=True) if ends is OffsetEnds else ():
        values[f"ends.{name}.at_rest.x"] = arm[own] * line.member_cos
        values[f"ends.{name}.at_rest.y"] = arm[own] * line.member_sin
    if hinges is DegradingHinges:
        return values | _degrading_values(elements, line.length, samples)
    # In series with the elastic stiffness k, k b / (1 - b) leaves the stiffness b k.
    hardening = section.hardening / (1.0 - section.hardening)
    values |= {
        "hinges.per_squash_load": 1.0 / section.squash_load,
        "hinges.axial_hardening": hardening * axial,
    }
    if hinges is PlasticHinges:
        values["hinges.per_plastic_moment"] = 1.0 / section.plastic_moment
        values["hinges.hinge_hardening"] = hardening * (near + far)
    return values


def _degrading_values(elements: Ints, length: Floats, samples: Samples) -> dict[str, Floats]:
    """A member has hinges at its two ends alone."""
    structure = samples.structure
    backbone = backbones_of(
        structure, elements, samples.at, samples.variables, samples.compression
    ).parameters
    values = {"hinges.per_plastic_moment": backbone["reduction"] / backbone["My"]}
    members = [structure.mesh.elements_of[structure.mesh.parts[element].member] for element in elements]
    for end, name in ((0, "first"), (-1, "second")):
        is_outer = (elements == [member[end] for member in members])[:, None]
        values |= hinge_values(f"hinges.{name}", backbone | {"My": np.where(is_outer, backbone["My"], NEVER)})
        values[f"hinges.{name}_inset"] = is_outer * backbone["inset"] / length
    return values
