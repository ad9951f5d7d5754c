"""Pushes the loaded frame sideways with forces λ f, past its peak.

The steps control fᵀu, the displacement that those forces work through, and λ is its reaction. Unlike the
roof's sway, that keeps growing when one storey gives way and the others spring back.
"""

from rsdra.dynamics.kernel.compiler import compiled, inlined
from rsdra.dynamics.kernel.driver import load_statically
from rsdra.dynamics.kernel.equations import find_unbalance, move, refresh_tangent, restore
from rsdra.dynamics.kernel.families import Element
from rsdra.dynamics.kernel.jobs import Job, load_samples, store_results
from rsdra.dynamics.kernel.lanes import (
    LANES,
    Lanes,
    Mask,
    all_lanes,
    any_lane,
    broadcast,
    maximum,
    minimum,
    no_lanes,
    select,
)
from rsdra.dynamics.kernel.newton import equilibrate
from rsdra.dynamics.kernel.probes import record_history
from rsdra.dynamics.kernel.solver import make_definite, substitute_back, substitute_forward
from rsdra.dynamics.kernel.state import RUNNING, UNCONVERGED, FrameState
from rsdra.dynamics.kernel.stepping import SMALLEST_FRACTION, commit, has_jumped, resize_step, snap_viscosity

NO_STRENGTH = 1e-6  # of the peak

_INVERSE_ITERATIONS = 30
_TOLERANCE = 1e-8  # of the force that would take the elastic frame to the target


class Control(Element):
    """It adds the λ f under which a correction leaves fᵀu as it is. It must follow every other element."""

    @inlined
    def resist(self, frame: FrameState) -> None:
        if frame.pushed:
            frame.push.base_shear = broadcast(0.0)
            _balance(frame, all_lanes())

    @inlined
    def follow_factors(self, frame: FrameState) -> None:
        """Past the peak one pivot is negative, and the control holds that mode.

        Any other is a true instability.
        """
        lanes, negative = frame.lanes, frame.negative_pivots
        _find_compliance(frame, lanes)
        unstable = lanes & ((negative > 1.0) | ((negative > 0.0) & (frame.push.flexibility > 0.0)))
        if any_lane(unstable):
            make_definite(frame.matrix, unstable)
            _find_compliance(frame, unstable)
        _balance(frame, lanes)


@compiled
def _balance(frame: FrameState, lanes: Mask) -> None:
    push, drift = frame.push, broadcast(0.0)
    for i in range(len(frame.free)):
        drift += push.shares[i].compliance * frame.free[i].unbalance
    more = select(lanes, -drift / push.flexibility, 0.0)
    push.base_shear += more
    for i in range(len(frame.free)):
        frame.free[i].unbalance += more * push.shares[i].force


@compiled
def _find_compliance(frame: FrameState, lanes: Mask) -> None:
    push, flexibility = frame.push, broadcast(0.0)
    _solve_for_forces(frame)
    for i in range(len(frame.free)):
        share = push.shares[i]
        share.compliance = select(lanes, frame.matrix.solution[i].value, share.compliance)
        flexibility += share.force * share.compliance
    push.flexibility = flexibility


@inlined
def _solve_for_forces(frame: FrameState) -> None:
    for i in range(len(frame.free)):
        frame.matrix.solution[i].value = frame.push.shares[i].force
    substitute_forward(frame.matrix)
    substitute_back(frame.matrix)


def push_job(frame: FrameState, job: Job, _: int) -> None:
    """Pushes every sample of a job over. A lane's `step` ends as the number of its last point."""
    for first in range(0, job.samples, LANES):
        load_samples(frame, job, first)
        _find_first_mode(frame)
        _find_pattern(frame)
        load_statically(frame)
        _follow_curve(frame)
        store_results(frame, job)


@compiled
def _find_inertia(frame: FrameState, of_mode: bool) -> None:
    """Leaves minus the mass times the mode, or times the profile, in the unloaded frame's `unbalance`."""
    for i in range(len(frame.free)):
        share = frame.push.shares[i]
        frame.free[i].inertial = share.mode if of_mode else share.profile
    find_unbalance(frame)
    restore(frame)


