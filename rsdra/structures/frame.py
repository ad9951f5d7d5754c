"""A plane frame as the user describes it: x to the right, y up, rotations anticlockwise."""

import math
from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from functools import cached_property
from itertools import pairwise
from string import ascii_uppercase
from typing import Annotated, Any, Literal, Self

from pydantic import Field, PlainValidator, model_validator

from rsdra.core.errors import InputError, quoted, require_known
from rsdra.core.frozen import FrozenDict
from rsdra.core.schema import (
    NOT_NEGATIVE,
    Label,
    Listed,
    NonNegativeQuantity,
    Ordinal,
    PositiveQuantity,
    Quantity,
    Spec,
    listing,
    one_of,
    one_or_many,
    quantity_in,
)

MAX_ELEMENTS = 20_000
DIRECTIONS = ("x", "y", "rz")
RIGID = math.inf

_NAMED_SUPPORTS = {"fixed": DIRECTIONS, "pinned": ("x", "y"), "roller": ("y",)}


def _held_directions(support: Any) -> tuple[str, ...]:
    if isinstance(support, str):
        require_known("support", support.lower(), _NAMED_SUPPORTS)
        return _NAMED_SUPPORTS[support.lower()]
    if not isinstance(support, list | tuple):
        raise InputError(f"must be a name or a list of directions, not {quoted(support)}")
    for direction in support:
        require_known("direction", direction, DIRECTIONS)
    return tuple(support)


def _connection(stiffness: Any) -> float | str:
    return RIGID if stiffness in ("rigid", RIGID) else quantity_in(NOT_NEGATIVE)(stiffness)


_Direction = Literal["x", "y", "rz"]
_Geometry = Literal["corotational", "linear"]
_Interaction = Literal["aisc", "elliptic", "none"]
_MassMatrix = Literal["lumped", "consistent"]

Direction = Annotated[_Direction, one_of("direction", _Direction)]
NodePair = Annotated[Sequence[Label], listing("first node", "second node")]
_InPlane = Annotated[Sequence[Quantity], listing("x", "y")]
_Support = Annotated[Sequence[str], PlainValidator(_held_directions)]
_Connection = Annotated[float | str, PlainValidator(_connection)]
_AtNode = Annotated[Sequence[NonNegativeQuantity], listing(*DIRECTIONS)]
_Divisions = Annotated[Ordinal, Field(le=100)]
_Lengths = Annotated[Sequence[PositiveQuantity], Listed, Field(min_length=1)]


class Member(Spec):
    """A straight beam-column.

    Any number may be an expression in the study's variables, and is in the study's units.

    Parameters
    ----------
    nodes
        Its first and its second node.
    section
        The name of its `Section`.
    weight
        Force per length: a downward load, and its mass.
    load
        Force per length in x and y, without mass.
    divisions
        The number of elements along it. More add P-δ, and hinges within the span.
    connections
        At each end, the moment per radian between it and its node: 0 is a pin, and "rigid" the default.
    """

    nodes: NodePair
    section: Label
    weight: NonNegativeQuantity = 0.0
    load: _InPlane = (0.0, 0.0)
    divisions: _Divisions = 1
    connections: Annotated[Sequence[_Connection], listing("first end", "second end")] = (
        RIGID,
        RIGID,
    )


class Tie(Spec):
    """Nodes that move as one in some directions.

    Parameters
    ----------
    nodes
        Two or more. If a support holds one of them, it holds them all.
    directions
        From "x", "y" and "rz".
    """

    nodes: Annotated[Sequence[Label], Listed, Field(min_length=2)]
    directions: Annotated[Sequence[Direction], Listed, Field(min_length=1)] = ("x",)


class Grid(Spec):
    """A regular frame. Its nodes are A0, B0, … by column line and level, and its members A0-A1, A1-B1, …

    Any number may be an expression in the study's variables, and is in the study's units.

    Parameters
    ----------
    bays, storeys
        Their widths from the left, and their heights from the ground up.
    columns, beams
        A section's name, or a list with one a storey.
    floor_weight
        The beams' `weight`, as force per length: one value, or one a storey.
    base
        The support of each column.
    column_divisions, beam_divisions
        The `divisions` of every column, and of every beam.
    """

    bays: _Lengths
    storeys: _Lengths
    columns: Annotated[str | Sequence[str], one_or_many(Label)]
    beams: Annotated[str | Sequence[str], one_or_many(Label)]
    floor_weight: Annotated[float | str | Sequence[float | str], one_or_many(NonNegativeQuantity)] = 0.0
    base: _Support = DIRECTIONS
    column_divisions: _Divisions = 1
    beam_divisions: _Divisions = 1

    @model_validator(mode="after")
    def _fits(self) -> Self:
        if (members := (2 * len(self.bays) + 1) * len(self.storeys)) > MAX_ELEMENTS:
            raise InputError(f"has {members:,} members; the limit is {MAX_ELEMENTS:,}")
        for key in ("columns", "beams", "floor_weight"):
            if len(given := self.by_storey(key)) != len(self.storeys):
                cause = f"needs one value, or one for each of {len(self.storeys)} storeys"
                raise InputError(f"{cause}, not {len(given)}", key)
        return self

    def by_storey(self, key: str) -> tuple[Any, ...]:
        """Spell a field out.

        Parameters
        ----------
        key
            Its name.

        Returns
        -------
        tuple
            Its value for each storey.
        """
        value = getattr(self, key)
        return value if isinstance(value, tuple) else (value,) * len(self.storeys)

    def lines(self) -> list[str]:
        """Name the column lines.

        Returns
        -------
        list
            A, B, … from the left.
        """
        return [_letters(line) for line in range(len(self.bays) + 1)]

    def nodes(self) -> dict[str, Sequence[float | str]]:
        """Make the nodes.

        Returns
        -------
        dict
            Their x and y, by name.
        """
        offsets = dict(zip(self.lines(), _running_sums(self.bays), strict=True))
        levels = enumerate(_running_sums(self.storeys))
        return {f"{line}{level}": (x, y) for level, y in levels for line, x in offsets.items()}

    def members(self) -> dict[str, Member]:
        """Make the columns and beams.

        Returns
        -------
        dict
            Each `Member`, by name.
        """
        lines, members = self.lines(), []
        storeys = zip(*map(self.by_storey, ("columns", "beams", "floor_weight")), strict=True)
        for level, (column, beam, weight) in enumerate(storeys, 1):
            for line in lines:
                members.append(
                    Member(
                        nodes=(f"{line}{level - 1}", f"{line}{level}"),
                        section=column,
                        divisions=self.column_divisions,
                    )
                )
            for left, right in pairwise(lines):
                ends = (f"{left}{level}", f"{right}{level}")
                members.append(Member(nodes=ends, section=beam, weight=weight, divisions=self.beam_divisions))
        return {"-".join(member.nodes): member for member in members}


