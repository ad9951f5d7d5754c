"""CSMIP Volume 2: each channel has its headers, then acceleration, velocity and displacement."""

from collections.abc import Sequence

from rsdra.core.errors import InputError
from rsdra.motions.readers.channel import Channel, names_vertical, require_count, unit_in
from rsdra.motions.readers.headers import Line, text_lines
from rsdra.motions.readers.numbers import NUMBER, number, read_block

NAME = "CSMIP V2"

_CHANNEL = Line(r"^\s*CORRECTED\s+ACCELEROGRAM\b")
_CHANNEL_LINE = Line(r"^\s*CHAN\s*\d+\s*:\s*(\d+\s*DEG|\S+)")
_OTHER_VOLUME = Line(r"^\s*(?:UNCORRECTED\s+ACCELEROGRAM\s+DATA|RESPONSE\s+AND\s+FOURIER)")
_ACCELERATION = Line(
    rf"^\s*(?P<npts>\d{{1,12}})\s+POINTS\s+OF\s+ACCEL\w*\s+DATA\s+EQUALLY\s+SPACED\s+AT\s+(?P<dt>{NUMBER})(?P<rest>.*)",
    "line of 'POINTS OF ACCEL DATA'",
)
_FIELD_WIDTH = Line(r"\(\d+[FE](\d\d?)\.")
_END_OF_DATA = Line(r"POINTS\s+OF|^/&")
_VELOCITY = Line(r"POINTS\s+OF\s+VELOC")
_CLOSING = Line(r"^\s*/&")
_PEAK = Line(rf"PEAK\s+ACCELERATION\s*=\s*({NUMBER})\s*CM/SEC")


def recognises(lines: Sequence[str]) -> bool:
    return _CHANNEL_LINE.is_near_top(lines) and (
        _CHANNEL.is_near_top(lines) or _OTHER_VOLUME.is_near_top(lines)
    )


def read(lines: Sequence[str]) -> list[Channel]:
    if not _CHANNEL.is_near_top(lines):
        raise InputError("is a CSMIP Volume 1 or 3 file; use the corrected record of Volume 2")
    channels = [_channel(lines, start, stop) for start, stop in _CHANNEL.sections(lines)]
    last = _CHANNEL.sections(lines)[-1][0]
    if _VELOCITY.find(lines, last, len(lines)) and not _CLOSING.find(lines, last, len(lines)):
        raise InputError("its last channel has no closing line, so the file was cut short")
    return channels


def _channel(lines: Sequence[str], start: int, stop: int) -> Channel:
    index, size = _ACCELERATION.require(lines, start, stop)
    end = _END_OF_DATA.find(lines, index + 1, stop)
    width = int(_FIELD_WIDTH.text(lines, index, index + 1) or 10)
    values = read_block(lines, index + 1, end[0] if end else stop, width).values
    require_count(len(values), int(size["npts"]))
    text, component = text_lines(lines, start, 8), _CHANNEL_LINE.text(lines, start, index)
    # The format fixes the unit; only some files repeat it.
    unit = unit_in(size["rest"]) or "cm/s2"
    peak = _PEAK.figure(lines, start, index) if unit.startswith("cm") else None
    description = f"{text[2]}, {text[6]}, {component}"
    return Channel(values, unit, number(size["dt"]), description, component, peak, names_vertical(component))
