"""One step of load or of time: predict, iterate, commit, and halve the step where that fails."""

import math

from rsdra.dynamics.kernel.compiler import compiled, inlined
from rsdra.dynamics.kernel.energy import account_for_step
from rsdra.dynamics.kernel.equations import absolute_acceleration, find_unbalance, refresh_tangent, restore
from rsdra.dynamics.kernel.families import COMMIT, ask_elements
from rsdra.dynamics.kernel.lanes import Lanes, Mask, any_lane, broadcast, maximum, minimum, no_lanes, select
from rsdra.dynamics.kernel.loads import apply_excitations, apply_static_loads
from rsdra.dynamics.kernel.newton import equilibrate, start_again
from rsdra.dynamics.kernel.probes import track_responses
from rsdra.dynamics.kernel.state import COLLAPSED, RUNNING, UNCONVERGED, FrameState, Motion

STATIC_STEPS = 8
# The predictor follows this share of a parabola's bend; the whole of it would amplify the high modes.
_BEND_KEPT = 0.7
SMALLEST_FRACTION = 2.0**-10
# In radians. A mechanism would otherwise leap, within one step of load, to where it hangs like a chain.
_MOST_STATIC_FLOW = 0.005
_LIMITS_PER_JUMP = 5
_VISCOUS_FRACTION = 2.0**-3


@compiled
def advance(frame: FrameState, lanes: Mask) -> None:
    """Takes these lanes through one step, in as many parts as each one needs."""
    pending, retrying = lanes, no_lanes()
    done, fraction = broadcast(0.0), broadcast(1.0)
    while any_lane(pending):
        resized = retrying | (pending & ~(fraction == frame.step_fraction))
        if any_lane(resized):
            resize_step(frame, resized, fraction)
        if frame.moving:
            apply_excitations(frame, done + fraction)
            _predict(frame)
            if any_lane(retrying):  # the prediction may be what failed
                start_again(frame, retrying)
        else:
            apply_static_loads(frame, (frame.step + done + fraction) / STATIC_STEPS)
            restore(frame)
        # A shorter step stiffens the matrix, which would otherwise excuse a larger unbalance.
        strictness = fraction * fraction if frame.moving else broadcast(1.0)
        converged = equilibrate(frame, pending, frame.allowed_error * strictness)
        if frame.moving:
            converged &= retrying | ~has_jumped(frame)
        else:
            converged &= frame.largest_flow <= _MOST_STATIC_FLOW
        commit(frame, converged)

        done += select(converged, fraction, 0.0)
        retrying = pending & ~converged
        stuck = retrying & (fraction <= SMALLEST_FRACTION)
        retrying &= ~stuck
        frame.halvings += select(retrying, 1.0, 0.0)
        frame.status = select(stuck, UNCONVERGED, frame.status)
        if frame.moving:
            frame.end_time = select(converged, (frame.step + done) * frame.time_step, frame.end_time)
        fraction = select(retrying, 0.5 * fraction, minimum(2.0 * fraction, 1.0 - done))
        pending &= (done < 1.0) & (frame.status == RUNNING)
    frame.step += select(lanes, 1.0, 0.0)


@inlined
def has_jumped(frame: FrameState) -> Mask:
    """Finds the lanes where a breakable hinge has flowed so far that only a cautious retry is believed."""
    return frame.largest_flow > (_LIMITS_PER_JUMP * frame.step_limit if frame.step_limit else math.inf)


@inlined
def snap_viscosity(frame: FrameState, fraction: Lanes) -> Lanes:
    """Returns a `hinge_stiffening` that spreads a snap over several of the small steps that it has caused.

    Otherwise each of a member's two brittle hinges may snap in turn, and neither comes to rest.
    """
    return maximum(_VISCOUS_FRACTION / fraction, 1.0) if frame.step_limit else broadcast(1.0)


