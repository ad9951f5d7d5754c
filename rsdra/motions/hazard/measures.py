"""This module finds the intensity measure that a heading, a file's name or its folder states."""

import math
import re
from collections.abc import Iterator
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from rsdra.core.errors import quoted
from rsdra.core.warnings import CodedWarning, caution
from rsdra.motions.hazard.curve import Curve
from rsdra.motions.hazard.headings import NUMBER, YEARS, number_of, plain_words, without_known_words
from rsdra.motions.normalise import Normalise

_SAME_PERIOD = 0.02
# An average "at T" runs from a fifth of T up to between these multiples of it, by its author's choice.
_AVERAGED_FROM, _AVERAGED_UP_TO = 0.2, (1.5, 3.0)
_FOLDERS = 2  # the USGS keeps the curves of each type of source one folder below the measure's

_ARIAS = "Arias intensity"
_OTHERS = re.compile(
    r"\b(pgv|pgd|psv|sv|sd[ie]?|mmi|ems|jma|cav|arias|fiv3|rsd\d*|eas|fas|housner)\b|(velocity|displacement)"
    r"|[^/]\b([cm]?m/s)\b(?!\W*[2s])"
)
_AVERAGE = re.compile(r"\bsa\W*(?:average|avg[23]?|ave|geo)|\b(?:avg|average)\W*(?:sa|spectral)")
_PEAK = re.compile(
    r"\bp[gh]a(?: ?[mg])?\b|\bzpa\b|(?:peak(?: horizontal)?(?: ground)?|ground|max\w*\.?) acc\w*"
    r"|ac+eler\w+ (?:\w+ )?(?:m[aá]xima|massima|pico|di picco)|\w*bodenbeschleunigung"
    r"|yer ivme\w*|峰值加速度|最大加速度"
)
_SPECTRAL = re.compile(r"\bp?s ?a(?![a-z])|\bs ?e(?= ?[(\[])|e?spe[ck]?t?tral\w*")
_FIRST_PERIOD = re.compile(r"(?:\b|(?<=sa))t ?1(?![.,p]?\d|\s*s(?:ec)?\b)")
_OTHER_MODE = re.compile(rf"{NUMBER}\s*[x×*·]?\s*t ?1\b")
_PERIODS = [
    re.compile(rf"(?:(?<![\w.])(?<!\d,)|(?<=sa)|(?<=\bt)){NUMBER}[ -]*(hz|m?s|sec|seconds?)\b(?!\^?\W?2)"),
    re.compile(rf"\b(?:t|t1(?=\s*[=:])|period)\s*[=:]?\s*{NUMBER}()(?![\d.,]*\s*(?:%|{YEARS}))"),
    re.compile(rf"\b(?:p?sa|se)\s*[(\[@-]?\s*{NUMBER}()(?![\d.,]*\s*(?:%|g\b|{YEARS}))"),
]
_DAMPING = re.compile(rf"{NUMBER}\s*%[ -]*damp|damp\w*\W*{NUMBER}\s*%|\bp?sa\s*\([^()]*,[^()\d]*{NUMBER}\s*%")
_NAMED_BY_KEY = re.compile(r"\bimt\b\W*([^'\",;]+)", re.IGNORECASE)


class Stated(NamedTuple):
    """This is an intensity measure as a file names it.

    `kind` is one of a study's, or else the file's own word.
    """

    kind: str
    periods: tuple[float, ...] = ()
    damping: float | None = None

    def __str__(self) -> str:
        name = {"sa": "Sa", "sa_avg": "Sa_avg", "arias": _ARIAS, "sα": "Sα"}.get(self.kind, self.kind.upper())
        details = []
        if self.periods:
            details.append(" to ".join(f"{period:g}" for period in self.periods) + " s")
        if self.damping:
            details.append(f"{100 * self.damping:g} %")
        return f"{name}({', '.join(details)})" if details else name

    @property
    def is_complete(self) -> bool:
        """Says whether the measure has every period that it needs."""
        return bool(self.periods) or self.kind not in ("sa", "sa_avg")

    def is_like(self, measure: Normalise) -> bool:
        """Says whether everything that the file states agrees with the study's measure."""
        if self.kind != measure.measure:
            return False
        if self.kind != "pga" and not math.isclose(self.damping or measure.damping, measure.damping):
            return False
        own, wanted = self.periods, measure.periods or [measure.period or 0.0]
        if len(own) == 1 and len(wanted) == 2:
            longest = min(max(wanted[1], _AVERAGED_UP_TO[0] * own[0]), _AVERAGED_UP_TO[1] * own[0])
            own = (_AVERAGED_FROM * own[0], longest)
        return all(math.isclose(a, b, rel_tol=_SAME_PERIOD) for a, b in zip(own, wanted, strict=False))


# The symbols of Eurocode 8 and ASCE 7 are so short that a site may be called alike. Any name outranks them.
_SYMBOLS = {
    re.compile(r"\ba ?(?:g ?,? ?(?:r|s|ref)?|max)\b"): Stated("pga"),
    re.compile(r"\bs ?[md]?s\b"): Stated("sa", (0.2,)),
    re.compile(r"\bs ?(?:[md]?1|β|beta)\b(?![.,]\d)"): Stated("sa", (1.0,)),
    re.compile(r"\bs ?(?:α|alpha)\b"): Stated("sα"),
    re.compile(r"^\W*s ?e\b"): Stated("sa"),
    re.compile(r"(?:^|imt|mean|rlz\W*\d+|curves?|hazard)\W*i ?a\b"): Stated("arias"),
}


