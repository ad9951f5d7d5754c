"""This module reads Caltech's Volumes 1 (uncorrected) and 2 (corrected), from CSMIP, USC, BHRC and RENADIC.

Each channel has lines of text, a header of integers, one of reals, and then its series.
"""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from rsdra.core.arrays import Floats
from rsdra.core.errors import InputError
from rsdra.motions.readers.channel import Channel, names_vertical, require_count
from rsdra.motions.readers.headers import LinePattern, text_lines
from rsdra.motions.readers.numbers import NUMBER, read_block
from rsdra.motions.readers.quantity import NotAcceleration, unit_in
from rsdra.motions.readers.times import even_step, stated_step
from rsdra.motions.record import MAX_POINTS

NAME = "CSMIP or USC volume"

_TITLE = LinePattern(r"^\W*(?:(?:FILE\s+\d+\s+OF\s+)?(?:UN)?CORRECTED\s+ACCELEROGRAM\b|VOL[12]DS)")
_CORRECTED = LinePattern(r"^\W*(?:CORRECTED|VOL2DS)")
_SPECTRA = LinePattern(r"^\s*RESPONSE\s+AND\s+FOURIER")
_COMPONENT = LinePattern(r"(?:^\s*CHAN\s*\d+\s*:|\bCOMP\s)\s*(\d+\s*DEG|\S+)")
_INTEGERS = LinePattern(r"^(?=\s*-?\d)[\s\d-]{40,}$", "header of integers")
_SERIES = LinePattern(r"^\s*(\d{1,12})\s+(?:POINTS\s+OF\s+ACC|ACCELEROGRAM\s+POINTS)")
_COUNT = LinePattern(r"NO\.\s+OF\s+POINTS\s*=\s*(\d{1,12})", "'NO. OF POINTS'")
_DURATION = LinePattern(rf"(?:DURATION|RECORD\s+LENGTH)\s*=\s*({NUMBER})")
_UNITS = LinePattern(r"^\s*(UNITS\s.*?)(?:MAX|$)")
_FIELD_WIDTH = LinePattern(r"\(\d+[FE](\d\d?)\.")
_END_OF_DATA = LinePattern(r"POINTS\s+OF|^\s*/&|END\s+OF\s+DATA")
_VELOCITY = LinePattern(r"POINTS\s+OF\s+VELOC")
_CLOSING = LinePattern(r"^\s*/&")
_PEAK = LinePattern(rf"PEAK\s+ACCELERATION\s*=\s*({NUMBER})\s*CMS?/SEC")
_LONGEST_HEADER = 200
_USUAL_STEPS = (0.02, 0.01, 0.005, 0.002)


def recognises(lines: Sequence[str]) -> bool:
    return _COMPONENT.is_near_top(lines) and (_TITLE.is_near_top(lines) or _SPECTRA.is_near_top(lines))


def read(lines: Sequence[str]) -> list[Channel]:
    if _SPECTRA.is_near_top(lines):
        raise NotAcceleration("is a Volume 3 file, which holds response and Fourier spectra; use Volume 2")
    # A corrected channel's text goes on to cite the uncorrected one.
    titles = _TITLE.sections(lines)
    starts = [titles[0][0], *(stop for start, stop in titles[:-1] if stop - start > 6)]
    channels = [_channel(lines, start, stop) for start, stop in pairwise([*starts, len(lines)])]
    if _VELOCITY.find(lines, starts[-1], len(lines)) and not _CLOSING.find(lines, starts[-1], len(lines)):
        raise InputError("its last channel has no closing line, so the file was cut short")
    return channels


