"""This module reads USGS SMC: 11 lines of text, 48 integers, 50 reals, comments, then values in cm/s²."""

from collections.abc import Sequence

from rsdra.core.errors import InputError
from rsdra.motions.readers.channel import Channel, names_vertical, require_count, without_nulls
from rsdra.motions.readers.headers import LinePattern, text_lines
from rsdra.motions.readers.numbers import read_block
from rsdra.motions.readers.quantity import refuse_other_motion

NAME = "USGS SMC"

_KIND = LinePattern(
    r"^\s*\d\s+((?:UN)?CORRECTED\s+ACCELEROGRAM|VELOCITY|DISPLACEMENT|RESPONSE\s+SPECTRA|FOURIER\s+AMP\w*|UNKNOWN)",
    "line that says what the file holds",
)
_INTEGERS = LinePattern(r"^(?:\s*+-?\d++){8}\s*$", "header of integers")
_STATION = LinePattern(r"station\s*=\s*(.*?)\s*(?:component\s*=|$)")
_COMPONENT = LinePattern(r"component\s*=\s*(\S+)")
_INTEGER_COUNT, _REAL_COUNT, _NUMERIC_LINES = 48, 50, 16
_NULL_REAL = 1.6e38
# These are places in the two headers, counted from zero.
_INCLINATION, _COUNT = 12, 16
_RATE, _HIGHEST, _LOWEST = 1, 29, 31


def recognises(lines: Sequence[str]) -> bool:
    return _KIND.is_near_top(lines) and _INTEGERS.is_near_top(lines)


def read(lines: Sequence[str]) -> list[Channel]:
    start, kind = _KIND.require(lines, 0, len(lines))
    refuse_other_motion(kind[1])
    if "ACCELEROGRAM" not in kind[1].upper():
        raise InputError(f"is marked {kind[1]!r}, not as an accelerogram")
    first, _ = _INTEGERS.require(lines, start, len(lines))
    filled = [i for i in range(first, min(first + 4 * _NUMERIC_LINES, len(lines))) if lines[i].strip()]
    past_header = filled[:_NUMERIC_LINES][-1] + 1
    header = read_block(lines, first, past_header).values
    if len(header) != _INTEGER_COUNT + _REAL_COUNT:
        raise InputError(f"its numeric header has {len(header)} values, not {_INTEGER_COUNT + _REAL_COUNT}")
    integers, reals = header[:_INTEGER_COUNT], header[_INTEGER_COUNT:]
    if not 0 < reals[_RATE] < _NULL_REAL:
        raise InputError("has no sampling rate: its time steps are uneven. Use the corrected record")
    while past_header < len(lines) and lines[past_header].lstrip()[:1] in ("|", ""):
        past_header += 1
    values = read_block(lines, past_header, width=10).values
    require_count(len(values), int(integers[_COUNT]))
    values = without_nulls(values, values > _NULL_REAL)

    component = _COMPONENT.text(lines, start, first)
    description = f"{text_lines(lines, start, 4)[3]}, {_STATION.text(lines, start, first)}, {component}"
    peak = float(max(abs(reals[_HIGHEST]), abs(reals[_LOWEST])))
    is_vertical = names_vertical(component) or integers[_INCLINATION] in (0, 180)
    dt = float(1 / reals[_RATE])
    return [
        Channel(
            values,
            "cm/s2",
            dt,
            description,
            component,
            peak if peak < _NULL_REAL else None,
            is_vertical,
            is_uncorrected="UNCORRECTED" in kind[1].upper(),
        )
    ]
