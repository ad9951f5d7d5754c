"""Groups a frame's elements as beam-columns, and as their consistent masses."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

from rsdra.core.arrays import Floats, Ints
from rsdra.core.schema import evaluate
from rsdra.dynamics.damping import Rayleigh
from rsdra.dynamics.elements.beam_column import BeamColumn
from rsdra.dynamics.elements.chord import GEOMETRIES, chord_values
from rsdra.dynamics.elements.consistent_mass import ConsistentMass
from rsdra.dynamics.elements.ends import END_FREEDOMS, Ends
from rsdra.dynamics.elements.group import ElementGroup
from rsdra.dynamics.elements.offset_ends import OffsetEnds
from rsdra.dynamics.laws.axial_yield import AxialYield
from rsdra.dynamics.laws.degrading_hinges import DegradingHinges
from rsdra.dynamics.laws.hinges import AISC, ELLIPTIC, MOMENT_ONLY, Hinges
from rsdra.dynamics.laws.imk import hinge_values
from rsdra.dynamics.laws.law import NEVER
from rsdra.dynamics.laws.plastic_hinges import PlasticHinges
from rsdra.dynamics.samples import Samples
from rsdra.structures.backbones import backbones_of
from rsdra.structures.parts import ElementLine
from rsdra.structures.sections import SectionValues, end_stiffnesses
from rsdra.structures.structure import Structure

_SURFACES = {"none": MOMENT_ONLY, "aisc": AISC, "elliptic": ELLIPTIC}
_BEAM_COLUMN: Any = BeamColumn


def beam_columns(structure: Structure, damping: Rayleigh) -> Iterator[ElementGroup]:
    """Makes a group for each kind of ends and of hinges. An element's name is its number in the mesh."""
    mesh = structure.mesh
    strength = structure.nominal.section
    interacts = np.isfinite(strength.plastic_moment + strength.squash_load)[:, 0]
    surfaces = {
        PlasticHinges: np.where(interacts, _SURFACES[structure.frame.interaction], MOMENT_ONLY),
        DegradingHinges: np.full(len(interacts), MOMENT_ONLY),
        AxialYield: np.full(len(interacts), ELLIPTIC),
    }
    for (ends, hinges), elements in _by_kind(structure).items():
        freedoms = dict(zip(END_FREEDOMS, mesh.ends[elements].T, strict=True))
        geometries = [GEOMETRIES[structure.geometry_of(element)] for element in elements]
        constants = {
            "chord.geometry": geometries,
            "hinges.surface": surfaces[hinges][elements],
            "may_buckle": [bool(structure.member_of(element).camber) for element in elements],
        }
        if ends is OffsetEnds:
            freedoms |= {"first_arm.turn": mesh.arms[elements, 0], "second_arm.turn": mesh.arms[elements, 1]}
            constants |= {"ends.first_arm.geometry": geometries, "ends.second_arm.geometry": geometries}
        yield ElementGroup(
            _BEAM_COLUMN[ends, hinges],
            {f"ends.{path}": numbers for path, numbers in freedoms.items()},
            partial(_values, structure, np.array(elements), ends, hinges),
            constants,
            names=elements,
            damping=[structure.damping_of(element) or damping for element in elements],
            softens_within=_softens_within(structure, elements) if hinges is DegradingHinges else np.inf,
        )


def consistent_masses(structure: Structure) -> Iterator[ElementGroup]:
    """Makes one group with the mass of every element, if the frame asks for that."""

    def values(samples: Samples) -> dict[str, Floats]:
        at = structure.at(samples)
        length = at.line.length + sum(at.arms)
        return {"cos": at.line.cos, "sin": at.line.sin, "length": length, "mass": at.consistent_mass}

    if structure.frame.mass_matrix == "consistent" and len(structure.mesh.ends):
        freedoms = dict(zip(END_FREEDOMS, structure.mesh.ends.T, strict=True))
        yield ElementGroup(
            ConsistentMass, freedoms, values, masses=structure.nominal.consistent_mass[:, 0].tolist()
        )


def _by_kind(structure: Structure) -> dict[tuple[type, type[Hinges]], list[int]]:
    kinds: dict[tuple[type, type[Hinges]], list[int]] = {}
    for element, part in enumerate(structure.mesh.parts):
        section = structure.sections[part.section]
        hinges: type[Hinges] = AxialYield
        if section.hinge:
            hinges = DegradingHinges
        elif section.bends:
            hinges = PlasticHinges
        ends = OffsetEnds if part.first_arm or part.second_arm else Ends
        kinds.setdefault((ends, hinges), []).append(element)
    return kinds


def _softens_within(structure: Structure, elements: list[int]) -> float:
    """Finds the shortest rotation that is given for a loss of strength. The regressions give long ones."""
    hinges = [structure.section_of(element).hinge for element in elements]
    given = [
        rotation for hinge in hinges if hinge for rotation in (hinge.theta_pc, hinge.theta_u) if rotation
    ]
    return float(evaluate([*given, 1.0], structure.nominal_values, 1).min())


def _values(
    structure: Structure, elements: Ints, ends: type, hinges: type, samples: Samples
) -> dict[str, Floats]:
    at = structure.at(samples)
    own: Any = slice(None) if len(elements) == len(at.load_along) else elements
    line, section = (
        ElementLine(*(each[own] for each in at.line)),
        SectionValues(*(each[own] for each in at.section)),
    )
    axial = section.axial_rigidity / line.length
    near, far = end_stiffnesses(section.bending_rigidity, section.shear_flexibility, line.length)
    values = chord_values(line.length, line.cos, line.sin) | {"k.axial": axial, "k.near": near, "k.far": far}
    values["fixed_end_moment"] = -at.load_across[own] * line.length**2 / 12.0
    values["axial_load"] = at.load_along[own] * line.length
    if ends is OffsetEnds:
        for name, arm in zip(("first_arm", "second_arm"), at.arms, strict=True):
            values[f"ends.{name}.at_rest.x"] = arm[own] * line.member_cos
            values[f"ends.{name}.at_rest.y"] = arm[own] * line.member_sin
    if hinges is DegradingHinges:
        return values | _degrading_values(structure, elements, line.length, samples)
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


def _degrading_values(
    structure: Structure, elements: Ints, length: Floats, samples: Samples
) -> dict[str, Floats]:
    """Gives the fields of degrading hinges, which a member has at its two ends alone."""
    backbone = backbones_of(structure, elements, samples).parameters
    values = {"hinges.per_plastic_moment": backbone["reduction"] / backbone["My"]}
    members = [structure.mesh.elements_of[structure.mesh.parts[element].member] for element in elements]
    for end, name in ((0, "first"), (-1, "second")):
        is_outer = (elements == [member[end] for member in members])[:, None]
        values |= hinge_values(f"hinges.{name}", backbone | {"My": np.where(is_outer, backbone["My"], NEVER)})
        values[f"hinges.{name}_inset"] = is_outer * backbone["inset"] / length
    return values
