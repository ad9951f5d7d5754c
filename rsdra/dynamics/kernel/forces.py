"""The unbalance of the equation of motion, R = P - M (a + a_ground) - C v - F(u), term by term."""

from rsdra.dynamics.kernel.compiler import compiled, inlined
from rsdra.dynamics.kernel.corotational import deform, end_force
from rsdra.dynamics.kernel.element import consistent_inertia, respond
from rsdra.dynamics.kernel.lanes import Lanes
from rsdra.dynamics.kernel.layout import Ends, Frame, Freedom


@compiled
def find_unbalance(frame: Frame) -> None:
    run = frame.run
    if not run.moving:
        for freedom in frame.freedoms:
            freedom.unbalance = freedom.load
    else:
        for i in range(run.equations):
            freedom = frame.freedoms[i]
            freedom.unbalance = freedom.load - freedom.mass * _with_drag(frame, freedom)
        if run.consistent_mass:
            _subtract_element_inertia(frame)
        subtract_stiffness_damping(frame)
    subtract_restoring_forces(frame)


@inlined
def _with_drag(frame: Frame, freedom: Freedom) -> Lanes:
    """What the mass multiplies: the acceleration, and the velocity's share of the damping."""
    return freedom.acceleration + frame.run.mass_damping * freedom.velocity


@inlined
def _subtract_element_inertia(frame: Frame) -> None:
    for freedom in frame.freedoms:
        freedom.solution = _with_drag(frame, freedom)
    subtract_consistent_mass_product(frame)


@compiled
def subtract_consistent_mass_product(frame: Frame) -> None:
    """The elements' mass matrices times the vector in `solution`."""
    freedoms = frame.freedoms
    for element in frame.elements:
        ends = element.ends
        vector = (
            freedoms[ends.x1].solution,
            freedoms[ends.y1].solution,
            freedoms[ends.r1].solution,
            freedoms[ends.x2].solution,
            freedoms[ends.y2].solution,
            freedoms[ends.r2].solution,
        )
        x1, y1, r1, x2, y2, r2 = consistent_inertia(element, vector)
        freedoms[ends.x1].unbalance -= x1
        freedoms[ends.y1].unbalance -= y1
        freedoms[ends.r1].unbalance -= r1
        freedoms[ends.x2].unbalance -= x2
        freedoms[ends.y2].unbalance -= y2
        freedoms[ends.r2].unbalance -= r2


@compiled
def subtract_stiffness_damping(frame: Frame) -> None:
    freedoms = frame.freedoms
    for element in frame.elements:
        ends, c = element.ends, element.damping
        vx = freedoms[ends.x2].velocity - freedoms[ends.x1].velocity
        vy = freedoms[ends.y2].velocity - freedoms[ends.y1].velocity
        v1, v2 = freedoms[ends.r1].velocity, freedoms[ends.r2].velocity
        _subtract_at_ends(
            frame,
            ends,
            (c.xx * vx + c.xy * vy) + (c.x1 * v1 + c.x2 * v2),
            (c.xy * vx + c.yy * vy) + (c.y1 * v1 + c.y2 * v2),
            (c.x1 * vx + c.y1 * vy) + (c.r11 * v1 + c.r12 * v2),
            (c.x2 * vx + c.y2 * vy) + (c.r12 * v1 + c.r22 * v2),
        )
    for spring in frame.springs:
        first, second = freedoms[spring.first], freedoms[spring.second]
        force = spring_damping(frame) * spring.stiffness * (second.velocity - first.velocity)
        first.unbalance += force
        second.unbalance -= force


@inlined
def spring_damping(frame: Frame) -> Lanes:
    """A spring is linear, so its tangent is its initial stiffness."""
    return frame.run.initial_damping + frame.run.tangent_damping


@compiled
def subtract_restoring_forces(frame: Frame) -> None:
    """Also leaves each element's trial state in place, for a step that converges to commit."""
    for element in frame.elements:
        chord, rotation, deformation = deform(frame, element)
        forces, flow = respond(frame, element, deformation)
        element.forces, element.flow, element.chord_rotation = forces, flow, rotation
        x, y = end_force(chord, forces)
        _subtract_at_ends(frame, element.ends, x, y, forces.first, forces.second)
    for spring in frame.springs:
        first, second = frame.freedoms[spring.first], frame.freedoms[spring.second]
        force = spring.stiffness * (second.displacement - first.displacement)
        first.unbalance += force
        second.unbalance -= force


@inlined
def _subtract_at_ends(frame: Frame, ends: Ends, x: Lanes, y: Lanes, m1: Lanes, m2: Lanes) -> None:
    freedoms = frame.freedoms
    freedoms[ends.x1].unbalance += x
    freedoms[ends.y1].unbalance += y
    freedoms[ends.r1].unbalance -= m1
    freedoms[ends.x2].unbalance -= x
    freedoms[ends.y2].unbalance -= y
    freedoms[ends.r2].unbalance -= m2
