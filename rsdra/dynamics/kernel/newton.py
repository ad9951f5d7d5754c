"""Modified Newton-Raphson: one factorisation serves until convergence slows.

An iterate's error is the energy of its unbalance, Rᵀ K⁻¹ R, which no choice of units changes.
"""

import math

from rsdra.dynamics.kernel.compiler import compiled, inlined
from rsdra.dynamics.kernel.equations import move, refresh_tangent, start_solving, start_unbalance
from rsdra.dynamics.kernel.families import RESIST, ask_elements
from rsdra.dynamics.kernel.lanes import Lanes, Mask, any_lane, broadcast, maximum, no_lanes, select
from rsdra.dynamics.kernel.line_search import narrowed, whole_correction
from rsdra.dynamics.kernel.solver import pivot_of, substitute_back
from rsdra.dynamics.kernel.state import FrameState

_MOST_ITERATIONS = 40
# Halving does not make a snap any smaller, nor spare a row of hinges at their squash load from trying which
# of them turn. So a step that is already this short gets many more iterations.
_SHORT_STEP, _MOST_ITERATIONS_OF_A_SHORT_STEP = 2.0**-9, 2000
# An iteration that leaves more than this share of the error gets a fresh tangent.
_SLOW = 0.01**2
# A correction overshot if the unbalance now opposes it by this share of what drove it; the search for a
# shorter one ends within the same share.
_AMISS = 0.5
_ROUNDING = 2e-15


@compiled
def equilibrate(frame: FrameState, active: Mask, allowed_error: Lanes) -> Mask:
    """Iterates the `active` lanes from their trial state, and returns those that converged."""
    converged = searching = no_lanes()
    descent, bracket = broadcast(math.inf), whole_correction()  # the error that drove the last correction
    limits = broadcast(1.0)
    for freedom in frame.free:
        start_unbalance(freedom)
    for iteration in range(_MOST_ITERATIONS_OF_A_SHORT_STEP):
        if iteration == _MOST_ITERATIONS:
            # Under the static loads, a step that fails has met a limit point, which must not be passed.
            active &= frame.step_fraction <= (_SHORT_STEP if frame.moving or frame.pushed else 0.0)
            if not any_lane(active):
                break
        frame.largest_flow = broadcast(0.0)
        ask_elements(frame, RESIST)
        error = start_solving(frame)
        if iteration > 0:  # one correction makes a linear frame exact, whatever the tolerance
            converged |= active & (error <= allowed_error)
        active &= ~converged & (error < math.inf)
        if not any_lane(active):
            break

        slow = active & (searching | (error > _SLOW * descent))
        if any_lane(slow):
            converged |= slow & (error <= _rounding_error(frame))
            active &= ~converged
            work = _work_along_correction(frame)
            # A correction falls short at first for want of a fresh tangent, and later along a mechanism.
            may_lengthen = searching if iteration < _MOST_ITERATIONS else active
            is_amiss = (may_lengthen & (work > _AMISS * descent)) | (work < -_AMISS * descent)
            searching = slow & active & is_amiss
            if any_lane(slow & active & ~searching):
                refresh_tangent(frame, slow & active & ~searching)
                error = start_solving(frame)
            if any_lane(searching):
                before, bracket = bracket.at, narrowed(bracket, searching, work, descent)
                _move_along_correction(frame, searching, bracket.at - before)

        advancing = active & ~searching
        substitute_back(frame.matrix)
        if frame.step_limit:
            share = _shorten(frame, limits)
            error *= share
            limits = select(advancing & (share < 1.0), 2.0 * limits, select(searching, 1.0, limits))
        _correct(frame, advancing)
        bracket = select(advancing, whole_correction(), bracket)
        descent = select(advancing, error, descent)
    return converged


@compiled
def start_again(frame: FrameState, lanes: Mask) -> None:
    """Moves these lanes to where the hinges carry their committed forces, to try a time step again.

    Only from there does halving the step help. Hinges carry the elastic damping force too, so with such
    damping that is at the committed velocities: at the committed displacements, Newmark's velocities are
    reversed however short the step.
    """
    for freedom in frame.free:
        if frame.elastic_damped:
            distance = (freedom.committed.velocity - freedom.velocity) / frame.to_velocity
        else:
            distance = freedom.committed.displacement - freedom.displacement
        move(frame, freedom, select(lanes, distance, 0.0))


@inlined
def _rounding_error(frame: FrameState) -> Lanes:
    """Returns the error that rounding the displacements causes by itself, which rigid members make large."""
    energy = broadcast(0.0)
    for i in range(len(frame.free)):
        u = frame.free[i].displacement
        energy += abs(pivot_of(frame.matrix, i)) * u * u
    return _ROUNDING**2 * energy


@inlined
def _work_along_correction(frame: FrameState) -> Lanes:
    work = broadcast(0.0)
    for freedom in frame.free:
        work += freedom.unbalance * freedom.correction
    return work


@inlined
def _move_along_correction(frame: FrameState, lanes: Mask, share: Lanes) -> None:
    for freedom in frame.free:
        move(frame, freedom, select(lanes, share * freedom.correction, 0.0))


@compiled
def _shorten(frame: FrameState, limits: Lanes) -> Lanes:
    """Cuts the correction down to so many step limits, and returns the share that is left.

    A joint whose hinges have all broken is in equilibrium too, and a leap could land there.
    """
    free, solution, longest = frame.free, frame.matrix.solution, limits
    for i in range(len(free)):
        longest = maximum(longest, abs(solution[i].value) * free[i].per_step_limit)
    share = limits / longest
    if any_lane(share < 1.0):
        for entry in solution:
            entry.value *= share
    return share


@inlined
def _correct(frame: FrameState, lanes: Mask) -> None:
    free, solution = frame.free, frame.matrix.solution
    for i in range(len(free)):
        freedom, distance = free[i], solution[i].value
        freedom.correction = select(lanes, distance, freedom.correction)
        move(frame, freedom, select(lanes, distance, 0.0))
        start_unbalance(freedom)
