"""A channel is what a reader finds in a file, before the user's unit and time step fill the gaps."""

import math
import re
from dataclasses import dataclass, field

import numpy as np

from rsdra.core.arrays import Bools, Floats
from rsdra.core.errors import InputError
from rsdra.core.units import acceleration_in_si
from rsdra.motions.readers.numbers import Block
from rsdra.motions.record import Record

_VERTICAL = re.compile(
    r"up|dwn|down|u-?d\d?|[uv]\d?|ver|vrt|vert(?:ical)?|z|[behsd][hnlg]z\d{0,2}", re.IGNORECASE
)


@dataclass(frozen=True)
class Channel:
    """A channel's `values` and `header_peak` are in `unit`.

    `exact_si` holds the values in m/s² where the file has more digits than `values` can keep.
    """

    values: Floats
    unit: str | None
    dt: float | None
    description: str = ""
    component: str = ""
    header_peak: float | None = None
    is_vertical: bool = False
    exact_si: Floats | None = field(default=None, repr=False)
    is_uncorrected: bool = False
    processing: str = ""
    warning: str = ""
    # This is the format's own unit. Files seldom keep to it, so the user's outranks it.
    usual_unit: str | None = None

    def to_record(self, unit: str | None, dt: float | None, origin: dict[str, str]) -> Record:
        """Makes the record.

        `unit` and `dt` are needed where the file has none, and must agree with any it has.
        """
        missing = []
        unit = unit or self.usual_unit
        if self.unit is None and unit is None:
            missing.append("`unit` (such as g, m/s2 or cm/s2)")
        if self.dt is None and dt is None:
            missing.append("`dt` (the time step, in seconds)")
        if missing:
            of_channel = f" of {self.component[:60]!r}" if self.component else ""
            raise InputError(f"the file does not say{of_channel}, so give {' and '.join(missing)}")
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
            "corrected": "no" if self.is_uncorrected else "",
            "processing": self.processing,
            "warning": self.warning,
            "given_unit": "" if self.unit else unit or "",
            **origin,
        }
        with np.errstate(all="ignore"):
            values = self.values * size if self.exact_si is None else self.exact_si
        step = (dt or 0.0) if self.dt is None else self.dt
        return Record(values, step, {key: text for key, text in metadata.items() if text})


def names_vertical(component: str) -> bool:
    return any(_VERTICAL.fullmatch(word) for word in re.split(r"[\s,;()\[\]_]+", component))


def require_count(found: int, promised: int) -> None:
    if found != promised:
        raise InputError(f"its header promises {promised} values, but it holds {found}")


def counted(block: Block, promised: int) -> Block:
    """Refuse values that are not as many as promised. Some writers fill the last lines up with zeros."""
    if not 0 < promised < len(block.values) or block.values[promised:].any():
        require_count(len(block.values), promised)
    widths = np.diff(np.minimum(block.widths.cumsum(), promised), prepend=0)
    kept = np.flatnonzero(widths)
    return Block(block.header, block.values[:promised], widths[kept], block.line_numbers[kept])


def without_nulls(values: Floats, is_null: Bools) -> Floats:
    """Drops the null values that pad a record's ends, and refuses any within it as a gap."""
    known = np.flatnonzero(~is_null)
    gaps = np.flatnonzero(np.diff(known) > 1)
    if len(gaps):
        at = known[gaps[0]] + 1
        raise InputError(f"value {at + 1} is {values[at]:g}, the format's null value: the record has a gap")
    return values[known]
