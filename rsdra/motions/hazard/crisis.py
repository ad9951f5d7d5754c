"""This module reads R-CRISIS and CRISIS .gra files, which have a table per site and ordinate."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise

from rsdra.core.errors import InputError, quoted
from rsdra.motions.hazard.cells import number_in
from rsdra.motions.hazard.curve import LONGEST_TEXT, Curve, joined, place_at

_SITE = re.compile(r"\s*(?:site|sitio)\s*:\s*(\S+)\s+(\S+)", re.IGNORECASE)
_BARE_SITE = re.compile(r"\s*(-?[\d.]+)\s+(-?[\d.]+)(?:\s|$)")
_ORDINATE = re.compile(r"\s*intensi(?:ty|dad)\s+(\d+)(?:\s+T\s*=\s*(\S+)|\s*$)", re.IGNORECASE)
_QUANTITY = re.compile(r"\s*hazard\s+measure\s*:(.*)", re.IGNORECASE)
_LINES_TO_RECOGNISE = 40
_AS_THE_PEAK = 0.01  # in seconds; by habit, the PGA is the first of the ordinates


@dataclass
class _Table:
    """A table's rows hold a line's number and its values.

    Without time frames, a third column is a variance.
    """

    place: str
    measure: str
    has_time_frames: bool = False
    rows: list[tuple[int, list[float]]] = field(default_factory=list)


def recognises(text: str) -> bool:
    """Say whether a spectral ordinate is named near the top, with a site or with the program."""
    top = [line[:LONGEST_TEXT] for line in text[:10_000].split("\n")[:_LINES_TO_RECOGNISE]]
    return any(map(_ORDINATE.match, top)) and any(
        _SITE.match(line) or "CRISIS" in line.upper() for line in top
    )


def curves_in(text: str) -> list[Curve]:
    """Find the curve of each site, ordinate and time frame, in the file's order."""
    tables = list[_Table]()
    place = ""
    quantity = "rate"  # the older CRISIS gave rates alone
    lines = [(number, line[:LONGEST_TEXT]) for number, line in enumerate(text.split("\n"), 1) if line.strip()]
    for (number, line), (_, following) in pairwise([*lines, (0, "")]):
        is_before_first = (ahead := _ORDINATE.match(following)) and ahead[1] == "1"
        if site := _SITE.match(line) or (is_before_first and _BARE_SITE.match(line)):
            place = place_at(site[1], site[2])
        elif ordinate := _ORDINATE.match(line):
            tables.append(_Table(place, _measure_of(ordinate[1], ordinate[2])))
        elif stated := _QUANTITY.match(line):
            quantity = re.sub(r"\W", "", stated[1].lower())
            if not re.search("rate|probabilit", quantity):
                raise InputError(
                    f"holds neither rates nor probabilities of exceedance: {quoted(line.strip())}"
                )
        elif tables and line.lstrip().lower().startswith(("level", "nivel")):
            tables[-1].has_time_frames = True
        elif tables:
            _add_row(tables[-1], number, line)
    return [curve for table in tables for curve in _curves(table, quantity)]


def _measure_of(number: str, period: str | None) -> str:
    if period is None:
        return f"ordinate {number}"
    return "PGA" if number == "1" and 0 <= number_in(period) <= _AS_THE_PEAK else f"Sa({period} s)"


def _add_row(table: _Table, number: int, line: str) -> None:
    values = [number_in(word) for word in line.split()[: None if table.has_time_frames else 2]]
    if (
        len(values) < 2
        or any(map(math.isnan, values))
        or (table.rows and len(values) != len(table.rows[0][1]))
    ):
        raise InputError(f"line {number} is not a level and its values, like the others: {quoted(line)}")
    table.rows.append((number, values))


def _curves(table: _Table, quantity: str) -> Iterator[Curve]:
    frames = len(table.rows[0][1]) - 1 if table.rows else 1
    for frame in range(1, frames + 1):
        yield Curve(
            [(n, row[0], 1 - row[frame] if "nonexceed" in quantity else row[frame]) for n, row in table.rows],
            table.measure,
            "probability of exceedance" if "probabilit" in quantity else "annual rate",
            table.place,
            joined(table.measure, f"time frame {frame}" if frames > 1 else ""),
            has_usual_unit=False,
        )
