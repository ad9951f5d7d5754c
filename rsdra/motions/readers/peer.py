"""This module reads PEER's AT2 files: a few lines of text, a line with NPTS and DT, then the values."""

import re
from collections.abc import Sequence
from decimal import Decimal

import numpy as np

from rsdra.core.arrays import Floats
from rsdra.core.units import acceleration_in_si
from rsdra.motions.readers import plain
from rsdra.motions.readers.channel import Channel, counted, names_vertical
from rsdra.motions.readers.headers import LinePattern
from rsdra.motions.readers.numbers import NUMBER, number, read_block
from rsdra.motions.readers.quantity import (
    about_the_values,
    is_called_uncorrected,
    refuse_described_motion,
    refuse_other_motion,
    refuse_spectrum,
    unit_in,
)
from rsdra.motions.readers.times import stated_step

NAME = "PEER AT2"

_COUNT = LinePattern(r"\bNPTS?\s*[=:]\s*(\d{1,12})")
_SIZE_IN_FRONT = LinePattern(rf"^\s*(\d{{1,12}})[\s,;]+({NUMBER})[\s,;]+NPTS[\s,;]*DT")
_LONGEST_HEADER = 100
_QUANTITY = LinePattern(r"(\w+\s+TIME\s+(?:SERIES|HISTORY).*)")
_PEAK = LinePattern(rf"\bPGA\s*=\s*({NUMBER})\s*G\b")
_TITLE = LinePattern(r"(.*\d+/\d+/\d+.*)")
_EXACT_VALUE = re.compile(r"[ -]\d\.\d{24}E[+-]\d\d\d?")


def recognises(lines: Sequence[str]) -> bool:
    return _COUNT.is_near_top(lines) or _SIZE_IN_FRONT.is_near_top(lines)


def read(lines: Sequence[str]) -> list[Channel]:
    index, size = _SIZE_IN_FRONT.find(lines, 0, _LONGEST_HEADER) or _COUNT.require(lines, 0, _LONGEST_HEADER)
    block = read_block(lines, index + 1)
    promised = int(size[1])
    header = [line[:300].strip() for line in (*lines[: index + 1], *block.header) if line.strip()]
    # With a row for each point, these are columns under a PEER header.
    if len(block.widths) == promised != len(block.values):
        return plain.read(lines)
    dt = number(size[2]) if size.lastindex == 2 else stated_step([lines[index]]) or stated_step(header)
    if quantity := _QUANTITY.text(header, 0, len(header)):
        refuse_other_motion(quantity.partition("UNITS")[0])
    refuse_described_motion([quantity] if unit_in(quantity) else header)
    refuse_spectrum(header, block.values)
    values = counted(block, promised).values

    titles = [line for line in header[:-1] if not line.upper().startswith("PEER")]
    title = _TITLE.text(lines, 0, index) or "".join(titles[:1])
    component = re.sub(r"\(.*", "", title.rpartition(",")[2]).strip() if "," in title else ""
    unit = unit_in(quantity) or unit_in(about_the_values(header))
    peak = _PEAK.figure(lines, 0, index + 1) if unit == "g" else None
    exact = _exact_si(lines[index + 1 :], promised, unit)
    return [
        Channel(
            values,
            unit,
            dt,
            title,
            component,
            peak,
            names_vertical(component),
            exact,
            is_called_uncorrected(header),
        )
    ]


def _exact_si(lines: Sequence[str], count: int, unit: str | None) -> Floats | None:
    """Returns the exact m/s² values of rsdra's own export, whose 25 digits recover them, or else None."""
    if not (unit and lines and _EXACT_VALUE.search(lines[0])):
        return None
    size = Decimal(acceleration_in_si(unit))
    found = [float(Decimal(word) * size) for line in lines for word in _EXACT_VALUE.findall(line)]
    return np.array(found) if len(found) == count else None
