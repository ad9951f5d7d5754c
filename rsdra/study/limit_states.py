"""Limit states, as expressions or Python functions, and systems of them."""

import inspect
import math
from collections.abc import Callable, Collection, Sequence
from typing import Annotated, Any, Self

import numpy as np
from pydantic import Field, PlainValidator, model_validator

from rsdra.arrays import Columns, Floats
from rsdra.errors import InputError, quoted, require_known
from rsdra.expressions import parse
from rsdra.schema import Listed, Spec


def _limit_state(value: Any) -> Any:
    if isinstance(value, str):
        parse(value)
    elif not callable(value):
        raise InputError(f"must be an expression in quotes, not {quoted(value)}")
    return value


LimitStateSource = Annotated[str | Callable[..., float], PlainValidator(_limit_state)]
_Parts = Annotated[Sequence[str], Listed, Field(min_length=1)]


class System(Spec):
    """Fails when any of `series` does, or when all of `parallel` do."""

    series: _Parts | None = None
    parallel: _Parts | None = None

    @model_validator(mode="after")
    def _is_one_kind(self) -> Self:
        if (self.series is None) == (self.parallel is None):
            raise InputError("needs either `series` or `parallel`")
        return self

    @property
    def parts(self) -> Sequence[str]:
        return self.series or self.parallel or ()

    def margin(self, margins: Columns) -> Floats:
        """A part of unknown outcome matters only where the other parts leave the system's open."""
        parts = np.array([margins[name] for name in self.parts])
        known = (np.fmin if self.series else np.fmax).reduce(parts)
        is_settled = known <= 0 if self.series else known > 0
        return np.where(is_settled | ~np.isnan(parts).any(axis=0), known, np.nan)


def arguments_of(source: str | Callable[..., float], known: Collection[str]) -> list[str]:
    """The variables and responses that a limit state reads. A function names them as parameters."""
    if isinstance(source, str):
        names = sorted(parse(source).names)
    else:
        parameters = inspect.signature(source).parameters.values()
        if any(p.kind is p.VAR_KEYWORD for p in parameters):
            return list(known)
        if any(p.kind in (p.VAR_POSITIONAL, p.POSITIONAL_ONLY) for p in parameters):
            raise InputError("a function must take the variables and responses by name")
        names = [p.name for p in parameters if p.name in known or p.default is p.empty]
    for name in names:
        require_known("variable or response", name, known)
    return names


def margin_of(source: str | Callable[..., float], values: Columns, samples: int) -> Floats:
    if isinstance(source, str):
        return np.broadcast_to(parse(source)(values), samples).copy()
    columns = {name: values[name].tolist() for name in arguments_of(source, values)}
    with np.errstate(all="ignore"):
        points = ({name: column[i] for name, column in columns.items()} for i in range(samples))
        return np.array([_call(source, point) for point in points], dtype=np.float64)


def _call(function: Callable[..., float], point: dict[str, float]) -> float:
    """Point by point, so that `if`, `max` and the math module all mean what they say."""
    try:
        margin = function(**point)
    except (ArithmeticError, ValueError):  # such as math.sqrt(-1): reported like a NaN
        return math.nan
    value = np.asarray(margin)
    if value.size != 1 or value.dtype.kind not in "fiuc":
        raise InputError(
            f"a limit state returns a margin, one number with failure at g ≤ 0, not {quoted(margin)}"
        )
    return math.nan if value.dtype.kind == "c" else float(value.item())
