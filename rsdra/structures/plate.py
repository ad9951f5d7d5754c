"""A flat plate as the user describes it, in the x-y plane."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from itertools import product
from typing import Annotated, Any, Literal, Self

from pydantic import PlainValidator, model_validator

from rsdra.core.errors import InputError, located, quoted, require_known
from rsdra.core.frozen import FrozenDict
from rsdra.core.schema import (
    Label,
    Listed,
    Ordinal,
    PositiveQuantity,
    Quantity,
    Range,
    Spec,
    listing,
    one_of,
    quantity_in,
)

MAX_PLATE_ELEMENTS = 100_000

_Action = Literal["plane-stress", "bending"]
_DIRECTIONS = {"plane-stress": ("x", "y"), "bending": ("z", "rx", "ry")}
_EDGES = ("left", "right", "bottom", "top")


def _support(value: Any) -> str | tuple[str, ...]:
    if not isinstance(value, str | list | tuple):
        raise InputError(f"must be a name or a list of directions, not {quoted(value)}")
    return value.lower() if isinstance(value, str) else tuple(map(str, value))


_Support = Annotated[str | Sequence[str], PlainValidator(_support)]
# A sheet that is isotropic only in its plane may have a ratio up to 1, and the plates' equations hold for it.
_POISSON_RANGE = Range(
    "above -1 and below 0.5", -1.0, 0.5, of_samples=Range("above -1 and below 1", -1.0, 1.0)
)
_Poisson = Annotated[float | str, PlainValidator(quantity_in(_POISSON_RANGE))]


class _Material(Spec):
    E: PositiveQuantity
    nu: _Poisson
    t: PositiveQuantity
    pressure: Quantity = 0.0


class PlateElement(_Material):
    """It is a triangle in plane stress, and in bending a rectangle with its sides along x and y.

    Any number may be an expression in the study's variables, and is in the study's units.

    Parameters
    ----------
    E, nu
        The modulus, as force per area, and Poisson's ratio.
    t
        The thickness.
    pressure
        Force per area along +z, in bending only.
    nodes
        Its corners, in any order.
    """

    nodes: Annotated[Sequence[Label], Listed]


class PlateGrid(_Material):
    """It lays out a rectangle from the origin, with the nodes n0_0, n1_0, … and the cells e0_0, e1_0, …

    In plane stress a cell is two triangles: e0_0a below its rising diagonal, and e0_0b above. Any number may
    be an expression in the study's variables, and is in the study's units.

    Parameters
    ----------
    E, nu
        The modulus, as force per area, and Poisson's ratio.
    t
        The thickness.
    pressure
        Force per area along +z, in bending only.
    size, divisions
        Its lengths, and its numbers of cells, along x and y.
    edges
        The support of the "left", "right", "bottom" or "top" edge. In bending it may be "simple".
    """

    size: Annotated[Sequence[PositiveQuantity], listing("x", "y")]
    divisions: Annotated[Sequence[Ordinal], listing("x", "y")]
    edges: Mapping[str, _Support] = {}

    @model_validator(mode="after")
    def _fits(self) -> Self:
        if 2 * self.divisions[0] * self.divisions[1] > MAX_PLATE_ELEMENTS:
            raise InputError(f"passes the limit of {MAX_PLATE_ELEMENTS // 2:,} cells", "divisions")
        for edge in self.edges:
            require_known("edge", edge, _EDGES, "edges")
        return self

    def nodes(self) -> dict[str, Sequence[float | str]]:
        """Make the nodes.

        Returns
        -------
        dict
            Their x and y, by name.
        """
        xs, ys = (
            [
                f"({side}) * {i / count!r}" if isinstance(side, str) else side * i / count
                for i in range(count + 1)
            ]
            for side, count in zip(self.size, self.divisions, strict=True)
        )
        return {f"n{i}_{j}": (x, y) for (j, y), (i, x) in product(enumerate(ys), enumerate(xs))}

    def elements(self, action: str) -> dict[str, PlateElement]:
        """Make the elements.

        Parameters
        ----------
        action
            The plate's.

        Returns
        -------
        dict
            Each `PlateElement`, by name.
        """
        material = {key: getattr(self, key) for key in _Material.model_fields}
        elements = {}
        for j, i in product(range(self.divisions[1]), range(self.divisions[0])):
            a, b, c, d = f"n{i}_{j}", f"n{i + 1}_{j}", f"n{i + 1}_{j + 1}", f"n{i}_{j + 1}"
            parts = {"": (a, b, c, d)} if action == "bending" else {"a": (a, b, c), "b": (a, c, d)}
            for suffix, nodes in parts.items():
                elements[f"e{i}_{j}{suffix}"] = PlateElement.model_construct(nodes=nodes, **material)
        return elements

    def nodes_along(self, edge: str) -> list[str]:
        """Name the nodes of an edge.

        Parameters
        ----------
        edge
            "left", "right", "bottom" or "top".

        Returns
        -------
        list
            Their names, from the origin's side.
        """
        nx, ny = self.divisions
        if edge in ("left", "right"):
            return [f"n{nx * (edge == 'right')}_{j}" for j in range(ny + 1)]
        return [f"n{i}_{ny * (edge == 'top')}" for i in range(nx + 1)]


class Plate(Spec):
    """A flat plate in the x-y plane is listed, or comes from a `grid`.

    An entry replaces the grid's of the same name.

    Any number may be an expression in the study's variables, and is in the study's units.

    Parameters
    ----------
    action
        "plane-stress", with the directions x and y; or "bending", with z, rx and ry.
    grid
        A `PlateGrid`.
    nodes
        Their x and y, by name.
    supports
        By node: "fixed", "pinned", or the directions that are held.
    elements
        Each `PlateElement`, by name.
    loads
        By node: a force or a moment in each direction.
    """

    action: Annotated[_Action, one_of("action", _Action)]
    grid: PlateGrid | None = None
    nodes: Mapping[Label, Annotated[Sequence[Quantity], listing("x", "y")]] = {}
    supports: Mapping[Label, _Support] = {}
    elements: Mapping[Label, PlateElement] = {}
    loads: Mapping[Label, Annotated[Sequence[Quantity], Listed]] = {}

    @model_validator(mode="after")
    def _holds_together(self) -> Self:
        if not self.all_elements:
            raise InputError("needs a `grid`, or `nodes` and `elements`")
        if len(self.all_elements) > MAX_PLATE_ELEMENTS:
            raise InputError(f"has {len(self.all_elements):,} elements; the limit is {MAX_PLATE_ELEMENTS:,}")
        corners = 4 if self.action == "bending" else 3
        for name, element in self.elements.items():
            for node in element.nodes:
                require_known("node", node, self.all_nodes, f"elements.{name}.nodes")
            if len(element.nodes) != corners or len(set(element.nodes)) != corners:
                raise InputError(
                    f"must list {corners} different nodes in {self.action}", f"elements.{name}.nodes"
                )
        if self.action != "bending" and any(element.pressure for element in self.all_elements.values()):
            raise InputError("`pressure` acts across the plate, so it needs the action 'bending'")
        for node, load in self.loads.items():
            require_known("node", node, self.all_nodes, "loads")
            if len(load) != len(self.directions):
                raise InputError(f"must list [{', '.join(self.directions)}]", f"loads.{node}")
        for node in self.all_supports:
            require_known("node", node, self.all_nodes, "supports")
        return self

    @property
    def directions(self) -> tuple[str, ...]:
        """Gives the names of a node's freedoms."""
        return _DIRECTIONS[self.action]

    @cached_property
    def all_nodes(self) -> Mapping[str, Sequence[float | str]]:
        """Gives the nodes' x and y, the grid's included."""
        return FrozenDict({**(self.grid.nodes() if self.grid else {}), **self.nodes})

    @cached_property
    def all_elements(self) -> Mapping[str, PlateElement]:
        """Gives the elements, the grid's included."""
        return FrozenDict({**(self.grid.elements(self.action) if self.grid else {}), **self.elements})

    @cached_property
    def all_supports(self) -> Mapping[str, frozenset[str]]:
        """Gives the held directions of each supported node, the grid's included."""
        held: dict[str, set[str]] = {}
        if self.grid:
            for edge, support in self.grid.edges.items():
                with located(f"grid.edges.{edge}"):
                    directions = self._held(support, along_x=edge in ("bottom", "top"))
                for node in self.grid.nodes_along(edge):
                    held[node] = held.get(node, set()) | directions
        for node, support in self.supports.items():
            with located(f"supports.{node}"):
                held[node] = self._held(support)
        return FrozenDict({node: frozenset(directions) for node, directions in held.items()})

    def _held(self, support: str | Sequence[str], along_x: bool | None = None) -> set[str]:
        named = {"fixed": self.directions, "pinned": ("z",) if self.action == "bending" else self.directions}
        if along_x is not None and self.action == "bending":
            named["simple"] = ("z", "ry" if along_x else "rx")  # a straight edge has no slope along itself
        if isinstance(support, str):
            require_known("support", support, named)
            return set(named[support])
        for direction in support:
            require_known("direction", direction, self.directions)
        return set(support)
