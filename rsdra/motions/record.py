"""One component of ground acceleration, in SI units, and the changes that can be made to it."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from rsdra.arrays import Floats
from rsdra.errors import InputError
from rsdra.motions import intensity
from rsdra.units import STANDARD_GRAVITY

MAX_POINTS = 10_000_000
MAX_BASELINE_DEGREE = 5

_STEPS = (1e-9, 1e6)
_LARGEST_VALUE = 1e50
# The strongest ground motion on record is about 4 g. A unit that the user gave is doubted sooner.
_HIGHEST_PEAK, _LOWEST_PEAK, _LOWEST_PEAK_IN_A_GIVEN_UNIT = 4.5, 1e-6, 2e-3
_LONGEST_PLAUSIBLE_STEP = 0.2
_HEADER_ROUNDING = 0.02
# These describe the values as the file had them.
_ABOUT_THE_FILE = ("header_peak", "given_unit")


@dataclass(frozen=True, eq=False)
class Record:
    """`acceleration` is in m/s², and sample i acts at i·`dt` seconds."""

    acceleration: Floats
    dt: float
    metadata: Mapping[str, str] = field(default_factory=dict)

    def __post_init__(self) -> None:
        values = np.array(self.acceleration, dtype=np.float64)
        if values.ndim != 1 or not 2 <= len(values) <= MAX_POINTS:
            raise InputError(f"a record is one series of 2 to {MAX_POINTS:,} values, not {values.size:,}")
        if not (is_sane := np.abs(values) < _LARGEST_VALUE).all():
            raise InputError(f"value {np.argmin(is_sane) + 1} is not a finite number below 1e50")
        if not _STEPS[0] <= self.dt <= _STEPS[1]:
            raise InputError(f"the time step must be from {_STEPS[0]:g} to {_STEPS[1]:g} s, not {self.dt:g}")
        values.flags.writeable = False
        object.__setattr__(self, "acceleration", values)
        object.__setattr__(self, "dt", float(self.dt))

    @property
    def npts(self) -> int:
        return len(self.acceleration)

    @property
    def duration(self) -> float:
        return (self.npts - 1) * self.dt

    @property
    def times(self) -> Floats:
        return self.dt * np.arange(self.npts, dtype=np.float64)

    @property
    def velocity(self) -> Floats:
        return intensity.running_integral(self.acceleration, self.dt)

    @property
    def pga(self) -> float:
        return float(np.abs(self.acceleration).max())

    @property
    def pgv(self) -> float:
        return float(np.abs(self.velocity).max())

    @property
    def arias_intensity(self) -> float:
        return float(intensity.arias_history(self.acceleration, self.dt)[-1])

    @property
    def significant_duration(self) -> float:
        """From 5 to 95 % of the Arias intensity."""
        start, end = intensity.significant_interval(self.acceleration, self.dt)
        return end - start

    def spectrum(self, periods: Sequence[float] | Floats, damping: float = 0.05) -> Floats:
        """Pseudo-spectral acceleration, in m/s²."""
        return np.array(
            [intensity.pseudo_acceleration(self.acceleration, self.dt, T, damping) for T in periods]
        )

    def trimmed(self, start: float = 0.0, end: float | None = None) -> "Record":
        """The samples from `start` to `end` seconds, with the first of them at time zero."""
        end = self.duration if end is None else end
        kept = (self.times >= start - 1e-6 * self.dt) & (self.times <= end + 1e-6 * self.dt)
        if start < 0 or kept.sum() < 2:
            raise InputError(f"cannot keep {start:g} to {end:g} s of a record that lasts {self.duration:g} s")
        return self._changed(self.acceleration[kept], f"trimmed to {start:g}-{min(end, self.duration):g} s")

    def baseline_corrected(self, degree: int = 1) -> "Record":
        """Less its least-squares polynomial. From degree 1 up, the ground ends at rest where it began."""
        if not 0 <= degree <= min(MAX_BASELINE_DEGREE, self.npts - 1):
            raise InputError(
                f"a baseline's degree is from 0 to {MAX_BASELINE_DEGREE}, and below the point count"
            )
        weights = np.ones(self.npts)
        weights[[0, -1]] = math.sqrt(0.5)  # the trapezoidal rule's, by which the velocity is integrated
        baseline = np.polynomial.Legendre.fit(self.times, self.acceleration, degree, w=weights)
        return self._changed(self.acceleration - baseline(self.times), f"baseline of degree {degree} removed")

    def scaled(self, factor: float) -> "Record":
        with np.errstate(all="ignore"):
            return self._changed(self.acceleration * factor, f"scaled by {factor:.6g}")

    def factor_to(self, target: float, period: float = 0.0, damping: float = 0.05) -> float:
        """What brings the spectrum at `period` to `target`, in m/s². Period 0 stands for the PGA."""
        if not 0 < target < _LARGEST_VALUE:
            raise InputError(f"a record is scaled to a value above zero, not {target:g}")
        if not (present := self.spectrum([period], damping).item()):
            raise InputError("a record that is all zeros cannot be scaled")
        return target / present

    def doubts(self, *, as_horizontal: bool = False) -> list[str]:
        """What suggests that the record is not what its user takes it for."""
        doubts, peak = [], self.pga / STANDARD_GRAVITY
        lowest = _LOWEST_PEAK_IN_A_GIVEN_UNIT if "given_unit" in self.metadata else _LOWEST_PEAK
        if not lowest <= peak <= _HIGHEST_PEAK:
            doubts.append(f"The record's peak is {peak:.3g} g, which is implausible: check its unit.")
        if self.dt > _LONGEST_PLAUSIBLE_STEP and "format" in self.metadata:
            doubts.append(f"The record's time step is {self.dt:g} s, which is implausible: check its unit.")
        stated = float(self.metadata.get("header_peak", self.pga))
        # The weakest records' headers keep a digit or two, of mm/s² or better.
        if not math.isclose(stated, self.pga, rel_tol=_HEADER_ROUNDING, abs_tol=1e-4):
            doubts.append(
                f"The header gives a peak of {stated:.4g} m/s², but the data's is {self.pga:.4g} m/s²."
            )
        if as_horizontal and self.metadata.get("orientation") == "vertical":
            doubts.append("The record is a vertical channel, but it is used as horizontal motion.")
        return doubts

    def _changed(self, values: Floats, how: str) -> "Record":
        metadata = {key: text for key, text in self.metadata.items() if key not in _ABOUT_THE_FILE}
        metadata["processing"] = "; ".join(filter(None, [metadata.get("processing"), how]))
        return Record(values, self.dt, metadata)
