"""The loads on the free freedoms: static ones, force histories, and the ground's inertia."""

import math

from rsdra.arrays import Floats
from rsdra.dynamics.kernel.compiler import compiled, inlined
from rsdra.dynamics.kernel.element import load_member
from rsdra.dynamics.kernel.forces import subtract_consistent_mass_product
from rsdra.dynamics.kernel.lanes import Lanes, broadcast, clip, cos, select
from rsdra.dynamics.kernel.layout import (
    DECAYING,
    RECTANGULAR,
    TABULATED,
    TRIANGULAR,
    Excitation,
    Frame,
    Freedom,
    X,
    Y,
)

# A step's time is a product, so it may miss a table's last time by a rounding error.
_TIME_SLACK = 1.0 + 1e-12


@compiled
def move_excitations_to(frame: Frame, time: float, points: Floats) -> None:
    """Starts the step that ends at `time`. `points` holds every table's rows of (time, value)."""
    for excitation in frame.excitations:
        excitation.before = excitation.after
        if excitation.shape == TABULATED:
            level = broadcast(_interpolate(excitation, time, points))
        else:
            level = _pulse_mean(excitation, time, frame.run.time_step)
        excitation.after = excitation.amplitude * level


@inlined
def _interpolate(excitation: Excitation, time: float, points: Floats) -> float:
    i = excitation.cursor
    while i + 2 < excitation.stop and points[i + 1, 0] < time:
        i += 1
    excitation.cursor = i
    start, end = points[i, 0], points[i + 1, 0]
    if time * _TIME_SLACK < start or time > end * _TIME_SLACK:
        return 0.0
    share = (time - start) / (end - start)
    return float((1.0 - share) * points[i, 1] + share * points[i + 1, 1])


@inlined
def _pulse_mean(pulse: Excitation, time: float, time_step: float) -> Lanes:
    """Over the step centred on `time`.

    Point values would make the impulse jump as a random duration crosses a step; means keep it exact.
    """
    start, end = max(time - 0.5 * time_step, 0.0), time + 0.5 * time_step
    return (_impulse_until(pulse, end) - _impulse_until(pulse, start)) / (end - start)


@compiled
def _impulse_until(pulse: Excitation, time: float) -> Lanes:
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


@compiled
def apply_static_loads(frame: Frame, factor: Lanes) -> None:
    for element in frame.elements:
        load_member(element, factor)
    for freedom in frame.freedoms:
        freedom.load = factor * freedom.static_load


@compiled
def apply_loads(frame: Frame, progress: Lanes) -> None:
    """All loads, at the given fraction of the current step."""
    run = frame.run
    run.ground_x = run.ground_y = broadcast(0.0)
    for i in range(run.equations):
        frame.freedoms[i].load = frame.freedoms[i].static_load
    for excitation in frame.excitations:
        level = (1.0 - progress) * excitation.before + progress * excitation.after
        add_excitation(frame, excitation, level)


@compiled
def add_excitation(frame: Frame, excitation: Excitation, level: Lanes) -> None:
    run, freedoms = frame.run, frame.freedoms
    if excitation.freedom >= 0:
        freedoms[excitation.freedom].load += level
        return
    if excitation.direction == X:
        run.ground_x = level
    elif excitation.direction == Y:
        run.ground_y = level
    for i in range(run.equations):
        if freedoms[i].direction == excitation.direction:
            freedoms[i].load -= freedoms[i].mass * level
    if run.consistent_mass:
        # The supports accelerate too, and drag the elements that meet them.
        for freedom in freedoms:
            freedom.solution = level if freedom.direction == excitation.direction else broadcast(0.0)
            freedom.unbalance = freedom.load
        subtract_consistent_mass_product(frame)
        for i in range(run.equations):
            freedoms[i].load = freedoms[i].unbalance


@inlined
def ground_acceleration(frame: Frame, freedom: Freedom) -> Lanes:
    if freedom.direction == X:
        return frame.run.ground_x
    return frame.run.ground_y if freedom.direction == Y else broadcast(0.0)
