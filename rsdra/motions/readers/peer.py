"""PEER's AT2 files: a few lines of text, a line with NPTS and DT, then the values."""

import re
from collections.abc import Sequence

from rsdra.errors import InputError, quoted
from rsdra.motions.readers.numbers import read_block
from rsdra.motions.readers.reading import Reading, refuse_other_motions, unit_in

_LONGEST_HEADER = 50
_STEP = r"(?P<dt>(?:\d*[.,])?\d+(?:[ed][+-]?\d+)?)"
_SIZE_LINES = [
    re.compile(rf"\bNPTS\s*=\s*(?P<npts>\d{{1,12}})[\s,;]*DT\s*=\s*{_STEP}", re.IGNORECASE),
    re.compile(rf"^\s*(?P<npts>\d{{1,12}})[\s,;]+{_STEP}[\s,;]+NPTS[\s,;]*DT", re.IGNORECASE),
]


def recognises(lines: Sequence[str]) -> bool:
    return _size_line(lines) is not None


def read(lines: Sequence[str]) -> Reading:
    index = _size_line(lines) or 0
    size = next(filter(None, (pattern.search(lines[index][:200]) for pattern in _SIZE_LINES)), None)
    if size is None:
        raise InputError(f"line {index + 1} gives no NPTS and DT: {quoted(lines[index].strip())}")
    header = [line.strip() for line in lines[:index] if line.strip()]
    refuse_other_motions("\n".join(header))
    values = read_block(lines[index + 1 :], index + 2).values
    promised = int(size["npts"])
    # Some writers fill the last line up with zeros.
    is_padded = promised < len(values) < promised + 8 and not values[promised:].any()
    if len(values) != promised and not is_padded:
        raise InputError(f"its header promises {promised} values, but it holds {len(values)}")
    dt = float(size["dt"].lower().replace(",", ".").replace("d", "e"))
    titles = [line for line in header if not line.upper().startswith("PEER")]
    return Reading([values[:promised]], unit_in("\n".join(header)), dt, "".join(titles[:1]))


def _size_line(lines: Sequence[str]) -> int | None:
    for index, line in enumerate(lines[:_LONGEST_HEADER]):
        if re.search(r"\bNPTS\b.*\bDT\b", line[:200], re.IGNORECASE):
            return index
    return None
