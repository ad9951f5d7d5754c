"""A whole analysis: the static loads, the time history and, if it is asked for, the way to rest."""

from rsdra.dynamics.kernel.compiler import compiled, inlined
from rsdra.dynamics.kernel.energy import account_for_step
from rsdra.dynamics.kernel.equations import assemble_mass, find_unbalance, restore, start_solving
from rsdra.dynamics.kernel.jobs import Job, copy_lane, load_samples, store_lane, store_results
from rsdra.dynamics.kernel.lanes import LANES, Lanes, Mask, any_lane, broadcast, in_lane, no_lanes, select
from rsdra.dynamics.kernel.llvm.rows import shifted
from rsdra.dynamics.kernel.loads import (
    apply_excitations,
    apply_static_loads,
    move_excitations_to,
    remove_excitations,
    shake_supports,
)
from rsdra.dynamics.kernel.modes import find_eigenvalues
from rsdra.dynamics.kernel.probes import record_history, track_responses
from rsdra.dynamics.kernel.rest import approach_rest
from rsdra.dynamics.kernel.solver import factorise, substitute_back
from rsdra.dynamics.kernel.state import COLLAPSED, RUNNING, UNCONVERGED, FrameState, Motion
from rsdra.dynamics.kernel.stepping import STATIC_STEPS, advance, resize_step

ANALYSE, FIND_MODES = range(2)

# The static stage is a few steps, so it can afford to leave the history no unbalance to ring with.
_STATIC_TOLERANCE = 1e-10
# The history's allowed error is at least this many times the static one, which rounding can meet.
_ABOVE_STATIC_ERROR = 1e4


def run_job(frame: FrameState, job: Job, task: int) -> None:
    """Does the task for every sample of a job. This is the integrator's routine."""
    if job.vectors:
        _analyse_refilling(frame, job)
        return
    for first in range(0, job.samples, LANES):
        if task == FIND_MODES:
            load_samples(frame, job, first)
            find_eigenvalues(frame)
        else:
            _prepare(frame, job, first)
            record_history(frame)
            while any_lane(_unfinished(frame)):
                _step(frame)
        store_results(frame, job)


@compiled
def _prepare(frame: FrameState, job: Job, first: int) -> None:
    """Takes the samples from `first` on to the start of their time history."""
    load_samples(frame, job, first)
    load_statically(frame)
    if len(frame.excitations) > 0:
        _start_moving(frame)


@inlined
def _step(frame: FrameState) -> None:
    lanes = _unfinished(frame)
    move_excitations_to(frame, frame.step + 1.0)
    advance(frame, lanes)
    if len(frame.recorded) > 0 and in_lane(frame.step, 0) <= in_lane(frame.steps, 0):
        record_history(frame)
    if frame.rest.is_sought:
        approach_rest(frame, lanes)


@inlined
def _analyse_refilling(frame: FrameState, job: Job) -> None:
    """A lane that has ended takes the next sample from a second block, where samples wait ready to move."""
    waiting, taken = shifted(frame, job.words), LANES
    _prepare(frame, job, 0)
    while True:
        for lane in range(LANES if taken < job.samples and any_lane(~_unfinished(frame)) else 0):
            while taken < job.samples and in_lane(select(_unfinished(frame), 0.0, 1.0), lane):
                store_lane(frame, job, lane)
                if taken % LANES == 0:
                    _prepare(waiting, job, taken)
                copy_lane(waiting, taken % LANES, frame, lane, job)
                taken += 1
        if not any_lane(_unfinished(frame)):
            break
        _step(frame)
    store_results(frame, job)


@inlined
def _unfinished(frame: FrameState) -> Mask:
    return (frame.status == RUNNING) & (frame.step < frame.steps + frame.rest.more_steps)


@compiled
def load_statically(frame: FrameState) -> None:
    """Leaves the frame at rest under its full static loads, or collapsed."""
    started, whole = frame.status == RUNNING, broadcast(1.0)
    resize_step(frame, started, whole)
    apply_static_loads(frame, whole)
    find_unbalance(frame)
    load_energy = start_solving(frame)
    frame.lanes = no_lanes()
    account_for_step(frame)  # fixed-end moments count even where they cancel at a joint
    frame.allowed_error = _STATIC_TOLERANCE**2 * (load_energy + frame.step_energies.strain)

    for _ in range(STATIC_STEPS):
        advance(frame, frame.status == RUNNING)
    # Under load control, steps that fail however small they are have met a limit point.
    frame.status = select(started & (frame.status == UNCONVERGED), COLLAPSED, frame.status)

    # A perfectly straight column balances beyond its buckling load; only its tangent tells.
    standing = frame.status == RUNNING
    apply_static_loads(frame, whole)
    unstable = resize_step(frame, standing, whole) > 0.0
    frame.status = select(standing & unstable, COLLAPSED, frame.status)
    frame.step = broadcast(0.0)


@compiled
def _start_moving(frame: FrameState) -> None:
    running, whole = frame.status == RUNNING, broadcast(1.0)
    move_excitations_to(frame, frame.step)
    apply_excitations(frame, whole)
    _accelerate_from_rest(frame, running)
    if frame.tracks_energy:
        account_for_step(frame)
    frame.moving = 1
    track_responses(frame)
    resize_step(frame, running, whole)
    least_error = _ABOVE_STATIC_ERROR * frame.allowed_error
    frame.allowed_error = frame.tolerance * frame.tolerance * _peak_load_energy(frame) + least_error


@inlined
def _accelerate_from_rest(frame: FrameState, lanes: Mask) -> None:
    """Solves M a = R under the loads of time zero."""
    restore(frame)
    find_unbalance(frame)
    frame.to_inertial = broadcast(1.0)
    assemble_mass(frame, lanes)
    factorise(frame.matrix, lanes)
    start_solving(frame)
    substitute_back(frame.matrix)
    for i in range(len(frame.free)):
        freedom = frame.free[i]
        freedom.committed = Motion(freedom.displacement, freedom.velocity, frame.matrix.solution[i].value)
    restore(frame)


@inlined
def _peak_load_energy(frame: FrameState) -> Lanes:
    """Returns the scale of the error: the unbalance of each excitation at its peak, on the frame at rest."""
    energy = broadcast(0.0)
    for excitation in frame.excitations:
        remove_excitations(frame)
        excitation.target += excitation.amplitude * excitation.peak
        shake_supports(frame)
        for freedom in frame.free:
            freedom.inertial = freedom.ground
        find_unbalance(frame)
        energy += start_solving(frame)
    return energy
