"""This module finds what a hazard curve's headings say of its unit and its quantity."""

import re
from functools import lru_cache
from typing import Literal

Quantity = Literal["rate", "probability", "return period"]

NUMBER = r"(\d+(?:[.,p]\d+)?|\.\d+)"
YEARS = r"(?:years?|yrs?|y|a(?:nni|ns|ños)?|jahren?)\b"
_LONGEST_PERIOD = 20.0  # in seconds; a bare T above it is a return period
_QUANTITIES: dict[Quantity, str] = {
    "probability": rf"prob|\bpoe?s?\d*\b|\ba?pe\b|\baep\b|\bapoe\b|\bp\s*[(\[]|"
    rf"chance|wahrsch|\bin\s+{NUMBER}[ -]*{YEARS}",
    "return period": r"return|recurrence|retorno|ritorno|retour|wiederkehr|"
    r"\b(?:rp|tr|mri|mrp|ari)\b|^\W*(?:years?|yrs?)\W*$",
    "rate": r"\brates?\b|ungsrate\b|freq|\bm?a[fr]o?e?\b|lambda|λ|"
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
_ORDINARY = re.compile(
    r"im[lts]?s?|intensit\w*|intensidad|measures?|levels?|ground|motions?|gm|shaking|values?|amplitudes?|[xyhtξζ]"
    r"|ac+el\w*|acc|beschleunigung|pseudo|response|elastic|horizontal|damp\w*|periods?|s|sec|hz|units?"
    r"|hazard|curves?|seismic|site|total|mean|median|\w*[ac]n?tile|th|annual\w*|j[aä]hrlich\w*|yearly|exce[ed]\w*|years?|yrs?"
    r"|of|in|at|for|the|per|de|reference|ref|mapped|mce ?r?|results?|outputs?"
)


def plain_words(text: str) -> str:
    """Put the text in lower case, with a space for each underscore."""
    return text.lower().replace("_", " ")


def number_of(text: str) -> float:
    """Give the value of what `NUMBER` matched, where a comma or a p may stand for the point."""
    return float(re.sub("[,p]", ".", text))


def without_known_words(words: str) -> list[str]:
    """List the words that are no unit, no quantity, and none of those that any curve's heading may have."""
    for pattern in (*_UNITS, r"\b(?:gm)?rot[di] ?50\b"):
        words = re.sub(pattern, " ", words)
    return [
        word
        for word in re.findall(r"[^\W\d_]+", words)
        if not (_ORDINARY.fullmatch(word) or any(re.search(each, word) for each in _QUANTITIES.values()))
    ]


def is_spectral_axis(heading: str, largest: float) -> bool:
    """Say whether a column, with this largest value, holds the periods or the frequencies of a spectrum."""
    words = plain_words(heading)
    if re.match(r"\W*(?:f|fre[qc]\w*)\W+hz\b", words):
        return True
    found = re.fullmatch(r"\W*(?:\w+ )?(?:p[eé]r[ií]od[eo]?s?(?:\W+t)?|t ?n?)\W*(s|se[cg]\w*)?\W*", words)
    return bool(found and not quantity_in(heading) and (found[1] or largest <= _LONGEST_PERIOD))


@lru_cache(maxsize=1024)
def quantity_in(text: str) -> Quantity | None:
    """Find the quantity that the text names, if it names exactly one."""
    words = plain_words(text)
    found = [quantity for quantity, pattern in _QUANTITIES.items() if re.search(pattern, words)]
    return found[0] if len(found) == 1 else None


def years_in(text: str) -> float | None:
    """Find the time within which a probability holds."""
    words = plain_words(text)
    if found := re.search(
        rf"investigation\W*time\W*{NUMBER}|(?<![\w./]){NUMBER}[ -]*{YEARS}"
        r"|\b(?:poe|pe|p)\s?(\d+)\b(?![.,]\d)",
        words,
    ):
        return number_of(next(filter(None, found.groups()))) or None
    return (
        1.0
        if re.search(r"annual|yearly|\ba(?:pe|ep|poe)\b|per\s+(?:year|annum)|in\s+(?:one|a)\s+year", words)
        else None
    )


def unit_in(text: str) -> tuple[str, float] | None:
    """Find the name of the unit that the text states, and its size in g."""
    return next((unit for pattern, unit in _UNITS.items() if re.search(pattern, plain_words(text))), None)


def is_in_percent(heading: str) -> bool:
    """Say whether a column of probabilities is in per cent."""
    return bool(re.search(r"(?<![\d\s])\s*%(?!\s*g\b)|^\s*%(?!\s*g\b)|per\s?cent\b", heading.lower()))
