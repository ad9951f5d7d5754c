"""Watches for states in which the model no longer describes the frame. It changes no result."""

import math

from rsdra.dynamics.kernel.compiler import compiled, inlined
from rsdra.dynamics.kernel.hinges import utilisation
from rsdra.dynamics.kernel.lanes import Lanes, broadcast, clip, maximum, select
from rsdra.dynamics.kernel.layout import RUNNING, Basic, Element, Frame

STEPS_BETWEEN_CHECKS = 8


@inlined
def utilisation_at(element: Element, place: Lanes) -> Lanes:
    """At a fraction of the length, with the member load's parabola of moment and slope of axial force."""
    axial, first, second = element.forces
    moment = (second + 6.0 * element.fixed_end_moment * (1.0 - place)) * place - first * (1.0 - place)
    return utilisation(element, Basic(axial + element.axial_load * (0.5 - place), moment, moment))


@inlined
def place_of_extreme_moment(element: Element) -> Lanes:
    vertex = 0.5 + (element.forces.first + element.forces.second) / (12.0 * element.fixed_end_moment)
    return select(element.fixed_end_moment == 0.0, 0.0, clip(vertex, 0.0, 1.0))


@compiled
def check_validity(frame: Frame) -> None:
    run, freedoms = frame.run, frame.freedoms
    running = run.status == RUNNING
    locking = momentum = broadcast(0.0)
    for freedom in freedoms:
        momentum += freedom.mass * freedom.velocity * freedom.velocity
    for element in frame.elements:
        place = place_of_extreme_moment(element)
        in_span = select(running & (abs(place - 0.5) < 0.4), utilisation_at(element, place), 0.0)
        element.span_utilisation = maximum(in_span, element.span_utilisation)
        # π² EI / L², the Euler load with both ends pinned.
        euler = 0.5 * math.pi**2 * (element.near_stiffness - element.far_stiffness) / element.length
        element.euler_share = maximum(
            select(running, -element.forces.axial / euler, 0.0), element.euler_share
        )

        # K0 keeps the element's first direction, so it sees a rigid turn as a stretch.
        first, second = freedoms[element.ends.x1].velocity, freedoms[element.ends.x2].velocity
        vx, vy = second - first, freedoms[element.ends.y2].velocity - freedoms[element.ends.y1].velocity
        seen = element.initial.cos * vx + element.initial.sin * vy
        real = element.chord.cos * vx + element.chord.sin * vy
        locking += run.initial_damping * element.axial_stiffness * (seen * seen - real * real)
        momentum += 0.5 * element.consistent_mass * (first * first + second * second)
    run.locking_power += select(running, locking, 0.0)
    run.momentum_power += select(running, momentum, 0.0)
