"""Links, and the force-deformation laws that they share with connections and panel zones."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Annotated, Any, Literal, Self

from pydantic import (
    Field,
    PlainValidator,
    SkipValidation,
    ValidationInfo,
    create_model,
    field_validator,
    model_validator,
)

from rsdra.core.errors import InputError
from rsdra.core.schema import Label, Listed, Spec, one_of, quantity_in
from rsdra.dynamics.laws.models import LAWS, Behaviour
from rsdra.structures.damping import OwnDampingOrFalse
from rsdra.structures.nodes import Geometry

_KEYS = {model: law.keys() for model, law in LAWS.items() if law.keys()}
_Model: Any = Literal[tuple(_KEYS)]
_Direction = Literal["axial", "x", "y", "rz"]


class _CheckedLaw(Spec):
    """It checks each key against the file of the law that `model` names."""

    model: Annotated[_Model, one_of("law", _Model)]

    @field_validator("*", mode="before")
    @classmethod
    def _is_in_its_range(cls, value: Any, field: ValidationInfo) -> Any:
        if value is None or (model := field.data.get("model")) is None:
            return value
        if field.field_name not in _KEYS[model]:
            raise InputError(f"does not apply to the law {model!r}, which has {', '.join(_KEYS[model])}")
        return quantity_in(_KEYS[model][field.field_name].allowed)(value)

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        for name, key in _KEYS[self.model].items():
            if key.default is None and getattr(self, name) is None:
                raise InputError(f"is required of the law {self.model!r}", name)
        numbers = {name: value for name, value in self.given().items() if isinstance(value, float)}
        LAWS[self.model].require_consistent(numbers)
        return self


def _law_table() -> Any:
    """Makes the class `Law`, with a field and a line of its docstring for each key of any law."""
    meanings = {name: key.meaning for keys in _KEYS.values() for name, key in keys.items()}
    lines = [
        "How a link's or a connection's force follows its deformation; or its moment, its rotation.\n",
        "Any number may be an expression in the study's variables, and is in the study's units.\n",
        "Parameters\n----------\nmodel",
        *(f'    "{model}" has {", ".join(keys)}.' for model, keys in _KEYS.items()),
        *(f"{name}\n    {meaning}" for name, meaning in meanings.items()),
    ]
    fields: Any = dict.fromkeys(meanings, (Annotated[float | str | None, SkipValidation], None))
    return create_model("Law", __base__=_CheckedLaw, __doc__="\n".join(lines), __module__=__name__, **fields)


if TYPE_CHECKING:

    class Law(_CheckedLaw):
        def __init__(self, *, model: str, **keys: float | str | None) -> None: ...
        def __getattr__(self, key: str) -> float | str | None: ...

else:
    Law = _law_table()


def behaviour_of(law: Law, metre: float) -> Behaviour:
    """Fills in the defaults. `metre` is a metre in the unit of the deformation, or 1 for a rotation."""
    given = {name: value for name, value in law.given().items() if name != "model" and value is not None}
    return Behaviour.of(law.model, **given, metre=metre)


def _law_or_name(value: Any) -> Law | str:
    return value if isinstance(value, str) else Law.model_validate(value)


LawOrName = Annotated[Law | str, PlainValidator(_law_or_name)]


class Link(Spec):
    """It is a spring, damper, isolator or buckling-restrained brace, without mass.

    Parameters
    ----------
    nodes
        Two, or one for a link from the ground. Its deformation is the second's motion less the first's.
    law
        A `Law`, or the name of one of the frame's.
    direction
        "axial", along the line between the nodes as it turns; or "x", "y" or "rz".
    geometry
        That of an axial link: "corotational", "p-delta" or "linear". By default the frame's.
    damping
        An `OwnDamping` in place of the study's, or false for none.
    """

    nodes: Annotated[Sequence[Label], Listed, Field(min_length=1)]
    law: LawOrName
    direction: Annotated[_Direction, one_of("direction", _Direction)] = "axial"
    geometry: Geometry | None = None
    damping: OwnDampingOrFalse = None

    @model_validator(mode="after")
    def _has_a_line_of_action(self) -> Self:
        if len(self.nodes) > 2 or len(set(self.nodes)) < len(self.nodes):
            raise InputError("must list two different nodes, or one for a link to the ground", "nodes")
        if len(self.nodes) == 1 and self.direction == "axial":
            raise InputError("is required of a link to the ground: x, y or rz", "direction")
        if self.geometry and self.direction != "axial":
            raise InputError("applies to an axial link alone: any other keeps its direction", "geometry")
        return self
