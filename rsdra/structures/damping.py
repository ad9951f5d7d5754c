"""Damping as the user describes it: that of the whole frame, and that of single members and links."""

from collections.abc import Sequence
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, model_validator

from rsdra.core.errors import InputError
from rsdra.core.schema import NonNegativeQuantity, Ordinal, Ratio, Spec, listing, one_of
from rsdra.dynamics.damping import Rayleigh

_Stiffness = Literal["initial", "tangent", "elastic"]


class Damping(Spec):
    """Rayleigh damping is given by a `ratio` at two `modes`, or by the constants of C = αM + γK(t) + ξK0.

    Any number may be an expression in the study's variables, and is in the study's units.

    Parameters
    ----------
    ratio
        Of critical damping, as a fraction, at two modes of each sample's unloaded elastic frame.
    modes
        Those two, counted from 1. By default the first and the second.
    stiffness
        What `ratio` acts on: the "initial" stiffness; the "tangent" of the last step; or the "elastic"
        deformation of the members, links and connections. By default "elastic" with degrading hinges, camber,
        or panel zones, links or bars that yield; otherwise "initial".
    mass
        α, in 1/s.
    tangent, initial
        γ and ξ, in seconds.
    elastic
        The like factor on the members' elastic deformation alone, in seconds.
    """

    ratio: Ratio | None = None
    modes: Annotated[Sequence[Ordinal], listing("first mode", "second mode")] | None = None
    stiffness: Annotated[_Stiffness, one_of("stiffness", _Stiffness)] = "initial"
    mass: NonNegativeQuantity = 0.0
    tangent: NonNegativeQuantity = 0.0
    initial: NonNegativeQuantity = 0.0
    elastic: NonNegativeQuantity = 0.0

    @model_validator(mode="after")
    def _is_given_one_way(self) -> Self:
        if self.ratio is not None and (self.mass or self.tangent or self.initial or self.elastic):
            raise InputError("give `ratio`, or the constants `mass`, `tangent`, `initial` and `elastic`")
        if self.ratio is None and (self.modes or self.stiffness != "initial"):
            raise InputError("is required with `modes` and `stiffness`", "ratio")
        return self


class OwnDamping(Spec):
    """It damps a member's or a link's stiffness, in place of the study's damping. `false` means none.

    Masses keep the study's damping. Any number may be an expression in the study's variables.

    Parameters
    ----------
    initial, tangent, elastic
        The factors on those kinds of stiffness, as in `Damping`, in seconds.
    """

    initial: NonNegativeQuantity = 0.0
    tangent: NonNegativeQuantity = 0.0
    elastic: NonNegativeQuantity = 0.0


def _table_or_false(value: Any) -> Any:
    if isinstance(value, bool):
        return None if value else {}
    if isinstance(value, int | float | str):
        raise InputError("must be false, or a table of `initial`, `tangent` and `elastic` in seconds")
    return value


OwnDampingOrFalse = Annotated[OwnDamping | None, BeforeValidator(_table_or_false)]


def own_rayleigh(own: OwnDamping | None) -> Rayleigh | None:
    """Converts a member's or a link's damping, if it has any of its own."""
    return None if own is None else Rayleigh(0.0, own.initial, own.tangent, own.elastic)
