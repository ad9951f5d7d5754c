"""This module picks one of a file's curves, by the study's measure and by the user's choice."""

import math
import re
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from rsdra.core.errors import InputError, quoted
from rsdra.core.warnings import CodedWarning, caution
from rsdra.motions.hazard.cells import number_in
from rsdra.motions.hazard.curve import LONGEST_TEXT, Curve
from rsdra.motions.hazard.measures import measure_of
from rsdra.motions.normalise import Normalise

_MOST_NAMED = 8
_EARTH_RADIUS, _SAME_SITE, _FARTHEST_SITE = 6371.0, 0.5, 25.0  # in km; maps have grids of up to 0.25°
_DEGREES = r"[-+]?\d{1,3}(?:\.\d+)?(?![\w.])"
_NAMED_DEGREES = {axis: re.compile(rf"\b{axis}\w*[\s=:]*({_DEGREES})") for axis in ("lon", "lat")}
_BARE_DEGREES = re.compile(rf"\s*({_DEGREES})[\s,;~]+({_DEGREES})")

_Numbered = dict[int, Curve]


class _Site(NamedTuple):
    lon: float
    lat: float

    def distance_to(self, other: "_Site") -> float:
        """Give the distance in km, by the haversine formula."""
        lon, lat, other_lon, other_lat = map(math.radians, (*self, *other))
        across = math.cos(lat) * math.cos(other_lat) * math.sin((lon - other_lon) / 2) ** 2
        haversine = math.sin((lat - other_lat) / 2) ** 2 + across
        return 2 * _EARTH_RADIUS * math.asin(math.sqrt(min(max(haversine, 0.0), 1.0)))


def chosen_curve(
    curves: Sequence[Curve], measure: Normalise, choice: str | None, path: Path
) -> tuple[Curve, list[CodedWarning]]:
    """Find the one curve in the study's measure that `choice` leaves, with any doubt about its site."""
    numbered = dict(enumerate(curves, 1))
    warnings = list[CodedWarning]()
    if choice is not None:
        numbered, warnings = _picked(numbered, choice)
    numbered = {n: curve for n, curve in numbered.items() if not curve.is_part} or numbered
    stated = {n: measure_of(curve, path) for n, curve in numbered.items()}
    alike = [n for n, each in stated.items() if each is None or each.is_like(measure)]
    if not alike:
        named = list(dict.fromkeys(map(str, stated.values())))
        raise InputError(
            f"is a hazard curve for {', '.join(named[:_MOST_NAMED])}, but the study's measure is "
            f"{measure.label}. Give a curve for that, or choose the file's measure with `intensity` and "
            "`period`. Where its headings name no measure, its name or its folder does"
        )
    # Beside curves of other periods, one that states none is no likelier to be the study's.
    if not any(each.is_complete for n in alike if (each := stated[n])):
        alike = [n for n, each in stated.items() if each is None or each.kind == measure.measure]
    if len(alike) > 1:
        raise InputError(
            f"holds {len(alike):,} curves; choose one with `hazard_curve` (--hazard-curve), by its number, "
            f"its words or its site's longitude and latitude: {_listed({n: numbered[n] for n in alike})}"
        )
    return numbered[alike[0]], warnings


def _picked(curves: _Numbered, choice: str) -> tuple[_Numbered, list[CodedWarning]]:
    text = choice[:LONGEST_TEXT].lower().replace("−", "-").replace("–", "-")
    if text.isdecimal() and int(text) in curves:
        return {int(text): curves[int(text)]}, []
    sites = {n: site for n, curve in curves.items() if (site := _named_site(curve.place.lower()))}
    meant, words = _sites_meant(text)
    at_site = curves
    warnings = list[CodedWarning]()
    if sites and meant:
        nearest, warnings = _nearest(set(sites.values()), meant)
        at_site = {n: curves[n] for n, site in sites.items() if site == nearest}
        text = words
    # A number matches from its start, so that 1.5 does not pick 11.5.
    patterns = [re.compile(rf"(?<![\d.]){re.escape(word)}") for word in text.replace(",", " ").split()]
    found = {n: c for n, c in at_site.items() if all(each.search(c.label.lower()) for each in patterns)}
    if not found:
        raise InputError(f"has no curve {quoted(choice)}, only {_listed(at_site)}")
    exact = {n: curve for n, curve in found.items() if text.strip() in curve.label.lower().split(", ")}
    return exact or found, warnings


def _named_site(text: str) -> _Site | None:
    longitude, latitude = (pattern.search(text) for pattern in _NAMED_DEGREES.values())
    return _Site(number_in(longitude[1]), number_in(latitude[1])) if longitude and latitude else None


def _sites_meant(text: str) -> tuple[list[_Site], str]:
    """Give the sites that a choice may mean, the likelier first, and the rest of its words."""
    if site := _named_site(text):
        return [site], _NAMED_DEGREES["lat"].sub("", _NAMED_DEGREES["lon"].sub("", text))
    if found := _BARE_DEGREES.match(text):
        first, second = float(found[1]), float(found[2])
        return [_Site(first, second), _Site(second, first)], text[found.end() :]
    return [], text


def _nearest(sites: set[_Site], meant: list[_Site]) -> tuple[_Site, list[CodedWarning]]:
    nearest = [min((each.distance_to(site), site) for site in sites) for each in meant]
    in_reach = [(distance, site) for distance, site in nearest if distance <= _FARTHEST_SITE]
    distance, site = in_reach[0] if in_reach else min(nearest)
    where = f"lon {site.lon:g}, lat {site.lat:g}"
    if not in_reach:
        raise InputError(
            f"has no site within {_FARTHEST_SITE:g} km of `hazard_curve`. The nearest is {where}, which is "
            f"{distance:,.0f} km away"
        )
    doubts = []
    if distance > _SAME_SITE:
        doubts.append(f"the nearest site, at {where}, is {distance:.2g} km from that of `hazard_curve`.")
    if site != in_reach[-1][1]:
        doubts.append(
            f"`hazard_curve` is taken as {where}, but the file has the site with the two swapped as well. "
            "Write `lon` and `lat` in front of the numbers."
        )
    return site, [caution("hazard-site", doubt) for doubt in doubts]


def _listed(curves: _Numbered) -> str:
    names = [
        f"{number} {(curve.label or curve.value_heading)[:100]!r}"
        for number, curve in list(curves.items())[:_MOST_NAMED]
    ]
    return ", ".join([*names, "…"] if len(curves) > _MOST_NAMED else names)
