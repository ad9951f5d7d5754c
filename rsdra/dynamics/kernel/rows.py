"""Lays out the kernel's data, which are rows declared as annotated classes.

A row's compiled methods can be called from compiled code. A field may be:

- `Lanes` or `Mask`, which differ from sample to sample, or a NamedTuple of `Lanes`;
- `int` or `float`, which are common to all samples;
- another row, held in place, so that a generic row such as `Spring[Elastic]` is compiled for its part;
- `Ref[T]`, which stands for a row or a `Lanes` elsewhere in the same block, or a `Table[T]` of rows there;
- `Numbers` or `Indices`: a NumPy array outside the block.

Fields start at zero, and keep their order, so a subclass's row can be read as its base's.
"""

from collections.abc import Iterator
from functools import cache
from typing import Annotated, Any, NamedTuple, Protocol, TypeVar, get_args, get_origin, get_type_hints

from rsdra.dynamics.kernel.lanes import LANES, Lanes, Mask

WORD = 8
VECTOR = WORD * LANES
_CACHE_LINE = 64
# In rows of a multiple of this size, each field competes for the same one or two sets of the cache.
_CONFLICTING_SIZE = 2048

_Target = TypeVar("_Target")
_Row_co = TypeVar("_Row_co", covariant=True)

Ref = Annotated[_Target, "reference"]


class Row:
    """Every row derives from this. It is never instantiated: compiled code sees an address."""


class Table(Protocol[_Row_co]):
    """A table holds consecutive rows. An index is not checked."""

    def __getitem__(self, index: int) -> _Row_co: ...
    def __iter__(self) -> Iterator[_Row_co]: ...
    def __len__(self) -> int: ...


class Numbers(Protocol):
    """This is an array of doubles."""

    def __getitem__(self, index: int) -> float: ...
    def __setitem__(self, index: int, value: float) -> None: ...


class Indices(Protocol):
    """This is an array of 64-bit integers."""

    def __getitem__(self, index: int) -> int: ...


class Field(NamedTuple):
    """`offset` is in bytes, from the start of the row."""

    kind: Any
    offset: int


class Layout(NamedTuple):
    """Sizes are in bytes. A vector is aligned, so that it never straddles two cache lines."""

    size: int
    alignment: int
    fields: dict[str, Field]


def is_reference(kind: Any) -> bool:
    """Tells whether the kind is a `Ref`."""
    return get_origin(kind) is Annotated


def is_table(kind: Any) -> bool:
    """Tells whether the kind is a `Table`."""
    return get_origin(kind) is Table


def target_of(kind: Any) -> Any:
    """Returns the T of a `Ref[T]` or a `Table[T]`."""
    return get_args(kind)[0]


def class_of(kind: Any) -> Any:
    """Returns the kind's class, without a generic row's parameters."""
    return get_origin(kind) or kind


@cache
def layout_of(kind: Any) -> Layout:
    """Returns the size, the alignment and the fields of any kind of field."""
    if kind in (Lanes, Mask):
        return Layout(VECTOR, VECTOR, {})
    if kind in (int, float, Numbers, Indices) or is_reference(kind):
        return Layout(WORD, WORD, {})
    if is_table(kind):
        return Layout(2 * WORD, WORD, {})
    parameters = dict(zip(getattr(class_of(kind), "__parameters__", ()), get_args(kind), strict=True))
    size, alignment, fields = 0, WORD, {}
    for name, hint in get_type_hints(class_of(kind), include_extras=True).items():
        part = _specialised(hint, parameters)
        inner = layout_of(part)
        fields[name] = Field(part, aligned(size, inner.alignment))
        size, alignment = fields[name].offset + inner.size, max(alignment, inner.alignment)
    size = aligned(size, alignment)
    if size and size % _CONFLICTING_SIZE == 0:
        size += _CACHE_LINE
    return Layout(size, alignment, fields)


def aligned(offset: int, alignment: int) -> int:
    """Rounds the offset up to a multiple of `alignment`."""
    return offset + -offset % alignment


def _specialised(hint: Any, parameters: dict[Any, Any]) -> Any:
    if get_origin(hint) and hint.__parameters__:
        return hint[tuple(parameters[parameter] for parameter in hint.__parameters__)]
    return parameters.get(hint, hint)


@cache
def vectors_in(kind: Any) -> tuple[int, ...]:
    """Returns the offsets of everything in the kind that differs from sample to sample."""
    fields = layout_of(kind).fields.values()
    return (
        (0,)
        if kind in (Lanes, Mask)
        else tuple(f.offset + inner for f in fields for inner in vectors_in(f.kind))
    )
