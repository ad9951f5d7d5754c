"""Beam-column joints that have a size: rigid ones, and Krawinkler's panel zones."""

from collections.abc import Iterator, Mapping
from typing import Annotated, Any, Literal, NamedTuple, Self

from pydantic import BeforeValidator, model_validator

from rsdra.core.arrays import Floats
from rsdra.core.errors import InputError
from rsdra.core.expressions import substituted
from rsdra.core.schema import NonNegativeQuantity, Spec, one_of
from rsdra.core.units import Units
from rsdra.dynamics.laws.models import Behaviour
from rsdra.structures.members import Member
from rsdra.structures.sections import Section

Kind = Literal["centreline", "rigid", "panel"]
JointKind = Annotated[Kind, one_of("kind of joint", Kind)]
End = tuple[str, int]
"""A member's name, and 0 or 1."""

_STEEPEST_BEAM = 0.27  # tan 15°; a column leans no more than that either
_PANEL_HARDENING = 0.03


class Joint(Spec):
    """A beam-column joint has a body as wide as the column below, and as high as the deepest beam.

    Parameters
    ----------
    kind
        "rigid"; "panel", which shears by Krawinkler's trilinear law; or "centreline", which has no size.
    doubler
        The thickness added to a panel's web, in the study's unit of length.
    """

    kind: JointKind
    doubler: NonNegativeQuantity = 0.0

    @model_validator(mode="after")
    def _can_be_doubled(self) -> Self:
        if self.doubler and self.kind != "panel":
            raise InputError('applies only to a "panel"', "doubler")
        return self


def _named(value: Any) -> Any:
    return {"kind": value} if isinstance(value, str) else value


JointOrKind = Annotated[Joint, BeforeValidator(_named)]


class JointBody(NamedTuple):
    """`panel` relates its moment to its distortion; a rigid joint has none."""

    beams: list[End]
    columns: list[End]
    half_width: float | str
    half_height: float | str
    panel: Behaviour | None


def joint_bodies(
    joints: Mapping[str, Joint],
    members: Mapping[str, Member],
    sections: Mapping[str, Section],
    positions: Mapping[str, Floats],
    units: Units,
) -> Iterator[tuple[str, JointBody]]:
    """Gives each node's joint with its size.

    Each is as wide as the column below, and as high as its deepest beam; a brace meets its centre.
    """
    beams: dict[str, list[End]] = {node: [] for node, joint in joints.items() if joint.kind != "centreline"}
    columns: dict[str, list[tuple[float, End]]] = {node: [] for node in beams}
    for name, member in members.items():
        for end, node in enumerate(member.nodes):
            if node not in beams or not sections[member.section].bends:
                continue
            run, rise = positions[member.nodes[1 - end]] - positions[node]
            if abs(rise) <= _STEEPEST_BEAM * abs(run):
                beams[node].append((name, end))
            if abs(run) <= _STEEPEST_BEAM * abs(rise):
                columns[node].append((rise, (name, end)))

    def quantities(node: str, end: End, *keys: str) -> dict[str, float | str]:
        member = members[end[0]]
        name = member.splice.section if member.splice and end[1] == 0 else member.section
        if missing := [key for key in keys if key not in sections[name].quantities(units)]:
            cause = (
                f"the joint at {node!r} needs `{missing[0]}` of section {name!r}: give it, or an I `shape`"
            )
            raise InputError(cause if missing == ["d"] else f"{cause} on its strong axis", "joints")
        return sections[name].quantities(units) | {
            "fy": sections[name].fy or 0.0,
            "G": sections[name].G or 0.0,
        }

    for node in beams:
        if not (beams[node] and columns[node]):
            raise InputError(f"the joint at {node!r} needs a beam and a column", "joints")
        is_panel = joints[node].kind == "panel"
        sizes = ("d", "bf", "tf", "tw") if is_panel else ("d",)
        column = quantities(node, min(columns[node])[1], *sizes)
        depths = ", ".join(f"({quantities(node, end, 'd')['d']})" for end in beams[node])
        height = substituted(f"max({depths}, 0)")
        panel = _panel(column, height, joints[node].doubler) if is_panel else None
        halves = (substituted("size / 2", size=size) for size in (column["d"], height))
        yield (
            node,
            JointBody(beams[node], [end for _, end in columns[node]], next(halves), next(halves), panel),
        )


def _panel(column: Mapping[str, float | str], height: float | str, doubler: float | str) -> Behaviour:
    """Makes a panel's law, whose moment is Gupta and Krawinkler's shear times the panel's height."""
    web, modulus = substituted("tw + doubler", tw=column["tw"], doubler=doubler), column["G"]
    symbols = {key: column[key] for key in ("d", "bf", "tf", "fy")} | {"t": web, "db": height}
    symbols["G"] = modulus or substituted("E / 2.6", E=column["E"])
    formulas = {"k": "0.95 * G * d * t * db"}
    if column["fy"]:
        formulas |= {
            "second_stiffness": "0.95 * G * bf * tf**2",
            "third_stiffness": f"{_PANEL_HARDENING} * 0.95 * G * d * t * db",
            "first_corner": "0.55 * fy / (0.95 * G)",
            "second_corner": "4 * 0.55 * fy / (0.95 * G)",
        }
    quantities = {key: substituted(formula, **symbols) for key, formula in formulas.items()}
    return Behaviour("trilinear" if column["fy"] else "elastic", quantities)
