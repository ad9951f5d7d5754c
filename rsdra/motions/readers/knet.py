"""This module reads K-NET and KiK-net ASCII: 17 lines of header, then the digitiser's counts."""

from collections.abc import Sequence

from rsdra.core.errors import InputError
from rsdra.motions.readers.channel import Channel, names_vertical, require_count
from rsdra.motions.readers.headers import LinePattern
from rsdra.motions.readers.numbers import NUMBER, number, read_block

NAME = "K-NET"

_FIRST = LinePattern(r"^\s*Origin\s+Time\s+(\S+)")
_LAST = LinePattern(r"^\s*Memo\.", "'Memo.' line")
_STATION = LinePattern(r"^\s*Station\s+Code\s+(\S+)")
_RATE = LinePattern(rf"^\s*Sampling\s+Freq\(Hz\)\s+({NUMBER})", "sampling frequency")
_DURATION = LinePattern(rf"^\s*Duration\s+Time\(s\)\s+({NUMBER})", "duration")
_DIRECTION = LinePattern(r"^\s*Dir\.\s+(\S+)")
_SCALE = LinePattern(rf"^\s*Scale\s+Factor\s+({NUMBER})\s*\(gal\)\s*/\s*({NUMBER})", "scale factor in gal")
_PEAK = LinePattern(rf"^\s*Max\.\s*Acc\.\s*\(gal\)\s+({NUMBER})")
# KiK-net numbers its channels: the first three are in the borehole, the others at the surface.
_KIK_NET = dict(zip("123456", ["NS1", "EW1", "UD1", "NS2", "EW2", "UD2"], strict=True))


def recognises(lines: Sequence[str]) -> bool:
    """Say whether its header is there. Other networks name an origin time and a station too."""
    has_own_line = any(line.is_near_top(lines) for line in (_RATE, _DIRECTION, _LAST))
    return has_own_line and _FIRST.is_near_top(lines) and _STATION.is_near_top(lines)


def read(lines: Sequence[str]) -> list[Channel]:
    end, _ = _LAST.require(lines, 0, len(lines))
    rate, duration = (number(line.require(lines, 0, end)[1][1]) for line in (_RATE, _DURATION))
    gal, counts = map(number, _SCALE.require(lines, 0, end)[1].groups())
    if not (0 < rate * duration < 1e12 and rate > 0 and counts):
        raise InputError("its sampling frequency, duration or scale factor is zero or out of range")
    values = read_block(lines, end + 1, width=9).values * (gal / counts)
    require_count(len(values), max(round(rate * duration), 1))
    direction = _DIRECTION.text(lines, 0, end)
    component = _KIK_NET.get(direction, direction)
    description = f"{_FIRST.text(lines, 0, end)}, {_STATION.text(lines, 0, end)}, {component}"
    # The counts carry the sensor's offset, and the header's peak is measured from their mean.
    values -= values.mean()
    peak = _PEAK.figure(lines, 0, end)
    return [Channel(values, "gal", 1 / rate, description, component, peak, names_vertical(component))]
