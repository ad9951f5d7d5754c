"""This module reads COSMOS v1.20. Each series has text, an integer and a real header, comments and values."""

from collections.abc import Sequence

from rsdra.core.arrays import Floats
from rsdra.core.errors import InputError
from rsdra.motions.readers.channel import Channel, names_vertical, require_count, without_nulls
from rsdra.motions.readers.headers import LinePattern, text_lines
from rsdra.motions.readers.numbers import read_block
from rsdra.motions.readers.quantity import is_called_uncorrected, other_motion_in, unit_in

NAME = "COSMOS"

_SERIES = LinePattern(r"^(.*)\(\s*Format\s+v\s*\d+[.,]\d+\s+with\s+\d+\s+text\s+lines")
_FORMAT = r".*?Format\s*=\s*\(\s*\d*[A-Z](?P<width>\d\d?)"
_INTEGERS = LinePattern(rf"^\s*(?P<count>\d{{1,6}})\s+Integer.header{_FORMAT}", "integer header")
_REALS = LinePattern(rf"^\s*(?P<count>\d{{1,6}})\s+Real.header{_FORMAT}", "real header")
_COMMENTS = LinePattern(r"^\s*\d+\s+Comment", "count of comment lines")
_DATA = LinePattern(
    rf"^\s*(?P<count>\d{{1,12}})\s.*?units\s*=(?P<unit>[^(,]*)(?:\(\s*(?P<code>\d+)\s*\))?{_FORMAT}",
    "data line",
)
_CHANNEL = LinePattern(r"^Sta\s+Cha[^:]*:\s*(?:\d+:\s*)?(\d+\s*deg|[^\s(]+)")
_SEED_CODE = LinePattern(r"<SCNL>[^.]*\.(\w{3})\.")
_NULL = LinePattern(r"unknown.*?(-?\d+\.\d*)\s*$")
_USUAL_NULL = -999.0
_UNITS = {2: "g", 4: "cm/s2", 7: "in/s2", 10: "gal", 11: "mg"}
# These are places in the two headers, counted from zero.
_STAGE, _AZIMUTH = 0, 53
_RAW_STEP, _STEP_IN_MS, _PEAK = 33, 61, 63
_VERTICAL_AZIMUTHS = (400, 401, 402)


def recognises(lines: Sequence[str]) -> bool:
    return _SERIES.is_near_top(lines)


def read(lines: Sequence[str]) -> list[Channel]:
    """Reads the acceleration channels, and passes over any velocities and displacements."""
    kinds = {section: _SERIES.text(lines, section[0], section[1]) for section in _SERIES.sections(lines)}
    channels = [_channel(lines, *section) for section, kind in kinds.items() if "acc" in kind.lower()]
    if not channels:
        kind = next(iter(kinds.values()))
        raise InputError(f"holds {other_motion_in(kind) or kind.lower()}, not acceleration")
    return channels


def _channel(lines: Sequence[str], start: int, stop: int) -> Channel:
    at_integers, integers_line = _INTEGERS.require(lines, start, stop)
    at_reals, reals_line = _REALS.require(lines, at_integers, stop)
    at_comments, _ = _COMMENTS.require(lines, at_reals, stop)
    at_data, data = _DATA.require(lines, at_comments, stop)
    unit = _UNITS.get(int(data["code"])) if data["code"] else unit_in(f"({data['unit'].strip()})")
    if unit is None:
        raise InputError(f"is in {data['unit'].strip()!r}, which is no unit of acceleration that rsdra reads")

    def block(first: int, last: int, count: str, width: str) -> Floats:
        values = read_block(lines, first + 1, last, int(width)).values
        require_count(len(values), int(count))
        return values

    integers = block(at_integers, at_reals, *integers_line.groups())
    reals = block(at_reals, at_comments, *reals_line.groups())
    if len(integers) <= _AZIMUTH or len(reals) <= _PEAK:
        raise InputError("its numeric headers are shorter than the format's")
    values = block(at_data, stop, data["count"], data["width"])
    null = _NULL.figure(lines, start, at_integers) or _USUAL_NULL
    values = without_nulls(values, values == null)

    # Processing may resample, so the recorder's own step holds only before it.
    raw_step = float(reals[_RAW_STEP]) if reals[_RAW_STEP] > 0 and 0 <= integers[_STAGE] <= 1 else None
    dt = float(reals[_STEP_IN_MS]) / 1000 if reals[_STEP_IN_MS] > 0 else raw_step
    component = _SEED_CODE.text(lines, at_comments, at_data) or _CHANNEL.text(lines, start, at_integers)
    text = text_lines(lines, start, 5)
    return Channel(
        values,
        unit,
        dt,
        f"{text[1]}, {text[4]}, {component}",
        component,
        None if reals[_PEAK] == null else float(reals[_PEAK]),
        names_vertical(component) or integers[_AZIMUTH] in _VERTICAL_AZIMUTHS,
        is_uncorrected=is_called_uncorrected(text[:1]),
    )
