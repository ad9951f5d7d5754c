"""This module parses arithmetic in named values against a whitelist, and evaluates it on arrays."""

import ast
import math
import re
import warnings
from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import dataclass
from functools import lru_cache, reduce
from itertools import accumulate
from typing import Any, NamedTuple

import numpy as np

from rsdra.core import slips
from rsdra.core.arrays import Columns, Floats
from rsdra.core.errors import InputError, quoted, unknown

MAX_LENGTH = 20_000
MAX_DEPTH = 1_000
MAX_BRACKETS = 200  # Python's parser takes no deeper nesting.

_CONSTANTS = {"pi": math.pi}
_OF_ONE: dict[str, Callable[..., Any]] = {
    "sqrt": np.sqrt,
    "exp": np.exp,
    "log": np.log,
    "sin": np.sin,
    "cos": np.cos,
    "tan": np.tan,
    "abs": np.abs,
}
OF_SEVERAL: dict[str, Callable[..., Any]] = {
    "min": lambda *values: reduce(np.minimum, values),
    "max": lambda *values: reduce(np.maximum, values),
}
_OPERATORS: dict[type, Callable[..., Any]] = {
    ast.Add: np.add,
    ast.Sub: np.subtract,
    ast.Mult: np.multiply,
    ast.Div: np.divide,
    ast.Pow: np.power,
    ast.USub: np.negative,
    ast.UAdd: np.positive,
}
_NAME = re.compile(r"(?<![\w.])[^\W\d]\w*")
_FORBIDDEN_CHARACTER = re.compile(r"[^\w\s.,()*/+-]")


class Operation(NamedTuple):
    """An operation replaces the last `operands` values on the stack by its result."""

    function: Callable[..., Any]
    operands: int


Step = float | str | Operation


@dataclass(frozen=True)
class Expression:
    """An expression is a parsed formula, held in postfix order so that evaluating it needs no recursion."""

    names: frozenset[str]
    steps: tuple[Step, ...]

    @classmethod
    def of(cls, steps: tuple[Step, ...]) -> "Expression":
        """Builds an expression from its steps in postfix order."""
        return cls(frozenset(step for step in steps if isinstance(step, str)), steps)

    def __call__(self, values: Columns) -> Floats:
        """Evaluate element by element. An undefined result is NaN, for the caller to report."""
        return np.asarray(self.apply(values), dtype=np.float64)

    def apply(self, values: Mapping[str, Any]) -> Any:
        """Evaluates the expression on any values that NumPy's functions take, such as Jets."""
        if len(self.steps) == 1 and self.names:  # most quantities are a bare variable
            return values[str(self.steps[0])]
        stack: list[Any] = []
        with np.errstate(all="ignore"):
            for step in self.steps:
                if isinstance(step, Operation):
                    stack[-step.operands :] = [step.function(*stack[-step.operands :])]
                else:
                    stack.append(values[step] if isinstance(step, str) else step)
        return stack[0]

    def require_names_in(self, known: Collection[str], key: str) -> None:
        for name in sorted(self.names):
            require_name("name", name, known, key)


def require_name(kind: str, name: str, known: Collection[str], key: str = "") -> None:
    """Refuse an unknown name in an expression, which may be a unit or hold a superscript."""
    if name in known:
        return
    cause = unknown(kind, name, known)
    # A lone m or N is likelier a variable than a unit.
    if len(name) > 1 and (slip := slips.as_unit(name) or slips.in_characters(name)):
        cause += f" ({slip})"
    raise InputError(cause, key)


def check_name(name: str) -> str:
    """Refuse a name that an expression could not refer to."""
    if not _NAME.fullmatch(name):
        raise InputError("a name holds only letters, digits and _, and starts with no digit")
    if name in _CONSTANTS | _OF_ONE | OF_SEVERAL:
        raise InputError(f"{name!r} is taken by a built-in of expressions; choose another name")
    return name


@lru_cache(maxsize=4096)
def parse(source: str | float) -> Expression:
    if not isinstance(source, str):
        return Expression(frozenset(), (float(source),))
    tree, names = _syntax_tree(source)
    return Expression.of(tuple(reversed(list(_steps_last_first(tree, names, source)))))


def substituted(source: str, /, **values: float | str) -> float | str:
    """Replaces names in `source` by numbers or expressions, and returns a number if no name is left."""
    text = _NAME.sub(lambda name: f"({values[name[0]]})" if name[0] in values else name[0], source)
    return text if parse(text).names else parse(text)({}).item()


