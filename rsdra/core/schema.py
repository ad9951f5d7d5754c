"""This module holds the base of every object in a study, and the field types that they share."""

import math
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from inspect import Parameter, Signature
from itertools import pairwise
from numbers import Integral, Real
from typing import TYPE_CHECKING, Annotated, Any, NamedTuple, Self, TypeVar, cast, get_args, get_type_hints

import numpy as np
from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    PlainValidator,
    TypeAdapter,
    ValidationError,
    model_validator,
)

from rsdra.core import slips
from rsdra.core.arrays import Columns, Floats
from rsdra.core.errors import InputError, join_keys, located, quoted, unknown
from rsdra.core.expressions import check_name, parse, substituted
from rsdra.core.frozen import FrozenDict

if TYPE_CHECKING:
    from pydantic._internal._model_construction import ModelMetaclass
else:
    ModelMetaclass = type(BaseModel)


# No unit system comes near this, and products of such numbers still fit in a double.
_LARGEST = 1e50
_PAST_LARGEST = math.nextafter(_LARGEST, math.inf)

_Derived = TypeVar("_Derived")


class _SpecType(ModelMetaclass):
    if not TYPE_CHECKING:
        # This is not in __init__, which pydantic would also call for nested objects, losing their key.
        def __call__(cls, *args, **fields):
            try:
                return super().__call__(*args, **fields)
            except ValidationError as error:
                raise _first_fault(error) from None

        # Pydantic sets a signature only once a class has been used, and fills it with validators.
        __signature__ = property(lambda cls: _signature_of(cls), lambda cls, _: None)


def _signature_of(table: "type[Spec]") -> Signature:
    kinds = get_type_hints(table)
    return Signature(
        [
            Parameter(
                name,
                Parameter.KEYWORD_ONLY,
                default=Parameter.empty
                if field.is_required()
                else field.get_default(call_default_factory=True),
                annotation=kinds[name],
            )
            for name, field in table.model_fields.items()
        ]
    )


class Spec(BaseModel, metaclass=_SpecType):
    """A Spec is an immutable, validated table of a study file. Bad values raise InputError."""

    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True)

    @model_validator(mode="before")
    @classmethod
    def _refuse_unknown_keys(cls, table: Any) -> Any:
        for key in table if isinstance(table, Mapping) else ():
            if key not in cls.model_fields:
                raise InputError(unknown("key", key, cls.model_fields), str(key))
        return table

    def model_post_init(self, context: Any, /) -> None:
        """Freeze the dictionaries among the fields; pydantic calls this after validation."""
        for name, value in self.__dict__.items():
            if type(value) is dict:
                self.__dict__[name] = FrozenDict(value)

    def replace(self, **changes: Any) -> Self:
        """Make a validated copy with some fields changed.

        Parameters
        ----------
        **changes
            New values, by the name of the field. A table may be given as a dictionary.

        Returns
        -------
        Self
            The copy. The original does not change.
        """
        return type(self)(**self.given() | changes)

    def model_copy(self, *, update: Mapping[str, Any] | None = None, deep: bool = False) -> Self:
        """Do what `replace` does, under pydantic's name for it.

        Parameters
        ----------
        update
            New values, by the name of the field. Unlike pydantic's, they are validated.
        deep
            Has no effect, since nothing within a table can change.

        Returns
        -------
        Self
            The copy.
        """
        return self.replace(**update or {})

    if not TYPE_CHECKING:
        copy = model_copy

        def __setattr__(self, name, value):
            if not name.startswith("_"):
                raise InputError(f"cannot be changed; `replace({name}=...)` makes a changed copy", name)
            super().__setattr__(name, value)

    def given(self) -> dict[str, Any]:
        """List the fields that were set rather than left to their defaults.

        Returns
        -------
        dict
            Their values, by name.
        """
        names = [name for name in type(self).model_fields if name in self.model_fields_set]
        return {name: getattr(self, name) for name in names}

    def __getstate__(self) -> dict[Any, Any]:
        # Cached values that were derived from the fields are not pickled.
        fields = {name: self.__dict__[name] for name in type(self).model_fields}
        return super().__getstate__() | {"__dict__": fields}


def remembered(table: Spec, what: str, derive: Callable[[], _Derived], key: object = None) -> _Derived:
    """Derives something from an immutable table once, and again whenever `key` differs from the last."""
    slot = f"_remembered_{what}"
    known = table.__dict__.get(slot)
    if known is None or known.key != key:
        known = table.__dict__[slot] = _Remembered(key, derive())
    return known.value


@dataclass(frozen=True, eq=False)
class _Remembered:
    key: object
    value: Any


