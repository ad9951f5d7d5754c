"""Where in a meshed frame a response is measured, and whether it can be."""

import math
from collections.abc import Mapping

import numpy as np

from rsdra.core.arrays import Ints
from rsdra.core.errors import InputError, require_known
from rsdra.core.schema import evaluate
from rsdra.core.warnings import CodedWarning, caution
from rsdra.dynamics.elements.links import Bar, Spring
from rsdra.dynamics.model import require_mode
from rsdra.dynamics.nodes import DIRECTIONS, X
from rsdra.structures.responses import IN_MEMBER, LARGEST, OF_LINK, Response
from rsdra.structures.structure import Structure

_MOST_PLATE_AREA = 3.0  # over `A`, which may be reduced for holes or corrosion


def freedom_of(response: Response, structure: Structure) -> int:
    """Finds the freedom of a response at a node."""
    return int(structure.mesh.at_node[response.place][DIRECTIONS.index(response.direction or "")])


def end_of(response: Response, structure: Structure) -> tuple[int, int]:
    """Finds the element at the response's end, with 1 for the member's first end or -1 for its second."""
    elements = structure.mesh.elements_of[response.place]
    return (elements[-1], -1) if response.end == 2 else (elements[0], 1)


def link_of(response: Response, structure: Structure) -> Spring | Bar:
    """Finds the link, the connection or the panel zone that a response names."""
    links: list[Spring | Bar] = [*structure.mesh.springs, *structure.mesh.bars]
    require_known("link", response.place, [link.name for link in links if link.name], response.kind)
    if len(named := [link for link in links if link.name == response.place]) > 1:
        raise InputError(f"{response.place!r} names a link, and also a connection or a panel", response.kind)
    return named[0]


def springs_under(freedom: int, structure: Structure) -> list[Spring]:
    """Lists the springs and links that join a freedom to the ground."""
    ground = structure.mesh.ground.tolist()
    return [
        spring for spring in structure.mesh.springs if spring.second == freedom and spring.first in ground
    ]


def storeys_of(response: Response, structure: Structure) -> list[tuple[str, str]]:
    """Lists the nodes between which a `storey_drift` is measured."""
    return structure.storeys if response.place == LARGEST else [structure.storeys[response.place - 1]]


def held_in_x(structure: Structure) -> Ints:
    """Lists the freedoms through which the base shear reaches the ground."""
    mesh = structure.mesh
    return mesh.equations + np.flatnonzero(mesh.directions[mesh.equations :] == X)


def require_storeys(structure: Structure, key: str) -> None:
    """Refuses a frame that has none."""
    if not structure.storeys:
        raise InputError("needs storeys: give the frame a `grid`, or list its `floors`", key)


def require_measurable(response: Response, structure: Structure) -> None:
    """Refuses a response that would mean nothing in this frame."""
    kind, place = response.kind, response.place
    if response.period:
        require_mode(response.period, structure.mode_count, kind)
    elif response.drift:
        lower, upper = evaluate([structure.nodes[node].y for node in place], structure.nominal_values, 1)
        if lower == upper:
            raise InputError(f"nodes {place[0]!r} and {place[1]!r} are at the same height", kind)
    elif response.storey_drift:
        require_storeys(structure, kind)
        if place != LARGEST and place > len(structure.storeys):
            raise InputError(f"there is no storey {place}: the frame has {len(structure.storeys)}", kind)
    elif kind in OF_LINK:
        link_of(response, structure)
    elif kind in IN_MEMBER:
        _require_in_member(response, structure)
    elif response.direction:
        _require_at_node(response, structure)


def _require_in_member(response: Response, structure: Structure) -> None:
    kind, name = response.kind, response.place
    sections = [structure.section_of(element) for element in structure.mesh.elements_of[name]]
    if kind == "utilisation" and not any(section.yields for section in sections):
        raise InputError(f"member {name!r} has no strength to use up", kind)
    if kind in ("moment", "shear", "plastic_rotation", "h1") and not sections[0].bends:
        raise InputError(f"member {name!r} is a bar of a truss: its section has no `I`", kind)
    if kind in ("h1", "stress") and structure.frame.all_members[name].splice:
        raise InputError(f"needs one section throughout, and member {name!r} is spliced", kind)
    known = sections[0].quantities(structure.units)
    if kind == "stress" and sections[0].bends and "S" not in known:
        raise InputError(f"needs the `S` or the `shape` of member {name!r}", kind)
    if kind == "h1" and (known["fy"] == math.inf or known["Z"] == known["Mp"] == math.inf):
        raise InputError(f"needs the `fy` and the plastic moment of member {name!r}", kind)
    if kind == "h1" and known.keys() >= {"d", "bf", "tf", "tw"}:
        sizes = [known[key] for key in ("A", "d", "bf", "tf", "tw")]
        area, d, bf, tf, tw = evaluate(sizes, structure.nominal_values, 1)[:, 0]
        if d <= 2 * tf or 2 * bf * tf + (d - 2 * tf) * tw > _MOST_PLATE_AREA * area:
            cause = f"the `d`, `bf`, `tf` and `tw` of member {name!r} make no I section of its area `A`"
            raise InputError(f"{cause}. Are they in {structure.units.length}?", kind)


def _require_at_node(response: Response, structure: Structure) -> None:
    kind, mesh, freedom = response.kind, structure.mesh, freedom_of(response, structure)
    is_free, where = freedom < mesh.equations, f"node {response.place!r} in {response.direction}"
    supports = structure.frame.all_supports.items()
    if not is_free and freedom not in [
        mesh.at_node[n][DIRECTIONS.index(d)] for n, held in supports for d in held
    ]:
        raise InputError(f"only pins meet at node {response.place!r}", "direction")
    if kind == "acceleration" and is_free and not structure.has_mass()[freedom]:
        raise InputError(f"{where} has no mass, so it has no acceleration", kind)
    if kind == "reaction" and is_free:
        if not (springs := springs_under(freedom, structure)):
            raise InputError(f"{where} has neither a support nor a spring", kind)
        if any(spring.name for spring in springs):
            raise InputError(
                f"{where} rests on link {max(s.name for s in springs)!r}; ask for its `link_force`", kind
            )


def tie_warnings(responses: Mapping[str, Response], structure: Structure) -> list[CodedWarning]:
    """Warns of responses that need the axial force of a member whose ends are tied together."""
    warnings = []
    for name, response in responses.items():
        if response.kind in ("axial", "h1", "stress", "utilisation"):
            first, second = (
                structure.mesh.at_node[node][X] for node in structure.frame.all_members[response.place].nodes
            )
            is_level = (
                abs(structure.nominal.line.member_sin[structure.mesh.elements_of[response.place][0], 0]) < 0.1
            )
            if first == second and is_level:
                warnings.append(
                    caution(
                        "tied-axial-force",
                        f"Response {name!r} leaves out the axial force that the rigid floor or tie carries "
                        f"for {response.place!r}.",
                    )
                )
    return warnings
