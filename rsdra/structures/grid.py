"""A regular frame, described by its bays and storeys."""

from collections import Counter
from collections.abc import Sequence
from itertools import pairwise
from string import ascii_uppercase
from typing import Annotated, Any, Self

from pydantic import Field, StrictBool, model_validator

from rsdra.core.errors import InputError
from rsdra.core.schema import (
    Label,
    Listed,
    NonNegativeQuantity,
    PositiveQuantity,
    Spec,
    nested_lists,
    one_or_many,
)
from rsdra.dynamics.nodes import DIRECTIONS
from rsdra.structures.floors import Floor
from rsdra.structures.joints import Joint, JointKind
from rsdra.structures.members import RIGID, AnyConnection, Connection, Divisions, Member, Splice
from rsdra.structures.nodes import MAX_ELEMENTS, Support

_Lengths = Annotated[Sequence[PositiveQuantity], Listed, Field(min_length=1)]
_Names = Annotated[str | Sequence[str | Sequence[str]], nested_lists(Label)]
_Amounts = Annotated[float | str | Sequence[float | str], one_or_many(NonNegativeQuantity)]
_BY_STOREY = (
    "columns",
    "beams",
    "floor_weight",
    "leaning_weight",
    "floor_mass",
    "splices",
    "beam_connections",
)


class Grid(Spec):
    """It lays out a regular frame.

    Its nodes are A0, B0, … by column line and level, and its members A0-A1, A1-B1, …

    Any number may be an expression in the study's variables, and is in the study's units.

    Parameters
    ----------
    bays, storeys
        Their widths from the left, and their heights from the ground up.
    columns, beams
        A section's name, or a list with one a storey. A storey's entry may be a list by column line or bay.
    floor_weight
        The beams' `weight`, as force per length: one value, or one a storey.
    base
        The support of each column.
    column_divisions, beam_divisions
        The `divisions` of every column, and of every beam.
    joints
        "centreline", "rigid" or "panel"; see `Joint`.
    doublers
        The thickness added to the panels' webs: one value, one a column line, or such a list a storey.
    rigid_floors
        Whether each floor's nodes share their x displacement.
    leaning_weight, floor_mass
        Of the `Floor` above each storey: one value, or one a storey.
    splices
        For each storey, the height above its floor up to which the section of the column below runs on; or 0.
    beam_connections
        The connection at both ends of every beam: one, or one a storey.
    """

    bays: _Lengths
    storeys: _Lengths
    columns: _Names
    beams: _Names
    floor_weight: _Amounts = 0.0
    base: Support = DIRECTIONS
    column_divisions: Divisions = 1
    beam_divisions: Divisions = 1
    joints: JointKind = "centreline"
    doublers: Annotated[float | str | Sequence[Any], nested_lists(NonNegativeQuantity)] = 0.0
    rigid_floors: StrictBool = False
    leaning_weight: _Amounts = 0.0
    floor_mass: _Amounts | None = None
    splices: _Amounts = 0.0
    beam_connections: Annotated[float | str | Connection | Sequence[Any], one_or_many(AnyConnection)] = RIGID

    @model_validator(mode="after")
    def _fits(self) -> Self:
        if (members := (2 * len(self.bays) + 1) * len(self.storeys)) > MAX_ELEMENTS:
            raise InputError(f"has {members:,} members; the limit is {MAX_ELEMENTS:,}")
        for key in _BY_STOREY:
            self.by_storey(key)
        self._table("columns"), self._table("beams"), self._table("doublers")
        if self.doublers and self.joints != "panel":
            raise InputError('need `joints = "panel"`', "doublers")
        if self.by_storey("splices")[0]:
            raise InputError("must be 0 for the first storey, which has no column below it", "splices")
        return self

    def _table(self, key: str) -> list[tuple[Any, ...]]:
        """Spells a field out by storey, and by column line or bay.

        A plain list of doublers is by line, not by storey.
        """
        is_by_line = (
            key == "doublers"
            and isinstance(self.doublers, tuple)
            and not any(isinstance(row, tuple) for row in self.doublers)
        )
        rows = (self.doublers,) * len(self.storeys) if is_by_line else self.by_storey(key)
        count, what = (len(self.bays), "bays") if key == "beams" else (len(self.bays) + 1, "column lines")
        return [_spread(row, count, what, key) for row in rows]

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
        return _spread(getattr(self, key), len(self.storeys), "storeys", key)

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
        lines, members, columns = self.lines(), [], self._table("columns")
        keys = ("floor_weight", "splices", "beam_connections")
        for below, (beams, weight, splice, connection) in enumerate(
            zip(self._table("beams"), *map(self.by_storey, keys), strict=True)
        ):
            for index, line in enumerate(lines):
                column = Member(
                    nodes=(f"{line}{below}", f"{line}{below + 1}"),
                    section=columns[below][index],
                    divisions=self.column_divisions,
                    splice=Splice(at=splice, section=columns[below - 1][index]) if splice else None,
                )
                members.append(column)
            for (left, right), section in zip(pairwise(lines), beams, strict=True):
                beam = Member(
                    nodes=(f"{left}{below + 1}", f"{right}{below + 1}"),
                    section=section,
                    weight=weight,
                    divisions=self.beam_divisions,
                    connections=(connection, connection),
                )
                members.append(beam)
        return {"-".join(member.nodes): member for member in members}


def floors_of(grid: Grid) -> list[Floor]:
    """Makes the grid's floors, from the base up."""
    levels = [[f"{line}{level}" for line in grid.lines()] for level in range(len(grid.storeys) + 1)]
    upper = zip(levels[1:], grid.by_storey("leaning_weight"), grid.by_storey("floor_mass"), strict=True)
    floors = (
        Floor(nodes=nodes, rigid=grid.rigid_floors, leaning_weight=weight, mass=mass)
        for nodes, weight, mass in upper
    )
    return [Floor(nodes=levels[0]), *floors]


def joints_of(grid: Grid) -> dict[str, Joint]:
    """Makes the grid's joints, by node."""
    return {
        f"{line}{level}": Joint(kind=grid.joints, doubler=doubler)
        for level, row in enumerate(grid._table("doublers") if grid.joints != "centreline" else (), 1)
        for line, doubler in zip(grid.lines(), row, strict=True)
    }


def _spread(value: Any, count: int, what: str, key: str) -> tuple[Any, ...]:
    if isinstance(value, tuple) and len(value) != count:
        raise InputError(f"needs one value, or one for each of {count} {what}, not {len(value)}", key)
    return value if isinstance(value, tuple) else (value,) * count


def _letters(index: int) -> str:
    """Names a column line A to Z, then AA, AB and so on."""
    repeats, last = divmod(index, len(ascii_uppercase))
    return (_letters(repeats - 1) if repeats else "") + ascii_uppercase[last]


def _running_sums(lengths: Sequence[float | str]) -> list[float | str]:
    """Adds lengths up from zero. A sum that holds expressions is an expression."""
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
