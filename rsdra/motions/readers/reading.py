"""What a reader finds in a file, before the user's unit and time step fill the gaps."""

import re
from typing import NamedTuple

from rsdra.arrays import Floats
from rsdra.errors import InputError

_UNIT = re.compile(
    r"(?:\bunits?\b(?:\s+(?:of|are|is|in))?|\bin\b|[(\[])[\s:=(\[]*"
    r"(g|gal|(?:mm|cm|m|in|ft)/s(?:ec)?(?:/s(?:ec)?|\^?2|\*\*2|²))(?![\w/*])",
    re.IGNORECASE,
)
_ACCELERATION = re.compile(r"\bacc", re.IGNORECASE)
_OTHER_MOTION = re.compile(r"\b(?:(vel)(?:ocity)?|disp(?:l|lacement)?)\b", re.IGNORECASE)


class Reading(NamedTuple):
    channels: list[Floats]
    unit: str | None
    dt: float | None
    description: str


def unit_in(header: str) -> str | None:
    """The acceleration unit that header text states, if it states exactly one."""
    units = {unit.lower() for unit in _UNIT.findall(header)}
    return units.pop() if len(units) == 1 else None


def refuse_other_motions(header: str) -> None:
    if (other := _OTHER_MOTION.search(header)) and not _ACCELERATION.search(header):
        kind = "velocity" if other[1] else "displacement"
        raise InputError(f"holds {kind}, not acceleration")