def _channel(lines: Sequence[str], start: int, stop: int) -> Channel:
    is_corrected = bool(_CORRECTED.match(lines[start]))
    top = min(stop, start + _LONGEST_HEADER)
    unit = unit_in(_UNITS.text(lines, start, top))
    processing = ""
    if series := _SERIES.find(lines, start, top):
        index, size = series
        width = int(_FIELD_WIDTH.text(lines, index, index + 1) or (10 if is_corrected else 9))
        values = read_block(lines, index + 1, _end(lines, index + 1, stop), width).values
        require_count(len(values), int(size[1]))
        # Volume 2 fixes the unit; only some files repeat it.
        dt = stated_step([lines[index]])
        unit = unit_in(lines[index]) or ("cm/s2" if is_corrected else unit)
    elif is_corrected:
        raise InputError(f"from line {start + 1} on, there is no line of 'POINTS OF ACCEL DATA'")
    else:
        values, dt, processing = _unannounced_series(lines, start, stop)
    text, component = text_lines(lines, start, 8), _COMPONENT.text(lines, start, top)
    peak = _PEAK.figure(lines, start, top) if unit and unit.startswith("cm") else None
    names = [text[2], text[6]] if is_corrected or "VOL" in text[0] else [text[1], text[5]]
    description = ", ".join(
        filter(
            None, [*(name for name in names if any(map(str.isalpha, name)) and "=" not in name), component]
        )
    )
    return Channel(
        values,
        unit,
        dt,
        description,
        component,
        peak,
        names_vertical(component),
        None,
        not is_corrected,
        processing,
    )


def _end(lines: Sequence[str], start: int, stop: int) -> int:
    return found[0] if (found := _END_OF_DATA.find(lines, start, stop)) else stop


def _unannounced_series(lines: Sequence[str], start: int, stop: int) -> tuple[Floats, float | None, str]:
    """Reads a series that follows the reals without a heading: evenly spaced values, or pairs with times."""
    integers, _ = _INTEGERS.require(lines, start, stop)
    count = int(_COUNT.require(lines, start, integers)[1][1])
    filled = [index for index in range(integers, _end(lines, integers, stop)) if lines[index].strip()]
    each = [lines[index].count(".") for index in filled]
    usual = each[max(len(each) - 2, 0)]
    first = filled[
        max(
            (row + 1 for row in range(min(len(each) - 1, _LONGEST_HEADER // 4)) if each[row] != usual),
            default=0,
        )
    ]
    block = read_block(lines, first, filled[-1] + 1, len(lines[first].rstrip()) // max(usual, 1))
    if len(block.values) <= 1.5 * count and not _alternates(block.values):
        require_count(len(block.values), count)
        return (
            block.values,
            stated_step(lines[start:integers]) or _step_over(_DURATION.figure(lines, start, integers), count),
            "",
        )
    values = block.values if block.values[2 * count :].any() else block.values[: 2 * count]
    require_count(len(values) // 2, count)
    times, values = values[: 2 * count].reshape(-1, 2).T
    if count < 2 or (np.diff(times) < 0).any() or times[-1] <= times[0]:
        raise InputError(f"from line {first + 1} on, its times do not rise")
    try:
        return values, even_step(times, np.arange(count)), ""
    except InputError:  # film was digitised at its peaks, to be joined by straight lines
        mean = (times[-1] - times[0]) / (count - 1)
        dt = next((step for step in _USUAL_STEPS if step <= 1.25 * mean), _USUAL_STEPS[-1])
        if np.diff(times).max() > 1.0 or (times[-1] - times[0]) / dt > MAX_POINTS:
            raise InputError(
                f"from line {first + 1} on, its times have a gap of {np.diff(times).max():g} s"
            ) from None
        return (
            np.interp(np.arange(times[0], times[-1] + 1e-9, dt), times, values),
            dt,
            f"uneven times resampled at {dt:g} s",
        )


def _alternates(values: Floats) -> bool:
    return len(values) > 20 and bool((np.diff(values[::2]) > 0).all())


def _step_over(duration: float | None, count: int) -> float | None:
    """Returns the step of a whole-number sampling rate that fits the duration, or None.

    The duration may or may not count the last step.
    """
    rates = (
        [steps / duration for steps in (count, count - 1)] if duration and 1e-6 < duration < count / 2 else []
    )
    rate = min(rates, key=lambda rate: abs(rate - round(rate)), default=0.0)
    return 1 / round(rate) if rate and abs(rate - round(rate)) < 1e-3 * rate else None
