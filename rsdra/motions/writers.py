"""This module writes a record as a file that reads back to the very same values."""

import re
from collections.abc import Iterator
from decimal import Decimal
from os import PathLike
from pathlib import Path

from rsdra.core.errors import InputError
from rsdra.core.files import replacing, require_free
from rsdra.core.units import STANDARD_GRAVITY
from rsdra.motions.record import Record

_VALUES_A_LINE = 5
_KEYWORD = re.compile(
    r"npts?|time|format|sampl|points|step|interval|spaced|delta|number of|\b(?:dt|fs|sps|raw|\w*corrected)\b",
    re.IGNORECASE,
)


def write_record(record: Record, path: str | PathLike[str], *, overwrite: bool = False) -> None:
    """Write a record as a file that reads back to the very same values.

    Parameters
    ----------
    record
        The `Record`.
    path
        Its extension chooses: .AT2 in g, or .csv or .txt with columns of seconds and m/s².
    overwrite
        Whether it may replace a file.
    """
    path = Path(path)
    formats = {".at2": _at2(record), ".csv": _columns(record, ","), ".txt": _columns(record, "\t")}
    if path.suffix.lower() not in formats:
        raise InputError("end the name in .AT2, .csv or .txt to choose a format", file=path)
    require_free(path, overwrite)
    with replacing(path) as draft, draft.open("w", encoding="utf-8") as stream:
        stream.writelines(f"{line}\n" for line in formats[path.suffix.lower()])


def _title(record: Record) -> str:
    """Returns a title in plain text, which no spreadsheet runs and no reader takes for a keyword."""
    words = re.sub(r"[^\w .#/()+-]+", " ", record.metadata.get("description", ""))
    return " ".join(_KEYWORD.sub(" ", words).split())[:200]


def _columns(record: Record, delimiter: str) -> Iterator[str]:
    yield f"# Record {_title(record)}".rstrip()
    if record.metadata.get("orientation") == "vertical":
        yield "# vertical"
    if record.metadata.get("corrected") == "no":
        yield "# uncorrected"
    yield f"# dt = {record.dt!r} s"
    yield f"time (s){delimiter}acceleration (m/s2)"
    for time, value in zip(record.times.tolist(), record.acceleration.tolist(), strict=True):
        yield f"{time:.14g}{delimiter}{value!r}"


def _at2(record: Record) -> Iterator[str]:
    yield "PEER STRONG MOTION DATABASE FORMAT, WRITTEN BY RSDRA"
    title = f"Record {_title(record)}".rstrip()
    yield f"{title}, UP" if record.metadata.get("orientation") == "vertical" else title
    quantity = "ACCELERATION TIME SERIES IN UNITS OF G"
    yield f"UNCORRECTED {quantity}" if record.metadata.get("corrected") == "no" else quantity
    yield f"NPTS= {record.npts}, DT= {record.dt!r} SEC"
    values = record.acceleration.tolist()
    gravity = Decimal(STANDARD_GRAVITY)
    in_g = [float(f"{value / STANDARD_GRAVITY:.7E}") for value in values]
    if all(short * STANDARD_GRAVITY == value for short, value in zip(in_g, values, strict=True)):
        words = [f"{short:15.7E}" for short in in_g]
    else:  # a double in g does not always hold a double in m/s²; 25 digits do
        words = [f" {_exponential(Decimal(value) / gravity)}" for value in values]
    for start in range(0, len(words), _VALUES_A_LINE):
        yield "".join(words[start : start + _VALUES_A_LINE])


def _exponential(value: Decimal) -> str:
    digits, exponent = f"{value: .24E}".split("E")
    return f"{digits}E{int(exponent) if value else 0:+03}"
