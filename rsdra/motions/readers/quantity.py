"""This module finds the quantity and the unit of a file's values, from the lines that describe them."""

import re
from collections.abc import Sequence

import numpy as np

from rsdra.core.arrays import Floats
from rsdra.core.errors import InputError
from rsdra.core.units import acceleration_in_si
from rsdra.motions.readers.headers import LinePattern
from rsdra.motions.readers.numbers import NUMBER, number

_ACCELERATION_UNIT = (
    r"% ?g|g/10|g(?:'?s)?|mg|gals?|(?:[mnuµμ]m|cms?|m|in|ft) ?/ ?s(?:ec|eg)?(?:/s(?:ec|eg)?|\^?2|\*\*2|²)"
)
_UNIT = re.compile(
    r"(?:units?\b(?:\s+(?:of|are|is|in))?|\b(?:unidad(?:es)?|einheit|in|en)\b|\bacc\w*\s*[:=]|\bsec(?:onds)?\s+and\b|[(\[_])"
    rf"[\s:=,;\"(\[]*({_ACCELERATION_UNIT})(?![\w/*]|\s*[x×*]\s*\d|\s+10\b)",
    re.IGNORECASE,
)
_ACCELERATION = re.compile(r"(?<![a-z.])(?:acc(?!ur|ord|ess)|acel|beschl)", re.IGNORECASE)
_WORD = (
    r"(?<![a-z])(?:(?P<velocity>vel(?:oc(?:ity|ities|idad)?)?)|disp(?:l|lacements?)?|desplazamiento)(?![a-z])"
)
_OTHER_UNIT = r"(?:mm|cm|m|in|ft)(?P<rate>/s(?:ec)?)?"
_IN_A_HEADING = LinePattern(rf"{_WORD}|[(\[]\s*{_OTHER_UNIT}\s*[)\]]")
# A line describes the data if it is about nothing else: "Velocity in cm/s", but not "Wave velocity: 213 m/s".
_DESCRIPTIONS = [
    LinePattern(
        rf"{_WORD}\W+(?:time\W*(?:series|histor)|histor|data\b|values\b|trace\b|record\b|in\s+units\b)"
    ),
    LinePattern(
        rf"^\W*(?:(?:ground|corrected|relative|absolute)\s+)?{_WORD}\W*(?:(?:in\s+)?{_OTHER_UNIT}\W*)?$"
    ),
    LinePattern(rf"^\W*(?:ground\s+)?{_WORD}\s*(?:[,;-]|of\b|at\b|from\b)"),
    LinePattern(rf"^\W*(?:data\W*)?(?:type|quantity|kind)\W*[:=,]\W*{_WORD}"),
    LinePattern(rf"^\W*(?:data\W*|amplitude\W*)?units?\b(?:\s+(?:of|are|is|in))?\W*{_OTHER_UNIT}\W*$"),
]
_PEAK = LinePattern(r"\b(?:PGA|peak|max(?:imum)?)\b")
_OF_SOMETHING_ELSE = LinePattern(
    r"\b(?:PG[AVD]|peak|max(?:imum)?|rms|vs30|shear.wave|depth|distance|init(?:ial)?|full.scale|range|sensitivity|trigger|threshold|resolution)\b"
)
_SPECTRAL_AXIS = LinePattern(
    r"^\W*(?:p[eé]r[ií]od[eo]?s?|freq\w*|frecuencia|f\W+hz)(?![a-z])[^=:\d]*(?:$|[,;\t]|\s[a-z])"
)
_SPECTRUM = LinePattern(r"spe[ck]tr|fourier|\b(?:p?sa|s[edv]|psv|fas)\b")
_NAMES_A_SPECTRUM = LinePattern(r"(?<![a-z])(?:p?s[adv]|periods?|freq\w*|fas)(?![a-z])|spe[ck]tr")
_FOURIER = LinePattern(r"fourier|\bfas\b|freq|frecuencia|\bhz\b")
_UNCORRECTED = LinePattern(r"\b(?:uncorrected|unprocessed|not\s+(?:corrected|processed)|raw)\b")
_CORRECTED = LinePattern(r"(?<!not )\b(?:corrected|filtered)\b")


