"""What a reader finds in a file, before the user's unit and time step fill the gaps."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from rsdra.core.arrays import Floats
from rsdra.core.errors import InputError
from rsdra.core.units import acceleration_in_si
from rsdra.motions.record import Record

_UNIT = re.compile(
    r"(?:\bunits?\b(?:\s+(?:of|are|is|in))?|\bin\b|[(\[_])[\s:=(\[]*"
    r"(g|mg|gal|(?:mm|cm|m|in|ft)/s(?:ec)?(?:/s(?:ec)?|\^?2|\*\*2|²))(?![\w/*]|\s*[x×*]\s*\d|\s+10\b)",
    re.IGNORECASE,
)
_ACCELERATION = re.compile(r"(?<![a-z.])acc", re.IGNORECASE)
_OTHER_MOTION = re.compile(
    r"(?<![a-z])(?:(vel)(?:oc(?:ity)?)?|disp(?:l|lacement)?)(?![a-z])"
    r"|[(\[]\s*(?:mm|cm|m|in|ft)(/s(?:ec)?)?\s*[)\]]",
    re.IGNORECASE,
)
_PEAK_LINE = re.compile(
    r"^.*\b(?:PG[AVD]|peak|max(?:imum)?|vs30|shear.wave|depth|distance)\b.*$", re.I | re.M
)
_VERTICAL = re.compile(r"up|dwn|down|u-?d\d?|v|ver|vrt|vert(?:ical)?|z|[behsd][hnlg]z\d{0,2}", re.IGNORECASE)


@dataclass(frozen=True)
class Channel:
    """`values` and `header_peak` are in `unit`; `exact_si` is for a file with more digits than they hold."""

    values: Floats
    unit: str | None
    dt: float | None
    description: str = ""
    component: str = ""
    header_peak: float | None = None
    is_vertical: bool = False
    exact_si: Floats | None = field(default=None, repr=False)

    def to_record(self, unit: str | None, dt: float | None, origin: dict[str, str]) -> Record:
        """`unit` and `dt` are needed where the file has none, and must agree with it where it has."""
        missing = []
        if self.unit is None and unit is None:
            missing.append("`unit` (such as g, m/s2 or cm/s2)")
        if self.dt is None and dt is None:
            missing.append("`dt` (the time step, in seconds)")
        if missing:
            raise InputError(f"the file does not say, so give {' and '.join(missing)}")
        size = acceleration_in_si(self.unit or unit or "")
        if unit and acceleration_in_si(unit) != size:
            raise InputError(f"`unit` is {unit!r}, but the file says {self.unit!r}")
        if dt is not None and self.dt and not math.isclose(dt, self.dt, rel_tol=1e-3):
            raise InputError(f"`dt` is {dt:g} s, but the file says {self.dt:g} s")

        metadata = {
            "description": self.description,
            "component": self.component,
            "orientation": "vertical" if self.is_vertical else "",
            "header_peak": repr(abs(self.header_peak) * size) if self.header_peak else "",
            "given_unit": "" if self.unit else unit or "",
            **origin,
        }
        with np.errstate(over="ignore"):
            values = self.values * size if self.exact_si is None else self.exact_si
        step = (dt or 0.0) if self.dt is None else self.dt
        return Record(values, step, {key: text for key, text in metadata.items() if text})


def about_the_values(header: Sequence[str]) -> str:
    """Without the lines on peaks or the site, whose units and words are not those of the values."""
    return _PEAK_LINE.sub("", "\n".join(header))


def unit_in(text: str) -> str | None:
    """The acceleration unit that header text states, if it states exactly one."""
    units = {acceleration_in_si(unit): unit.lower() for unit in _UNIT.findall(text)}
    return units.popitem()[1] if len(units) == 1 else None


def other_motion_in(text: str) -> str | None:
    """ "velocity" or "displacement", if the text speaks of that and not of acceleration."""
    if (other := _OTHER_MOTION.search(text)) and not _ACCELERATION.search(text) and not unit_in(text):
        return "velocity" if other[1] or other[2] else "displacement"
    return None


def refuse_other_motion(text: str) -> None:
    if kind := other_motion_in(text):
        raise InputError(f"holds {kind}, not acceleration")


def names_vertical(component: str) -> bool:
    return any(_VERTICAL.fullmatch(word) for word in re.split(r"[\s,;()\[\]_]+", component))


def require_count(found: int, promised: int) -> None:
    if found != promised:
        raise InputError(f"its header promises {promised} values, but it holds {found}")