@lru_cache(maxsize=1024)
def measure_in(text: str) -> Stated | None:
    """Find the measure that the text names, if it names one."""
    words = plain_words(text)
    if found := _OTHERS.search(re.sub(r"vs\W*30.*", "", words)):
        return Stated("arias" if "arias" in words else found[1] or found[2] or "velocity")
    percent = _DAMPING.search(words)
    damping = number_of(next(filter(None, percent.groups()))) / 100 if percent else None
    if found := _AVERAGE.search(words):
        return Stated("sa_avg", _averaged_periods(words[found.end() :], words), damping)
    if _PEAK.search(words) and not (_SPECTRAL.search(words) and "pga" not in words):
        return Stated("pga")
    without_first = _FIRST_PERIOD.sub(" t", words)
    if _SPECTRAL.search(without_first):
        if found := _OTHER_MODE.search(words):
            return Stated(f"Sa({found[0]})")
        words = without_first
    for pattern in _PERIODS:
        if period := pattern.search(re.sub(r"return\s+period", "", words)):
            if not (number := number_of(period[1])):
                return Stated("pga")
            return Stated("sa", ({"hz": 1 / number, "ms": number / 1000}.get(period[2], number),), damping)
    return Stated("sa", (), damping) if _SPECTRAL.search(words) else None


def _averaged_periods(after: str, words: str) -> tuple[float, ...]:
    if span := re.search(rf"{NUMBER}\s*s?\s*(?:-|–|to)\s*{NUMBER}\s*(?:s\b|[)\]])", words):
        return tuple(map(number_of, span.groups()))
    at = re.match(rf"\s*[(\[]?\s*(?:t1?\s*=\s*)?{NUMBER}(?:\s*s(?:ec)?\b|\s*[)\]]|,\s|(?<=[.p]\d)\b)", after)
    return (number_of(at[1]),) if at else ()


def _symbol_in(text: str) -> Stated | None:
    words = re.sub(r"\b(?:site|station)\W*\w+", "", plain_words(text))
    return next((stated for pattern, stated in _SYMBOLS.items() if pattern.search(words)), None)


def measure_of(curve: Curve, path: Path) -> Stated | None:
    """Find a curve's measure. The nearest statement counts, but a further one may add the period."""
    return _measure_of((curve.kind, curve.value_heading, curve.intensity_heading), curve.preamble, path)


@lru_cache(maxsize=256)
def _measure_of(headings: tuple[str, ...], preamble: tuple[str, ...], path: Path) -> Stated | None:
    texts = (*headings, *preamble)
    found = [*filter(None, [*map(measure_in, texts), *map(_symbol_in, texts), *_in_names(path)])]
    return next(
        (each for each in found if each.kind == found[0].kind and each.periods), next(iter(found), None)
    )


def _in_names(path: Path) -> Iterator[Stated]:
    """Go through the measures that the file's name and its folders state, from the nearest.

    A name with other words in it must spell its measure out, and a far folder's may have none.
    """
    for distance, name in enumerate([path.stem, *path.absolute().parent.parts[::-1][:_FOLDERS]]):
        named = measure_in(name)
        stated = named if named and named.is_complete else _symbol_in(name)
        is_spelt_out = distance == 0 or (distance == 1 and named)
        if stated and (not _unknown_words(name) or (is_spelt_out and _is_more_than_a_time(name))):
            yield stated


def _is_more_than_a_time(name: str) -> bool:
    """Say whether a name has a measure's word, or a time that is written as only a period is."""
    words = plain_words(name)
    if re.search(r"\d[.,p]\d+ ?s|\bt ?=? ?\d", words):
        return True
    return any(pattern.search(words) for pattern in (_OTHERS, _AVERAGE, _PEAK, _SPECTRAL, *_SYMBOLS))


def _unknown_words(text: str) -> list[str]:
    words = _FIRST_PERIOD.sub(" ", plain_words(text))
    for pattern in (_OTHERS, _AVERAGE, _PEAK, *_PERIODS, _SPECTRAL, *_SYMBOLS):
        words = pattern.sub(" ", words)
    return without_known_words(words)


def measure_warnings(curve: Curve, path: Path, measure: Normalise) -> list[CodedWarning]:
    """Warn of words that may name a measure and were not understood, and of a name that says otherwise."""
    stated = measure_of(curve, path)
    headings = [curve.intensity_heading, *_NAMED_BY_KEY.findall(", ".join((curve.kind, *curve.preamble)))]
    if stated is None:
        headings.append(curve.value_heading)
    doubts = [
        f"the heading {quoted(heading.strip())} is not understood"
        for heading in headings
        if _unknown_words(heading) or (stated is None and re.search(r"(?i)\bac+(?:el|\b)", heading))
    ]
    if not (stated and stated.is_complete):
        names = [*_in_names(path), *filter(None, [measure_in(path.stem)])]
        doubts += [f"its name or its folder says {each}" for each in names if not each.is_like(measure)]
    remedy = "If it is another measure's, the annual rate is wrong. Name the measure in the heading."
    return [
        caution(
            "hazard-measure-assumed", f"{doubt}, and the curve is taken to be of {measure.label}. {remedy}"
        )
        for doubt in doubts[:1]
    ]