class NotAcceleration(InputError):
    """The file is sound, but holds another quantity than acceleration."""


def about_the_values(header: Sequence[str]) -> str:
    """Drops the header's lines on peaks, the site or the sensor, whose units are not the values'."""
    return "\n".join(line for line in header if not _OF_SOMETHING_ELSE.match(line))


def unit_in(text: str) -> str | None:
    """Returns the acceleration unit that header text states, if it states exactly one."""
    spellings = (
        re.sub(r"(?<=g)'?s$|(?<=gal)s|(?<=cm)s|(?<=s)eg| ", "", unit.lower()) for unit in _UNIT.findall(text)
    )
    units = {acceleration_in_si(unit): unit for unit in spellings}
    return units.popitem()[1] if len(units) == 1 else None


def unit_of_the_peak(header: Sequence[str], series: Sequence[Floats]) -> str | None:
    """Returns the unit of a peak that the header states, if that figure is the data's own peak."""
    peaks = [float(np.abs(values).max()) for values in series]
    for line in filter(_PEAK.match, header):
        figures = np.abs(
            [number(text) for text in re.findall(NUMBER, re.sub(r'/s\w*\^?2|g/10|",', " ", line))]
        )
        if any(np.isclose(figures, peak, rtol=0.01, atol=0).any() for peak in peaks) and (
            unit := unit_in(line)
        ):
            return unit
    return None


def other_motion_in(heading: str) -> str | None:
    """Returns "velocity" or "displacement" if a heading or a format's own label names that alone."""
    found = _IN_A_HEADING.match(heading)
    return None if not found or _speaks_of_acceleration(heading) else _named(found)


def other_quantity_named(name: str) -> str | None:
    """Returns the other quantity that a file's or an array's name suggests, as `velocityHistory` does."""
    words = re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", name[:200]).lower()
    if _speaks_of_acceleration(words):
        return None
    return "a spectrum" if _NAMES_A_SPECTRUM.match(words) else other_motion_in(words)


def refuse_other_motion(heading: str) -> None:
    if kind := other_motion_in(heading):
        raise NotAcceleration(f"holds {kind}, not acceleration")


def refuse_described_motion(header: Sequence[str]) -> None:
    """Refuses a header that describes the values as another motion. A mere word is too weak to count."""
    about = about_the_values(header)
    if _speaks_of_acceleration(about):
        return
    for line in about.splitlines():
        for found in filter(None, (description.match(line) for description in _DESCRIPTIONS)):
            raise NotAcceleration(f"holds {_named(found)}, not acceleration: it says {line.strip()[:60]!r}")


def refuse_spectrum(header: Sequence[str], values: Floats) -> None:
    """Refuses a spectrum. A record may be called spectrum-compatible, but its values change sign."""
    has_axis = any(_SPECTRAL_AXIS.match(line) for line in header[-2:])
    is_timed = any(re.search(r"\btime\b", line, re.IGNORECASE) for line in header[-1:])
    if (has_axis or (_SPECTRUM.is_near_top(header) and (values >= 0).all())) and not is_timed:
        kind = "Fourier" if _FOURIER.is_near_top(header[-2:]) else "response"
        raise NotAcceleration(f"holds a {kind} spectrum, not a time history")


def is_called_uncorrected(header: Sequence[str]) -> bool:
    return _UNCORRECTED.is_near_top(header) and not _CORRECTED.is_near_top(header)


def _speaks_of_acceleration(text: str) -> bool:
    return bool(_ACCELERATION.search(text) or unit_in(text))


def _named(found: re.Match[str]) -> str:
    groups = found.groupdict()
    return "velocity" if groups.get("velocity") or groups.get("rate") else "displacement"
