"""Watches for what the elements cannot do, so that an analysis that needed it is warned of."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from rsdra.core.arrays import Floats
from rsdra.core.warnings import CodedWarning, caution, critical
from rsdra.dynamics.elements.group import Samples
from rsdra.dynamics.responses.plan import ProbePlan, in_element
from rsdra.dynamics.responses.spans import span_excess
from rsdra.structures.structure import Structure

_PAST_STRENGTH = 1.02
_DUCTILE_DRIFT = 0.04


class Limitation(NamedTuple):
    """Something that an element cannot do. Past `impossible` times the limit, the analysis is invalid."""

    code: str
    impossible: float
    wording: str

    def warning(self, member: str, share: float, has_completed: bool) -> CodedWarning:
        """Word the warning for a member that reaches `share` times the limit."""
        message = self.wording.format(member=member, share=share)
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
    "alone. "
    "Split it into two members there.",
)
_SQUASHED = Limitation(
    "past-squash-load",
    2.0,
    "Member {member!r} carries {share:.2g} times its squash load, and a `hinge` does not yield axially.",
)
_ONE_ELEMENT = Limitation(
    "element-cannot-buckle",
    4.0,
    "Member {member!r} carries {share:.2g} times the Euler load of one element with pinned ends, and "
    "one element "
    "cannot buckle. Give it more `divisions`, and a `camber`.",
)
_STRAIGHT = Limitation(
    "no-camber",
    4.0,
    "Member {member!r} carries {share:.2g} times its Euler load with pinned ends. It is perfectly "
    "straight, so it "
    "buckles late or never. Give it a `camber`.",
)


class Check(NamedTuple):
    """It fails if its probe ever passes `limit`."""

    member: str
    probe: ProbePlan
    limit: float
    limitation: Limitation


def validity_checks(structure: Structure) -> list[Check]:
    """Of every member that bends."""
    return [
        check
        for name, elements in structure.mesh.elements_of.items()
        if structure.section_of(elements[0]).bends
        for check in _checks_of(name, elements, structure)
    ]


def failed_checks(
    checks: Sequence[Check], highest: Sequence[float], has_completed: bool = True
) -> list[CodedWarning]:
    """A warning for the worst of each kind. A frame that falls has failed, whatever it then carries."""
    by_share = sorted(zip(highest, checks, strict=True), key=lambda each: each[0])
    worst = {check.limitation: (check.member, share) for share, check in by_share if share > check.limit}
    return [
        limitation.warning(member, share, has_completed)
        for limitation, (member, share) in sorted(worst.items())
    ]


def lasting_sections(structure: Structure) -> list[str]:
    """Those in use whose hinges yield, and never lose strength."""
    used = {
        part.section: structure.sections[part.section]
        for part in structure.mesh.parts
        if not structure.frame.all_members[part.member].camber
    }
    return [name for name, section in used.items() if section.yields and section.bends and not section.hinge]


def drift_warnings(structure: Structure, peak_rotation: Floats) -> list[CodedWarning]:
    """One, if any of these analyses went where real hinges have lost strength, on hinges that cannot."""
    if not ((peak_rotation > _DUCTILE_DRIFT).any() and (sections := lasting_sections(structure))):
        return []
    return [
        caution(
            "hinges-cannot-degrade",
            f"The drift passes {100 * _DUCTILE_DRIFT:g} % on hinges that cannot degrade, so figures for "
            "collapse and for "
            "such drifts are optimistic. Give section "
            f"{sections[0]!r}{' and the others' * (len(sections) > 1)} a `hinge`.",
        )
    ]


def _checks_of(name: str, elements: range, structure: Structure) -> Iterator[Check]:
    section, is_loaded = structure.section_of(elements[0]), structure.nominal.load_across[elements[0]].any()
    if section.hinge:
        if is_loaded or len(elements) > 1:
            yield Check(name, span_excess(elements, False), _PAST_STRENGTH, _BETWEEN_HINGES)
        for sign in (1.0, -1.0) if section.fy else ():
            yield Check(name, _squash_share(elements[0], sign), _PAST_STRENGTH, _SQUASHED)
    elif section.yields and is_loaded:
        yield Check(name, span_excess(elements, True), _PAST_STRENGTH, _SPAN)
    if structure.frame.geometry == "corotational":
        is_whole = len(elements) > 1 and not structure.frame.all_members[name].camber
        yield Check(
            name,
            _euler_share(elements if is_whole else elements[:1]),
            1.0,
            _STRAIGHT if is_whole else _ONE_ELEMENT,
        )


def _squash_share(element: int, sign: float) -> ProbePlan:
    return in_element(
        element,
        "forces.axial",
        values=lambda samples: {"factor": sign / samples.at.section.squash_load[element]},
    )


def _euler_share(elements: range) -> ProbePlan:
    """The compression, over π² EI / L² of these elements together."""

    def per_euler_load(samples: Samples) -> dict[str, Floats]:
        rigidity, length = (
            samples.at.section.bending_rigidity[elements].min(axis=0),
            samples.at.line.length[elements].sum(axis=0),
        )
        return {"factor": -((length / math.pi) ** 2) / rigidity}

    return in_element(elements[0], "forces.axial", values=per_euler_load)
