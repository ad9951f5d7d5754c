"""Watches for what the elements cannot do, so that an analysis that needed it is warned of."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from rsdra.core.arrays import Floats
from rsdra.core.warnings import CodedWarning, caution, critical
from rsdra.dynamics.responses.excesses import change_of_length, hinge_moment
from rsdra.dynamics.responses.plan import ProbePlan, in_element
from rsdra.dynamics.responses.spans import span_excess
from rsdra.dynamics.samples import Samples
from rsdra.structures.regressions import COLUMN_OVERSTRENGTH
from rsdra.structures.structure import Structure

_PAST_STRENGTH = 1.02
_SMALL_ROTATION = 0.05
# A hinge's moment over its strength. Overturning takes the outer columns of a sound frame up to the first.
_PAST_INTERACTION, _PAST_PLASTIC_MOMENT = 1.25, 1.5
# Changes of length in per cent. At 45° they are half the storey's drift. A bar has no kink to tear at.
_BRACE_FRACTURES, _BAR_FRACTURES = 1.25, 2.5


class Limitation(NamedTuple):
    """It names what an element cannot do. Where its probe passes `impossible`, the analysis is invalid."""

    code: str
    impossible: float
    wording: str

    def warning(self, member: str, section: str, share: float, has_completed: bool) -> CodedWarning:
        """Word the warning for a member of this section whose probe reaches `share`."""
        message = self.wording.format(member=member, section=section, share=share)
        if has_completed and share > self.impossible:
            return critical(self.code, f"{message} No real member could carry that, so the result is wrong.")
        return caution(self.code, message)


# Clamped ends give four times the Euler load, and no hardening doubles a strength.
_SPAN = Limitation(
    "yield-within-element",
    2.0,
    "Member {member!r} reaches {share:.2f} times its strength within an element, where no hinge can form. "
    "Give it more `divisions`.",
)
_BETWEEN_HINGES = Limitation(
    "yield-between-hinges",
    2.0,
    "Member {member!r} reaches {share:.2f} times its strength between its hinges, which are at its ends "
    "alone. Split it into two members there.",
)
_SQUASHED = Limitation(
    "past-squash-load",
    2.0,
    "Member {member!r} carries {share:.2g} times its squash load, and a `hinge` does not yield axially.",
)
_NO_INTERACTION = Limitation(
    "hinge-ignores-axial-force",
    1.75,
    "`sections.{section}.hinge` keeps its strength as the axial force changes, so member {member!r} carries "
    "{share:.2f} times the moment that its axial force leaves it, and the frame is too strong. Give the "
    "section `hardening` in place of the `hinge`, or an `My` for that force.",
)
_OVERSTRONG = Limitation(
    "hinge-past-plastic-moment",
    2.0,
    "`sections.{section}.hinge.My` lets member {member!r} carry {share:.3g} times its section's plastic "
    "moment, so the frame is too strong. Check the unit of `My`.",
)
_NO_FRACTURE = Limitation(
    "brace-cannot-fracture",
    math.inf,
    "Brace {member!r} changes its length by {share:.2g} %. Real braces fracture by fatigue at such strains, "
    "and those of `sections.{section}` cannot, so figures for collapse and for such drifts are optimistic. "
    "Let a limit state or `integration.collapse_storey_drift` stop at the drift that the braces can take.",
)
_ONE_ELEMENT = Limitation(
    "element-cannot-buckle",
    4.0,
    "Member {member!r} carries {share:.2g} times the Euler load of one element with pinned ends, and "
    "one element cannot buckle. Give it more `divisions`, and a `camber`.",
)
_STRAIGHT = Limitation(
    "no-camber",
    4.0,
    "Member {member!r} carries {share:.2g} times its Euler load with pinned ends. It is perfectly "
    "straight, so it buckles late or never. Give it a `camber`.",
)
_TURNS_FAR = Limitation(
    "p-delta-cannot-buckle",
    math.inf,
    "Member {member!r} bows until its end turns by {share:.2g} rad. With P-Δ geometry a bow does not shorten "
    'a member, so it is too stiff after buckling. Give it `geometry = "corotational"`.',
)


class Check(NamedTuple):
    """It fails if its probe ever passes `limit`."""

    member: str
    section: str
    probe: ProbePlan
    limit: float
    limitation: Limitation


class ValidityChecks:
    """This is the `Watch` over every member of a frame."""

    def __init__(self, structure: Structure) -> None:
        self._checks = [
            Check(name, structure.mesh.parts[element].section, probe, limit, limitation)
            for name, elements in structure.mesh.elements_of.items()
            for element, probe, limit, limitation in _checks_of(name, elements, structure)
        ]
        self.probes = [check.probe for check in self._checks]

    def warnings(self, highest: Sequence[float], has_completed: bool) -> list[CodedWarning]:
        """Warns of the worst of each kind. A frame that falls has failed, whatever it then carries."""
        by_share = sorted(zip(highest, self._checks, strict=True), key=lambda each: each[0])
        worst = {check.limitation: (check, share) for share, check in by_share if share > check.limit}
        return [
            limitation.warning(check.member, check.section, share, has_completed)
            for limitation, (check, share) in sorted(worst.items())
        ]


def lasting_sections(structure: Structure) -> list[str]:
    """Lists the sections in use whose hinges yield, and never lose strength."""
    used = {
        part.section: structure.sections[part.section]
        for part in structure.mesh.parts
        if not structure.frame.all_members[part.member].camber
    }
    return [name for name, section in used.items() if section.yields and section.bends and not section.hinge]


_ElementCheck = tuple[int, ProbePlan, float, Limitation]
"""An element whose section is at fault, and the rest of a `Check`."""


def _checks_of(name: str, elements: range, structure: Structure) -> Iterator[_ElementCheck]:
    first, member = elements[0], structure.frame.all_members[name]
    section, is_loaded = structure.section_of(first), structure.nominal.load_across[first].any()
    geometry = structure.geometry_of(first)
    stretch = change_of_length(
        structure.nodes[member.nodes[0]], structure.nodes[member.nodes[1]], geometry == "corotational"
    )
    if not section.bends:
        if section.yields:
            yield first, stretch, _BAR_FRACTURES, _NO_FRACTURE
        return
    if section.hinge:
        if is_loaded or len(elements) > 1:
            yield first, span_excess(elements, False), _PAST_STRENGTH, _BETWEEN_HINGES
        if section.fy:
            for sign in (1.0, -1.0):
                yield first, _squash_share(structure, first, sign), _PAST_STRENGTH, _SQUASHED
    elif section.yields and is_loaded:
        yield first, span_excess(elements, True), _PAST_STRENGTH, _SPAN
    yield from _checks_of_hinge(first, "first", structure)
    yield from _checks_of_hinge(elements[-1], "second", structure)
    if section.yields and (member.camber or not any(member.connections)):
        yield first, stretch, _BRACE_FRACTURES, _NO_FRACTURE
    if geometry == "p-delta" and member.camber:
        for sign in (1.0, -1.0):
            yield first, _chord_rotation(first, sign), _SMALL_ROTATION, _TURNS_FAR
    if geometry != "linear":
        if len(elements) > 1 and not member.camber:
            yield first, _euler_share(structure, elements), 1.0, _STRAIGHT
        else:
            yield first, _euler_share(structure, elements[:1]), 1.0, _ONE_ELEMENT


def _checks_of_hinge(element: int, end: str, structure: Structure) -> Iterator[_ElementCheck]:
    section = structure.section_of(element)
    if section.hinge and section.fy:
        yield element, _over_interaction(structure, element, end), _PAST_INTERACTION, _NO_INTERACTION
    if section.hinge and section.hinge.My:
        yield element, _over_plastic_moment(structure, element, end), _PAST_PLASTIC_MOMENT, _OVERSTRONG


def _over_interaction(structure: Structure, element: int, end: str) -> ProbePlan:
    """Plans a hinge's moment over the strength that a column's hinge has at its present axial force."""

    def values(samples: Samples) -> dict[str, Floats]:
        section = structure.at(samples).section
        strength = COLUMN_OVERSTRENGTH * section.plastic_moment[element]
        return {
            "per_squash_load": 1.0 / section.squash_load[element],
            "strength": np.where(np.isfinite(strength), strength, 0.0),
        }

    return hinge_moment(element, end, values, is_at_least_own=True)


def _over_plastic_moment(structure: Structure, element: int, end: str) -> ProbePlan:
    """Plans a hinge's moment over its section's plastic moment."""
    return hinge_moment(
        element, end, lambda samples: {"strength": structure.at(samples).section.plastic_moment[element]}
    )


def _chord_rotation(element: int, sign: float) -> ProbePlan:
    return in_element(element, "chord.rotation", values=lambda samples: {"factor": sign})


def _squash_share(structure: Structure, element: int, sign: float) -> ProbePlan:
    return in_element(
        element,
        "forces.axial",
        values=lambda samples: {"factor": sign / structure.at(samples).section.squash_load[element]},
    )


def _euler_share(structure: Structure, elements: range) -> ProbePlan:
    """Plans the compression, over π² EI / L² of these elements together."""

    def per_euler_load(samples: Samples) -> dict[str, Floats]:
        rigidity, length = (
            structure.at(samples).section.bending_rigidity[elements].min(axis=0),
            structure.at(samples).line.length[elements].sum(axis=0),
        )
        return {"factor": -((length / math.pi) ** 2) / rigidity}

    return in_element(elements[0], "forces.axial", values=per_euler_load)
