"""A plane frame's directions, and the field types of its nodes."""

from collections.abc import Sequence
from typing import Annotated, Any, Literal

from pydantic import PlainValidator

from rsdra.core.errors import InputError, quoted, require_known
from rsdra.core.schema import Label, Quantity, listing, one_of
from rsdra.dynamics.nodes import DIRECTIONS

MAX_ELEMENTS = 20_000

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


_Direction = Literal["x", "y", "rz"]
Direction = Annotated[_Direction, one_of("direction", _Direction)]
_Geometry = Literal["corotational", "p-delta", "linear"]
Geometry = Annotated[_Geometry, one_of("geometry", _Geometry)]
NodePair = Annotated[Sequence[Label], listing("first node", "second node")]
InPlane = Annotated[Sequence[Quantity], listing("x", "y")]
Support = Annotated[Sequence[str], PlainValidator(_held_directions)]
