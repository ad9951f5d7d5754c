"""A plane frame as the user describes it: x to the right, y up, rotations anticlockwise."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from functools import cached_property
from typing import Annotated, Literal, Self

from pydantic import model_validator

from rsdra.core.errors import InputError, require_known
from rsdra.core.frozen import FrozenDict
from rsdra.core.schema import Label, Listed, NonNegativeQuantity, Quantity, Spec, listing, one_of
from rsdra.dynamics.nodes import DIRECTIONS
from rsdra.structures.floors import Floor, Tie
from rsdra.structures.grid import Grid, floors_of, joints_of
from rsdra.structures.joints import Joint, JointOrKind
from rsdra.structures.links import Law, Link
from rsdra.structures.members import Connection, Member
from rsdra.structures.nodes import MAX_ELEMENTS, Geometry, InPlane, Support

_Interaction = Literal["aisc", "elliptic", "none"]
_MassMatrix = Literal["lumped", "consistent"]
_AtNode = Annotated[Sequence[NonNegativeQuantity], listing(*DIRECTIONS)]


class Frame(Spec):
    """A plane frame is listed, or comes from a `grid`. x points right, y up, and rotations are anticlockwise.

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
        "corotational"; "p-delta", where rotations stay small; or "linear" for first-order theory. A section,
        a member or a link may have its own.
    interaction
        Of axial force and moment in a hinge: "aisc", "elliptic" or "none".
    mass_matrix
        Of the members: "lumped" or "consistent".
    ties
        A list of `Tie`s.
    floors
        A list of `Floor`s from the base up, for a frame without a grid or in place of the grid's.
    joints
        By node: a `Joint`, or its kind.
    laws
        `Law`s by name, for links and connections to share.
    links
        Each `Link`, by name.
    """

    grid: Grid | None = None
    nodes: Mapping[Label, InPlane] = {}
    supports: Mapping[Label, Support] = {}
    springs: Mapping[Label, _AtNode] = {}
    members: Mapping[Label, Member] = {}
    masses: Mapping[Label, _AtNode] = {}
    loads: Mapping[Label, Annotated[Sequence[Quantity], listing(*DIRECTIONS)]] = {}
    geometry: Geometry = "corotational"
    interaction: Annotated[_Interaction, one_of("interaction", _Interaction)] = "aisc"
    mass_matrix: Annotated[_MassMatrix, one_of("mass matrix", _MassMatrix)] = "lumped"
    ties: Annotated[Sequence[Tie], Listed] = ()
    floors: Annotated[Sequence[Floor], Listed] = ()
    joints: Mapping[Label, JointOrKind] = {}
    laws: Mapping[Label, Law] = {}
    links: Mapping[Label, Link] = {}

    @model_validator(mode="after")
    def _holds_together(self) -> Self:
        nodes = self.all_nodes
        if not nodes:
            raise InputError("needs `nodes` and `members`, or a `grid`")
        for key, node in self._nodes_named():
            require_known("node", node, nodes, key)
        elements = sum(member.divisions * (2 if member.splice else 1) for member in self.all_members.values())
        if (size := max(elements + len(self.links), len(nodes))) > MAX_ELEMENTS:
            raise InputError(f"has {size:,} elements or nodes; the limit is {MAX_ELEMENTS:,}")
        for key, law in self._laws_used():
            if isinstance(law, str):
                require_known("law", law, self.laws, key)
        if (
            self.floors
            and self.grid
            and self.grid.model_fields_set & {"rigid_floors", "leaning_weight", "floor_mass"}
        ):
            raise InputError(
                "replace the grid's, so give its `rigid_floors`, weights and masses here instead", "floors"
            )
        if len({floor.mass is None for floor in self.floors[1:]}) > 1 or (
            self.floors and self.floors[0].mass and self.floors[-1].mass is None
        ):
            raise InputError(
                "give a `mass` to every floor above the base or to none, since weights then give no mass",
                "floors",
            )
        if self.floors and (len(self.floors) < 2 or self.floors[0].leaning_weight):
            raise InputError(
                "list the base, which has no `leaning_weight`, and then each floor above it", "floors"
            )
        return self

    def _nodes_named(self) -> Iterator[tuple[str, str]]:
        for table in ("supports", "springs", "masses", "loads", "joints"):
            yield from ((table, node) for node in getattr(self, table))
        for table in ("ties", "floors"):
            yield from ((table, node) for entry in getattr(self, table) for node in entry.nodes)
        for table in ("members", "links"):
            for name, entry in getattr(self, table).items():
                yield from ((f"{table}.{name}.nodes", node) for node in entry.nodes)

    def _laws_used(self) -> Iterator[tuple[str, Law | str]]:
        yield from ((f"links.{name}.law", link.law) for name, link in self.links.items())
        for name, member in self.all_members.items():
            key = f"members.{name}.connections" if name in self.members else "grid.beam_connections"
            yield from ((key, end.law) for end in member.connections if isinstance(end, Connection))

    @cached_property
    def all_floors(self) -> Sequence[Floor]:
        """Gives the floors from the base up: those listed, or else the grid's."""
        return self.floors or (tuple(floors_of(self.grid)) if self.grid else ())

    @cached_property
    def all_ties(self) -> Sequence[Tie]:
        """Gives the ties, those of rigid floors included."""
        rigid = (floor.nodes for floor in self.all_floors if floor.rigid and len(floor.nodes) > 1)
        return (*self.ties, *(Tie(nodes=nodes) for nodes in rigid))

    @cached_property
    def all_joints(self) -> Mapping[str, Joint]:
        """Gives the joints that were given a kind, the grid's included."""
        return FrozenDict({**(joints_of(self.grid) if self.grid else {}), **self.joints})

    @cached_property
    def all_nodes(self) -> Mapping[str, Sequence[float | str]]:
        """Gives the nodes' x and y, the grid's included."""
        return FrozenDict({**(self.grid.nodes() if self.grid else {}), **self.nodes})

    @cached_property
    def all_members(self) -> Mapping[str, Member]:
        """Gives the members, the grid's included."""
        members = self.grid.members() if self.grid else {}
        for name, member in self.members.items():
            keeps_floor = name in members and "weight" not in member.model_fields_set
            members[name] = member.replace(weight=members[name].weight) if keeps_floor else member
        return FrozenDict(members)

    @cached_property
    def all_supports(self) -> Mapping[str, Sequence[str]]:
        """Gives the held directions of each supported node, the grid's included."""
        base = {f"{line}0": self.grid.base for line in self.grid.lines()} if self.grid else {}
        return FrozenDict({**base, **self.supports})

    def require_sections_in(self, sections: Collection[str]) -> None:
        """Raise `InputError` if a member names another section.

        Parameters
        ----------
        sections
            The names that exist.
        """
        for name, member in self.all_members.items():
            in_grid = (
                "grid.columns"
                if self.all_nodes[member.nodes[0]][0] == self.all_nodes[member.nodes[1]][0]
                else "grid.beams"
            )
            key = f"members.{name}.section" if name in self.members else in_grid
            for section in [member.section, *([member.splice.section] if member.splice else [])]:
                require_known("section", section, sections, key)