@compiled
def resize_step(frame: FrameState, lanes: Mask, fraction: Lanes) -> Lanes:
    """Factorises for a step of this size from the committed state; counts the negative pivots."""
    frame.step_fraction = select(lanes, fraction, frame.step_fraction)
    if frame.moving:
        h = frame.step_fraction * frame.time_step
        frame.to_velocity = frame.newmark_gamma / (frame.newmark_beta * h)
        frame.to_inertial = 1.0 / (frame.newmark_beta * h * h) + frame.mass_damping * frame.to_velocity
        for damping in frame.dampings:
            damping.hinge_stiffening = snap_viscosity(frame, frame.step_fraction) + damping.elastic / h
    restore(frame)
    find_unbalance(frame)
    return refresh_tangent(frame, lanes)


@inlined
def _predict(frame: FrameState) -> None:
    """Extrapolates what is smooth: the absolute acceleration or, without mass, the mean velocity."""
    h = frame.step_fraction * frame.time_step
    to_distance, to_velocity = frame.newmark_beta * h * h, frame.to_velocity
    for freedom in frame.free:
        u, v, a = freedom.committed
        coasting, extrapolated = (
            h * (v + 0.5 * h * a),
            freedom.pace + freedom.trend + _BEND_KEPT * freedom.bend,
        )
        if freedom.massless:
            if frame.step_limit:  # a jump is no guide to the next step
                extrapolated = select(abs(h * extrapolated) * freedom.per_step_limit > 1.0, 0.0, extrapolated)
            distance = h * extrapolated - coasting
        else:
            distance = to_distance * (extrapolated - freedom.ground - a)
        freedom.displacement = u + coasting + distance
        freedom.velocity = v + h * a + to_velocity * distance
        coasting_inertial = a + freedom.ground + frame.mass_damping * (v + h * a)
        freedom.inertial = coasting_inertial + frame.to_inertial * distance


@inlined
def _nears_rest(frame: FrameState, lanes: Mask) -> bool:
    """Says whether the energy accounts, which judge the way to rest, must open for this step."""
    if not (frame.rest.is_sought and frame.moving):
        return False
    return any_lane(lanes & (frame.step + 1.0 >= frame.steps))


@compiled
def commit(frame: FrameState, converged: Mask) -> None:
    """Makes the trial state the committed one, and measures it."""
    frame.lanes = converged
    if frame.tracks_energy or _nears_rest(frame, converged):
        account_for_step(frame)
    per_step = 1.0 / (frame.step_fraction * frame.time_step) if frame.moving else broadcast(0.0)
    # Without inertia, a conditionally stable Newmark recurrence diverges at any step size.
    recurrence_is_stable = 2.0 * frame.newmark_beta >= frame.newmark_gamma
    for freedom in frame.free:
        pace = absolute_acceleration(frame, freedom)
        motion = Motion(freedom.displacement, freedom.velocity, pace - freedom.ground)
        if freedom.massless:
            pace = (freedom.displacement - freedom.committed.displacement) * per_step
            if not recurrence_is_stable:
                motion = Motion(freedom.displacement, pace, broadcast(0.0))
        freedom.bend = select(converged, pace - freedom.pace - freedom.trend, freedom.bend)
        freedom.trend = select(converged, pace - freedom.pace, freedom.trend)
        freedom.pace = select(converged, pace, freedom.pace)
        freedom.committed = select(converged, motion, freedom.committed)

    frame.largest_rotation = broadcast(0.0)
    ask_elements(frame, COMMIT)
    track_responses(frame)
    frame.peak_rotation = maximum(frame.peak_rotation, select(converged, frame.largest_rotation, 0.0))
    limit = frame.collapse_drift if frame.moving else frame.static_collapse_drift
    has_fallen = (frame.largest_rotation > limit) | (frame.storey_drift >= frame.collapse_storey_drift)
    frame.status = select(converged & has_fallen, COLLAPSED, frame.status)