class Range(NamedTuple):
    """A range holds a quantity's physical values. Samples may lie in the wider range `of_samples`."""

    wording: str
    low: float = -_PAST_LARGEST
    high: float = _PAST_LARGEST
    includes_low: bool = False
    of_samples: "Range | None" = None

    def holds(self, value: Any) -> Any:
        above = value >= self.low if self.includes_low else value > self.low
        return above & (value < self.high)


FINITE = Range("a finite number")


class Formula(str):
    """A formula is text that parses as an expression, with the range that its value must lie in."""

    range = FINITE


def formulas_in(value: object, key: str = "") -> Iterator[tuple[str, Formula]]:
    """Yields the key and the text of every expression at or below `value`."""
    if isinstance(value, Formula):
        yield key, value
    elif isinstance(value, Spec):
        yield from formulas_in(value.given(), key)
    elif isinstance(value, Mapping):
        for name, item in value.items():
            yield from formulas_in(item, join_keys(key, name))
    elif isinstance(value, list | tuple):
        for item in value:
            yield from formulas_in(item, key)


def with_names_replaced(value: Any, values: Mapping[str, float | str]) -> Any:
    """Replaces names by `values` in every expression at or below `value`, and copies only what changes."""
    if not any(parse(formula).names & values.keys() for _, formula in formulas_in(value)):
        return value
    if isinstance(value, Formula):
        return substituted(value, **values)
    if isinstance(value, Spec):
        return value.replace(**with_names_replaced(value.given(), values))
    if not isinstance(value, Mapping):
        return tuple(with_names_replaced(item, values) for item in value)
    replaced = {}
    for key, item in value.items():
        with located(key):
            replaced[key] = with_names_replaced(item, values)
    return replaced


def _not_a(kind: str, value: Any) -> str:
    cause = f"must be {kind}, not {quoted(value)}"
    if not isinstance(value, str):
        return cause
    if slips.reads_as_number(value) or value.lower() in ("true", "false"):
        return f"{cause}: in quotes it is text, so leave them out"
    if re.search(r"[\w)]\s*[*/+]\s*[\w(]", value[:200]) and not slips.in_number(value):
        return f"{cause}: this key takes no expression"
    return slips.with_slip(cause, slips.in_number(value))


def as_float(value: Any, key: str) -> float:
    """Convert an argument as `float` does, but refuse it with its key and the cause."""
    try:
        return float(value)
    except (TypeError, ValueError, OverflowError):
        raise InputError(_not_a("a number", value), key) from None


def refuse_text(value: Any, key: str) -> None:
    """Refuse text as an argument that must be a number, with its key and the cause."""
    if isinstance(value, str):
        raise InputError(_not_a("a number", value), key)


def _finite(value: Any) -> float:
    if isinstance(value, bool) or not isinstance(value, Real):
        raise InputError(_not_a("a number", value))
    value = value if isinstance(value, Integral) else float(value)
    if not -_LARGEST <= cast(float, value) <= _LARGEST or 0 < abs(float(value)) < 1 / _LARGEST:
        raise InputError(f"must be a finite number, 0 or of a size from 1e-50 to 1e50, not {quoted(value)}")
    return float(value)


def _whole(value: Any) -> int:
    if isinstance(value, float) and math.isfinite(value) and value.is_integer():
        return int(value)
    if isinstance(value, bool) or not isinstance(value, Integral):
        raise InputError(_not_a("a whole number", value))
    return int(value)


def quantity_in(allowed: Range) -> Callable[[Any], float | Formula]:
    """Returns a validator that checks a number at once, and marks a formula to be checked at each sample."""

    def check(value: Any) -> float | Formula:
        if isinstance(value, str):
            parse(value)
            formula = Formula(value)
            formula.range = allowed
            return formula
        number = _finite(value)
        if not allowed.holds(number):
            raise InputError(f"must be {allowed.wording}, not {number:g}")
        return number

    return check


def evaluate(quantities: Sequence[float | str], values: Columns, samples: int) -> Floats:
    """Evaluates the quantities, with one row per quantity and one column per sample."""
    distinct = {quantity: row for row, quantity in enumerate(dict.fromkeys(quantities))}
    table = np.empty((len(distinct), samples))
    for quantity, row in distinct.items():
        table[row] = parse(quantity)(values) if isinstance(quantity, str) else quantity
    return table[[distinct[quantity] for quantity in quantities]]


def _label(value: Any) -> Any:
    return str(value) if isinstance(value, Integral) and not isinstance(value, bool) else value


def _as_tuple(value: Any) -> tuple[Any, ...]:
    if isinstance(value, str | Mapping) or not hasattr(value, "__iter__"):
        raise InputError(f"must be a list, not {quoted(value)}")
    return tuple(value)


