"""This module reads GeoNet V2A and V1A: 16 lines of text, 40 integers, 60 reals, then values in mm/s²."""

from collections.abc import Sequence

from rsdra.core.errors import InputError
from rsdra.motions.readers.channel import Channel, names_vertical, require_count
from rsdra.motions.readers.headers import LinePattern, text_lines
from rsdra.motions.readers.numbers import NUMBER, read_block

NAME = "GeoNet"

_SECTION = LinePattern(r"^\s*(?:UN)?CORRECTED\s+ACCELEROGRAM\b")
_SITE = LinePattern(r"^\s*Site\s")
_COMPONENT = LinePattern(r"^\s*Component\s+(\S+)")
_INTEGERS = LinePattern(r"^(?:\s*+-?\d++){10}\s*$", "header of integers")
_PEAK = LinePattern(rf"^\s*Acceleration:\s*peak\s*({NUMBER})\s*mm/s/s")
_HEADER_VALUES = 100
# These are the places in the header, counted from zero, of the three series' lengths and the time step.
_COUNTS, _STEP = slice(33, 36), 65


def recognises(lines: Sequence[str]) -> bool:
    return all(line.is_near_top(lines) for line in (_SECTION, _SITE, _COMPONENT))


def read(lines: Sequence[str]) -> list[Channel]:
    return [_channel(lines, start, stop) for start, stop in _SECTION.sections(lines)]


def _channel(lines: Sequence[str], start: int, stop: int) -> Channel:
    first, _ = _INTEGERS.require(lines, start, stop)
    numbers = read_block(lines, first, stop, width=8).values
    header, series = numbers[:_HEADER_VALUES], numbers[_HEADER_VALUES:]
    if len(header) < _HEADER_VALUES:
        raise InputError(f"the numeric header from line {first + 1} is cut short")
    counts = [int(count) for count in header[_COUNTS]]
    require_count(len(series), sum(counts))
    text, component = text_lines(lines, start, 8), _COMPONENT.text(lines, start, first)
    return Channel(
        series[: counts[0]],
        "mm/s2",
        float(header[_STEP]) or None,
        f"{text[6]}, {text[2]}, {component}",
        component,
        _PEAK.figure(lines, start, first),
        names_vertical(component),
        is_uncorrected="UNCORRECTED" in lines[start].upper(),
    )
