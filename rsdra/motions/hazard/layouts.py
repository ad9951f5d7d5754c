"""This module finds the curves in a table, down its columns or along its rows."""

import math
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import pairwise

from rsdra.core.errors import InputError, quoted
from rsdra.motions.hazard.cells import TableRow, is_comment, lines_of, number_in
from rsdra.motions.hazard.curve import LONGEST_TEXT, Curve, a_spectrum, joined
from rsdra.motions.hazard.headings import is_spectral_axis, quantity_in, unit_in
from rsdra.motions.hazard.measures import measure_in
from rsdra.motions.slips import slip_in

_LEVEL = re.compile(
    r"(?P<words>(?:[a-z _]*(?:poe|prob|rate|af|freq|iml)[a-z _]*?[ _=:~-]+)?)"
    r"(?P<level>[\d.,]+(?:e[+-]?\d+)?)\s*(?P<unit>%?\s*[a-z/^2]*)",
    re.IGNORECASE,
)
_DESCRIPTOR = re.compile(
    r"(?:name|(?:custom.)?site.*|station|lon.*|lat.*|depth|vs\W?30.*|imt?.?type|imt|(?:spectral.)?period.*|t\W*s?\W*|stat.*|index|id|no\.?|#|)",
    re.IGNORECASE,
)
_PLACE = re.compile(r"lon.*|lat.*|name|site.*", re.IGNORECASE)
_IN_A_PLACE = re.compile(
    r"lon.*|lat.*|name|(?:custom.)?site(?!.?class).*|station|city|location", re.IGNORECASE
)
# OpenQuake heads a spectrum's columns like 0.1~SA(0.2), and a map's like SA(0.2)-0.1.
_AT_ONE_PROBABILITY = re.compile(r"[\d.]+~(?:PG[AV]|SA\(.*)|(?:PG[AV]|SA\([\d.]+\))-0\.\d+")
_FEWEST_LEVELS, _LONGEST_LEVEL = 3, 100
_LINES_TO_HEADING = 50


def curves_in(text: str) -> list[Curve]:
    """Find a table's curves, of which there is at least one."""
    lines = lines_of(text)
    for index, line in enumerate(lines[:_LINES_TO_HEADING]):
        if cell := next(filter(_AT_ONE_PROBABILITY.fullmatch, line.cells[-1:]), None):
            raise a_spectrum(f"its column {quoted(cell)} holds an intensity at one probability")
        if (levels := _levels_in(line)) and _is_wide(line, levels, lines[index + 1 :]):
            return list(_along_rows(lines[:index], line, levels, lines[index + 1 :]))
    return _down_columns(lines)


def _preamble_of(lines: Sequence[TableRow]) -> tuple[str, ...]:
    """Returns the lines' text from the last to the first, without the middle of a very long preamble."""
    kept = (*lines[:_LINES_TO_HEADING], *lines[_LINES_TO_HEADING:][-_LINES_TO_HEADING:])
    return tuple(" ".join(filter(None, line.cells))[:LONGEST_TEXT] for line in reversed(kept))


def _levels_in(line: TableRow) -> dict[int, float]:
    """Find the levels by column: those that are named like poe-0.1, or else the last rising numbers."""
    found = {
        column: match
        for column, cell in enumerate(line.cells)
        if len(cell) <= _LONGEST_LEVEL
        and (match := _LEVEL.fullmatch(cell))
        and number_in(match["level"]) >= 0
    }
    levels = {column: number_in(match["level"]) for column, match in found.items() if match["words"]}
    if not levels:
        column = max(found, default=-1)
        ceiling = math.inf
        while column in found and (level := number_in(found[column]["level"])) < ceiling:
            levels[column] = ceiling = level
            column -= 1
    return dict(sorted(levels.items(), key=lambda item: item[1])) if len(levels) >= _FEWEST_LEVELS else {}


def _is_wide(heading: TableRow, levels: dict[int, float], below: Sequence[TableRow]) -> bool:
    data = [line for line in below if sum(line.pattern) >= _FEWEST_LEVELS]
    leading = heading.cells[: min(levels)]
    is_named = quantity_in(heading.cells[max(levels)]) or any(map(_PLACE.fullmatch, leading))
    return bool(data and (is_named or len(data) == 1 or (leading and not data[0].pattern[0])))