def _letters(index: int) -> str:
    """A to Z, then AA, AB, …"""
    repeats, last = divmod(index, len(ascii_uppercase))
    return (_letters(repeats - 1) if repeats else "") + ascii_uppercase[last]


def _running_sums(lengths: Sequence[float | str]) -> list[float | str]:
    """From zero; a sum that holds expressions is an expression."""
    sums: list[float | str] = [0.0]
    constant, formulas = 0.0, Counter[str]()
    for length in lengths:
        if isinstance(length, str):
            formulas[length] += 1
        else:
            constant += length
        terms = "".join(f" + {count} * ({formula})" for formula, count in formulas.items())
        sums.append(f"{constant!r}{terms}" if terms else constant)
    return sums


class Frame(Spec):
    """A plane frame, listed or from a `grid`: x points right, y up, and rotations are anticlockwise.

    An entry replaces the grid's of the same name, but for a beam's floor weight. Any number may be an
    expression in the study's variables, and is in the study's units.

    Parameters
    ----------
    grid
        A `Grid`.
    nodes
        Their x and y, by name.
    supports
        By node: "fixed", "pinned", "roller", or the directions that are held.
    springs
        By node: its stiffness to the ground in x, y and rz.
    members
        Each `Member`, by name.
    masses
        By node, in x, y and rz. They have no weight.
    loads
        By node: the static forces in x and y, and the moment.
    geometry
        "corotational", or "linear" for first-order theory.
    interaction
        Of axial force and moment in a hinge: "aisc", "elliptic" or "none".
    mass_matrix
        Of the members: "lumped" or "consistent".
    ties
        A list of `Tie`s.
    """

    grid: Grid | None = None
    nodes: Mapping[Label, _InPlane] = {}
    supports: Mapping[Label, _Support] = {}
    springs: Mapping[Label, _AtNode] = {}
    members: Mapping[Label, Member] = {}
    masses: Mapping[Label, _AtNode] = {}
    loads: Mapping[Label, Annotated[Sequence[Quantity], listing(*DIRECTIONS)]] = {}
    geometry: Annotated[_Geometry, one_of("geometry", _Geometry)] = "corotational"
    interaction: Annotated[_Interaction, one_of("interaction", _Interaction)] = "aisc"
    mass_matrix: Annotated[_MassMatrix, one_of("mass matrix", _MassMatrix)] = "lumped"
    ties: Annotated[Sequence[Tie], Listed] = ()

    @model_validator(mode="after")
    def _refers_to_its_nodes(self) -> Self:
        nodes = self.all_nodes
        if not nodes:
            raise InputError("needs `nodes` and `members`, or a `grid`")
        for table in ("supports", "springs", "masses", "loads"):
            for node in getattr(self, table):
                require_known("node", node, nodes, table)
        for node in (node for tie in self.ties for node in tie.nodes):
            require_known("node", node, nodes, "ties")
        for name, member in self.members.items():
            for node in member.nodes:
                require_known("node", node, nodes, f"members.{name}.nodes")
        elements = sum(member.divisions for member in self.all_members.values())
        if (size := max(elements, len(nodes))) > MAX_ELEMENTS:
            raise InputError(f"has {size:,} elements or nodes; the limit is {MAX_ELEMENTS:,}")
        return self

    @cached_property
    def all_nodes(self) -> Mapping[str, Sequence[float | str]]:
        """The nodes' x and y, the grid's included."""
        return FrozenDict({**(self.grid.nodes() if self.grid else {}), **self.nodes})

    @cached_property
    def all_members(self) -> Mapping[str, Member]:
        """The members, the grid's included."""
        members = self.grid.members() if self.grid else {}
        for name, member in self.members.items():
            keeps_floor = name in members and "weight" not in member.model_fields_set
            members[name] = member.replace(weight=members[name].weight) if keeps_floor else member
        return FrozenDict(members)

    @cached_property
    def all_supports(self) -> Mapping[str, Sequence[str]]:
        """The held directions of each supported node, the grid's included."""
        base = {f"{line}0": self.grid.base for line in self.grid.lines()} if self.grid else {}
        return FrozenDict({**base, **self.supports})

    def require_sections_in(self, sections: Collection[str]) -> None:
        """Raise `InputError` if a member names another section.

        Parameters
        ----------
        sections
            The names that exist.
        """
        for name, member in self.members.items():
            require_known("section", member.section, sections, f"members.{name}.section")
        for key in ("columns", "beams"):
            for section in self.grid.by_storey(key) if self.grid else ():
                require_known("section", section, sections, f"grid.{key}")
