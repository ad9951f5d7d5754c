"""A member's highest stress, and AISC 360's check H1 with its nominal strengths."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from rsdra.core.arrays import Floats
from rsdra.dynamics.responses.member_checks import MemberCheck, Quarter, Station
from rsdra.dynamics.responses.plan import Places, ProbePlan
from rsdra.dynamics.samples import Samples
from rsdra.structures.places import end_of
from rsdra.structures.profiles import Profile, profile_of
from rsdra.structures.regressions import reduced_section
from rsdra.structures.responses import Response
from rsdra.structures.structure import Structure

_ENDS, _EXTREME = (0.0, 1.0), -1.0
# The places along a member, and the weights, of the moments in Cb (AISC 360-16, F1-1).
_QUARTERS = {0.25: 3.0, 0.5: 4.0, 0.75: 3.0}
_SAME_LENGTH = 0.05  # an unbraced length this near to its member's is that member, from end to end


class _Strengths(NamedTuple):
    """It holds the strengths of one `Station`, which lies at `place`."""

    place: Floats | float
    tension: Floats
    compression: Floats
    moment: Floats


def stress(response: Response, structure: Structure) -> ProbePlan:
    """Plans the highest of |N|/A + |M|/S."""
    element, sign = end_of(response, structure)
    section = structure.section_of(element).quantities(structure.units)
    stations = [(element, float(sign < 0))] if response.end else _along(response, structure)

    def strengths(samples: Samples) -> list[_Strengths]:
        area, modulus = samples.evaluate([section["A"], section.get("S", 1.0)])
        return [_Strengths(place, area, area, modulus) for _, place in stations]

    elements = [element for element, _ in stations]
    return ProbePlan(MemberCheck, lambda places: {"stations": _stations_table(places, elements, strengths)})


def h1(response: Response, structure: Structure, out_of_plane: bool = False) -> ProbePlan:
    """Plan H1-1, with buckling out of the plane if that is asked for or the section gives `unbraced`."""
    elements, stations = structure.mesh.elements_of[response.place], _along(response, structure)
    section = structure.section_of(elements[0])
    out_of_plane = out_of_plane or section.unbraced is not None
    is_reduced = section.hinge is not None and section.hinge.model == "rbs"
    is_held = not _is_cantilever(response.place, structure)

    def member_at(samples: Samples) -> tuple[Profile, Floats, Floats]:
        """Give its cross-section, its length, and the length between its lateral braces."""
        length = sum(
            (structure.at(samples).line.length[element] for element in elements), np.zeros(samples.count)
        )
        given = section.unbraced or (section.hinge and section.hinge.unbraced)
        profile = profile_of(section, structure.units, samples.variables, samples.count)
        return profile, length, samples.evaluate([given])[0] if given else length

    def strengths(samples: Samples) -> list[_Strengths]:
        profile, length, unbraced = member_at(samples)
        effective = samples.evaluate([response.length_factor or 1.0])[0] * length
        euler_load = (np.pi / effective) ** 2 * structure.at(samples).section.bending_rigidity[elements[0]]
        if out_of_plane:
            euler_load = np.minimum(euler_load, (np.pi / unbraced) ** 2 * profile.E * profile.Iy)
        whole = _Strengths(
            0.0, profile.A * profile.fy, profile.compressive_strength(euler_load), profile.flexural_strength()
        )
        found = [whole._replace(place=place) for _, place in stations]
        return found + _at_reduced_sections(structure, elements, whole, samples) if is_reduced else found

    def fields(places: Places) -> dict[str, Any]:
        measured = [element for element, _ in stations]
        if is_reduced:
            measured += [elements[0], elements[-1]]
        return {
            "stations": _stations_table(places, measured, strengths),
            "quarters": places.table(Quarter, _quarters(elements, places) if out_of_plane else []),
            "is_h1": True,
        }

    def lateral(samples: Samples) -> dict[str, Floats]:
        if not out_of_plane:
            return {}
        profile, length, unbraced = member_at(samples)
        between_nodes = (
            length + structure.at(samples).arms[0][elements[0]] + structure.at(samples).arms[1][elements[-1]]
        )
        is_whole = (unbraced > (1.0 - _SAME_LENGTH) * length) & (
            unbraced < (1.0 + _SAME_LENGTH) * between_nodes
        )
        return {
            "per_lateral_moment": 1.0 / profile.lateral_torsional_strength(unbraced),
            "has_gradient": np.where(is_whole & is_held, 1.0, 0.0),
        }

    return ProbePlan(MemberCheck, fields, lateral)


def _along(response: Response, structure: Structure) -> list[tuple[int, float]]:
    return [
        (element, place)
        for element in structure.mesh.elements_of[response.place]
        for place in (*_ENDS, _EXTREME)
    ]


def _at_reduced_sections(
    structure: Structure, elements: range, whole: _Strengths, samples: Samples
) -> list[_Strengths]:
    """Give the strengths at the two cuts, which lie in the member's first element and in its last."""
    keys = ("A", "Z", "d", "bf", "tf", "fy")
    quantities = structure.section_of(elements[0]).quantities(structure.units)
    section = dict(zip(keys, samples.evaluate([quantities[key] for key in keys]), strict=True))
    inset, area, modulus = reduced_section(section)
    squash_load, share = area * section["fy"], inset / structure.at(samples).line.length[elements[0]]
    first = _Strengths(
        share,
        squash_load,
        np.minimum(whole.compression, squash_load),
        np.minimum(whole.moment, modulus * section["fy"]),
    )
    return [first, first._replace(place=1.0 - share)]


def _is_cantilever(name: str, structure: Structure) -> bool:
    """Say whether nothing holds one of a member's ends, so that F1 allows it no Cb above 1."""
    frame = structure.frame
    held = {node for other, member in frame.all_members.items() if other != name for node in member.nodes}
    return not held.union(frame.all_supports).issuperset(frame.all_members[name].nodes)


def _quarters(elements: range, places: Places) -> list[dict[str, Any]]:
    rows = []
    for share, weight in _QUARTERS.items():
        before, place = divmod(share * len(elements), 1.0)
        rows.append({"beam": places.element(elements[int(before)]), "place": place, "weight": weight})
    return rows


def _stations_table(
    places: Places, elements: Sequence[int], strengths: Callable[[Samples], list[_Strengths]]
) -> Any:
    def values(samples: Samples) -> dict[str, Floats]:
        rows = np.array([np.broadcast_arrays(*each) for each in strengths(samples)])
        place, tension, compression, moment = rows.swapaxes(0, 1)
        return {
            "place": place,
            "per_tension": 1.0 / tension,
            "per_compression": 1.0 / compression,
            "per_moment": 1.0 / moment,
        }

    return places.table(Station, [{"beam": places.element(element)} for element in elements], values)
