"""This module reads ESM, ITACA and AFAD ASCII (DYNA): a header of KEY: value lines, then a value per line."""

from collections.abc import Sequence

from rsdra.core.units import acceleration_in_si
from rsdra.motions.readers.channel import Channel, names_vertical, require_count
from rsdra.motions.readers.headers import LinePattern
from rsdra.motions.readers.numbers import NUMBER, read_block
from rsdra.motions.readers.quantity import NotAcceleration, is_called_uncorrected, refuse_other_motion

NAME = "ESM"

_LONGEST_HEADER = 300
_ANY_KEY = LinePattern(r"^\s*[A-Z][\w/^ ]*:")
_COUNT = LinePattern(r"^\s*NDATA:\s*(\d{1,12})", "NDATA")
_STEP = LinePattern(rf"^\s*SAMPLING_INTERVAL_S:\s*({NUMBER})?")
_PEAK = LinePattern(rf"^\s*PGA_CM/S\^2:\s*({NUMBER})")


def recognises(lines: Sequence[str]) -> bool:
    return _STEP.is_near_top(lines)


def read(lines: Sequence[str]) -> list[Channel]:
    end = 1 + max(index for index, line in enumerate(lines[:_LONGEST_HEADER]) if _ANY_KEY.match(line))

    def entry(key: str) -> str:
        return LinePattern(rf"^\s*{key}:(.*)").text(lines, 0, end)

    kind = entry("DATA_TYPE")
    refuse_other_motion(kind)
    if "spectr" in kind.lower():
        raise NotAcceleration("holds a response spectrum, not a time history")
    unit = entry("UNITS") or None
    is_in_gal = unit is not None and acceleration_in_si(unit) == acceleration_in_si("gal")
    values = read_block(lines, end).values
    require_count(len(values), int(_COUNT.require(lines, 0, end)[1][1]))
    component = entry("STREAM")
    names = [
        entry("EVENT_NAME"),
        entry("EVENT_DATE_YYYYMMDD"),
        entry("STATION_NAME") or entry("STATION_CODE"),
    ]
    description = ", ".join(filter(None, [*names, component]))
    peak = _PEAK.figure(lines, 0, end) if is_in_gal else None
    is_raw = entry("PROCESSING").lower().startswith("none") or is_called_uncorrected(
        [entry("PROCESSING"), kind]
    )
    return [
        Channel(
            values,
            unit,
            _STEP.figure(lines, 0, end),
            description,
            component,
            peak,
            names_vertical(component),
            is_uncorrected=is_raw,
        )
    ]
