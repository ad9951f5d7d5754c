"""What a hazard curve's headings say of its measure, its unit and its quantity."""

import math
import re
from typing import Literal, NamedTuple

from rsdra.motions.normalise import Normalise

Quantity = Literal["rate", "probability", "return period"]

_N = r"(\d+(?:[.,p]\d+)?|\.\d+)"
_YEARS = r"(?:years?|yrs?|y|a(?:nni|ns|ños)?|jahren?)\b"
_SAME_PERIOD = 0.02
_QUANTITIES: dict[Quantity, str] = {
    "probability": rf"prob|\bpoe?s?\d*\b|\ba?pe\b|\baep\b|\bapoe\b|\bp\s*[(\[]|"
    rf"chance|wahrsch|\bin\s+{_N}[ -]*{_YEARS}",
    "return period": r"return|recurrence|retorno|ritorno|retour|wiederkehr|"
    r"\b(?:rp|tr|mri|mrp|ari)\b|^\W*(?:years?|yrs?)\W*$",
    "rate": r"\brates?\b|freq|\bm?a[fr]o?e?\b|lambda|λ|"
    r"/\s*(?:y(?:ea)?r?|a)\b|per\s+(?:year|yr|annum)|\btass?[ao]\b",
}
_UNITS = {
    r"%\s*(?:of\s+)?g\b": ("% g", 0.01),
    r"cm\s*/\s*s(?:ec)?\W*(?:2|s)|\bgals?\b|\bcm\W*s\W*-2|cmps2": ("cm/s²", 1 / 980.665),
    r"mm\s*/\s*s(?:ec)?\W*(?:2|s)": ("mm/s²", 1 / 9806.65),
    r"\bm\s*/\s*s(?:ec)?\W*(?:2|s)|\bm\W*s\W*-2|\bmps2": ("m/s²", 1 / 9.80665),
    r"\bin(?:ch)?\s*/\s*s(?:ec)?\W*(?:2|s)": ("in/s²", 1 / 386.0886),
    r"\bft\s*/\s*s(?:ec)?\W*(?:2|s)": ("ft/s²", 1 / 32.17405),
    r"\bmg\b": ("mg", 1e-3),
    r"\bg\b": ("g", 1.0),
}


class Stated(NamedTuple):
    """An intensity measure as a file names it. `kind` is one of a study's, or else the file's own word."""

    kind: str
    periods: tuple[float, ...] = ()
    damping: float | None = None

    def __str__(self) -> str:
        name = {"sa": "Sa", "sa_avg": "Sa_avg"}.get(self.kind, self.kind.upper())
        details = [" to ".join(f"{period:g}" for period in self.periods) + " s"] * bool(self.periods)
        details += [f"{100 * self.damping:g} %"] if self.damping else []
        return f"{name}({', '.join(details)})" if details else name

    def is_like(self, measure: Normalise) -> bool:
        """As far as it says."""
        wanted = measure.periods or [measure.period or 0.0]
        return (
            self.kind == measure.measure
            and all(
                math.isclose(own, other, rel_tol=_SAME_PERIOD)
                for own, other in zip(self.periods, wanted, strict=False)
            )
            and (self.kind == "pga" or math.isclose(self.damping or measure.damping, measure.damping))
        )


def _words(text: str) -> str:
    return text.lower().replace("_", " ")


def _number(text: str) -> float:
    return float(re.sub("[,p]", ".", text))


def measure_in(text: str) -> Stated | None:
    """None if it names none."""
    words = _words(text)
    if found := re.search(
        r"\b(pgv|pgd|psv|sv|sd|mmi|cav|arias|fiv3)\b|(velocity|displacement)|[^/]\b([cm]?m/s)\b(?!\W*[2s])",
        re.sub(r"vs\W*30.*", "", words),
    ):
        return Stated(found[1] or found[2] or "velocity")
    percent = re.search(rf"{_N}\s*%[ -]*damp|damp\w*\W*{_N}\s*%|\bp?sa\s*\([^()]*,[^()\d]*{_N}\s*%", words)
    damping = _number(next(filter(None, percent.groups()))) / 100 if percent else None
    if re.search(r"\bsa\W*(?:avg|ave|average|geo)|\b(?:avg|average)\W*(?:sa|spectral)", words):
        span = re.search(rf"{_N}\s*s?\s*(?:-|–|to)\s*{_N}\s*s\b", words)
        return Stated("sa_avg", tuple(map(_number, span.groups())) if span else (), damping)
    if re.search(r"\bpga\b|peak (?:ground|horizontal) acc", words):
        return Stated("pga")
    patterns = (
        rf"(?<![\w.]){_N}[ -]*(hz|s|sec|seconds?)\b(?!\^?\W?2)",
        rf"\b(?:t1?|period)\s*[=:]?\s*{_N}()(?![\d.,]*\s*(?:%|{_YEARS}))",
        rf"\bp?sa\s*[(\[@-]?\s*{_N}()(?![\d.,]*\s*(?:%|g\b|{_YEARS}))",
    )
    named = re.search(r"\bp?s ?a(?![a-z])|spectral", words)
    if period := next(
        filter(None, (re.search(pattern, re.sub(r"return\s+period", "", words)) for pattern in patterns)),
        None,
    ):
        seconds = _number(period[1])
        return (
            Stated("sa", (1 / seconds if period[2] == "hz" else seconds,), damping)
            if seconds
            else Stated("pga")
        )
    return Stated("sa", (), damping) if named else None


def quantity_in(text: str) -> Quantity | None:
    """None if it names none."""
    words = _words(text)
    found = [quantity for quantity, pattern in _QUANTITIES.items() if re.search(pattern, words)]
    return found[0] if len(found) == 1 else None


def years_in(text: str) -> float | None:
    """The time within which a probability holds."""
    words = _words(text)
    if found := re.search(
        rf"investigation\W*time\W*{_N}|(?<![\w./]){_N}[ -]*{_YEARS}|\b(?:poe|pe|p)\s?(\d+)\b(?![.,]\d)", words
    ):
        return _number(next(filter(None, found.groups()))) or None
    return (
        1.0
        if re.search(r"annual|yearly|\ba(?:pe|ep|poe)\b|per\s+(?:year|annum)|in\s+(?:one|a)\s+year", words)
        else None
    )


def unit_in(text: str) -> tuple[str, float] | None:
    """Its name, and its size in g."""
    return next((unit for pattern, unit in _UNITS.items() if re.search(pattern, _words(text))), None)


def is_in_percent(heading: str) -> bool:
    """Of a column of probabilities."""
    return bool(re.search(r"(?<![\d\s])\s*%(?!\s*g\b)|^\s*%(?!\s*g\b)|per\s?cent\b", heading.lower()))
