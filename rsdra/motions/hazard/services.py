"""This module reads the JSON of the USGS's hazard services, and that of New Zealand's national model.

Each nests its curves otherwise, but in all of them a curve takes what it lacks from the tables around it.
"""

from collections.abc import Iterator, Mapping
from typing import Any

from rsdra.core.errors import InputError, quoted
from rsdra.core.files import parsed_json
from rsdra.motions.hazard.curve import LONGEST_TEXT, Curve, a_spectrum, joined, place_at
from rsdra.motions.slips import is_number, not_a_number

_LEVELS = ("xvals", "xvalues", "xs", "levels")
_VALUES = {
    **dict.fromkeys(("yvals", "yvalues", "ys"), "annual rate"),
    "values": "annual probability of exceedance",
}
_DESCRIPTIONS = ("imt", "longitude", "latitude", "loc", "name", "siteclass", "vs30", "agg", "component")
_OF_A_SPECTRUM = ("periods", "sds", "multiperioddesignspectrum", "saspectrum")

_Context = Mapping[str, Any]


def recognises(text: str) -> bool:
    """Say whether the text starts as JSON does."""
    return "".join(text[:1000].split()).startswith(('{"', "[{"))


def curves_in(text: str) -> list[Curve]:
    """Find every curve, in the file's order."""
    curves = []
    has_spectrum = False
    for table, context in _tables(parsed_json(text)):
        has_spectrum = has_spectrum or any(key in table for key in _OF_A_SPECTRUM)
        if str(table.get("status")).lower() == "error":
            answer = table.get("message") or table.get("response")
            raise InputError(f"holds no curve, only the service's error: {quoted(answer)}")
        for key, quantity in _VALUES.items():
            if isinstance(table.get(key), list) and "levels" in context:
                curves.append(_curve(table[key], quantity, context))
    if any("period" in curve.intensity_heading.lower() for curve in curves) or (has_spectrum and not curves):
        raise a_spectrum("it lists periods")
    if not curves:
        raise InputError(
            "is JSON, but holds no hazard curve as the USGS's services or New Zealand's model write one, "
            "with `xs` and `ys`, `xvalues` and `yvalues`, or `levels` and `values`"
        )
    return curves


def _tables(document: Any) -> Iterator[tuple[_Context, _Context]]:
    """Go through the tables, each with what it and those around it say. All keys are in lower case."""
    waiting: list[tuple[Any, _Context]] = [(document, {})]
    while waiting:
        node, context = waiting.pop()
        if isinstance(node, dict):
            table = _in_lower_case(node)
            for source in (table.get("request"), table.get("metadata"), table):
                context = {**context, **_statements(_in_lower_case(source))}
            yield table, context
            # The USGS also splits each curve by magnitude, which would pass for more totals.
            node = [value for key, value in table.items() if key != "magnitudes"]
        if isinstance(node, list):
            waiting += [(each, context) for each in reversed(node) if isinstance(each, dict | list)]


def _in_lower_case(table: Any) -> _Context:
    return {key.lower(): value for key, value in table.items()} if isinstance(table, dict) else {}


def _statements(table: _Context) -> dict[str, Any]:
    found: dict[str, Any] = {}
    for key in _LEVELS:
        if isinstance(table.get(key), list):
            found["levels"] = table[key]
    for key in (*_DESCRIPTIONS, "xlabel", "ylabel"):
        value = table.get(key)
        value = value.get("value") if isinstance(value, dict) else value
        if isinstance(value, str | int | float):
            found[key] = str(value)[:LONGEST_TEXT]
    return found


def _curve(values: list[Any], quantity: str, context: _Context) -> Curve:
    imt, component, levels = context.get("imt", ""), context.get("component", ""), context["levels"]
    site = [f"{key} {context[key]}" for key in ("siteclass", "vs30") if key in context]
    kind = joined(imt, *site, context.get("agg", ""), component)
    if len(values) != len(levels):
        raise InputError(f"its curve {quoted(kind)} has {len(levels)} levels, but {len(values)} values")
    rows = [
        (number, _number(level, kind), _number(value, kind))
        for number, (level, value) in enumerate(zip(levels, values, strict=True), 1)
        if value is not None  # the static service leaves out what it did not compute
    ]
    return Curve(
        rows,
        f"{imt} {context.get('xlabel', '')}".strip(),
        context.get("ylabel", quantity),
        _place(context),
        kind,
        is_part=component.lower() not in ("", "total"),
        row_word="level",
    )


def _place(context: _Context) -> str:
    if "~" in context.get("loc", ""):
        latitude, _, longitude = context["loc"].partition("~")
        return joined(context.get("name", ""), place_at(longitude, latitude))
    if "longitude" in context and "latitude" in context:
        return place_at(context["longitude"], context["latitude"])
    return joined(context.get("loc", ""))


def _number(value: Any, kind: str) -> float:
    if not is_number(value):
        raise InputError(f"its curve {quoted(kind)} holds {not_a_number(value)}")
    return float(value)
