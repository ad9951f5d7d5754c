"""A whole analysis: the static loads, then the time history."""

from rsdra.arrays import Floats
from rsdra.dynamics.kernel.assembly import assemble_mass
from rsdra.dynamics.kernel.checks import STEPS_BETWEEN_CHECKS, check_validity
from rsdra.dynamics.kernel.compiler import compiled, entry_point
from rsdra.dynamics.kernel.forces import find_unbalance
from rsdra.dynamics.kernel.lanes import Lanes, any_lane, broadcast, select
from rsdra.dynamics.kernel.layout import (
    COLLAPSED,
    RUNNING,
    UNCONVERGED,
    Frame,
    Memory,
    Motion,
    frame_of,
)
from rsdra.dynamics.kernel.loads import (
    add_excitation,
    apply_loads,
    apply_static_loads,
    move_excitations_to,
)
from rsdra.dynamics.kernel.probes import record_history, track_responses
from rsdra.dynamics.kernel.skyline import factorise, substitute_back, substitute_forward
from rsdra.dynamics.kernel.stepping import (
    STATIC_STEPS,
    advance,
    resize_step,
    restore,
    update_damping,
)

# The static stage is a few steps, so it can afford to leave the history no unbalance to ring with.
_STATIC_TOLERANCE = 1e-10
# The history's allowed error is at least this many times the static one, which rounding can meet.
_ABOVE_STATIC_ERROR = 1e4


@entry_point("time-history kernel")
def analyse(memory: Memory, points: Floats) -> None:
    for block in range(len(memory.run)):
        frame = frame_of(memory, block)
        static_error = _load_statically(frame)
        if frame.run.steps > 0:
            _shake(frame, points, _ABOVE_STATIC_ERROR * static_error)
        else:
            record_history(frame, 0)


@compiled
def _load_statically(frame: Frame) -> Lanes:
    """Returns the error that it allowed."""
    run, whole = frame.run, broadcast(1.0)
    started = run.status == RUNNING
    resize_step(frame, started, whole)
    apply_static_loads(frame, whole)
    find_unbalance(frame)
    load_energy = substitute_forward(frame)
    for element in frame.elements:  # fixed-end moments count even where they cancel at a joint
        moment = element.fixed_end_moment
        load_energy += moment * moment / element.near_stiffness
    allowed_error = _STATIC_TOLERANCE**2 * load_energy

    for step in range(STATIC_STEPS):
        advance(frame, step, allowed_error)
    # Under load control, steps that fail however small they are have met a limit point.
    run.status = select(started & (run.status == UNCONVERGED), COLLAPSED, run.status)

    # A perfectly straight column balances beyond its buckling load; only its tangent tells.
    standing = run.status == RUNNING
    apply_static_loads(frame, whole)
    unstable = resize_step(frame, standing, whole) > 0.0
    run.status = select(standing & unstable, COLLAPSED, run.status)
    check_validity(frame)
    return allowed_error


@compiled
def _shake(frame: Frame, points: Floats, least_error: Lanes) -> None:
    run = frame.run
    run.moving = 1
    move_excitations_to(frame, 0.0, points)
    _start_moving(frame)
    record_history(frame, 0)
    update_damping(frame, run.status == RUNNING)
    resize_step(frame, run.status == RUNNING, broadcast(1.0))
    allowed_error = run.tolerance * run.tolerance * _peak_load_energy(frame) + least_error

    for step in range(run.steps):
        if not any_lane(run.status == RUNNING):
            break
        move_excitations_to(frame, (step + 1) * run.time_step, points)
        advance(frame, step, allowed_error)
        record_history(frame, step + 1)
        if step % STEPS_BETWEEN_CHECKS == 0:
            check_validity(frame)


@compiled
def _start_moving(frame: Frame) -> None:
    """The acceleration of the frame at rest, under the loads of time zero."""
    apply_loads(frame, broadcast(1.0))
    find_unbalance(frame)
    assemble_mass(frame, broadcast(1.0))
    factorise(frame)
    substitute_forward(frame)
    substitute_back(frame)
    for i in range(frame.run.equations):
        freedom = frame.freedoms[i]
        freedom.committed = Motion(freedom.displacement, freedom.velocity, freedom.solution)
        freedom.last_load = freedom.load
    restore(frame)
    track_responses(frame, frame.run.status == RUNNING)


@compiled
def _peak_load_energy(frame: Frame) -> Lanes:
    """The scale of the error: each excitation at its peak, measured like an unbalance."""
    energy = broadcast(0.0)
    for excitation in frame.excitations:
        for freedom in frame.freedoms:
            freedom.load = broadcast(0.0)
        add_excitation(frame, excitation, excitation.amplitude * excitation.peak)
        for freedom in frame.freedoms:
            freedom.unbalance = freedom.load
        energy += substitute_forward(frame)
    return energy
