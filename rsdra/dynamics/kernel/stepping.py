"""One step of load or of time: predict, iterate, commit, and halve the step where that fails."""

from rsdra.dynamics.kernel.compiler import compiled, inlined
from rsdra.dynamics.kernel.element import (
    combine,
    commit_flow,
    find_element_forces,
    initial_stiffness,
    tangent_stiffness,
)
from rsdra.dynamics.kernel.energy import account_for_step
from rsdra.dynamics.kernel.lanes import (
    Lanes,
    Mask,
    any_lane,
    broadcast,
    maximum,
    minimum,
    no_lanes,
    select,
)
from rsdra.dynamics.kernel.layout import COLLAPSED, RUNNING, UNCONVERGED, Frame, Motion
from rsdra.dynamics.kernel.loads import apply_loads, apply_static_loads, ground_acceleration
from rsdra.dynamics.kernel.newton import equilibrate, move, refresh_tangent
from rsdra.dynamics.kernel.probes import track_responses

STATIC_STEPS = 8
_SMALLEST_FRACTION = 2.0**-10


@compiled
def advance(frame: Frame, step: int, allowed_error: Lanes) -> None:
    """Takes every running lane through one step, in as many parts as each one needs."""
    run = frame.run
    pending, retrying = run.status == RUNNING, no_lanes()
    done, fraction = broadcast(0.0), broadcast(1.0)
    while any_lane(pending):
        resized = pending & ~(fraction == run.step_fraction)
        if any_lane(resized | retrying):
            resize_step(frame, resized | retrying, fraction)
        if run.moving:
            apply_loads(frame, done + fraction)
            _predict(frame)
        else:
            apply_static_loads(frame, (step + done + fraction) / STATIC_STEPS)
            restore(frame)
        # A shorter step stiffens the matrix, which would otherwise excuse a larger unbalance.
        strictness = fraction * fraction if run.moving else broadcast(1.0)
        converged = equilibrate(frame, pending, allowed_error * strictness)
        _commit(frame, converged)

        done += select(converged, fraction, 0.0)
        retrying = pending & ~converged
        stuck = retrying & (fraction <= _SMALLEST_FRACTION)
        retrying &= ~stuck
        run.halvings += select(retrying, 1.0, 0.0)
        run.status = select(stuck, UNCONVERGED, run.status)
        if run.moving:
            run.end_time = select(converged, (step + done) * run.time_step, run.end_time)
        fraction = select(retrying, 0.5 * fraction, minimum(2.0 * fraction, 1.0 - done))
        pending &= (done < 1.0) & (run.status == RUNNING)


@compiled
def resize_step(frame: Frame, lanes: Mask, fraction: Lanes) -> Lanes:
    """Factorises for a step of this size from the committed state; counts the negative pivots."""
    run = frame.run
    run.step_fraction = select(lanes, fraction, run.step_fraction)
    if run.moving:
        h = run.step_fraction * run.time_step
        run.to_velocity = run.newmark_gamma / (run.newmark_beta * h)
        run.to_acceleration = 1.0 / (run.newmark_beta * h * h)
    restore(frame)
    find_element_forces(frame)
    return refresh_tangent(frame, lanes)


@compiled
def restore(frame: Frame) -> None:
    for freedom in frame.freedoms:
        freedom.displacement, freedom.velocity, freedom.acceleration = freedom.committed


@inlined
def _predict(frame: Frame) -> None:
    """Extrapolates what is smooth: the absolute acceleration or, without mass, the mean velocity."""
    run = frame.run
    h = run.step_fraction * run.time_step
    for i in range(run.equations):
        freedom = frame.freedoms[i]
        u, v, a = freedom.committed
        coasting = h * (v + 0.5 * h * a)
        freedom.displacement, freedom.velocity, freedom.acceleration = u + coasting, v + h * a, a
        if freedom.massless:
            move(frame, freedom, h * (freedom.pace + freedom.trend) - coasting)
        else:
            change = freedom.pace + freedom.trend - ground_acceleration(frame, freedom) - a
            move(frame, freedom, run.newmark_beta * h * h * change)


@inlined
def _commit(frame: Frame, converged: Mask) -> None:
    run = frame.run
    if run.track_energy:
        account_for_step(frame, converged)
    if run.tangent_damped:
        update_damping(frame, converged)
    per_step = 1.0 / (run.step_fraction * run.time_step) if run.moving else broadcast(0.0)
    # Without inertia, a conditionally stable Newmark recurrence diverges at any step size.
    recurrence_is_stable = 2.0 * run.newmark_beta >= run.newmark_gamma
    for i in range(run.equations):
        freedom = frame.freedoms[i]
        motion = Motion(freedom.displacement, freedom.velocity, freedom.acceleration)
        if freedom.massless:
            pace = (freedom.displacement - freedom.committed.displacement) * per_step
            if not recurrence_is_stable:
                motion = Motion(freedom.displacement, pace, broadcast(0.0))
        else:
            pace = freedom.acceleration + ground_acceleration(frame, freedom)
        freedom.trend = select(converged, pace - freedom.pace, freedom.trend)
        freedom.pace = select(converged, pace, freedom.pace)
        freedom.committed = select(converged, motion, freedom.committed)

    drift = broadcast(0.0)
    for element in frame.elements:
        drift = maximum(drift, abs(element.chord_rotation))
        if element.is_yielding:
            commit_flow(element, converged)
    limit = run.collapse_drift if run.moving else run.static_collapse_drift
    run.status = select(converged & (drift > limit), COLLAPSED, run.status)
    track_responses(frame, converged)


@compiled
def update_damping(frame: Frame, lanes: Mask) -> None:
    run = frame.run
    for element in frame.elements:
        initial, tangent = initial_stiffness(element), tangent_stiffness(frame, element)
        damping = combine(run.initial_damping, initial, run.tangent_damping, tangent)
        element.damping = select(lanes, damping, element.damping)
