"""This module finds hinges, connections and links whose numbers seem to be in another unit."""

import math
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from rsdra.analyses.plausibility.findings import Finding, within
from rsdra.core.schema import evaluate
from rsdra.dynamics.nodes import X
from rsdra.structures.links import Law, Link
from rsdra.structures.members import Connection
from rsdra.structures.sections import Section
from rsdra.structures.structure import Structure

# The limits lie well outside real values, and short of what the nearest slip of a unit makes of those.
_HINGE_STRENGTHS = (1 / 8, 3.0)  # over the section's plastic moment; inches for feet are a factor of 12
_CONNECTION_STRENGTHS = (1 / 200, 5.0)  # a shear tab has a few per cent of its beam's
_LINK_STRENGTHS = (5e-4, 10.0)  # over the frame's weight
_DAMPER_FORCES = (5e-4, 50.0)  # at 1 m/s, over that weight
_ESTIMATED = 1.5  # The limits are this much wider where a plastic moment is estimated from A and I.
_OF_ANOTHER_MATERIAL = 20.0  # They are this much wider where E is not steel's either.
_STEEL_MODULI, _YIELD_STRAIN = (1.8e5, 2.2e5), 1.7e-3  # the first in MPa
_LARGEST_ROTATIONS = {"theta_p": 0.3, "theta_pc": 1.0, "theta_u": 1.0, "energy": 10.0}  # in radians
_LARGEST_TRAVELS = {"theta_p": 1.0, "theta_pc": 3.0, "theta_u": 3.0}  # in metres
_LARGEST_YIELD_ROTATION, _LARGEST_YIELD_TRAVEL = 0.1, 0.5
_LARGEST_DUCTILITY = 10.0
_BRITTLE = 0.1  # A link is brittle if it loses its strength within this share of its yield deformation.
_MEANS_NEVER = 1e3  # no slip of a unit makes a rotation this large


class _Scale(NamedTuple):
    """A scale is what a strength is compared with, and the `limits` of its ratio to that."""

    size: float
    limits: tuple[float, float]
    name: str
    unit: str


def law_findings(structure: Structure, has_forces: bool) -> list[Finding]:
    """Check each hinge and each law in use. `has_forces` says whether loads other than inertia shake it."""
    found = [*_of_sections(structure), *_of_connections(structure), *_of_links(structure, has_forces)]
    first: dict[str, Finding] = {}
    for finding in found:
        first.setdefault(finding.key, finding)
    return list(first.values())


def _of_sections(structure: Structure) -> Iterator[Finding]:
    for name, section in structure.sections.items():
        key = f"sections.{name}"
        at = _numbers(section.hinge.given() if section.hinge else {}, structure)
        scale = _moment_scale(section, _HINGE_STRENGTHS, structure, "the section's")
        if section.Mp and (section.shape or section.hinge):
            yield from _strength(f"{key}.Mp", _numbers({"Mp": section.Mp}, structure)["Mp"], scale)
        if "My" in at:
            yield from _strength(f"{key}.hinge.My", at["My"], scale)
        yield from _rotations(f"{key}.hinge", at)
        if _LARGEST_DUCTILITY < at.get("ductility", 1.0) < _MEANS_NEVER:
            yield Finding(
                f"{key}.hinge.ductility",
                f"{at['ductility']:g} multiplies the hinge's rotations, so it will hardly lose strength, and "
                "collapse will come too late. Is it in percent? The usual hinge has 1.",
            )


def _of_connections(structure: Structure) -> Iterator[Finding]:
    frame = structure.frame
    for name, member in frame.all_members.items():
        key = f"frame.members.{name}.connections" if name in frame.members else "frame.grid.beam_connections"
        for connection in member.connections:
            if isinstance(connection, Connection):
                section = structure.sections[member.section]
                scale = _moment_scale(section, _CONNECTION_STRENGTHS, structure, "its member's")
                yield from _of_turning(*_stated(connection.law, key, structure), scale)


def _of_links(structure: Structure, has_forces: bool) -> Iterator[Finding]:
    for name, link in structure.frame.links.items():
        key, at = _stated(link.law, f"frame.links.{name}", structure)
        if link.direction == "rz":
            yield from _of_turning(key, at, _strongest_at(link, structure))
        else:
            yield from _of_sliding(key, at, structure, has_forces)


def _stated(law: Law | str, owner: str, structure: Structure) -> tuple[str, dict[str, float]]:
    """Give the key under which a law is written, and its numbers."""
    if isinstance(law, str):
        return f"frame.laws.{law}", _numbers(structure.frame.laws[law].given(), structure)
    return f"{owner}.law", _numbers(law.given(), structure)


def _numbers(given: Mapping[str, Any], structure: Structure) -> dict[str, float]:
    quantities = {key: value for key, value in given.items() if key != "model" and value is not None}
    values = evaluate(list(quantities.values()), structure.nominal_values, 1)
    return dict(zip(quantities, values[:, 0].tolist(), strict=True))