def _along_rows(
    above: Sequence[TableRow], heading: TableRow, levels: dict[int, float], below: Sequence[TableRow]
) -> Iterator[Curve]:
    level = _LEVEL.fullmatch(heading.cells[max(levels)])
    others = [c for c in range(len(heading.cells)) if c not in levels]
    assert level
    names = {column: heading.cells[column] for column in others}
    preamble = _preamble_of(above)
    if len(names) == 1 and is_spectral_axis(names[others[0]], max(levels.values())):
        rows_name_periods = all(line.pattern[others[0]] for line in below if len(line.cells) > others[0])
        if not (rows_name_periods or level["words"] or any("pga" in line.text.lower() for line in below)):
            raise a_spectrum(f"its first row is {quoted(names[others[0]])}")
    # USGS names no quantity, and always gives annual rates.
    is_usgs = {"lon", "lat"} <= {name.lower() for name in names.values()} and not quantity_in(
        " ".join(preamble)
    )
    of_intensity = [name for name in names.values() if measure_in(name) or unit_in(name)]
    intensity_heading = " ".join([*of_intensity, level["unit"]])[:LONGEST_TEXT]
    value_heading = level["words"] or ("annual rate" if is_usgs else "")
    for line in (line for line in below if any(line.pattern)):
        # New Zealand's export leaves out the zeros at the end of a row.
        own = {c: x for c, x in levels.items() if c < len(line.cells)} if level["words"] else levels
        is_whole = len(own) >= _FEWEST_LEVELS and max(own) < len(line.cells) <= len(heading.cells)
        if not is_whole or any(math.isnan(line.values[c]) for c in own):
            raise InputError(
                f"line {line.number} does not have a number under each intensity: {quoted(line.text)}"
            )
        rows = [(line.number, intensity, line.values[column]) for column, intensity in own.items()]
        place, kind = _place_and_kind(line, names)
        yield Curve(
            rows, intensity_heading, value_heading, place, kind, preamble, line.cells[max(own)].endswith("%")
        )


def _place_and_kind(line: TableRow, names: dict[int, str]) -> tuple[str, str]:
    """Put the cells that describe a line's curve into words. `names` are the headings of their columns."""
    place, kind = list[str](), list[str]()
    for column, cell in enumerate(line.cells):
        if column in names:
            words = place if _IN_A_PLACE.fullmatch(names[column]) else kind
            name = names[column].partition("(")[0].strip()
            needs_name = name.lower() == "imt" or not math.isnan(line.values[column])
            words.append(f"{name} {cell}".strip() if needs_name else cell)
    return joined(*place), joined(*kind)


def _down_columns(lines: Sequence[TableRow]) -> list[Curve]:
    above, data, below = _around_data(lines)
    is_numeric = data[0].pattern
    width = len(data[0].cells)
    headings = _headings(above, width)
    repeats = [len({line.cells[c] for line in data}) <= len(data) / 2 for c in range(width)]
    for c in (c for c in range(width) if is_numeric[c] and not repeats[c]):
        if is_spectral_axis(headings[c], max(line.values[c] for line in data)):
            raise a_spectrum(f"it has a row for each value of {quoted(headings[c])}")
    is_curve = [is_numeric[c] and not (width > 2 and _describes(c, headings, data)) for c in range(width)]
    numeric = [c for c in range(width) if is_curve[c]]
    if len(numeric) < 2 or (len(numeric) > 2 and not any(headings)):
        raise InputError(
            f"line {data[0].number} is not an intensity and a value, and no heading says what it is: "
            f"{quoted(data[0].text)}"
        )
    used = [
        line for line in above[-2:] if line.cells and any(line.cells[-1] in each for each in headings if each)
    ]
    preamble = _preamble_of([line for line in (*above, *below) if line not in used])
    describing = {c: headings[c] for c in range(width) if repeats[c] and not is_curve[c]}
    groups: dict[tuple[str, ...], list[TableRow]] = {}
    for line in data:
        groups.setdefault(tuple(line.cells[c] for c in describing), []).append(line)
    pairs = _pairs(numeric, headings, data)
    shared = set(pairs[0]).intersection(*pairs)
    curves = []
    for group in groups.values():
        place, kind = _place_and_kind(group[0], describing)
        for x, y in pairs:
            rows = [(line.number, line.values[x], line.values[y]) for line in group]
            own = joined(kind, *(headings[c] for c in (x, y) if c not in shared))
            curves.append(
                Curve(rows, headings[x], headings[y], place, own, preamble, data[0].cells[y].endswith("%"))
            )
    return curves