def listing(*entries: str) -> BeforeValidator:
    """Marks a list field that holds exactly these entries."""

    def check(value: Any) -> tuple[Any, ...]:
        items = _as_tuple(value)
        if len(items) != len(entries):
            cause = f"must list [{', '.join(entries)}], not {quoted(value)}"
            if len(items) > len(entries) and any(type(a) is type(b) is int for a, b in pairwise(items)):
                cause += ": a decimal comma splits a number in two, so write any as a point"
            raise InputError(cause)
        return items

    return BeforeValidator(check)


def one_or_many(entry: Any) -> PlainValidator:
    """Marks a field that holds one `entry` or a list of them."""
    adapter = cache(lambda: TypeAdapter(entry))

    def check(value: Any) -> Any:
        if isinstance(value, str | Mapping | Spec) or not hasattr(value, "__iter__"):
            return adapter().validate_python(value)
        return tuple(map(adapter().validate_python, _as_tuple(value)))

    return PlainValidator(check)


def nested_lists(entry: Any) -> PlainValidator:
    """Marks a field that holds one `entry`, or a list of entries and of lists of them."""
    return one_or_many(Annotated[Any, one_or_many(entry)])


def one_of(kind: str, literal: Any) -> BeforeValidator:
    """Marks a Literal field: letter case is ignored, and a wrong value gets a suggestion."""
    choices = get_args(literal)

    def check(value: Any) -> str:
        if not isinstance(value, str) or value.strip().lower() not in choices:
            raise InputError(unknown(kind, value, choices))
        return value.strip().lower()

    return BeforeValidator(check)


Listed = BeforeValidator(_as_tuple)
Number = Annotated[float, BeforeValidator(_finite)]
Positive = Annotated[Number, Field(gt=0)]
Whole = Annotated[int, BeforeValidator(_whole)]
Ordinal = Annotated[Whole, Field(ge=1)]
Name = Annotated[str, AfterValidator(check_name)]
Label = Annotated[str, BeforeValidator(_label)]
"""A label names a node, a member or a section; 1 and "1" are the same label."""

NOT_NEGATIVE = Range("zero or more", 0.0, includes_low=True)
Quantity = Annotated[float | str, PlainValidator(quantity_in(FINITE))]
"""A quantity is a number, or an expression in the study's variables."""
PositiveQuantity = Annotated[float | str, PlainValidator(quantity_in(Range("above zero", 0.0)))]
NonNegativeQuantity = Annotated[float | str, PlainValidator(quantity_in(NOT_NEGATIVE))]
FRACTION = Range("a fraction from 0 up to 1 (5 % is 0.05)", 0.0, 1.0, True)
Ratio = Annotated[float | str, PlainValidator(quantity_in(FRACTION))]

_CAUSES = {
    "missing": "is required",
    "model_type": "must be a table, not {value}",
    "dict_type": "must be a table, not {value}",
    "string_type": "must be text in quotes, not {value}",
    "path_type": "must be a path in quotes, not {value}",
    "greater_than": "must be above {gt:g}, not {value}",
    "greater_than_equal": "must be at least {ge:g}, not {value}",
    "less_than": "must be below {lt:g}, not {value}",
    "less_than_equal": "must be at most {le:,}, not {value}",
    "too_short": "must not be empty",
    "too_long": "has more than the limit of {max_length:,} entries",
    "mapping_type": "must be a table, not {value}",
    "literal_error": "must be {expected}, not {value}",
    "string_too_short": "must not be empty",
    **dict.fromkeys(
        ("tuple_type", "list_type", "sequence_str", "is_instance_of"), "must be a list, not {value}"
    ),
}
_KINDS = {
    **dict.fromkeys(("bool_type", "bool_parsing"), "true or false"),
    **dict.fromkeys(("int_type", "int_parsing", "int_from_float"), "a whole number"),
    **dict.fromkeys(("float_type", "float_parsing", "finite_number"), "a number"),
}


def _first_fault(error: ValidationError) -> InputError:
    fault = error.errors()[0]
    key = join_keys(*(part for part in fault["loc"] if isinstance(part, str) and part != "[key]"))
    context = fault.get("ctx", {})
    own = context.get("error")
    if isinstance(own, InputError):
        return InputError(own.cause, join_keys(key, own.key))
    if fault["type"] == "too_short" and context["min_length"] > 1:
        return InputError(f"must list at least {context['min_length']}", key)
    if fault["type"] in _KINDS:
        return InputError(_not_a(_KINDS[fault["type"]], fault["input"]), key)
    if fault["type"] in _CAUSES:
        cause = _CAUSES[fault["type"]].format(value=quoted(fault["input"]), **context)
        return InputError(cause, key)
    return InputError(f"cannot be {quoted(fault['input'])}", key)