def _moment_scale(
    section: Section, limits: tuple[float, float], structure: Structure, whose: str
) -> _Scale | None:
    """Returns the section's plastic moment as a scale.

    Without `Z` the modulus is about √(AI), and without `fy` the yield stress is a share of E.
    """
    units = structure.units
    at = _numbers(section.quantities(structure.units), structure)
    modulus, stress, slack = at["Z"], at["fy"], 1.0
    if math.isinf(modulus):
        # Unit properties make a spring of a section, and a vast area is meant to be rigid.
        if 1.0 in (at["E"], at["A"], at["I"]) or at["A"] ** 2 >= 100 * at["I"]:
            return None
        modulus = math.sqrt(at["A"] * at["I"])
        slack = _ESTIMATED if at["A"] ** 2 < 5 * at["I"] else _OF_ANOTHER_MATERIAL
    if math.isinf(stress):
        stress = _YIELD_STRAIN * at["E"]
        is_steel = within(at["E"] / units.megapascal, _STEEL_MODULI)
        slack = max(slack, _ESTIMATED if is_steel else _OF_ANOTHER_MATERIAL)
    name = f"{whose} plastic moment" if slack == 1.0 else f"{whose} likely plastic moment"
    lowest = limits[0] if slack <= _ESTIMATED else limits[0] / slack
    return _Scale(modulus * stress, (lowest, limits[1] * slack), name, f"{units.force}·{units.length}")


def _strongest_at(link: Link, structure: Structure) -> _Scale | None:
    scales = (
        _moment_scale(structure.sections[member.section], _CONNECTION_STRENGTHS, structure, "its member's")
        for member in structure.frame.all_members.values()
        if set(member.nodes) & set(link.nodes)
    )
    return max(filter(None, scales), default=None)


def _strength(key: str, strength: float, scale: _Scale | None) -> Iterator[Finding]:
    if not scale:
        return
    ratio = strength / scale.size
    if not within(ratio, scale.limits):
        effect = "too strong, and yield late or never" if ratio > 1 else "too weak, and yield at once"
        yield Finding(
            key,
            f"{strength:.4g} is {ratio:.3g} times {scale.name} of {scale.size:.4g} {scale.unit}, so it will "
            f"be far {effect}. Is it in {scale.unit}?",
        )


def _rotations(key: str, at: Mapping[str, float]) -> Iterator[Finding]:
    for name, largest in _LARGEST_ROTATIONS.items():
        if largest < at.get(name, 0.0) < _MEANS_NEVER:
            others = "a multiple of the yield rotation" if name == "energy" else "in degrees or milliradians"
            yield Finding(
                f"{key}.{name}",
                f"{at[name]:g} rad is beyond any real hinge, so it will lose strength late or never, and "
                f"collapse will come too late. Is it in percent, or {others}? It is in radians, so "
                f"{at[name]:g} percent is {at[name] / 100:g}.",
            )


def _of_turning(key: str, at: Mapping[str, float], scale: _Scale | None) -> Iterator[Finding]:
    yield from _at_yield(key, at, scale, _LARGEST_YIELD_ROTATION, "rad")
    yield from _rotations(key, at)


def _of_sliding(
    key: str, at: Mapping[str, float], structure: Structure, has_forces: bool
) -> Iterator[Finding]:
    units = structure.units
    scale = None
    # The weight says how hard the frame is pushed only where its own inertia does that.
    if structure.total_mass > 0 and not has_forces:
        lateral = abs(structure.nominal.nodal_load[structure.mesh.directions == X]).sum()
        weight = max(structure.total_weight, structure.total_mass * units.gravity, float(lateral))
        scale = _Scale(weight, _LINK_STRENGTHS, "the frame's weight", units.force)
    at_yield = _at_yield(key, at, scale, _LARGEST_YIELD_TRAVEL * units.metre, units.length)
    yield from at_yield
    for name, largest in _LARGEST_TRAVELS.items():
        if largest < at.get(name, 0.0) / units.metre < _MEANS_NEVER:
            yield Finding(
                f"{key}.{name}",
                f"{at[name]:g} {units.length} is beyond any real link's travel, so it will lose strength "
                f"late or never. It is a plastic deformation: is it in {units.length}?",
            )
    reach = at.get("theta_p", 0.0) + at.get("theta_pc", 0.0)
    if reach and not at_yield and reach < _BRITTLE * at["Fy"] / at["k"]:
        yield Finding(
            f"{key}.theta_pc",
            f"all strength is lost within {reach:.3g} {units.length} of yielding, so the link will snap at "
            f"once. `theta_p` and `theta_pc` are plastic deformations: are they in {units.length}?",
        )
    if scale and "c" in at:
        ratio = at["c"] * units.metre ** at.get("exponent", 1.0) / scale.size
        if not within(ratio, _DAMPER_FORCES):
            effect = "lock" if ratio > 1 else "do next to nothing"
            yield Finding(
                f"{key}.c",
                f"at 1 m/s the damper carries {ratio:.3g} times the frame's weight, so it will {effect}. Is "
                f"it in {units.force}, {units.length} and seconds?",
            )


def _at_yield(
    key: str, at: Mapping[str, float], scale: _Scale | None, largest: float, unit: str
) -> list[Finding]:
    """Check a law's strength or, if that is sound, that it is reached within the `largest` deformation."""
    name = "F0" if "F0" in at else "Fy"
    if name not in at:
        return []
    found = list(_strength(f"{key}.{name}", at[name], scale))
    deformation = at[name] / at["k"]
    if found or deformation <= largest:
        return found
    text = (
        f"with `{name}` = {at[name]:.4g} it yields only at {deformation:.3g} {unit}, so it is far too soft, "
        f"or will never yield. Are both in the study's units, with `k` per {unit}?"
    )
    return [Finding(f"{key}.k", text)]
