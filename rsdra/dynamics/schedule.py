"""Chooses the time step. It is fixed at the nominal frame, so that all samples share it."""

import math
from typing import NamedTuple

import numpy as np

from rsdra.core.arrays import Columns
from rsdra.core.errors import InputError
from rsdra.core.schema import evaluate
from rsdra.core.warnings import CodedWarning, caution, note
from rsdra.dynamics.loading import Loading
from rsdra.dynamics.settings import Integration

MAX_STEPS = 20_000_000
_STEPS_PER_PERIOD = 20
_STEPS_PER_PERIOD_TO_BUCKLE = 120  # a brace buckles, and snaps taut, far faster than its frame sways
_STEPS_PER_PULSE = 20
_ROUNDING = 1e-9


class Schedule(NamedTuple):
    """It holds the time step in seconds, and the number of steps.

    If the frame then goes on to rest, the loads take `fading_steps` more to fall to zero.
    """

    time_step: float = 0.0
    steps: int = 0
    fading_steps: int = 0

    def refined(self, parts: int) -> "Schedule":
        """Divide each step into so many parts."""
        return Schedule(self.time_step / parts, self.steps * parts, self.fading_steps * parts)


def duration_of(loading: Loading, integration: Integration) -> float:
    if duration := integration.duration or loading.ground_duration:
        return duration + integration.free_vibration
    raise InputError("is required where there is no ground motion", "integration.duration")


def plan_steps(
    loading: Loading,
    integration: Integration,
    nominal: Columns,
    period: float,
    stable_step: float,
    buckles: bool,
) -> tuple[Schedule, list[CodedWarning]]:
    """Returns the schedule and its warnings. `stable_step` is the longest that Newmark's method allows."""
    resolving = _step_that_resolves_forces(loading, nominal)
    smooth = period / (_STEPS_PER_PERIOD_TO_BUCKLE if buckles else _STEPS_PER_PERIOD)
    wanted = integration.time_step or min(smooth, resolving, 0.5 * stable_step)
    # A whole number of steps to each of the record's, so that no sample is skipped.
    interval = min(loading.record_steps, default=wanted)
    duration = duration_of(loading, integration)
    if not duration / min(wanted, interval) <= MAX_STEPS:
        raise InputError(
            f"{duration:g} s in steps of {min(wanted, interval):.3g} s passes the limit of "
            f"{MAX_STEPS:,} steps (the first period is {period:.3g} s)",
            "integration.time_step",
        )
    step = interval / math.ceil(interval / wanted * (1 - _ROUNDING))
    if step > stable_step:
        raise InputError(
            f"with beta below gamma / 2, Newmark's method is stable on this frame only for steps "
            f"up to {stable_step:.3g} s, not {step:g} s",
            "integration.time_step",
        )

    warnings = []
    if integration.time_step and not math.isclose(step, wanted):
        warnings.append(
            note(
                "time-step-adjusted",
                f"The time step is {step:.6g} s, not {wanted:g} s, to divide the record's.",
            )
        )
    if step > 2 * min(period / _STEPS_PER_PERIOD, resolving):
        warnings.append(
            caution(
                "time-step-coarse",
                f"The time step of {step:g} s is coarse for the first period ({period:.3g} s) or for "
                "a force's shape; leave `time_step` out to have it chosen.",
            )
        )
    if duration < (needed := _time_to_see_forces_act(loading, nominal, period)):
        warnings.append(
            caution(
                "duration-short",
                f"The analysis ends at {duration:g} s, but a force's effect may peak up to "
                f"{needed - duration:.3g} s later.",
            )
        )
    fading_steps = round(interval / step) if loading.record_steps else 1
    return Schedule(step, math.ceil(duration / step * (1 - _ROUNDING)), fading_steps), warnings


def lasting_force_warnings(loading: Loading, schedule: Schedule, nominal: Columns) -> list[CodedWarning]:
    """Warn if a force outlasts the time history, since the frame then comes to rest under it."""
    time = (schedule.steps + schedule.fading_steps) * schedule.time_step
    for force in loading.excitations:
        if force.pulse:
            start, length = evaluate([force.start, force.duration], nominal, 1).ravel()
            is_acting = bool(start < time < start + length)
        else:
            times, values = force.points.T
            is_acting = force.freedom is not None and np.interp(time, times, values, 0.0, 0.0) != 0.0
        if is_acting:
            message = (
                'integration.duration: a force still acts when the analysis ends, so a "residual" is taken '
                "with the frame at rest under it. For the unloaded frame, go on until the force has ended."
            )
            return [caution("rest-under-force", message)]
    return []


def _time_to_see_forces_act(loading: Loading, nominal: Columns, period: float) -> float:
    """Finds the time half a period after each history has peaked, and each pulse has had its effect."""
    times = [-math.inf]
    for force in loading.excitations:
        if force.pulse:
            start, length = evaluate([force.start, force.duration], nominal, 1).ravel()
            times.append(start + min(length, period))
        elif force.freedom is not None:
            times.append(force.points[np.abs(force.points[:, 1]).argmax(), 0])
    return float(max(times)) + 0.5 * period


def _step_that_resolves_forces(loading: Loading, nominal: Columns) -> float:
    steps = [math.inf]
    for force in loading.excitations:
        if force.pulse:
            steps.append(evaluate([force.duration], nominal, 1).item() / _STEPS_PER_PULSE)
        elif force.freedom is not None:
            times = force.points[:, 0]
            steps += [np.diff(times).min(), (times[-1] - times[0]) / _STEPS_PER_PULSE]
    return float(min(steps))
