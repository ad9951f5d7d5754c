"""Links, and the force-deformation laws that they share with connections and panel zones."""

from collections.abc import Mapping, Sequence
from typing import Annotated, Any, Literal, NamedTuple, Self

from pydantic import Field, PlainValidator, model_validator

from rsdra.core.errors import InputError
from rsdra.core.schema import (
    Label,
    Listed,
    NonNegativeQuantity,
    PositiveQuantity,
    Range,
    Ratio,
    Spec,
    one_of,
    quantity_in,
)
from rsdra.structures.hinges import Cap, Residual

NEVER = 1e40
"""A deformation or an energy that no analysis reaches, and whose square is still a number."""

_CREEP = 1e-4  # in m/s or rad/s; a damper is linear below it

# Each model's keys, with their defaults; None where one is required.
_KEYS: dict[str, dict[str, float | None]] = {
    "elastic": {"k": None},
    "bilinear": {"k": None, "Fy": None, "hardening": 0.0},
    "degrading": {
        **dict.fromkeys(("k", "Fy", "theta_p", "theta_pc")),
        **{"cap": 1.0, "residual": 0.0, "theta_u": NEVER, "energy": NEVER},
    },
    "richard": {"k": None, "kp": 0.0, "F0": None, "n": None},
    "viscous": {"c": None, "exponent": 1.0},
}
_Model = Literal["elastic", "bilinear", "degrading", "richard", "viscous"]
_Direction = Literal["axial", "x", "y", "rz"]
_Exponent = Annotated[float | str, PlainValidator(quantity_in(Range("from 0.1 up to 3", 0.1, 3.0, True)))]


class Behaviour(NamedTuple):
    """A law with its defaults filled in. A panel zone's is "trilinear"."""

    model: str
    quantities: Mapping[str, float | str]

    @property
    def stiffness(self) -> float | str:
        """At rest."""
        return self.quantities.get("k", 0.0)

    @property
    def yields(self) -> bool:
        """Whether it has a first corner."""
        return "Fy" in self.quantities or "first_corner" in self.quantities


class Law(Spec):
    """How a link's or a connection's force follows its deformation; or its moment, its rotation.

    Any number may be an expression in the study's variables, and is in the study's units.

    Parameters
    ----------
    model
        "elastic" has `k`. "bilinear" adds `Fy` and `hardening`. "degrading" adds `Fy` and a hinge's keys.
        "richard" adds `kp`, `F0` and `n`. "viscous" has `c` and `exponent` alone.
    k
        The initial stiffness.
    Fy
        The force at yield.
    hardening
        The stiffness after yield, over `k`. It is kinematic, and by default 0.
    cap, theta_p, theta_pc, residual, theta_u, energy
        As for a `Hinge`, with `Fy` for My, and the link's own plastic deformation for the rotation.
    kp, F0, n
        Of Richard's curve: the final stiffness (by default 0), the force at which its asymptote meets the
        axis, and the sharpness of its knee.
    c, exponent
        Of a damper, whose force is c times the rate to this power. By default the power is 1.
    """

    model: Annotated[_Model, one_of("law", _Model)]
    k: PositiveQuantity | None = None
    Fy: PositiveQuantity | None = None
    hardening: Ratio | None = None
    cap: Cap | None = None
    theta_p: PositiveQuantity | None = None
    theta_pc: PositiveQuantity | None = None
    residual: Residual | None = None
    theta_u: PositiveQuantity | None = None
    energy: PositiveQuantity | None = None
    kp: NonNegativeQuantity | None = None
    F0: PositiveQuantity | None = None
    n: PositiveQuantity | None = None
    c: PositiveQuantity | None = None
    exponent: _Exponent | None = None

    @model_validator(mode="after")
    def _has_its_models_keys(self) -> Self:
        keys = _KEYS[self.model]
        for key in type(self).model_fields.keys() - {"model", *keys}:
            if getattr(self, key) is not None:
                raise InputError(
                    f"does not apply to the law {self.model!r}, which has {', '.join(keys)}", key
                )
        for key, default in keys.items():
            if default is None and getattr(self, key) is None:
                raise InputError(f"is required of the law {self.model!r}", key)
        if isinstance(self.k, float) and isinstance(self.kp, float) and self.kp >= self.k:
            raise InputError(f"must be below `k`, not {self.kp:g}", "kp")
        return self


def behaviour_of(law: Law, metre: float) -> Behaviour:
    """With the defaults filled in. `metre` is in the unit of its deformation, or 1 for a rotation."""
    given: dict[str, Any] = {
        key: default if getattr(law, key) is None else getattr(law, key)
        for key, default in _KEYS[law.model].items()
    }
    return Behaviour(law.model, given | ({"creep": _CREEP * metre} if law.model == "viscous" else {}))


def _law_or_name(value: Any) -> Law | str:
    return value if isinstance(value, str) else Law.model_validate(value)


LawOrName = Annotated[Law | str, PlainValidator(_law_or_name)]


class Link(Spec):
    """A spring, damper, isolator or buckling-restrained brace, without mass.

    Parameters
    ----------
    nodes
        Two, or one for a link from the ground. Its deformation is the second's motion less the first's.
    law
        A `Law`, or the name of one of the frame's.
    direction
        "axial", along the line between the nodes as it turns; or "x", "y" or "rz".
    """

    nodes: Annotated[Sequence[Label], Listed, Field(min_length=1)]
    law: LawOrName
    direction: Annotated[_Direction, one_of("direction", _Direction)] = "axial"

    @model_validator(mode="after")
    def _has_a_line_of_action(self) -> Self:
        if len(self.nodes) > 2 or len(set(self.nodes)) < len(self.nodes):
            raise InputError("must list two different nodes, or one for a link to the ground", "nodes")
        if len(self.nodes) == 1 and self.direction == "axial":
            raise InputError("is required of a link to the ground: x, y or rz", "direction")
        return self
