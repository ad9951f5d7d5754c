"""The static loads, the force histories and the ground's acceleration."""

import math

from rsdra.dynamics.kernel.compiler import compiled, inlined
from rsdra.dynamics.kernel.families import APPLY_LOAD, ask_elements
from rsdra.dynamics.kernel.lanes import Lanes, clip, cos, gather, maximum, minimum, select
from rsdra.dynamics.kernel.state import (
    DECAYING,
    RECTANGULAR,
    TABULATED,
    TRIANGULAR,
    AppliedExcitation,
    FrameState,
)


@compiled
def apply_static_loads(frame: FrameState, factor: Lanes) -> None:
    """Applies this share of the static loads, on the freedoms and within the elements."""
    frame.load_factor = factor
    ask_elements(frame, APPLY_LOAD)
    for freedom in frame.free:
        freedom.load = factor * freedom.static_load


@compiled
def move_excitations_to(frame: FrameState, step: Lanes) -> None:
    """Starts the step that ends after this many."""
    for excitation in frame.excitations:
        excitation.before = excitation.after
        if excitation.shape == TABULATED:
            level = gather(frame.levels, excitation.first_level + minimum(step, frame.loaded_steps))
        else:
            level = _pulse_mean(excitation, step * frame.time_step, frame.time_step)
        excitation.after = select(step > frame.loaded_steps, excitation.before, excitation.amplitude * level)


@inlined
def apply_excitations(frame: FrameState, progress: Lanes) -> None:
    """Applies the dynamic loads as they are at this fraction of the current step."""
    remove_excitations(frame)
    for excitation in frame.excitations:
        excitation.target += (1.0 - progress) * excitation.before + progress * excitation.after
    shake_supports(frame)


@inlined
def remove_excitations(frame: FrameState) -> None:
    """Leaves the static loads."""
    for excitation in frame.excitations:
        excitation.target = excitation.base


@inlined
def shake_supports(frame: FrameState) -> None:
    """Lets the supports accelerate with the ground, and so drag any element whose mass is not lumped."""
    for freedom in frame.held:
        freedom.inertial = freedom.ground


@compiled
def _pulse_mean(pulse: AppliedExcitation, time: Lanes, time_step: Lanes) -> Lanes:
    """Returns the pulse's mean over the step that is centred on `time`.

    Point values would make the impulse jump as a random duration crosses a step; means keep it exact.
    """
    start, end = maximum(time - 0.5 * time_step, 0.0), time + 0.5 * time_step
    return (_impulse_until(pulse, end) - _impulse_until(pulse, start)) / (end - start)


@compiled
def _impulse_until(pulse: AppliedExcitation, time: Lanes) -> Lanes:
    s = clip((time - pulse.start) / pulse.duration, 0.0, 1.0)
    if pulse.shape == RECTANGULAR:
        area = s
    elif pulse.shape == TRIANGULAR:
        area = select(s < 0.5, s * s, 0.5 - (1.0 - s) * (1.0 - s))
    elif pulse.shape == DECAYING:
        area = s - 0.5 * s * s
    else:
        area = (1.0 - cos(math.pi * s)) / math.pi
    return area * pulse.duration
