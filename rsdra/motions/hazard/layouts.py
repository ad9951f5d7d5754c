"""Finds the curves in a table: down its columns, or along its rows as USGS and OpenQuake export them."""

import math
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from rsdra.core.errors import InputError, quoted
from rsdra.motions.hazard.cells import Line, is_comment, number_in
from rsdra.motions.hazard.headings import measure_in, quantity_in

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
_FEWEST_LEVELS = 3


class Curve(NamedTuple):
    """As the file has it: `rows` are a line's number, an intensity and a value.

    `label` tells it from the file's other curves. `preamble` is the text around the table.
    """

    rows: list[tuple[int, float, float]]
    label: str
    intensity_heading: str
    value_heading: str
    preamble: str
    is_percent: bool = False


def curves_in(lines: Sequence[Line]) -> list[Curve]:
    """One or more."""
    for index, line in enumerate(lines[:50]):
        if (levels := _levels_in(line)) and _is_wide(line, levels, lines[index + 1 :]):
            return list(_along_rows(lines[:index], line, levels, lines[index + 1 :]))
    return _down_columns(lines)


def _text_of(lines: Sequence[Line]) -> str:
    return "\n".join(" ".join(line.cells) for line in lines)


def _levels_in(line: Line) -> dict[int, float]:
    """By column, rising: those that are named like poe-0.1, or else the line's last rising numbers."""
    found = {
        column: match
        for column, cell in enumerate(line.cells)
        if (match := _LEVEL.fullmatch(cell)) and number_in(match["level"]) >= 0
    }
    levels = {column: number_in(match["level"]) for column, match in found.items() if match["words"]}
    for column in range(max(found), -1, -1) if found and not levels else ():
        if column not in found or number_in(found[column]["level"]) >= min(levels.values(), default=math.inf):
            break
        levels[column] = number_in(found[column]["level"])
    return dict(sorted(levels.items(), key=lambda item: item[1])) if len(levels) >= _FEWEST_LEVELS else {}


def _is_wide(heading: Line, levels: dict[int, float], below: Sequence[Line]) -> bool:
    data, leading = (
        [line for line in below if sum(line.pattern) >= _FEWEST_LEVELS],
        heading.cells[: min(levels)],
    )
    is_named = quantity_in(heading.cells[max(levels)]) or any(map(_PLACE.fullmatch, leading))
    return bool(data and (is_named or len(data) == 1 or (leading and not data[0].pattern[0])))


def _along_rows(
    above: Sequence[Line], heading: Line, levels: dict[int, float], below: Sequence[Line]
) -> Iterator[Curve]:
    level, others = (
        _LEVEL.fullmatch(heading.cells[max(levels)]),
        [c for c in range(len(heading.cells)) if c not in levels],
    )
    assert level
    names = [heading.cells[column] for column in others]
    # USGS names no quantity, and always gives annual rates.
    is_usgs = {"lon", "lat"} <= {name.lower() for name in names} and not quantity_in(_text_of(above))
    words = level["words"] or "annual rate" * is_usgs
    for line in (line for line in below if any(line.pattern)):
        if not max(levels) < len(line.cells) <= len(heading.cells) or not all(
            line.pattern[c] for c in levels
        ):
            raise InputError(
                f"line {line.number} does not have a number under each intensity: {quoted(line.text)}"
            )
        label = ", ".join(
            filter(None, map(_described, names, (line.cells[c] for c in others if c < len(line.cells))))
        )
        rows = [(line.number, intensity, line.values[column]) for column, intensity in levels.items()]
        yield Curve(
            rows,
            label,
            f"{' '.join(names)} {level['unit']}",
            words,
            _text_of(above),
            line.cells[max(levels)].endswith("%"),
        )


def _described(name: str, cell: str) -> str:
    return cell if math.isnan(number_in(cell)) else f"{re.sub(r'[(].*', '', name).strip()} {cell}".strip()


