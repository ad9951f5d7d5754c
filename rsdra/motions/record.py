"""This module holds one component of ground acceleration, and the changes that can be made to it."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from rsdra.core.arrays import Floats
from rsdra.core.errors import InputError
from rsdra.core.units import STANDARD_GRAVITY
from rsdra.core.warnings import CodedWarning, caution
from rsdra.motions import intensity
from rsdra.motions.filtering import band_passed

MAX_POINTS = 10_000_000
MAX_BASELINE_DEGREE = 5
_UNCORRECTED = "The record is uncorrected"

_STEPS = (1e-9, 1e6)
_LARGEST_VALUE = 1e50
# The strongest ground motion on record is about 4 g. A unit that the user gave is doubted sooner.
_HIGHEST_PEAK, _LOWEST_PEAK, _LOWEST_PEAK_IN_A_GIVEN_UNIT = 4.5, 1e-6, 2e-3
_LONGEST_PLAUSIBLE_STEP = 0.2
_HEADER_ROUNDING = 0.02
# These describe the values as the file had them.
_ABOUT_THE_FILE = ("header_peak", "given_unit", "warning")


@dataclass(frozen=True, eq=False)
class Record:
    """A record is one component of ground acceleration. Its methods return changed copies.

    Parameters
    ----------
    acceleration
        The values, in m/s². Sample i acts at i·`dt`.
    dt
        The time step, in seconds.
    metadata
        Text about its source and processing, by key.
    """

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
        """Returns the number of samples."""
        return len(self.acceleration)

    @property
    def duration(self) -> float:
        """Returns the time from the first sample to the last, in seconds."""
        return (self.npts - 1) * self.dt

    @property
    def times(self) -> Floats:
        """Returns the time of each sample, in seconds."""
        return self.dt * np.arange(self.npts, dtype=np.float64)

    @property
    def velocity(self) -> Floats:
        """Returns the velocity at each sample in m/s, starting from rest."""
        return intensity.running_integral(self.acceleration, self.dt)

    @property
    def pga(self) -> float:
        """Returns the peak acceleration, in m/s²."""
        return float(np.abs(self.acceleration).max())

    @property
    def pgv(self) -> float:
        """Returns the peak velocity, in m/s."""
        return float(np.abs(self.velocity).max())

    @property
    def arias_intensity(self) -> float:
        """Returns the Arias intensity, in m/s."""
        return float(intensity.arias_history(self.acceleration, self.dt)[-1])

    @property
    def significant_duration(self) -> float:
        """Returns the time from 5 to 95 % of the Arias intensity, in seconds."""
        start, end = intensity.significant_interval(self.acceleration, self.dt)
        return end - start

    def spectrum(self, periods: Sequence[float] | Floats, damping: float = 0.05) -> Floats:
        """Find the pseudo-spectral acceleration.

        Parameters
        ----------
        periods
            The oscillators' periods, in seconds. Period 0 gives the PGA.
        damping
            The damping, as a fraction of critical.

        Returns
        -------
        numpy.ndarray
            One value per period, in m/s².
        """
        return np.array(
            [intensity.pseudo_acceleration(self.acceleration, self.dt, T, damping) for T in periods]
        )

    def trimmed(self, start: float = 0.0, end: float | None = None) -> "Record":
        """Keep the part of the record between two times.

        Parameters
        ----------
        start, end
            The times, in seconds. By default the part runs to the last sample.

        Returns
        -------
        Record
            The trimmed copy, whose first sample is at time zero.
        """
        end = self.duration if end is None else end
        kept = (self.times >= start - 1e-6 * self.dt) & (self.times <= end + 1e-6 * self.dt)
        if start < 0 or kept.sum() < 2:
            raise InputError(f"cannot keep {start:g} to {end:g} s of a record that lasts {self.duration:g} s")
        return self._changed(self.acceleration[kept], f"trimmed to {start:g}-{min(end, self.duration):g} s")

    def baseline_corrected(self, degree: int = 1) -> "Record":
        """Subtract the least-squares polynomial from the acceleration.

        Parameters
        ----------
        degree
            The polynomial's degree, from 0 to 5. From 1 up, the ground ends at rest where it began.

        Returns
        -------
        Record
            The corrected copy.
        """
        if not 0 <= degree <= min(MAX_BASELINE_DEGREE, self.npts - 1):
            raise InputError(
                f"a baseline's degree is from 0 to {MAX_BASELINE_DEGREE}, and below the point count"
            )
        weights = np.ones(self.npts)
        # These are the weights of the trapezoidal rule, by which the velocity is integrated.
        weights[[0, -1]] = math.sqrt(0.5)
        baseline = np.polynomial.Legendre.fit(self.times, self.acceleration, degree, w=weights)
        return self._changed(
            self.acceleration - baseline(self.times), f"baseline of degree {degree} removed", corrects=True
        )

    def filtered(self, low: float, high: float | None = None) -> "Record":
        """Keep a band of frequencies, by a fourth-order Butterworth filter run forwards and backwards.

        Parameters
        ----------
        low, high
            The corners in Hz, at which half the amplitude is left. Without `high`, it is a high-pass filter.

        Returns
        -------
        Record
            The filtered copy, without its mean, and with no shift in phase. The ground ends at rest where it
            began.
        """
        lowest, highest = 0.1 / self.duration, 0.5 / self.dt
        if not lowest <= low < (highest if high is None else high) or (high or 0.0) >= highest:
            raise InputError(
                f"its corners must rise, from {lowest:.3g} Hz up to below the record's Nyquist frequency "
                f"of {highest:g} Hz"
            )
        band = f"above {low:g}" if high is None else f"from {low:g} to {high:g}"
        return self._changed(
            band_passed(self.acceleration, self.dt, low, high), f"filtered {band} Hz", corrects=True
        )

    def scaled(self, factor: float) -> "Record":
        """Multiply the acceleration by a factor.

        Parameters
        ----------
        factor
            The factor. A negative one reverses the direction.

        Returns
        -------
        Record
            The scaled copy.
        """
        with np.errstate(all="ignore"):
            return self._changed(self.acceleration * factor, f"scaled by {factor:.6g}")

    def factor_to(self, target: float, period: float = 0.0, damping: float = 0.05) -> float:
        """Find the factor that brings the record to a spectral acceleration.

        Parameters
        ----------
        target
            The spectral acceleration to reach, in m/s².
        period
            The period, in seconds; 0 stands for the PGA.
        damping
            The damping, as a fraction of critical.

        Returns
        -------
        float
            The factor for `scaled`.
        """
        if not 0 < target < _LARGEST_VALUE:
            raise InputError(f"a record is scaled to a value above zero, not {target:g}")
        if not (present := self.spectrum([period], damping).item()):
            raise InputError("a record that is all zeros cannot be scaled")
        return target / present

    def warnings(self, *, as_horizontal: bool = False, will_be_corrected: bool = False) -> list[CodedWarning]:
        """Look for signs that the record is not what its user takes it for.

        Parameters
        ----------
        as_horizontal
            Whether it is to act horizontally.
        will_be_corrected
            Whether it is to be filtered or freed of a baseline, so that an offset does no harm.

        Returns
        -------
        list
            A `CodedWarning` for each sign.
        """
        warnings = []
        peak = self.pga / STANDARD_GRAVITY
        lowest = _LOWEST_PEAK_IN_A_GIVEN_UNIT if "given_unit" in self.metadata else _LOWEST_PEAK
        if not lowest <= peak <= _HIGHEST_PEAK:
            warnings.append(
                caution(
                    "record-peak", f"The record's peak is {peak:.3g} g, which is implausible: check its unit."
                )
            )
        if self.dt > _LONGEST_PLAUSIBLE_STEP and "format" in self.metadata:
            warnings.append(
                caution(
                    "record-time-step",
                    f"The record's time step is {self.dt:g} s, which is implausible: check its unit.",
                )
            )
        stated = float(self.metadata.get("header_peak", self.pga))
        # The weakest records' headers keep a digit or two, of mm/s² or better.
        if not math.isclose(stated, self.pga, rel_tol=_HEADER_ROUNDING, abs_tol=1e-4):
            warnings.append(
                caution(
                    "record-header",
                    f"The header gives a peak of {stated:.4g} m/s², but the data's is {self.pga:.4g} m/s².",
                )
            )
        if not will_be_corrected:
            warnings += self._offset_warnings()
        if of_reader := self.metadata.get("warning"):
            warnings.append(caution("record-header", of_reader))
        if as_horizontal and self.metadata.get("orientation") == "vertical":
            warnings.append(
                caution(
                    "record-vertical",
                    "The record is a vertical channel, but it is used as horizontal motion.",
                )
            )
        return warnings

    def _offset_warnings(self) -> list[CodedWarning]:
        if self.metadata.get("corrected") == "no":
            return [
                caution(
                    "record-uncorrected",
                    f"{_UNCORRECTED}, so an offset or a drift may move the structure. Give a `bandpass` or a "
                    "`baseline`.",
                )
            ]
        if "format" not in self.metadata or "processing" in self.metadata:
            return []
        values = self.acceleration
        if self.npts < 20 or not abs(values.mean()) > 0.5 * values.std() > 0:
            return []
        if values.min() >= 0:
            return [
                caution(
                    "record-uncorrected",
                    f"{_UNCORRECTED}, or is a spectrum: it never changes sign. If it has an offset, give a "
                    "`baseline`.",
                )
            ]
        return [
            caution(
                "record-uncorrected",
                f"{_UNCORRECTED}, it seems: its mean is {values.mean() / self.pga:.0%} of its peak. Give a "
                "`bandpass` or a `baseline`.",
            )
        ]

    def _changed(self, values: Floats, how: str, corrects: bool = False) -> "Record":
        outdated = (*_ABOUT_THE_FILE, "corrected") if corrects else _ABOUT_THE_FILE
        metadata = {key: text for key, text in self.metadata.items() if key not in outdated}
        metadata["processing"] = "; ".join(filter(None, [metadata.get("processing"), how]))
        return Record(values, self.dt, metadata)
