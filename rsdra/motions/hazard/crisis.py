"""The .gra files of R-CRISIS and the older CRISIS: for each site, a table for each spectral period."""

import math
import re
from collections.abc import Iterator

from rsdra.core.errors import InputError, quoted
from rsdra.motions.hazard.cells import number_in
from rsdra.motions.hazard.curve import LONGEST_TEXT, Curve, joined, place_at

_SITE = re.compile(r"\s*(?:site|sitio)\s*:\s*(\S+)\s+(\S+)", re.IGNORECASE)
_INTENSITY = re.compile(r"\s*intensi(?:ty|dad)\s+(\d+)\s+T\s*=\s*(\S+)", re.IGNORECASE)
_LINES_TO_RECOGNISE = 40
_AS_THE_PEAK = 0.01  # in seconds; CRISIS gives the PGA as the first of its spectral ordinates

_Row = tuple[int, list[float]]


def recognises(text: str) -> bool:
    """Say whether a site and a spectral ordinate are named near the top."""
    top = [line[:LONGEST_TEXT] for line in text[:10_000].split("\n")[:_LINES_TO_RECOGNISE]]
    return any(map(_SITE.match, top)) and any(map(_INTENSITY.match, top))


def curves_in(text: str) -> list[Curve]:
    """Find the curve of each site, period and time frame, in the file's order."""
    tables, place, title = list[tuple[str, str, list[_Row]]](), "", ""
    for number, whole in enumerate(text.split("\n"), 1):
        line = whole[:LONGEST_TEXT]
        if site := _SITE.match(line):
            place = place_at(site[1], site[2])
        elif intensity := _INTENSITY.match(line):
            is_peak = intensity[1] == "1" and 0 <= number_in(intensity[2]) <= _AS_THE_PEAK
            tables.append((place, "PGA" if is_peak else f"Sa({intensity[2]} s)", []))
        elif not tables:
            title = (title + line)[: 10 * LONGEST_TEXT]
        elif line.strip() and not line.lstrip().lower().startswith(("level", "nivel")):
            tables[-1][2].append(_row(number, line, tables[-1][2]))
    return [curve for table in tables for curve in _curves(*table, "".join(title.lower().split()))]


def _row(number: int, line: str, above: list[_Row]) -> _Row:
    values = [number_in(word) for word in line.split()]
    if len(values) < 2 or any(map(math.isnan, values)) or (above and len(values) != len(above[0][1])):
        raise InputError(f"line {number} is not a level and its values, like the others: {quoted(line)}")
    return number, values


def _curves(place: str, measure: str, rows: list[_Row], title: str) -> Iterator[Curve]:
    """Give one for each time frame. The older CRISIS names no quantity, since it gave rates alone."""
    is_probability = "exceedanceprobabilit" in title
    is_complement = is_probability and re.search(r"non-?exceedance", title)
    frames = len(rows[0][1]) - 1 if rows else 1
    for frame in range(1, frames + 1):
        yield Curve(
            [(number, row[0], 1 - row[frame] if is_complement else row[frame]) for number, row in rows],
            measure,
            "probability of exceedance" if is_probability else "annual rate",
            place,
            joined(measure, f"time frame {frame}" if frames > 1 else ""),
            has_usual_unit=False,
        )
