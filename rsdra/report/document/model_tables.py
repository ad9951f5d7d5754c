"""The structure as tables, from which it could be built again."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import zip_longest
from typing import Any

import numpy as np

from rsdra.api import Study
from rsdra.dynamics.nodes import DIRECTIONS
from rsdra.dynamics.samples import Samples
from rsdra.models.building import structure_of
from rsdra.report.document.blocks import Values, titled
from rsdra.report.plots.structure import support_in_words
from rsdra.structures.backbones import backbones_of, degrading_elements
from rsdra.structures.discrete.model import discretise
from rsdra.structures.frame import Frame
from rsdra.structures.links import Law
from rsdra.structures.members import RIGID, Connection, Member
from rsdra.structures.plate import Plate
from rsdra.structures.structure import Structure
from rsdra.study.tables import nominal_point

_NODES_A_ROW = 4
_BACKBONE = ("My", "cap", "theta_p", "theta_pc", "residual", "theta_u", "energy", "inset")

_Rows = Iterator[list[str]]


def model_tables(study: Study) -> Iterator[Any]:
    """Things that are alike share a row."""
    values, structure = Values(study), study.frame or study.plate
    assert structure
    nodes = [
        [name, f"({', '.join(values(each) or '0' for each in place)})"]
        for name, place in structure.all_nodes.items()
    ]
    length = -(-len(nodes) // _NODES_A_ROW)
    columns = [nodes[start : start + length] for start in range(0, len(nodes), length)]
    rows = ([cell for node in row for cell in node] for row in zip_longest(*columns, fillvalue=["", ""]))
    yield from titled(
        "Nodes", ["Node", f"x, y ({values.units.length})"] * len(columns), rows, 2 * _NODES_A_ROW
    )
    supports = {
        node: [
            support_in_words(held, structure.directions if isinstance(structure, Plate) else DIRECTIONS),
            ", ".join(sorted(held, key=lambda way: (len(way), way))),
        ]
        for node, held in structure.all_supports.items()
        if held
    }
    yield from titled("Supports", ["Nodes", "Support", "Held in"], _grouped(supports), 3)
    yield from (
        _of_plate(structure, values) if isinstance(structure, Plate) else _of_frame(study, structure, values)
    )


def _grouped(rows: Mapping[str, Sequence[str]]) -> _Rows:
    names: dict[tuple[str, ...], list[str]] = {}
    for name, row in rows.items():
        names.setdefault(tuple(row), []).append(name)
    return ([", ".join(own), *row] for row, own in names.items())


def _at_nodes(
    title: str, table: Mapping[str, Sequence[float | str]], headings: Sequence[str], values: Values
) -> Iterator[Any]:
    return titled(
        title, ["Nodes", *headings], _grouped({node: list(map(values, row)) for node, row in table.items()})
    )


def _of_plate(plate: Plate, values: Values) -> Iterator[Any]:
    units = values.units
    rows = (
        [name, ", ".join(each.nodes), *map(values, (each.E, each.nu, each.t, each.pressure))]
        for name, each in plate.all_elements.items()
    )
    headings = [
        "Element",
        "Nodes",
        f"E ({units.stress})",
        "ν",
        f"t ({units.length})",
        f"Pressure ({units.stress})",
    ]
    yield from titled(f"Elements, in {plate.action.replace('-', ' ')}", headings, rows, 2)
    headings = [
        f"{way} ({units.force}{f'·{units.length}' * way.startswith('r')})" for way in plate.directions
    ]
    yield from _at_nodes("Loads at nodes", plate.loads, headings, values)


def _of_frame(study: Study, frame: Frame, values: Values) -> Iterator[Any]:
    structure, (force, length, mass) = (
        structure_of(study, nominal_point(study)),
        (values.units.force, values.units.length, values.units.mass),
    )
    yield from _sections(study, values)
    members = {
        name if name == "-".join(member.nodes) else f"{name} ({' to '.join(member.nodes)})": _member(
            member, study.sections[member.section].bends, values
        )
        for name, member in frame.all_members.items()
    }
    headings = [
        "Members",
        "Section",
        "Ends",
        "Details",
        f"Weight ({force}/{length})",
        f"Load in x ({force}/{length})",
        f"Load in y ({force}/{length})",
    ]
    note = (
        "A member that is named after two nodes runs from the first to the second. A weight acts downwards."
    )
    yield from titled("Members", headings, _grouped(members), 4, note)
    yield from _hinges(structure, values)
    yield from _joints(frame, structure, values)
    floors = (
        [
            str(number),
            ", ".join(floor.nodes),
            "yes" if floor.rigid else "",
            values(floor.leaning_weight),
            values(floor.mass),
        ]
        for number, floor in enumerate(frame.all_floors)
        if floor.rigid or floor.leaning_weight or floor.mass
    )
    yield from titled(
        "Floors",
        ["Floor", "Nodes", "Rigid", f"Leaning column's load ({force})", f"Mass in x ({mass})"],
        floors,
        3,
    )
    yield from titled(
        "Ties",
        ["Nodes", "Move together in"],
        ([", ".join(tie.nodes), ", ".join(tie.directions)] for tie in frame.ties),
        2,
    )
    links = (
        [name, " to ".join(["the ground", *link.nodes][-2:]), link.direction, _law(link.law, values)]
        for name, link in frame.links.items()
    )
    yield from titled("Links", ["Link", "From", "Direction", "Law"], links, 4)
    laws = ([name, _law(law, values)] for name, law in frame.laws.items())
    yield from titled("Laws", ["Law", f"Parameters, in {force}, {length}, rad and s"], laws, 2)
    yield from _at_nodes(
        "Springs to the ground",
        frame.springs,
        [f"x ({force}/{length})", f"y ({force}/{length})", f"rz ({force}·{length}/rad)"],
        values,
    )
    yield from _at_nodes(
        "Loads at nodes", frame.loads, [f"x ({force})", f"y ({force})", f"Moment ({force}·{length})"], values
    )
    yield from _at_nodes(
        "Masses at nodes", frame.masses, [f"x ({mass})", f"y ({mass})", f"rz ({mass}·{length}²)"], values
    )


def _sections(study: Study, values: Values) -> Iterator[Any]:
    units = values.units
    length, sections = units.length, study.sections.items()
    tables = {
        "Sections": {
            "A": f"{length}²",
            "I": f"{length}⁴",
            "Z": f"{length}³",
            "As": f"{length}²",
            "Mp": f"{units.force}·{length}",
            "unbraced": length,
        },
        "Materials": {
            "E": units.stress,
            "G": units.stress,
            "fy": units.stress,
            "hardening": "",
            "density": f"{units.mass}/{length}³",
        },
    }
    if study.frame and study.frame.all_joints:
        tables["Sections"] |= dict.fromkeys(("d", "bf", "tf", "tw"), length)
    for title, keys in tables.items():
        rows = {}
        for name, section in sections:
            filled = section.quantities(units)
            shape = section.shape or ""
            if section.axis == "weak":
                shape += ", weak axis"
            cells = (
                values(getattr(section, key)) or (filled.get(key) and values.number(filled[key], 4)) or ""
                for key in keys
            )
            rows[name] = [
                shape if title == "Sections" else "",
                *cells,
                values(section.residual) if section.residual != 1 and title == "Materials" else "",
            ]
        headings = [
            "Sections",
            "Shape",
            *(f"{key} ({unit})" if unit else key.capitalize() for key, unit in keys.items()),
            "Residual",
        ]
        is_reduced = title == "Sections" and any(
            each.hinge and each.hinge.model == "rbs" and not each.I for _, each in sections
        )
        note = ""
        if is_reduced:
            note = "The I of a reduced beam section (rbs) is shown as it is used: 0.9 times its shape's."
        yield from titled(title, headings, _grouped(rows), 2, note)


def _member(member: Member, bends: bool, values: Values) -> list[str]:
    def end_in_words(end: Any) -> str:
        if isinstance(end, Connection):
            return f"law {_law(end.law, values)}"
        return "rigid" if end == RIGID else f"spring {values(end)}" if end else "pinned"

    details = [f"{member.divisions} elements"] if member.divisions > 1 else []
    if member.camber:
        details.append(values.named("camber", member.camber))
    if member.offsets:
        details.append(
            f"rigid ends of {' and '.join(values(each) or '0' for each in member.offsets)} "
            f"{values.units.length}"
        )
    if splice := member.splice:
        details.append(f"{splice.section} for the first {values(splice.at)} {values.units.length}")
    ends = "; ".join(dict.fromkeys(map(end_in_words, member.connections))) if bends else "pinned (a bar)"
    return [member.section, ends, "; ".join(details), *map(values, (member.weight, *member.load))]


def _law(law: Law | str, values: Values) -> str:
    if isinstance(law, str):
        return law
    return f"{law.model}: " + "; ".join(
        values.named(key, value) for key, value in law.given().items() if key != "model"
    )


def _hinges(structure: Structure, values: Values) -> Iterator[Any]:
    if not (elements := degrading_elements(structure)):
        return
    nominal = Samples(structure.nominal_values, 1, compression=np.empty((0, 1)))
    if structure.gravity_columns:
        from rsdra.dynamics.elastic import ElasticFrame  # only a nonlinear frame needs the kernel

        nominal = ElasticFrame(discretise(structure)).nominal
    found = backbones_of(structure, elements, nominal).parameters
    rows = {}
    for row, element in enumerate(elements):
        part, hinge = structure.mesh.parts[element], structure.section_of(element).hinge
        assert hinge
        name = (
            f"{part.member} ({part.section})"
            if structure.frame.all_members[part.member].splice
            else part.member
        )
        rows[name] = [
            hinge.model or "given",
            *(
                values.number(found[key][row, 0], 3 + (key == "My"))
                if found[key][row, 0] or key != "inset"
                else ""
                for key in _BACKBONE
            ),
        ]
    length = values.units.length
    headings = [
        "Members",
        "Model",
        f"My ({values.units.force}·{length})",
        "Mc/My",
        "θp",
        "θpc",
        "Mr/My",
        "θu",
        "Λ",
        f"Inset ({length})",
    ]
    given = {
        name: [
            "; ".join(
                values.named(key, value) for key, value in section.hinge.given().items() if key != "model"
            )
        ]
        for name, section in structure.sections.items()
        if section.hinge and section.hinge.given().keys() - {"model"}
    }
    note = "Ibarra-Medina-Krawinkler hinges at both ends, at the means, with rotations in radians."
    yield from titled("Degrading hinges", headings, _grouped(rows), 2, note)
    yield from titled("What is given of those hinges", ["Sections", "Given"], _grouped(given), 2)


def _joints(frame: Frame, structure: Structure, values: Values) -> Iterator[Any]:
    panels = {spring.name: spring.behaviour for spring in structure.mesh.springs}
    rows = {
        node: [
            "panel zone" if joint.kind == "panel" else joint.kind,
            values(joint.doubler),
            values.number(panel.stiffness, 4) if (panel := panels.get(f"panel:{node}")) else "",
        ]
        for node, joint in frame.all_joints.items()
        if joint.kind != "centreline"
    }
    units = values.units
    note = (
        "A joint is as wide as the column below, and as high as its deepest beam. A panel follows "
        "Krawinkler's law."
    )
    yield from titled(
        "Joints",
        ["Nodes", "Joint", f"Doubler ({units.length})", f"Stiffness ({units.force}·{units.length}/rad)"],
        _grouped(rows),
        2,
        note,
    )