def _syntax_tree(text: str) -> tuple[ast.expr, dict[str, str]]:
    if len(text) > MAX_LENGTH:
        raise InputError(f"an expression may have {MAX_LENGTH:,} characters, not {len(text):,}")
    if forbidden := _FORBIDDEN_CHARACTER.search(text):
        cause = f"{forbidden[0]!r} is not allowed in the expression {quoted(text)}"
        slip = _slip_in(text) or ("write a power as **" if forbidden[0] == "^" else "")
        raise InputError(slips.with_slip(cause, slip))
    if max(accumulate((each == "(") - (each == ")") for each in text), default=0) > MAX_BRACKETS:
        raise InputError(f"an expression may be {MAX_BRACKETS} brackets deep")
    # Python parses stand-ins, so that `lambda` and `yield` are names like any other.
    stand_ins: dict[str, str] = {}
    masked = _NAME.sub(lambda name: stand_ins.setdefault(name[0], f"_{len(stand_ins)}"), text)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", SyntaxWarning)
            tree = ast.parse(" ".join(masked.split()), mode="eval").body
    except (RecursionError, MemoryError):
        raise InputError(f"an expression may be {MAX_DEPTH:,} operations deep") from None
    except (SyntaxError, ValueError):
        slip = _slip_in(text) or slips.in_product(text)
        raise InputError(slips.with_slip(f"{quoted(text)} is not a valid expression", slip)) from None
    return tree, {stand_in: name for name, stand_in in stand_ins.items()}


def _slip_in(text: str) -> str:
    # Any white space is allowed here, so a pasted one is never the fault.
    return slips.in_arithmetic(" ".join(text.split())) or _comma_slip_in(text)


def _comma_slip_in(text: str) -> str:
    """Name a comma within a number, passing over those that separate the values of min or max."""
    takes_several = [False]
    kept = []
    for token in re.findall(r"\b(?:min|max)\s*\(|.", text, re.DOTALL):
        if token.endswith("("):
            takes_several.append(token != "(")
        elif token == ")" and len(takes_several) > 1:
            takes_several.pop()
        kept.append(" " if token == "," and takes_several[-1] else token)
    return slips.in_commas("".join(kept))


def _steps_last_first(tree: ast.expr, names: dict[str, str], text: str) -> Iterator[Step]:
    pending = [(tree, 0)]
    while pending:
        node, depth = pending.pop()
        if depth > MAX_DEPTH:
            raise InputError(f"an expression may be {MAX_DEPTH:,} operations deep")
        operands: list[ast.expr] = []
        match node:
            case ast.Constant(value=int() | float() as number) if abs(number) < 1e308:
                yield float(number)
            case ast.Name(id=stand_in) if stand_in in names:
                yield _CONSTANTS.get(names[stand_in], names[stand_in])
            case ast.UnaryOp(op=sign, operand=operand) if type(sign) in _OPERATORS:
                operands = [operand]
                yield Operation(_OPERATORS[type(sign)], 1)
            case ast.BinOp(left=left, op=operator, right=right) if type(operator) in _OPERATORS:
                operands = [left, right]
                yield Operation(_OPERATORS[type(operator)], 2)
            case ast.Call(func=ast.Name(id=stand_in), args=operands, keywords=[]):
                yield _call(names[stand_in], len(operands), text)
            case _:
                advice = _comma_slip_in(text) or (
                    "use finite numbers with a decimal point, names, + - * / ** and "
                    + ", ".join(_OF_ONE | OF_SEVERAL)
                )
                raise InputError(f"{quoted(text)} is not plain arithmetic: {advice}")
        pending.extend((operand, depth + 1) for operand in operands)


def _call(name: str, operands: int, text: str) -> Operation:
    if name in _OF_ONE:
        if operands != 1:
            cause = f"{name}() takes one value, not {operands}"
            raise InputError(slips.with_slip(cause, _comma_slip_in(text)))
        return Operation(_OF_ONE[name], 1)
    if name in OF_SEVERAL:
        if operands < 2:
            raise InputError(f"{name}() takes two values or more")
        return Operation(OF_SEVERAL[name], operands)
    raise InputError(unknown("function", name, _OF_ONE | OF_SEVERAL))