def _around_data(lines: Sequence[TableRow]) -> tuple[Sequence[TableRow], list[TableRow], list[TableRow]]:
    """Give the lines above the numbers, those of the numbers, and any words among or after them."""
    patterns = Counter(line.pattern for line in reversed(lines) if sum(line.pattern) >= 2)
    if not patterns:
        slip = slip_in(lines[-1].text) if lines else ""
        raise InputError(f"holds no rows of an intensity and an annual rate or a probability{slip}")
    usual = patterns.most_common(1)[0][0]
    start = next(index for index, line in enumerate(lines) if line.pattern == usual)
    for index, line in list(enumerate(lines))[max(start - 1, 0) :]:
        is_numbered_heading = len(usual) > 2 and line.pattern == (False, *usual[1:])
        is_damaged_first = len(line.cells) <= len(usual) and any(line.pattern) and not is_numbered_heading
        if line.pattern != usual and (any(line.pattern[:2]) if index > start else is_damaged_first):
            raise InputError(
                f"line {line.number} is not an intensity and a value like the others: {quoted(line.text)}"
                + slip_in(line.text)
            )
    rest = lines[start:]
    return (
        lines[:start],
        [line for line in rest if line.pattern == usual],
        [line for line in rest if line.pattern != usual],
    )


def _headings(above: Sequence[TableRow], width: int) -> list[str]:
    """Take the headings from the last line or two that have a cell for each column."""
    headings = [""] * width
    for line in reversed([line for line in above if not is_comment(line.text)][-2:] or above[-1:]):
        cells = (
            line.cells
            if len(line.cells) == width
            else re.split(r"\s{2,}|(?<=[)\]])\s+(?![(\[])", line.text.lstrip("#% "))
        )
        if len(cells) != width or (
            any(headings) and not all(re.fullmatch(r"[(\[].*|\S{,6}", each) for each in headings)
        ):
            break
        headings = [
            f"{cell} {heading}".strip()[:LONGEST_TEXT] for cell, heading in zip(cells, headings, strict=True)
        ]
    return headings


def _describes(column: int, headings: Sequence[str], data: Sequence[TableRow]) -> bool:
    """Say whether a column holds periods, coordinates, or the rows' own numbers."""
    counts = len(data) > 2 and all(b.values[column] - a.values[column] == 1 for a, b in pairwise(data))
    return bool(_DESCRIPTOR.fullmatch(headings[column]) and headings[column]) or (
        column == 0 and counts and not measure_in(headings[0])
    )


def _pairs(
    numeric: Sequence[int], headings: Sequence[str], data: Sequence[TableRow]
) -> list[tuple[int, int]]:
    """Find each curve's column of intensities, and that of its values."""
    values = {c for c in numeric if quantity_in(headings[c])}
    if numeric[0] in values and len(values) < len(numeric):
        return [(x, numeric[0]) for x in numeric if x not in values]
    if (
        len(numeric) == 2
        and not values
        and measure_in(headings[numeric[1]])
        and not re.search(r"[a-z]", headings[numeric[0]].lower().replace("hazard", ""))
    ):
        return [(numeric[1], numeric[0])]
    pairs = []
    x = numeric[0]
    for column in numeric[1:]:
        rises_alike = (data[-1].values[column] - data[0].values[column]) * (
            data[-1].values[x] - data[0].values[x]
        ) > 0
        if column != numeric[-1] and column not in values and rises_alike:
            x = column
        else:
            pairs.append((x, column))
    # Several ways of saying the same thing, side by side, are one curve.
    kinds = [quantity_in(headings[y]) for _, y in pairs]
    return (
        [pairs[kinds.index("rate") if "rate" in kinds else 0]]
        if None not in kinds and len(set(kinds)) == len(kinds)
        else pairs
    )
