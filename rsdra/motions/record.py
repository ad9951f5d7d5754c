"""One component of ground acceleration, in SI units."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from rsdra.arrays import Floats
from rsdra.errors import InputError
from rsdra.units import STANDARD_GRAVITY

MAX_POINTS = 10_000_000

# The strongest ground motion on record is about 4 g.
_PLAUSIBLE_PEAK_IN_G = (1e-5, 4.5)


@dataclass(frozen=True, eq=False)
class Record:
    """`acceleration` is in m/s², and sample i acts at i·`dt` seconds."""

    acceleration: Floats
    dt: float
    metadata: Mapping[str, str] = field(default_factory=dict)

    def __post_init__(self) -> None:
        values = np.array(self.acceleration, dtype=np.float64)
        if values.ndim != 1 or not 2 <= len(values) <= MAX_POINTS:
            raise InputError(f"a record is one series of 2 to {MAX_POINTS:,} values")
        if not np.isfinite(values).all():
            raise InputError(f"value {np.argmin(np.isfinite(values)) + 1} is not a finite number")
        if not 0 < self.dt < np.inf:
            raise InputError(f"the time step must be above zero, not {self.dt:g}")
        values.flags.writeable = False
        object.__setattr__(self, "acceleration", values)

    @property
    def npts(self) -> int:
        return len(self.acceleration)

    @property
    def duration(self) -> float:
        return (self.npts - 1) * self.dt

    @property
    def pga(self) -> float:
        return float(np.abs(self.acceleration).max())

    def doubts(self) -> list[str]:
        """What suggests that the record is not what its user takes it for."""
        lowest, highest = _PLAUSIBLE_PEAK_IN_G
        if lowest <= (peak := self.pga / STANDARD_GRAVITY) <= highest:
            return []
        return [f"The record's peak is {peak:.3g} g, which is implausible: check its unit."]
