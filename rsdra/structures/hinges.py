"""Degrading hinges as the user describes them."""

from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, PlainValidator, model_validator

from rsdra.core.errors import InputError
from rsdra.core.schema import PositiveQuantity, Spec, one_of, quantity_in
from rsdra.dynamics.laws.imk import CAP, RESIDUAL

_Model = Literal["beam", "rbs", "column"]
Cap = Annotated[float | str, PlainValidator(quantity_in(CAP))]
Residual = Annotated[float | str, PlainValidator(quantity_in(RESIDUAL))]


class Hinge(Spec):
    """It puts an Ibarra-Medina-Krawinkler hinge at each end of a section's members.

    The hinge is rigid until it yields.

    Any number may be an expression in the study's variables, and is in the study's units.

    Parameters
    ----------
    model
        "beam", "rbs" or "column": the published regressions supply whatever is not given, from the section's
        `shape` and expected `fy`, and from the member.
    My
        The yield moment. Without a model, by default the section's plastic moment.
    cap
        The peak moment over `My`. Without a model, by default 1.
    theta_p, theta_pc
        The plastic rotation from yield to the peak, and from the peak to where the falling line would reach
        zero, in radians.
    residual
        The moment that remains, over `My`. Without a model, by default 0.
    theta_u
        The plastic rotation at which that is lost too, in radians. Without a model, by default never.
    energy
        Λ, in radians: the hinge can dissipate Λ·My. Without it and without a model, cycles do no damage.
    ductility
        A factor on `theta_p`, `theta_pc` and `energy`.
    unbraced
        The length between lateral braces. By default half a beam's clear span, and a column's clear height.
    """

    model: Annotated[_Model, one_of("hinge model", _Model)] | None = None
    My: PositiveQuantity | None = None
    cap: Cap | None = None
    theta_p: PositiveQuantity | None = None
    theta_pc: PositiveQuantity | None = None
    residual: Residual | None = None
    theta_u: PositiveQuantity | None = None
    energy: PositiveQuantity | None = None
    ductility: PositiveQuantity = 1.0
    unbraced: PositiveQuantity | None = None

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        for key in ("theta_p", "theta_pc"):
            if self.model is None and getattr(self, key) is None:
                raise InputError("is required without a `model`", key)
        if self.unbraced is not None and self.model is None:
            raise InputError("is read only by a `model`", "unbraced")
        return self


def _named(value: Any) -> Any:
    if isinstance(value, bool | int | float):
        raise InputError(f'must be "beam", "rbs", "column" or a table, not {str(value).lower()}')
    return {"model": value} if isinstance(value, str) else value


HingeOrModel = Annotated[Hinge, BeforeValidator(_named)]
