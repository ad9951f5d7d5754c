"""SAC, binary or alphanumeric: 70 reals, 40 integers, 192 characters, then the values."""

from collections.abc import Sequence

import numpy as np

from rsdra.core.arrays import Floats
from rsdra.core.errors import InputError
from rsdra.motions.readers.channel import Channel, names_vertical, require_count
from rsdra.motions.readers.numbers import read_block
from rsdra.motions.readers.quantity import NotAcceleration

NAME = "SAC"

_REALS, _INTEGERS, _HEADER_BYTES, _NUMERIC_LINES, _HEADER_LINES = 70, 40, 632, 22, 30
_UNDEFINED = "-12345"
# Places among the reals, the integers and the characters, counted from zero.
_STEP, _INCLINATION = 0, 58
_VERSION, _COUNT, _FILE_TYPE, _QUANTITY, _IS_EVEN = 6, 9, 15, 16, 35
_STATION, _COMPONENT = slice(0, 8), slice(160, 168)
_OTHER_FILE_TYPES = {2: "a Fourier spectrum", 3: "a Fourier spectrum", 51: "a grid"}
_OTHER_QUANTITIES = {6: "displacement", 7: "velocity", 50: "volts"}


def byte_order_of(content: bytes) -> str | None:
    """None unless it is a binary SAC file."""
    version = content[4 * (_REALS + _VERSION) :][:4] if len(content) >= _HEADER_BYTES else b""
    for order in "<>" if version else "":
        if np.frombuffer(version, f"{order}i4")[0] in (6, 7) and -12345 in np.frombuffer(
            content, f"{order}i4", _INTEGERS, 4 * _REALS
        ):
            return order
    return None


def read_binary(content: bytes, order: str) -> list[Channel]:
    reals = np.frombuffer(content, f"{order}f4", _REALS).astype(np.float64)
    integers = np.frombuffer(content, f"{order}i4", _INTEGERS, 4 * _REALS).astype(np.float64)
    held = (len(content) - _HEADER_BYTES) // 4
    footer = 44 * (integers[_VERSION] == 7)  # that version repeats 22 of the reals as doubles
    values = np.frombuffer(content, f"{order}f4", max(held - int(footer), 0), _HEADER_BYTES).astype(
        np.float64
    )
    return [
        _channel(reals, integers, content[4 * (_REALS + _INTEGERS) : _HEADER_BYTES].decode("latin-1"), values)
    ]


def recognises(lines: Sequence[str]) -> bool:
    top = [line[:200] for line in lines[:_NUMERIC_LINES]]
    return (
        len(lines) > _HEADER_LINES
        and all(len(line.split()) == 5 for line in top)
        and _UNDEFINED in top[14] + top[15]
    )


def read(lines: Sequence[str]) -> list[Channel]:
    header = read_block(lines, 0, _NUMERIC_LINES).values
    if len(header) != _REALS + _INTEGERS:
        raise InputError(f"its numeric header has {len(header)} values, not {_REALS + _INTEGERS}")
    text = "".join(line.ljust(24)[:24] for line in lines[_NUMERIC_LINES:_HEADER_LINES])
    return [_channel(header[:_REALS], header[_REALS:], text, read_block(lines, _HEADER_LINES).values)]


def _channel(reals: Floats, integers: Floats, text: str, values: Floats) -> Channel:
    """The format's own nm/s² is seldom kept to, so the unit is left to the user."""
    if other := _OTHER_FILE_TYPES.get(int(integers[_FILE_TYPE])) or _OTHER_QUANTITIES.get(
        int(integers[_QUANTITY])
    ):
        raise NotAcceleration(f"holds {other}, not acceleration")
    if integers[_IS_EVEN] == 0 and len(values) == 2 * integers[_COUNT]:
        raise InputError("its time steps are uneven")
    require_count(len(values), int(integers[_COUNT]))
    station, component = (
        "".join(filter(str.isprintable, text[place].replace(_UNDEFINED, ""))).strip()
        for place in (_STATION, _COMPONENT)
    )
    dt = float(f"{reals[_STEP]:.7g}") if reals[_STEP] > 0 else None
    is_vertical = names_vertical(component) or (reals[_INCLINATION] in (0, 180) and not component)
    return Channel(values, None, dt, f"{station}, {component}".strip(", "), component, None, is_vertical)
