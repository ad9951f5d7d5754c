"""Modified Newton-Raphson: one factorisation serves until convergence slows.

An iterate's error is the energy of its unbalance, Rᵀ K⁻¹ R, which no choice of units changes.
"""

import math

from rsdra.dynamics.kernel.assembly import add_stiffness, assemble_mass
from rsdra.dynamics.kernel.compiler import compiled, inlined
from rsdra.dynamics.kernel.element import combine, tangent_stiffness
from rsdra.dynamics.kernel.forces import find_unbalance, spring_damping
from rsdra.dynamics.kernel.lanes import Lanes, Mask, any_lane, broadcast, no_lanes, select
from rsdra.dynamics.kernel.layout import Frame, Freedom
from rsdra.dynamics.kernel.skyline import factorise, substitute_back, substitute_forward

_MOST_ITERATIONS = 40
# An iteration that leaves more than this share of the error gets a fresh tangent.
_SLOW = 0.02**2
# A correction overshot if the unbalance now opposes it by this share of what drove it.
_OVERSHOT = 0.5
_ROUNDING = 1e-15


@compiled
def refresh_tangent(frame: Frame, stale: Mask) -> Lanes:
    """Factorises K + (dv/du) C + (da/du) M, and counts its negative pivots.

    Only the `stale` lanes take a new tangent. The others get the very factors that they had.
    """
    run = frame.run
    for element in frame.elements:
        fresh = combine(1.0, tangent_stiffness(frame, element), run.to_velocity, element.damping)
        element.effective = select(stale, fresh, element.effective)
    assemble_mass(frame, run.to_acceleration + run.to_velocity * run.mass_damping)
    add_stiffness(frame, 1.0 + run.to_velocity * spring_damping(frame))
    run.factorisations += select(stale, 1.0, 0.0)
    return factorise(frame)


@compiled
def equilibrate(frame: Frame, active: Mask, allowed_error: Lanes) -> Mask:
    """Iterates the `active` lanes from their trial state, and returns those that converged."""
    converged = no_lanes()
    previous_error, descent = broadcast(math.inf), broadcast(0.0)
    for iteration in range(_MOST_ITERATIONS):
        find_unbalance(frame)
        error = substitute_forward(frame)
        frame.run.iterations += select(active, 1.0, 0.0)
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
                error = substitute_forward(frame)
            # Hinges that flip to and fro would cycle; a secant along the correction stops that.
            kept = select(overshot, descent / (descent + opposition), 1.0)
            _shorten_correction(frame, overshot, kept)
            descent *= kept
            advancing &= ~overshot

        substitute_back(frame)
        _correct(frame, advancing)
        previous_error = select(advancing, error, previous_error)
        descent = select(advancing, error, descent)
    return converged


@inlined
def _rounding_error(frame: Frame) -> Lanes:
    """The error that rounding the displacements causes by itself, which rigid members make large."""
    energy = broadcast(0.0)
    for element in frame.elements:
        x = frame.freedoms[element.ends.x2].displacement
        y = frame.freedoms[element.ends.y2].displacement
        energy += element.axial_stiffness * (x * x + y * y)
    return _ROUNDING**2 * energy


@inlined
def _work_along_correction(frame: Frame) -> Lanes:
    work = broadcast(0.0)
    for i in range(frame.run.equations):
        work += frame.freedoms[i].unbalance * frame.freedoms[i].correction
    return work


@inlined
def _shorten_correction(frame: Frame, lanes: Mask, kept: Lanes) -> None:
    for i in range(frame.run.equations):
        freedom = frame.freedoms[i]
        move(frame, freedom, select(lanes, (kept - 1.0) * freedom.correction, 0.0))
        freedom.correction *= kept


@inlined
def _correct(frame: Frame, lanes: Mask) -> None:
    for i in range(frame.run.equations):
        freedom = frame.freedoms[i]
        freedom.correction = select(lanes, freedom.solution, freedom.correction)
        move(frame, freedom, select(lanes, freedom.solution, 0.0))


@inlined
def move(frame: Frame, freedom: Freedom, distance: Lanes) -> None:
    """Newmark's relations make velocity and acceleration linear in the displacement."""
    freedom.displacement += distance
    freedom.velocity += frame.run.to_velocity * distance
    freedom.acceleration += frame.run.to_acceleration * distance
