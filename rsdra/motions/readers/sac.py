"""This module reads SAC, binary or alphanumeric: 70 reals, 40 integers, 192 characters, then the values.

Version 7 ends with a footer, which repeats 22 of the reals in double precision.
"""

import re
from collections.abc import Iterator, Sequence

import numpy as np

from rsdra.core.arrays import Floats
from rsdra.core.errors import InputError
from rsdra.motions.readers.channel import Channel, names_vertical, require_count
from rsdra.motions.readers.numbers import read_block
from rsdra.motions.readers.quantity import NotAcceleration

NAME = "SAC"

_REALS, _INTEGERS, _HEADER_BYTES, _NUMERIC_LINES, _HEADER_LINES = 70, 40, 632, 22, 30
_FOOTER_REALS = 22
_UNDEFINED = "-12345"
# These are places among the reals, the integers and the characters, counted from zero.
_STEP, _SCALE, _INCLINATION = 0, 3, 58
_VERSION, _COUNT, _FILE_TYPE, _QUANTITY, _IS_EVEN = 6, 9, 15, 16, 35
_STATION, _COMPONENT = slice(0, 8), slice(160, 168)
_OTHER_FILE_TYPES = {2: "a Fourier spectrum", 3: "a Fourier spectrum", 51: "a grid"}
_OTHER_QUANTITIES = {6: "displacement", 7: "velocity", 50: "volts"}
_ACCELERATION = 8
_SEISMOMETER = re.compile("[A-Z]H[ZNERT123]")  # a SEED code: the band, the instrument and the orientation
_ONLY_IN_NANOMETRES = 1e5  # no peak is this large in any usual unit, not even in mm/s²


def byte_order_of(content: bytes) -> str | None:
    """Returns the byte order of a binary SAC file, or None for any other file."""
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
    values = np.frombuffer(content, f"{order}f4", (len(content) - _HEADER_BYTES) // 4, _HEADER_BYTES)
    text = content[4 * (_REALS + _INTEGERS) : _HEADER_BYTES].decode("latin-1")
    return [_channel(reals, integers, text, _without_footer(values.astype(np.float64), integers, 2))]


def _without_footer(values: Floats, integers: Floats, places_per_real: int) -> Floats:
    has_footer = integers[_VERSION] == 7 and len(values) != integers[_COUNT]
    return values[: -_FOOTER_REALS * places_per_real] if has_footer else values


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
    reals, integers = header[:_REALS], header[_REALS:]
    return [
        _channel(reals, integers, text, _without_footer(read_block(lines, _HEADER_LINES).values, integers, 1))
    ]


def _channel(reals: Floats, integers: Floats, text: str, values: Floats) -> Channel:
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
    # The format's own nm/s² is seldom kept to, so it holds only where the values bear it out.
    is_own_unit = integers[_QUANTITY] == _ACCELERATION and np.abs(values).max(initial=0) > _ONLY_IN_NANOMETRES
    return Channel(
        values,
        None,
        dt,
        f"{station}, {component}".strip(", "),
        component,
        is_vertical=names_vertical(component) or reals[_INCLINATION] in (0, 180, -90),
        warning=" ".join(_doubts(reals, integers, component)),
        usual_unit="nm/s2" if is_own_unit else None,
    )


def _doubts(reals: Floats, integers: Floats, component: str) -> Iterator[str]:
    scale, inclination = reals[_SCALE], reals[_INCLINATION]
    if _SEISMOMETER.fullmatch(component) and integers[_QUANTITY] != _ACCELERATION:
        yield (
            f"Its channel {component} is that of a seismometer, which records velocity. Unless the values "
            "have been converted to acceleration, they cannot be used."
        )
    if scale not in (float(_UNDEFINED), 0, 1):
        yield (
            f"The header's SCALE is {scale:g}, which rsdra has not applied: some programs multiply by it, "
            "and some divide. If the values are counts, convert them first."
        )
    if inclination not in (float(_UNDEFINED), 0, 90, 180, 270, -90):
        yield f"The header's CMPINC is {inclination:g}°, so the channel is neither horizontal nor vertical."
