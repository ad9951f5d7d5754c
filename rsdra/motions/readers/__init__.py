"""Reads a record file, choosing the format by content. No unit or time step is ever guessed."""

import math
from functools import lru_cache
from os import PathLike
from pathlib import Path

import numpy as np

from rsdra.arrays import Floats
from rsdra.errors import InputError, located
from rsdra.files import read_text
from rsdra.motions.readers import peer, plain
from rsdra.motions.readers.reading import Reading
from rsdra.motions.record import Record
from rsdra.units import acceleration_in_si

MAX_BYTES = 64 * 2**20


def read_record(
    path: str | PathLike[str],
    *,
    unit: str | None = None,
    dt: float | None = None,
    channel: int | None = None,
) -> Record:
    """`unit` and `dt` are needed where the file has none, and must agree with it where it has."""
    reading = scan(Path(path))
    with located(file=path):
        _require_what_is_missing(reading, unit, dt)
        _require_agreement(reading, unit, dt)
        with np.errstate(over="ignore"):
            values = _channel(reading, channel) * acceleration_in_si(reading.unit or unit or "")
        metadata = {"description": reading.description, "source": Path(path).name}
        return Record(values, (dt or 0.0) if reading.dt is None else reading.dt, metadata)


def scan(path: Path) -> Reading:
    """What the file itself holds and states."""
    text = read_text(path, MAX_BYTES)
    with located(file=path):
        return _parse(text)


@lru_cache(maxsize=2)  # a study reads its records anew for each analysis, in case they have changed
def _parse(text: str) -> Reading:
    lines = text.split("\n")
    with np.errstate(all="ignore"):
        return peer.read(lines) if peer.recognises(lines) else plain.read(lines)


def _require_what_is_missing(reading: Reading, unit: str | None, dt: float | None) -> None:
    missing = []
    if reading.unit is None and unit is None:
        missing.append("`unit` (such as g, m/s2 or cm/s2)")
    if reading.dt is None and dt is None:
        missing.append("`dt` (the time step, in seconds)")
    if missing:
        raise InputError(f"the file does not say, so give {' and '.join(missing)}")


def _require_agreement(reading: Reading, unit: str | None, dt: float | None) -> None:
    if unit and reading.unit and acceleration_in_si(unit) != acceleration_in_si(reading.unit):
        raise InputError(f"`unit` is {unit!r}, but the file says {reading.unit!r}")
    if dt and reading.dt and not math.isclose(dt, reading.dt, rel_tol=1e-3):
        raise InputError(f"`dt` is {dt:g} s, but the file says {reading.dt:g} s")


def _channel(reading: Reading, channel: int | None) -> Floats:
    count = len(reading.channels)
    if channel is None and count > 1:
        raise InputError(f"the file has {count} channels; give `channel`, from 1 to {count}")
    if channel is not None and not 1 <= channel <= count:
        raise InputError(f"there is no channel {channel}: the file has {count}")
    return reading.channels[(channel or 1) - 1]