def _down_columns(lines: Sequence[Line]) -> list[Curve]:
    above, data, below = _around_data(lines)
    width = len(data[0].cells)
    headings = _headings(above, width)
    numeric = [
        c for c in range(width) if data[0].pattern[c] and not (width > 2 and _describes(c, headings, data))
    ]
    if len(numeric) < 2 or (len(numeric) > 2 and not any(headings)):
        raise InputError(
            f"line {data[0].number} is not an intensity and a value, and no heading says what it is: "
            f"{quoted(data[0].text)}"
        )
    used = [
        line
        for line in above[-2:]
        if any(cell in heading for cell in line.cells[-1:] for heading in headings if heading)
    ]
    preamble = _text_of([line for line in (*above, *below) if line not in used])
    groups: dict[str, list[Line]] = {}
    describing = [
        c for c in range(width) if c not in numeric and len({line.cells[c] for line in data}) <= len(data) / 2
    ]
    for line in data:
        groups.setdefault(", ".join(_described(headings[c], line.cells[c]) for c in describing), []).append(
            line
        )
    pairs = _pairs(numeric, headings, data)
    return [
        Curve(
            [(line.number, line.values[x], line.values[y]) for line in group],
            ", ".join(filter(None, [label, *(_distinct(c, pairs, headings) for c in (x, y))])),
            headings[x],
            headings[y],
            preamble,
            data[0].cells[y].endswith("%"),
        )
        for label, group in groups.items()
        for x, y in pairs
    ]


def _distinct(column: int, pairs: Sequence[tuple[int, int]], headings: Sequence[str]) -> str:
    return "" if all(column in pair for pair in pairs) else headings[column]


def _around_data(lines: Sequence[Line]) -> tuple[Sequence[Line], list[Line], list[Line]]:
    """The lines above the numbers, those of the numbers, and any words among or after them."""
    patterns = Counter(line.pattern for line in reversed(lines) if sum(line.pattern) >= 2)
    if not patterns:
        raise InputError("holds no rows of an intensity and an annual rate or a probability")
    usual = patterns.most_common(1)[0][0]
    start = next(index for index, line in enumerate(lines) if line.pattern == usual)
    for index, line in list(enumerate(lines))[max(start - 1, 0) :]:
        is_numbered_heading = len(usual) > 2 and line.pattern == (False, *usual[1:])
        is_damaged_first = len(line.cells) <= len(usual) and any(line.pattern) and not is_numbered_heading
        if line.pattern != usual and (any(line.pattern[:2]) if index > start else is_damaged_first):
            raise InputError(
                f"line {line.number} is not an intensity and a value like the others: {quoted(line.text)}"
            )
    rest = lines[start:]
    return (
        lines[:start],
        [line for line in rest if line.pattern == usual],
        [line for line in rest if line.pattern != usual],
    )


def _headings(above: Sequence[Line], width: int) -> list[str]:
    """From the last line or two that have a cell for each column.

    Otherwise the words count as the preamble.
    """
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
        headings = [f"{cell} {heading}".strip() for cell, heading in zip(cells, headings, strict=True)]
    return headings


def _describes(column: int, headings: Sequence[str], data: Sequence[Line]) -> bool:
    """A column of periods, of coordinates, or of the rows' own numbers."""
    counts = len(data) > 2 and all(b.values[column] - a.values[column] == 1 for a, b in pairwise(data))
    return bool(_DESCRIPTOR.fullmatch(headings[column]) and headings[column]) or (
        column == 0 and counts and not measure_in(headings[0])
    )


def _pairs(numeric: Sequence[int], headings: Sequence[str], data: Sequence[Line]) -> list[tuple[int, int]]:
    """Each curve's column of intensities, and that of its values."""
    values = [c for c in numeric if quantity_in(headings[c])]
    if numeric[0] in values and len(values) < len(numeric):
        return [(x, y) for x in numeric if x not in values for y in values[:1]]
    if (
        len(numeric) == 2
        and not values
        and measure_in(headings[numeric[1]])
        and not re.search(r"[a-z]", headings[numeric[0]].lower().replace("hazard", ""))
    ):
        return [(numeric[1], numeric[0])]
    pairs, x = [], numeric[0]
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
