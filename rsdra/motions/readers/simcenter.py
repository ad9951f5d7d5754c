"""This module reads the NHERI SimCenter's JSON: events with their time series, or one record's components."""

import math
import re
from collections.abc import Iterator
from typing import Any

import numpy as np

from rsdra.core.errors import InputError, quoted
from rsdra.motions.readers.channel import Channel, require_count
from rsdra.motions.readers.quantity import NotAcceleration, unit_in
from rsdra.motions.slips import is_number

NAME = "SimCenter JSON"

_COMPONENTS = ("data_x", "data_y", "data_z", "accel_data", "data")
_VERTICAL_FREEDOM = 3
_LENGTHS = {"inch": "in", "inches": "in", "foot": "ft", "feet": "ft"}
_LENGTHS |= {"meter": "m", "centimeter": "cm", "millimeter": "mm"}


def channels_of(document: Any) -> list[Channel]:
    """Returns the series of each SimCenter event. JSON of another kind has none."""
    top = document if isinstance(document, dict) else {}
    # The lengths of a whole document are the model's, and say nothing of its records.
    unit = _unit_of(top.get("units"), from_lengths=False)
    return [channel for event in _tables(top.get("Events", document)) for channel in _channels(event, unit)]


def _tables(value: Any) -> list[dict[str, Any]]:
    return [each for each in (value if isinstance(value, list) else [value]) if isinstance(each, dict)]


def _channels(event: dict[str, Any], outer_unit: str | None) -> Iterator[Channel]:
    if str(event.get("type", "Seismic")).lower() in ("wind", "hydro", "tsunami"):
        raise NotAcceleration(f"holds an event of type {quoted(event['type'])}, not an earthquake")
    patterns = {str(pattern.get("timeSeries")): pattern for pattern in _tables(event.get("pattern"))}
    # Any program may call its list `data`, but only the SimCenter's have a `dT` beside it.
    own = [key for key in _COMPONENTS if key in event and (key != "data" or "dT" in event)]
    listed = _tables(event.get("timeSeries"))
    for series in listed or [{"name": key, "data": event[key]} for key in own]:
        name, data = str(series.get("name", "")), series.get("data")
        pattern = patterns.get(name, {})
        kind = pattern.get("type", "UniformAcceleration")
        if "accel" not in str(kind).lower():
            raise NotAcceleration(f"its series {quoted(name)} is a {quoted(kind)}, not an acceleration")
        if not (isinstance(data, list) and all(map(is_number, data))):
            raise InputError(f"the `data` of its series {quoted(name)} must be a list of numbers")
        dt = series.get("dT", event.get("dT"))
        factors = [each.get("factor", 1.0) for each in (event, series)]
        if not (all(map(is_number, factors)) and (dt is None or is_number(dt))):
            raise InputError(f"the `dT` and the `factor` of its series {quoted(name)} must be numbers")
        count: Any = event.get("numSteps")
        if is_number(count) and dt == event.get("dT") and len(listed) == 1 and abs(count - len(data)) > 1:
            require_count(len(data), count)
        yield Channel(
            math.prod(map(float, factors)) * np.array(data, np.float64),
            _unit_of(series.get("units")) or _unit_of(event.get("units")) or outer_unit,
            dt,
            f"{event.get('name', '')}, {name}".strip(", "),
            name,
            is_vertical=pattern.get("dof") == _VERTICAL_FREEDOM or name == "data_z",
        )


def _unit_of(units: Any, from_lengths: bool = True) -> str | None:
    """Find the unit of acceleration, which a table may give by a length and a time."""
    if isinstance(units, dict):
        stated = units.get("acceleration", units.get("acc"))
        length, time = (str(units.get(key, "s")).lower() for key in ("length", "time"))
        if stated is None and from_lengths and time in ("s", "sec", "second", "seconds"):
            stated = f"{_LENGTHS.get(length) or _LENGTHS.get(length.removesuffix('s'), length)}/s2"
        units = stated
    spelling = re.sub(r"(?<=[mnt])ps2$", "/s2", str(units)[:50].lower().replace("inchps2", "inps2"))
    return unit_in(f"({spelling})")
