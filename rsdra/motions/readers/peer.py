"""PEER's AT2 files: a few lines of text, a line with NPTS and DT, then the values."""

import re
from collections.abc import Sequence
from decimal import Decimal

import numpy as np

from rsdra.arrays import Floats
from rsdra.errors import InputError, quoted
from rsdra.motions.readers.channel import Channel, names_vertical, refuse_other_motion, require_count, unit_in
from rsdra.motions.readers.headers import Line
from rsdra.motions.readers.numbers import NUMBER, number, read_block
from rsdra.units import acceleration_in_si

NAME = "PEER AT2"

_SIZE = Line(r"\bNPTS\b.*\bDT\b", "line with NPTS and DT")
_DIALECTS = [
    Line(rf"\bNPTS\s*[=:]\s*(?P<npts>\d{{1,12}})[\s,;]*DT\s*[=:]\s*(?P<dt>{NUMBER})"),
    Line(rf"^\s*(?P<npts>\d{{1,12}})[\s,;]+(?P<dt>{NUMBER})[\s,;]+NPTS[\s,;]*DT"),
]
_QUANTITY = Line(r"(\w+\s+TIME\s+(?:SERIES|HISTORY).*)")
_PEAK = Line(rf"\bPGA\s*=\s*({NUMBER})\s*G\b")
_TITLE = Line(r"(.*\d+/\d+/\d+.*)")
_EXACT_VALUE = re.compile(r"[ -]\d\.\d{24}E[+-]\d\d\d?")


def recognises(lines: Sequence[str]) -> bool:
    return _SIZE.is_near_top(lines)


def read(lines: Sequence[str]) -> list[Channel]:
    index, _ = _SIZE.require(lines, 0, len(lines))
    size = next(filter(None, (dialect.match(lines[index]) for dialect in _DIALECTS)), None)
    if size is None:
        raise InputError(f"line {index + 1} gives no NPTS and DT: {quoted(lines[index].strip())}")
    header = [line[:300].strip() for line in lines[:index] if line.strip()]
    quantity = _QUANTITY.text(lines, 0, index) or "\n".join(header)
    refuse_other_motion(quantity.partition("UNITS")[0])
    block = read_block(lines, index + 1)
    values, promised = block.values, int(size["npts"])
    # Some writers fill the last line up with zeros.
    if len(values) > promised > len(values) - block.widths[-1] and not values[promised:].any():
        values = values[:promised]
    require_count(len(values), promised)

    titles = [line for line in header if not line.upper().startswith("PEER")]
    title = _TITLE.text(lines, 0, index) or "".join(titles[:1])
    component = re.sub(r"\(.*", "", title.rpartition(",")[2]).strip() if "," in title else ""
    unit = unit_in(quantity) or unit_in("\n".join(header))
    peak = _PEAK.figure(lines, 0, index + 1) if unit == "g" else None
    exact = _exact_si(lines[index + 1 :], promised, unit)
    return [
        Channel(values, unit, number(size["dt"]), title, component, peak, names_vertical(component), exact)
    ]


def _exact_si(lines: Sequence[str], count: int, unit: str | None) -> Floats | None:
    """rsdra's own export has 25 digits, which recover each m/s² value where 17 digits of g cannot."""
    if not (unit and lines and _EXACT_VALUE.search(lines[0])):
        return None
    size = Decimal(acceleration_in_si(unit))
    found = [float(Decimal(word) * size) for line in lines for word in _EXACT_VALUE.findall(line)]
    return np.array(found) if len(found) == count else None
