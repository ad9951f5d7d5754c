"""Builds the `DiscreteModel` of a meshed frame, with its damping and its responses."""

import math
from collections.abc import Iterator, Mapping
from functools import partial
from typing import TypeVar

from rsdra.core.errors import located
from rsdra.core.warnings import CodedWarning
from rsdra.dynamics.damping import Rayleigh
from rsdra.dynamics.elements.links import Bar, Spring
from rsdra.dynamics.model import DiscreteModel, GravityColumns, HingePlace, MemberLine, NodalValues, Output
from rsdra.dynamics.responses.plastic_rotation import HINGE_ROTATIONS
from rsdra.dynamics.samples import Samples
from rsdra.structures.backbones import backbones_of, degrading_elements, regression_warnings
from rsdra.structures.damping import Damping
from rsdra.structures.discrete.members import beam_columns, consistent_masses
from rsdra.structures.discrete.out_of_plane import OutOfPlane
from rsdra.structures.discrete.responses import output_of
from rsdra.structures.discrete.validity import ValidityChecks, lasting_sections
from rsdra.structures.layout import frame_layout
from rsdra.structures.places import tie_warnings
from rsdra.structures.responses import Response
from rsdra.structures.soundness import frame_warnings
from rsdra.structures.structure import Structure

# In radians. Past its buckling load, a frame whose gravity is linearised finds a false rest beyond this.
_LEANS_OVER = 0.1

_Link = TypeVar("_Link", Spring, Bar)


def discretise(
    structure: Structure, damping: Damping | None = None, responses: Mapping[str, Response] | None = None
) -> DiscreteModel:
    """Builds the model. Nothing compiles here, so a response that cannot be measured is refused at once."""
    mesh, responses = structure.mesh, responses or {}
    rayleigh = rayleigh_of(damping or Damping(), structure)
    is_linearised = bool(mesh.leaning) or "p-delta" in structure.geometries
    return DiscreteModel(
        directions=mesh.directions,
        equations=mesh.equations,
        parameters=partial(_nodal_values, structure),
        nodes=structure.nodes,
        members={
            name: MemberLine(structure.frame.all_members[name].nodes, mesh.ends[elements])
            for name, elements in mesh.elements_of.items()
        },
        elements=[*beam_columns(structure, rayleigh), *consistent_masses(structure)],
        springs=[*(_damped(spring, rayleigh) for spring in mesh.springs), *mesh.leaning],
        bars=[_damped(bar, rayleigh) for bar in mesh.bars],
        damping=rayleigh,
        floors=structure.floors,
        outputs=_outputs(structure, responses),
        nominal_values=structure.nominal_values,
        gravity_columns=_gravity_columns(structure),
        static_rotation_limit=_LEANS_OVER if is_linearised else math.inf,
        hinges=lambda nominal: list(_hinge_places(structure, nominal)),
        warnings=partial(_warnings, structure, responses),
        watches=lambda: [ValidityChecks(structure), OutOfPlane(responses, structure)],
        lasting_sections=lasting_sections(structure),
        layout=partial(frame_layout, structure.frame, structure.sections, structure.nominal_values),
    )


def rayleigh_of(damping: Damping, structure: Structure) -> Rayleigh:
    """Fills in the modes of a `ratio`, and the stiffness that it acts on."""
    is_elastic = "stiffness" not in damping.given() and structure.needs_elastic_damping
    return Rayleigh(
        damping.mass,
        damping.initial,
        damping.tangent,
        damping.elastic,
        damping.ratio,
        tuple(damping.modes or (1, min(2, structure.mode_count))),
        "elastic" if is_elastic else damping.stiffness,
    )


def _damped(link: _Link, of_members: Rayleigh) -> _Link:
    """Gives a link that has no damping of its own the members' damping, with two exceptions.

    The constant `elastic` is for members alone. And where a `ratio` acts on the "elastic" stiffness, a panel
    zone gets none of it, as is usual in moment frames: panels hold little of the strain energy.
    """
    if link.damping is not None:
        return link
    damping = of_members._replace(elastic=0.0)
    if link.name.startswith("panel:") and damping.stiffness == "elastic":
        damping = damping._replace(ratio=None)
    return link._replace(damping=damping)


def _nodal_values(structure: Structure, samples: Samples) -> NodalValues:
    at = structure.at(samples)
    return NodalValues(at.nodal_mass, at.nodal_load)


def _outputs(structure: Structure, responses: Mapping[str, Response]) -> dict[str, Output]:
    outputs = {}
    for name, response in responses.items():
        with located(f"responses.{name}"):
            outputs[name] = output_of(response, structure)
    return outputs


def _gravity_columns(structure: Structure) -> GravityColumns | None:
    if not (columns := structure.gravity_columns):
        return None
    return GravityColumns(columns, lambda samples: structure.at(samples).section.squash_load[columns])


def _warnings(
    structure: Structure, responses: Mapping[str, Response], nominal: Samples
) -> list[CodedWarning]:
    return [
        *frame_warnings(structure),
        *regression_warnings(structure, nominal),
        *tie_warnings(responses, structure),
    ]


def _hinge_places(structure: Structure, nominal: Samples) -> Iterator[HingePlace]:
    """Lists every place that can yield, with its plastic deformations at yield, at the peak and at rupture.

    A hinge at a member's end is named MEMBER:END, and one within it MEMBER/PART:END. A bar has its own name.
    """
    degrading = degrading_elements(structure)
    backbones = backbones_of(structure, degrading, nominal).parameters
    later_limits = {
        element: [backbones[key][row, 0] for key in ("theta_p", "theta_u")]
        for row, element in enumerate(degrading)
    }
    for member, elements in structure.mesh.elements_of.items():
        for part, element in enumerate(elements, 1):
            section, limits = structure.section_of(element), [0.0, *later_limits.get(element, ())]
            if not section.yields:
                continue
            if not section.bends:
                yield HingePlace(member, element, "hinges.plastic.axial", limits)
                continue
            of_part = f" part {part}" if len(elements) > 1 else ""
            for end, path, outer in zip((1, 2), HINGE_ROTATIONS, (elements[0], elements[-1]), strict=True):
                name = f"{member}:{end}" if element == outer else f"{member}/{part}:{end}"
                yield HingePlace(name, element, path, limits, f"hinge {member}{of_part} end {end}")
