"""Rows declared as annotated classes, seen as NumPy arrays outside the kernel and tables inside."""

import math
from collections.abc import Callable, Iterator
from functools import cache
from typing import Any, Protocol, TypeVar, cast

import numpy as np
from numpy.typing import NDArray

from rsdra.dynamics.kernel.lanes import Lanes
from rsdra.dynamics.kernel.llvm.tables import LANES_DTYPE, viewer

_VECTOR = LANES_DTYPE.itemsize

_Row = TypeVar("_Row")
_Row_co = TypeVar("_Row_co", covariant=True)

Rows = NDArray[np.void]
"""A structured array of shape (blocks, rows); a block holds one sample a lane."""
Bytes = NDArray[np.uint8]


class Table(Protocol[_Row_co]):
    def __getitem__(self, index: int) -> _Row_co: ...
    def __iter__(self) -> Iterator[_Row_co]: ...
    def __len__(self) -> int: ...


def table_of(row: type[_Row]) -> Callable[[Bytes, int], Table[_Row]]:
    """The compiled function (bytes, block) -> that block's table."""
    return viewer(row.__name__, _row_dtype(cast(type, row)))


def allocate(row: type, blocks: int, rows: int) -> Rows:
    """Zeroed rows, placed so that no vector straddles two cache lines."""
    dtype = _row_dtype(row)
    size = blocks * rows * dtype.itemsize
    memory = np.zeros(size + _VECTOR, np.uint8)
    start = -memory.ctypes.data % _VECTOR
    return memory[start : start + size].view(dtype).reshape(blocks, rows)


def as_bytes(rows: Rows) -> Bytes:
    return rows.reshape(-1).view(np.uint8).reshape(*rows.shape, rows.itemsize)


def _field_dtype(annotation: Any) -> np.dtype[Any]:
    if annotation is Lanes:
        return LANES_DTYPE
    if annotation in (int, float):
        return np.dtype(np.int64 if annotation is int else np.float64)
    fields = [(name, _field_dtype(kind)) for name, kind in annotation.__annotations__.items()]
    return np.dtype(fields, metadata={"tuple": annotation})


@cache
def _row_dtype(row: type) -> np.dtype[Any]:
    """Vectors first, then scalars, padded to whole vectors."""
    fields = [(name, _field_dtype(kind)) for name, kind in row.__annotations__.items()]
    fields.sort(key=lambda field: field[1].itemsize % _VECTOR != 0)
    used = sum(dtype.itemsize for _, dtype in fields)
    names, formats = zip(*fields, strict=True)
    size = math.ceil(used / _VECTOR) * _VECTOR
    return np.dtype({"names": names, "formats": formats, "itemsize": size})
