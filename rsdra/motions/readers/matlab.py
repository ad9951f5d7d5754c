"""This module reads MATLAB's .mat files up to version 7 through SciPy, once it has checked their sizes.

SciPy believes every size and type code in a file, so a damaged one could exhaust the memory or crash it.
The layout is that of MathWorks' "MAT-File Format": each element has a tag with its type and its size.
"""

import io
import math
import re
import struct
import warnings
import zlib
from collections.abc import Iterator
from itertools import islice
from typing import Any

import numpy as np

from rsdra.core.arrays import Floats
from rsdra.core.errors import InputError
from rsdra.motions.readers import named_arrays
from rsdra.motions.readers.channel import Channel
from rsdra.motions.readers.limits import MAX_BYTES, MAX_NUMBERS, too_large, too_many
from rsdra.motions.readers.named_arrays import Keys

NAME = "MATLAB"

_HEADER_BYTES, _VERSION_5 = 128, {b"\0\x01IM": "<", b"\x01\0MI": ">"}
_VERSION_4 = re.compile(rb"(?s)[\0\x0a]\0\0\0.{8}\0\0\0\0[\x02-\x40]\0\0\0[A-Za-z]")
# These are the types of elements, and the classes of arrays.
_MATRIX, _COMPRESSED, _OF_DATA = 14, 15, {1, 2, 3, 4, 5, 6, 7, 9, 12, 13, 16, 17, 18}
_CELL, _STRUCTURE, _TEXT, _NUMERIC, _IS_COMPLEX = 1, 2, 4, range(6, 16), 0x800
_DEEPEST, _MOST_ARRAYS = 10, 100_000


def recognises(content: bytes) -> bool:
    """Says whether the content starts as a MATLAB file of versions 4 to 7 does."""
    return content[_HEADER_BYTES - 4 : _HEADER_BYTES] in _VERSION_5 or bool(_VERSION_4.match(content))


def read(content: bytes) -> list[Channel]:
    """Find the records among the file's variables, cells and fields."""
    from scipy.io import loadmat  # slow to import

    try:
        if order := _VERSION_5.get(content[_HEADER_BYTES - 4 : _HEADER_BYTES]):
            content = content[:_HEADER_BYTES] + _Checker(order).variables(memoryview(content)[_HEADER_BYTES:])
        with warnings.catch_warnings(action="ignore"):
            variables = loadmat(io.BytesIO(content))
    except InputError:
        raise
    except Exception as error:  # SciPy lets through whatever its parsers raise
        raise InputError(f"is a damaged MATLAB file ({str(error)[:100] or 'it was cut short'})") from None
    arrays = [
        found for name, value in variables.items() if name[:2] != "__" for found in _arrays(value, (name,))
    ]
    if sum(np.size(value) for _, value in arrays) > MAX_NUMBERS:
        raise too_many("numbers", MAX_NUMBERS)
    return named_arrays.channels_of(arrays)


def _arrays(value: Any, keys: Keys) -> Iterator[tuple[Keys, Floats | str]]:
    if not isinstance(value, np.ndarray):
        return
    if value.dtype.kind in "fiu":
        yield keys, value.astype(np.float64)
    elif value.dtype.kind == "U" and value.size == 1:
        yield keys, str(value.item())
    elif value.dtype.kind in "OV":
        for number, item in enumerate(value.ravel(order="F"), 1):
            own = keys if value.size == 1 and value.dtype.names else (*keys, str(number))
            for name in value.dtype.names or ():
                yield from _arrays(item[name], (*own, name))
            if not value.dtype.names:
                yield from _arrays(item, own)


class _Checker:
    """The checker unpacks the variables, and empties each array that is no number, text, cell or struct."""

    def __init__(self, order: str) -> None:
        self._order = order
        self._bytes = 0
        self._numbers = 0
        self._arrays = 0

    def variables(self, data: memoryview) -> bytes:
        checked = []
        for kind, body, _ in self._elements(data):
            if kind == _COMPRESSED:
                unpacked = zlib.decompressobj().decompress(body, MAX_BYTES - self._bytes + 1)
                self._bytes += len(unpacked)
                if self._bytes > MAX_BYTES:
                    raise too_large()
                kind, body, _ = next(self._elements(memoryview(unpacked)))
            if kind != _MATRIX:
                raise ValueError("a variable is not an array")
            if array := self._array(body, 0):
                checked.append(self._tagged(array))
        return b"".join(checked)

    def _elements(self, data: memoryview) -> Iterator[tuple[int, memoryview, memoryview]]:
        """Give each element's type, its data, and all of its bytes."""
        start = 0
        while start < len(data):
            kind, size = struct.unpack_from(f"{self._order}II", data, start)
            first, end = start + 8, start + 8 + size + (0 if kind == _COMPRESSED else -size % 8)
            if kind >> 16:  # a small element has its size and its data within the tag
                kind, size, first, end = kind & 0xFFFF, kind >> 16, start + 4, start + 8
            if first + size > min(end, len(data)):
                raise ValueError("it was cut short")
            yield kind, data[first : first + size], data[start:end]
            start = end

    def _array(self, data: memoryview, depth: int) -> bytes:
        parts = list(islice(self._elements(data), _MOST_ARRAYS + 6))
        self._arrays += 1
        if max(self._arrays, len(parts) - 5) > _MOST_ARRAYS:
            raise too_many("arrays", _MOST_ARRAYS)
        flags = struct.unpack_from(f"{self._order}I", parts[0][1])[0] if parts else 0
        kind = flags & 0xFF
        if kind not in (_CELL, _STRUCTURE, _TEXT, *_NUMERIC) or flags & _IS_COMPLEX or depth > _DEEPEST:
            return b""
        # Its flags, its shape and its name come first. Then come its values, or a struct's names.
        leading = {_CELL: 3, _STRUCTURE: 5}.get(kind, 4)
        own, inner = parts[:leading], parts[leading:]
        shape = np.frombuffer(parts[1][1], f"{self._order}u4").tolist()
        count = math.prod(shape[:32])
        if kind == _STRUCTURE:
            fields = len(own[4][1]) // max(struct.unpack_from(f"{self._order}I", own[3][1])[0], 1)
            is_whole = count * fields == len(inner) and count <= _MOST_ARRAYS
        else:
            is_whole = count == len(inner) if kind == _CELL else count <= len(own[3][1]) and not inner
        is_typed = all(each[0] in _OF_DATA for each in own) and all(each[0] == _MATRIX for each in inner)
        if not (is_whole and is_typed and len(own[0][2]) == 16 and max(shape) <= MAX_BYTES):
            raise ValueError("an array's size or type is wrong")
        self._numbers += count
        if self._numbers > MAX_NUMBERS:
            raise too_many("numbers", MAX_NUMBERS)
        padded = [bytes(whole) + bytes(-len(whole) % 8) for *_, whole in own]
        return b"".join([*padded, *(self._tagged(self._array(body, depth + 1)) for _, body, _ in inner)])

    def _tagged(self, array: bytes) -> bytes:
        return struct.pack(f"{self._order}II", _MATRIX, len(array)) + array
