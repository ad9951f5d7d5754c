"""Lays rows out, from Python, in the one block of memory that the kernel works in."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from rsdra.core.arrays import Floats, Ints
from rsdra.dynamics.kernel.lanes import LANES, Lanes
from rsdra.dynamics.kernel.rows import (
    VECTOR,
    WORD,
    Indices,
    Numbers,
    aligned,
    is_reference,
    is_table,
    layout_of,
    vectors_in,
)


@dataclass(frozen=True, eq=False)
class Place:
    """It says where some rows lie, or one field of each. Index it by a field's path, or as an array."""

    kind: Any
    offsets: Ints

    def __getitem__(self, key: Any) -> "Place":
        if not isinstance(key, str):
            return Place(self.kind, self.offsets[key])
        kind, offset = self.kind, 0
        for name in key.split("."):
            field = layout_of(kind).fields[name]
            kind, offset = field.kind, offset + field.offset
        return Place(kind, self.offsets + offset)

    @property
    def words(self) -> Ints:
        """Gives the offsets in words rather than bytes."""
        return np.ravel(self.offsets) // WORD


class Block:
    """It grows as rows are reserved, and holds what is common to every sample."""

    def __init__(self) -> None:
        self.size = 0
        self._writes: list[tuple[Ints, Ints]] = []
        self._places: list[Place] = []
        self._arrays: list[Any] = []  # kept alive for the kernel

    def reserve(self, kind: Any, *shape: int) -> Place:
        """Reserves consecutive rows, and returns them as an array of this shape."""
        size, count = layout_of(kind).size, int(np.prod(shape))
        start, self.size = self.size, aligned(self.size + size * count, VECTOR)
        self._places.append(Place(kind, (start + size * np.arange(count)).reshape(shape)))
        return self._places[-1]

    def set(self, rows: Place, fields: Mapping[str, Any]) -> None:
        """Sets each field to one value, or to one for each row.

        A table's rows run along the last axis of its `Place`.
        """
        for path, value in fields.items():
            field = rows[path]
            if is_reference(field.kind):
                self._write(field.offsets, value.offsets - field.offsets)
            elif is_table(field.kind):
                if count := value.offsets.shape[-1]:
                    self._write(field.offsets, value.offsets[..., 0] - field.offsets)
                    self._write(field.offsets + WORD, count)
            elif field.kind in (Numbers, Indices):
                self._arrays.append(value)
                self._write(field.offsets, value.ctypes.data)
            elif field.kind is Lanes:
                bits = np.asarray(value, np.float64).view(np.int64)
                self._write(np.add.outer(field.offsets, WORD * np.arange(LANES)), bits[..., None])
            else:
                self._write(field.offsets, np.asarray(value, field.kind).view(np.int64))

    def image(self) -> Floats:
        """Returns the block as every analysis starts with it."""
        image = np.zeros(self.size // WORD, np.int64)
        for offsets, values in self._writes:
            image[offsets // WORD] = values
        return image.view(np.float64)

    def vector_words(self) -> Ints:
        """Returns where each vector starts. One lane of all of them is the whole state of a sample."""
        offsets = [
            np.add.outer(place.offsets, np.array(vectors_in(place.kind), np.int64)).ravel()
            for place in self._places
        ]
        return np.concatenate(offsets) // WORD

    def _write(self, offsets: Ints, values: Any) -> None:
        self._writes.append((offsets, values))


def aligned_memory(words: int) -> Floats:
    """Allocates so many words on a vector's boundary, without initialising them."""
    memory = np.empty(words + LANES)
    start = -memory.ctypes.data % VECTOR // WORD
    return memory[start : start + words]
