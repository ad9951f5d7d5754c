"""Limit states, as expressions or Python functions, and systems of them."""

import inspect
from collections.abc import Callable, Collection, Sequence
from typing import Annotated, Any, Self

from pydantic import Field, PlainValidator, model_validator

from rsdra.core.errors import InputError, quoted, require_known
from rsdra.core.expressions import parse
from rsdra.core.schema import Listed, Spec


def _limit_state(value: Any) -> Any:
    if isinstance(value, str):
        parse(value)
    elif not callable(value):
        raise InputError(f"must be an expression in quotes, not {quoted(value)}")
    return value


LimitStateSource = Annotated[str | Callable[..., float], PlainValidator(_limit_state)]
_Parts = Annotated[Sequence[str], Listed, Field(min_length=1)]


class System(Spec):
    """A limit state that is made of others, or of earlier systems.

    Parameters
    ----------
    series
        It fails when any of these does.
    parallel
        Instead: it fails when all of these do.
    """

    series: _Parts | None = None
    parallel: _Parts | None = None

    @model_validator(mode="after")
    def _is_one_kind(self) -> Self:
        if (self.series is None) == (self.parallel is None):
            raise InputError("needs either `series` or `parallel`")
        return self

    @property
    def parts(self) -> Sequence[str]:
        """The names of its parts, whichever kind it is."""
        return self.series or self.parallel or ()


def arguments_of(
    source: str | Callable[..., float], known: Collection[str], constants: Collection[str] = ()
) -> list[str]:
    """The variables, responses and constants that a limit state reads.

    A function names them as parameters. It gets a constant only for a parameter that has no default.
    """
    if isinstance(source, str):
        names = sorted(parse(source).names)
    else:
        parameters = inspect.signature(source).parameters.values()
        if any(p.kind in (p.VAR_POSITIONAL, p.POSITIONAL_ONLY) for p in parameters) and not any(
            p.kind is p.VAR_KEYWORD for p in parameters
        ):
            raise InputError("a function must take the variables and responses by name")
        names = [p.name for p in parameters if p.name in known or p.default is p.empty]
        if any(p.kind is p.VAR_KEYWORD for p in parameters):
            return [*known, *(name for name in constants if name in names)]
    for name in names:
        require_known("variable or response", name, [*known, *constants])
    return names