@compiled
def _find_first_mode(frame: FrameState) -> None:
    """Finds the first mode of the masses in x, by inverse iteration from a uniform sway."""
    push, solution = frame.push, frame.matrix.solution
    resize_step(frame, all_lanes(), broadcast(1.0))
    for iteration in range(_INVERSE_ITERATIONS):
        for i in range(len(frame.free)):
            share = push.shares[i]
            share.mode = (
                push.eigenvalue * solution[i].value if iteration else broadcast(1.0)
            ) * share.is_lateral
        _find_inertia(frame, True)
        push.participation = push.modal_mass = broadcast(0.0)
        for i in range(len(frame.free)):
            solution[i].value = inertia = -frame.free[i].unbalance * push.shares[i].is_lateral
            push.participation += inertia
            push.modal_mass += inertia * push.shares[i].mode
        push.mass = push.mass if iteration else push.participation
        push.eigenvalue = select(push.mass > 0.0, push.modal_mass / substitute_forward(frame.matrix), 0.0)
        substitute_back(frame.matrix)


@compiled
def _find_pattern(frame: FrameState) -> None:
    push, total = frame.push, broadcast(0.0)
    _find_inertia(frame, push.is_modal > 0)
    for i in range(len(frame.free)):
        push.shares[i].force -= frame.free[i].unbalance * push.shares[i].is_lateral
        total += push.shares[i].force
    for share in push.shares:
        share.force *= push.direction / total


@compiled
def _follow_curve(frame: FrameState) -> None:
    push, active = frame.push, frame.status == RUNNING
    roof, start = frame.free[push.roof], frame.free[push.roof].displacement
    frame.pushed, peak = 1, broadcast(0.0)
    refresh_tangent(frame, active)
    reach = push.target * push.flexibility / abs(push.shares[push.roof].compliance)
    frame.allowed_error = 1e4 * frame.allowed_error + _TOLERANCE**2 * reach * reach / push.flexibility
    record_history(frame)
    for number in range(1, len(push.curve)):
        point = push.curve[number]
        point.base_shear = _advance(frame, active, reach / push.steps)
        point.sway = push.direction * (roof.committed.displacement - start)
        active &= frame.status == RUNNING
        frame.step += select(active, 1.0, 0.0)
        record_history(frame)
        peak = maximum(peak, point.base_shear)
        active &= (point.sway < push.target) & (point.base_shear > NO_STRENGTH * peak)
        if not any_lane(active):
            break


@inlined
def _advance(frame: FrameState, lanes: Mask, distance: Lanes) -> Lanes:
    """Adds this to fᵀu, in as many parts as each lane needs. Returns the base shear."""
    push, pending, retrying = frame.push, lanes, no_lanes()
    done, fraction, base_shear = broadcast(0.0), broadcast(1.0), broadcast(0.0)
    while any_lane(pending):
        for damping in frame.dampings:
            damping.hinge_stiffening = snap_viscosity(frame, select(pending, fraction, 1.0))
        if any_lane(retrying):
            resize_step(frame, retrying, fraction)
        restore(frame)
        for i in range(len(frame.free)):
            move(
                frame,
                frame.free[i],
                select(pending, fraction * distance / push.flexibility * push.shares[i].compliance, 0.0),
            )
        converged = equilibrate(frame, pending, frame.allowed_error)
        converged &= retrying | ~has_jumped(frame)
        base_shear = select(converged, push.base_shear, base_shear)
        commit(frame, converged)
        done += select(converged, fraction, 0.0)
        retrying = pending & ~converged
        frame.status = select(retrying & (fraction <= SMALLEST_FRACTION), UNCONVERGED, frame.status)
        fraction = select(retrying, 0.5 * fraction, minimum(2.0 * fraction, 1.0 - done))
        pending &= (done < 1.0) & (frame.status == RUNNING)
    return base_shear
