"""The JSON of the NHERI SimCenter: events with their time series and patterns, or one record's components."""

import json
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from rsdra.core.errors import InputError, quoted
from rsdra.motions.readers.channel import Channel, require_count
from rsdra.motions.readers.quantity import NotAcceleration, unit_in

NAME = "SimCenter JSON"

_COMPONENTS = ("data_x", "data_y", "data_z", "accel_data", "data")
_VERTICAL_FREEDOM = 3


def recognises(lines: Sequence[str]) -> bool:
    return "".join(line[:100].strip() for line in lines[:10]).startswith(('{"', '[{"'))


def read(lines: Sequence[str]) -> list[Channel]:
    try:
        document = json.loads("\n".join(lines))
    except (ValueError, RecursionError) as error:
        raise InputError(f"is damaged JSON: {str(error)[:100]}") from None
    events = _tables(document.get("Events", document) if isinstance(document, dict) else document)
    units = document.get("units") if isinstance(document, dict) else None
    if not (
        channels := [channel for event in events for channel in _channels(event, event.get("units", units))]
    ):
        raise InputError(
            "is JSON, but not a SimCenter event: it has no `timeSeries` with `data`, and no `data_x`"
        )
    return channels


def _tables(value: Any) -> list[dict[str, Any]]:
    return [each for each in (value if isinstance(value, list) else [value]) if isinstance(each, dict)]


def _channels(event: dict[str, Any], units: Any) -> Iterator[Channel]:
    if str(event.get("type", "Seismic")).lower() in ("wind", "hydro", "tsunami"):
        raise NotAcceleration(f"holds an event of type {quoted(event['type'])}, not an earthquake")
    patterns = {str(pattern.get("timeSeries")): pattern for pattern in _tables(event.get("pattern"))}
    own = [{"name": key, "data": event[key]} for key in _COMPONENTS if key in event]
    for series in _tables(event.get("timeSeries")) or own:
        name, data = str(series.get("name", "")), series.get("data")
        pattern = patterns.get(name, {})
        if "accel" not in str(kind := pattern.get("type", "UniformAcceleration")).lower():
            raise NotAcceleration(f"its series {quoted(name)} is a {quoted(kind)}, not an acceleration")
        if not (isinstance(data, list) and all(map(_is_number, data))):
            raise InputError(f"the `data` of its series {quoted(name)} must be a list of numbers")
        dt, factor = series.get("dT", event.get("dT")), series.get("factor", 1.0)
        if not (_is_number(factor) and (dt is None or _is_number(dt))):
            raise InputError(f"the `dT` and the `factor` of its series {quoted(name)} must be numbers")
        count: Any = event.get("numSteps")
        if (
            _is_number(count)
            and dt == event.get("dT")
            and len(_tables(event.get("timeSeries"))) == 1
            and abs(count - len(data)) > 1
        ):
            require_count(len(data), count)
        is_vertical = pattern.get("dof") == _VERTICAL_FREEDOM or name == "data_z"
        yield Channel(
            factor * np.array(data, np.float64),
            _unit_of(units),
            dt,
            f"{event.get('name', '')}, {name}".strip(", "),
            name,
            None,
            is_vertical,
        )


def _is_number(value: Any) -> bool:
    return type(value) in (int, float) and abs(value) < 1e300


def _unit_of(units: Any) -> str | None:
    """Of an acceleration; the units of a model's lengths say nothing of its record."""
    return unit_in(f"({units.get('acceleration', units.get('acc')) if isinstance(units, dict) else units})")
