"""This module finds the records among named arrays, as a MATLAB file or some program's JSON holds them."""

import math
import re
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np

from rsdra.core.arrays import Floats
from rsdra.core.errors import InputError, located, quoted
from rsdra.motions.readers.channel import Channel, names_vertical
from rsdra.motions.readers.limits import MAX_CHANNELS, too_many
from rsdra.motions.readers.plausibility import is_like_a_spectrum
from rsdra.motions.readers.quantity import NotAcceleration, other_quantity_named, unit_in
from rsdra.motions.readers.times import even_step, looks_like_time, seconds_in

Keys = tuple[str, ...]
"""Keys are an array's name, after the names of the structures and the numbers of the cells around it."""

_STEP = re.compile(r"(?:d(?:elta)?_?t|(?:time|sampl(?:e|ing))_?(?:step|interval|period)|ts)(?:_m?s|_sec)?")
_RATE = re.compile(r"(?:fs|sps|sampl(?:e|ing)_?(?:rate|freq(?:uency)?))(?:_hz)?")
_UNIT = re.compile(r"(?:acc\w*_)?units?")
_TIME = re.compile(r"(?:t|time|tt|times|tiempo|zeit)(?:_\w+|\d*)|\w+_(?:t|time)")
_FEWEST_VALUES = 20  # shorter arrays beside a record are notes


@dataclass
class _Scope:
    """A scope is what one structure's arrays say of the series in it, and in the structures within it."""

    steps: Floats | None = None
    unit: str | None = None
    times: dict[int, list[tuple[str, Floats]]] = field(default_factory=lambda: defaultdict(list))  # by length


def channels_of(arrays: Iterable[tuple[Keys, Floats | str]]) -> list[Channel]:
    """Take each vector, and each column of a matrix, that is no time, no spectrum and no other motion."""
    scopes = defaultdict[Keys, _Scope](_Scope)
    matrices = list[tuple[Keys, Floats]]()
    others = []
    for keys, value in arrays:
        name = keys[-1].lower()
        scope = scopes[keys[:-1]]
        if isinstance(value, str):
            scope.unit = unit_in(f"({value[:50]})") if _UNIT.fullmatch(name) else scope.unit
        elif _STEP.fullmatch(name) and _is_step(value):
            scope.steps = value.ravel() * seconds_in(name.rpartition("_")[2] if "_" in name else "")
        elif _RATE.fullmatch(name) and _is_step(value):
            scope.steps = 1 / value.ravel()
        elif value.size > 1 and (value := value.squeeze()).ndim <= 2:
            if value.ndim == 1 and _TIME.fullmatch(name) and looks_like_time(value):
                scope.times[len(value)].append((keys[-1], value))
            elif other := _other_quantity(keys):
                others.append(other)
            else:
                matrices.append((keys, np.atleast_2d(value if len(value) <= value.shape[-1] else value.T)))
    if any(rows.shape[1] >= _FEWEST_VALUES for _, rows in matrices):
        matrices = [(keys, rows) for keys, rows in matrices if rows.shape[1] >= _FEWEST_VALUES]
    if sum(len(rows) for _, rows in matrices) > MAX_CHANNELS:
        raise too_many("channels", MAX_CHANNELS)
    channels = [channel for keys, rows in matrices for channel in _of_matrix(keys, rows, scopes)]
    if not channels:
        other = "a spectrum, it seems" if matrices else others[0] if others else "no series of numbers"
        raise NotAcceleration(f"holds {other}, not a record of acceleration")
    # Beside series that change sign, those that never do are intensities, energies or spectra.
    return [each for each in channels if not each.values.min() >= 0] or channels


def _is_step(value: Floats) -> bool:
    return bool(value.size and (value > 0).all())


def _other_quantity(keys: Keys) -> str | None:
    return other_quantity_named(next((key for key in reversed(keys) if not key.isdecimal()), ""))


def _of_matrix(keys: Keys, rows: Floats, scopes: dict[Keys, _Scope]) -> list[Channel]:
    name = ".".join(keys)[:100]
    around = [scopes[keys[:depth]] for depth in reversed(range(len(keys))) if keys[:depth] in scopes]
    unit = unit_in(keys[-1][:100]) or next((scope.unit for scope in around if scope.unit), None)
    clocks = [row for row in rows[:2] if looks_like_time(row) and np.all(np.diff(row) > 0)]
    # For Simulink, a table is often held at zero by one more column, long after its end.
    if (
        clocks
        and rows.shape[1] > _FEWEST_VALUES
        and rows[0, -1] > 2 * rows[0, -2] > 0
        and not rows[1:, -1].any()
    ):
        rows, clocks = rows[:, :-1], [clock[:-1] for clock in clocks]
    series = rows[len(clocks) :] if clocks and np.array_equal(clocks[0], rows[0]) else rows
    if len(series) < len(rows):
        times = [(name, row) for row in clocks if np.any(np.diff(row) != 1)]  # the others count the rows
    else:
        times = next((scope.times[rows.shape[1]] for scope in around if scope.times.get(rows.shape[1])), [])
    stated = next((_own_step(scope.steps, keys) for scope in around if scope.steps is not None), None)
    if not len(series) or (not stated and all(map(is_like_a_spectrum, series))):
        return []
    with located(quoted(name)):
        dt = _step_of(times, stated)
    labels = [f"{name} {number}" for number in range(1, len(series) + 1)] if len(series) > 1 else [name]
    return [
        Channel(values, unit, dt, label, label, is_vertical=names_vertical(keys[-1][:100]))
        for values, label in zip(series, labels, strict=True)
    ]


def _own_step(steps: Floats, keys: Keys) -> float | None:
    """Returns the one time step, or from a list of them, that of the record's own cell."""
    if np.ptp(steps) == 0:
        return float(steps[0])
    cell = int(keys[-1]) if keys[-1].isdecimal() and len(keys[-1]) < 9 else 0
    return float(steps[cell - 1]) if 0 < cell <= len(steps) else None


def _step_of(times: list[tuple[str, Floats]], stated: float | None) -> float | None:
    """Returns the time step, or None where several arrays of times disagree, so that the user has to say."""
    steps = {
        even_step(values, np.arange(1, len(values) + 1)) * seconds_in(name.partition("_")[2])
        for name, values in times[:MAX_CHANNELS]
    }
    dt = steps.pop() if len(steps) == 1 else None
    if dt and stated and not math.isclose(dt, stated, rel_tol=1e-3):
        raise InputError(f"has a time step of {stated:g} s, but times that are {dt:g} s apart")
    return stated or dt
