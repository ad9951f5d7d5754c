"""Modified Newton-Raphson: one factorisation serves until convergence slows.

An iterate's error is the energy of its unbalance, Rᵀ K⁻¹ R, which no choice of units changes.
"""

import math

from rsdra.dynamics.kernel.compiler import compiled, inlined
from rsdra.dynamics.kernel.equations import move, refresh_tangent, start_solving, start_unbalance
from rsdra.dynamics.kernel.families import RESIST, ask_elements
from rsdra.dynamics.kernel.lanes import Lanes, Mask, any_lane, broadcast, no_lanes, select
from rsdra.dynamics.kernel.solver import pivot_of, substitute_back
from rsdra.dynamics.kernel.state import Frame

_MOST_ITERATIONS = 40
# An iteration that leaves more than this share of the error gets a fresh tangent.
_SLOW = 0.01**2
# A correction overshot if the unbalance now opposes it by this share of what drove it.
_OVERSHOT = 0.5
_ROUNDING = 2e-15


@compiled
def equilibrate(frame: Frame, active: Mask, allowed_error: Lanes) -> Mask:
    """Iterates the `active` lanes from their trial state, and returns those that converged."""
    converged = no_lanes()
    previous_error, descent = broadcast(math.inf), broadcast(0.0)
    for freedom in frame.free:
        start_unbalance(freedom)
    for iteration in range(_MOST_ITERATIONS):
        ask_elements(frame, RESIST)
        error = start_solving(frame)
        frame.iterations += select(active, 1.0, 0.0)
        if iteration > 0:  # one correction makes a linear frame exact, whatever the tolerance
            converged |= active & (error <= allowed_error)
        active &= ~converged & (error < math.inf)
        if not any_lane(active):
            break

        slow, advancing = active & (error > _SLOW * previous_error), active
        if any_lane(slow):
            converged |= slow & (error <= _rounding_error(frame))
            active &= ~converged
            slow, advancing = slow & active, active
            opposition = -_work_along_correction(frame)
            overshot = slow & (opposition > _OVERSHOT * descent)
            if any_lane(slow & ~overshot):
                refresh_tangent(frame, slow & ~overshot)
                error = start_solving(frame)
            if any_lane(overshot):
                # Hinges that flip to and fro would cycle; a secant along the correction stops that.
                kept = select(overshot, descent / (descent + opposition), 1.0)
                _shorten_correction(frame, overshot, kept)
                descent *= kept
                advancing &= ~overshot

        substitute_back(frame.matrix)
        _correct(frame, advancing)
        previous_error = select(advancing, error, previous_error)
        descent = select(advancing, error, descent)
    return converged


@inlined
def _rounding_error(frame: Frame) -> Lanes:
    """The error that rounding the displacements causes by itself, which rigid members make large."""
    energy = broadcast(0.0)
    for i in range(len(frame.free)):
        u = frame.free[i].displacement
        energy += abs(pivot_of(frame.matrix, i)) * u * u
    return _ROUNDING**2 * energy


@inlined
def _work_along_correction(frame: Frame) -> Lanes:
    work = broadcast(0.0)
    for freedom in frame.free:
        work += freedom.unbalance * freedom.correction
    return work


@inlined
def _shorten_correction(frame: Frame, lanes: Mask, kept: Lanes) -> None:
    for freedom in frame.free:
        move(frame, freedom, select(lanes, (kept - 1.0) * freedom.correction, 0.0))
        freedom.correction *= kept


@inlined
def _correct(frame: Frame, lanes: Mask) -> None:
    free, solution = frame.free, frame.matrix.solution
    for i in range(len(free)):
        freedom, distance = free[i], solution[i].value
        freedom.correction = select(lanes, distance, freedom.correction)
        move(frame, freedom, select(lanes, distance, 0.0))
        start_unbalance(freedom)
