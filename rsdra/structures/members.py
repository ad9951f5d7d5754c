"""A frame's members as the user describes them."""

import math
from collections.abc import Mapping, Sequence
from typing import Annotated, Any, Self

from pydantic import Field, PlainValidator, model_validator

from rsdra.core.errors import InputError
from rsdra.core.schema import (
    NOT_NEGATIVE,
    Label,
    NonNegativeQuantity,
    Ordinal,
    PositiveQuantity,
    Range,
    Spec,
    listing,
    quantity_in,
)
from rsdra.structures.damping import OwnDampingOrFalse
from rsdra.structures.links import LawOrName
from rsdra.structures.nodes import Geometry, InPlane, NodePair

RIGID = math.inf


class Connection(Spec):
    """It lets a member's end turn against its node by a nonlinear law.

    Parameters
    ----------
    law
        A `Law` of moment and rotation, or the name of one of the frame's.
    damping
        An `OwnDamping` in place of the study's, or false for none.
    """

    law: LawOrName
    damping: OwnDampingOrFalse = None


def _connection(value: Any) -> float | str | Connection:
    if isinstance(value, Mapping | Connection):
        return Connection.model_validate(value)
    return RIGID if value in ("rigid", RIGID) else quantity_in(NOT_NEGATIVE)(value)


AnyConnection = Annotated[float | str | Connection, PlainValidator(_connection)]
Divisions = Annotated[Ordinal, Field(le=100)]
_CAMBER = Range("a share of the member's length within ±0.1 (L/1000 is 0.001)", -0.1, 0.1)


class Splice(Spec):
    """It says where a member changes its section.

    Parameters
    ----------
    at
        The distance from its first node, in the study's unit of length.
    section
        The name of the section up to there.
    """

    at: PositiveQuantity
    section: Label


class Member(Spec):
    """It is a straight beam-column.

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
        At each end, the moment per radian between it and its node, or a `Connection`. 0 is a pin.
    offsets
        The rigid length at each end, along the member. By default what its joints give, or none.
    camber
        A divided member's initial bow, a half sine to its left, as a share of its length. It lets it buckle.
    splice
        A `Splice`. Each of the two pieces then has `divisions` elements.
    geometry
        "corotational", "p-delta" or "linear". By default its section's, or else the frame's.
    damping
        An `OwnDamping` in place of its section's or the study's, or false for none.
    """

    nodes: NodePair
    section: Label
    weight: NonNegativeQuantity = 0.0
    load: InPlane = (0.0, 0.0)
    divisions: Divisions = 1
    connections: Annotated[Sequence[AnyConnection], listing("first end", "second end")] = (RIGID, RIGID)
    offsets: Annotated[Sequence[NonNegativeQuantity], listing("first end", "second end")] | None = None
    camber: Annotated[float | str, PlainValidator(quantity_in(_CAMBER))] = 0.0
    splice: Splice | None = None
    geometry: Geometry | None = None
    damping: OwnDampingOrFalse = None

    @model_validator(mode="after")
    def _can_bow(self) -> Self:
        if self.camber and (self.divisions < 2 or self.splice):
            raise InputError("needs a member of two `divisions` or more, without a splice", "camber")
        return self
