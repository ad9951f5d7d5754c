"""This module reads OpenQuake's XML, which is called NRML, in its versions 0.3 to 0.5."""

import math
from collections.abc import Mapping
from xml.etree import ElementTree

from rsdra.core.errors import InputError, quoted
from rsdra.motions.hazard.cells import number_in
from rsdra.motions.hazard.curve import LONGEST_TEXT, Curve, a_spectrum, joined, place_at

_GROUPS = ("hazardCurves", "hazardCurveField")
_OF_ONE_GROUP = ("statistics", "quantileValue", "sourceModelTreePath", "gsimTreePath", "endBranchLabel")
_OF_THE_MEASURE = ("IMT", "saPeriod", "saDamping")
_SPECTRA = ("uniformHazardSpectra", "uhsResultSet", "hazardSpectraField")


def recognises(text: str) -> bool:
    """Say whether the text starts as XML does."""
    start = text[:1000].lstrip()
    return start.startswith(("<?xml", "<!")) or (start.startswith("<") and "nrml" in start)


def curves_in(text: str) -> list[Curve]:
    """Find every site's curve, in the file's order."""
    curves = []
    stated = dict[str, str]()
    levels = list[float]()
    place = ""
    for element in _parsed(text).iter():
        tag = element.tag.rpartition("}")[2]
        if tag in _SPECTRA:
            raise a_spectrum("it holds uniform hazard spectra")
        if tag in _GROUPS:
            own = _OF_ONE_GROUP + _OF_THE_MEASURE if tag == "hazardCurves" else _OF_ONE_GROUP
            stated = {key: value for key, value in stated.items() if key not in own}
            levels = []
        stated.update(element.attrib)
        if tag in ("IMLs", "IML"):
            levels = _numbers(element, tag)
        elif tag == "pos":
            position = (element.text or "").split()
            if len(position) >= 2:
                place = place_at(*position[:2])
        elif tag in ("poEs", "poE"):
            curves.append(_curve(levels, _numbers(element, tag), place, stated))
            place = ""
    if not curves:
        raise InputError("is XML, but holds no `hazardCurve` with `poEs`, as OpenQuake's curves do")
    return curves


def _parsed(text: str) -> ElementTree.Element:
    # Entities are declared only in a document type. They could make a small file endless, or read another
    # file.
    if "<!DOCTYPE" in text:
        raise InputError("is XML with a document type, which OpenQuake never writes, and rsdra does not read")
    try:
        return ElementTree.fromstring(text.lstrip())
    except (ElementTree.ParseError, ValueError, LookupError) as error:
        raise InputError(f"is damaged XML: {str(error)[:100]}") from None


def _numbers(element: ElementTree.Element, tag: str) -> list[float]:
    words = (element.text or "").split()
    numbers = [number_in(word) for word in words]
    for word, number in zip(words, numbers, strict=True):
        if math.isnan(number):
            raise InputError(f"its `{tag}` hold {quoted(word)}, which is not a number")
    return numbers


def _curve(levels: list[float], values: list[float], place: str, stated: Mapping[str, str]) -> Curve:
    if len(values) != len(levels):
        raise InputError(f"has {len(levels)} levels in `IMLs`, but {len(values)} `poEs` at {quoted(place)}")
    imt, period, damping = (stated.get(key, "")[:LONGEST_TEXT] for key in _OF_THE_MEASURE)
    if imt.upper() == "SA" and period:
        imt = f"SA({period} s, {damping} %)" if number_in(damping) >= 1 else f"SA({period} s)"
    years = (stated.get("investigationTime") or stated.get("investigationTimeSpan", ""))[:LONGEST_TEXT]
    return Curve(
        [(number, *row) for number, row in enumerate(zip(levels, values, strict=True), 1)],
        imt,
        f"probability of exceedance in {years} years" if years else "probability of exceedance",
        place,
        joined(imt, *(stated.get(key, "")[:LONGEST_TEXT] for key in _OF_ONE_GROUP)),
        row_word="level",
    )
