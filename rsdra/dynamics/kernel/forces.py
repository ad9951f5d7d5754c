"""The unbalance of the equation of motion, R = P - M (a + a_ground) - C v - F(u), term by term."""

from rsdra.dynamics.kernel.compiler import compiled, inlined
from rsdra.dynamics.kernel.corotational import end_force
from rsdra.dynamics.kernel.element import consistent_inertia, find_element_forces
from rsdra.dynamics.kernel.lanes import Lanes
from rsdra.dynamics.kernel.layout import Element, Ends, Frame, Freedom


@compiled
def find_unbalance(frame: Frame) -> None:
    """Also leaves each element's trial state in place, for a step that converges to commit."""
    for freedom in frame.freedoms:
        freedom.unbalance = freedom.load - freedom.mass * _with_drag(frame, freedom)
    if frame.run.consistent_mass:
        _subtract_element_inertia(frame)
    find_element_forces(frame)
    for element in frame.elements:
        x, y = end_force(element.chord, element.forces)
        vx, vy, v1, v2 = _viscous_forces(frame, element)
        m1, m2 = element.forces.first, element.forces.second
        _subtract_at_ends(frame, element.ends, x + vx, y + vy, m1 + v1, m2 + v2)
    _subtract_spring_forces(frame, 1.0)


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
    for element in frame.elements:
        x, y, m1, m2 = _viscous_forces(frame, element)
        _subtract_at_ends(frame, element.ends, x, y, m1, m2)
    _subtract_spring_forces(frame, 0.0)


@inlined
def _viscous_forces(frame: Frame, element: Element) -> tuple[Lanes, Lanes, Lanes, Lanes]:
    freedoms, ends, c = frame.freedoms, element.ends, element.damping
    vx = freedoms[ends.x2].velocity - freedoms[ends.x1].velocity
    vy = freedoms[ends.y2].velocity - freedoms[ends.y1].velocity
    v1, v2 = freedoms[ends.r1].velocity, freedoms[ends.r2].velocity
    return (
        c.xx * vx + c.xy * vy + c.x1 * v1 + c.x2 * v2,
        c.xy * vx + c.yy * vy + c.y1 * v1 + c.y2 * v2,
        c.x1 * vx + c.y1 * vy + c.r11 * v1 + c.r12 * v2,
        c.x2 * vx + c.y2 * vy + c.r12 * v1 + c.r22 * v2,
    )


@inlined
def _subtract_spring_forces(frame: Frame, elastic_share: float) -> None:
    for spring in frame.springs:
        first, second = frame.freedoms[spring.first], frame.freedoms[spring.second]
        stretch, rate = second.displacement - first.displacement, second.velocity - first.velocity
        force = spring.stiffness * (elastic_share * stretch + spring_damping(frame) * rate)
        first.unbalance += force
        second.unbalance -= force


@inlined
def spring_damping(frame: Frame) -> Lanes:
    """A spring is linear, so its tangent is its initial stiffness."""
    return frame.run.initial_damping + frame.run.tangent_damping


@inlined
def _subtract_at_ends(frame: Frame, ends: Ends, x: Lanes, y: Lanes, m1: Lanes, m2: Lanes) -> None:
    freedoms = frame.freedoms
    freedoms[ends.x1].unbalance += x
    freedoms[ends.y1].unbalance += y
    freedoms[ends.r1].unbalance -= m1
    freedoms[ends.x2].unbalance -= x
    freedoms[ends.y2].unbalance -= y
    freedoms[ends.r2].unbalance -= m2
