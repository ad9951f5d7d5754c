"""A limit state is an expression or a Python function, and a system joins several of them."""

import inspect
import re
from collections.abc import Callable, Collection, Sequence
from typing import Annotated, Any, Self

from pydantic import Field, PlainValidator, model_validator

from rsdra.core.errors import InputError, quoted
from rsdra.core.expressions import parse, require_name
from rsdra.core.schema import Listed, Spec

_COMPARISON = re.compile(r"([<>=!]=|=[<>]|[<>=≤≥⩽⩾≦≧≠＜＞])")
_A_MARGIN = "a limit state is a margin, which fails at or below zero"
_FOR_EXAMPLE = 'write the capacity minus the demand, such as "0.02 - drift"'


def _limit_state(value: Any) -> Any:
    if isinstance(value, str):
        if slip := comparison_slip(value):
            raise InputError(f"{quoted(value)} is a comparison, but {slip}")
        parse(value)
    elif not callable(value):
        raise InputError(f"must be an expression in quotes, not {quoted(value)}: {_A_MARGIN}; {_FOR_EXAMPLE}")
    return value


def comparison_slip(text: str) -> str:
    """Give the margins that a comparison may stand for, or nothing if the text is not one."""
    sides = [part.strip() for part in _COMPARISON.split(text)]
    if len(sides) == 1:
        return ""
    if len(sides) > 3:
        return f"{_A_MARGIN}; {_FOR_EXAMPLE}, and join several margins with min(…) or in [systems]"
    left, sign, right = sides
    try:
        below, above = _difference(right, left), _difference(left, right)
    except InputError as error:
        return f"{_A_MARGIN}; {_FOR_EXAMPLE}" + (f". Also, {error.cause}" if left and right else "")
    if set(sign) & set("<≤⩽≦＜"):
        safe, failed = below, above
    elif set(sign) & set(">≥⩾≧＞"):
        safe, failed = above, below
    elif left.isidentifier() and parse(right).names and "-" in right:  # such as g = R - S
        return f'{_A_MARGIN}. If {left} only names the margin, write "{right}" alone'
    else:
        return f'{_A_MARGIN}. Write "{below}" if it fails once {left} rises to {right}, or else "{above}"'
    return f'{_A_MARGIN}. Write "{safe}" if the comparison means safe, or "{failed}" if it means failed'


def _difference(first: str, second: str) -> str:
    parse(first)
    if parse(second).steps == (0.0,):
        return first
    if len(parse(second).steps) > 1 and re.search("[-+]", second):
        second = f"({second})"
    return f"-{second}" if parse(first).steps == (0.0,) else f"{first} - {second}"


LimitStateSource = Annotated[str | Callable[..., float], PlainValidator(_limit_state)]
_Parts = Annotated[Sequence[str], Listed, Field(min_length=1)]


class System(Spec):
    """A system is a limit state that is made of others, or of earlier systems.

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
        """These are the names of the system's parts, whether in series or in parallel."""
        return self.series or self.parallel or ()


def arguments_of(
    source: str | Callable[..., float], known: Collection[str], constants: Collection[str] = ()
) -> list[str]:
    """List the variables, responses and constants that a limit state reads.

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
        require_name("variable or response", name, [*known, *constants])
    return names
