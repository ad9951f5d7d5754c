"""The assumed-stress beam-column: a constant axial force and a linear moment.

Those fields are in equilibrium exactly, so the flexibility is explicit, L/EA axially and
L/6EI [[2, -1], [-1, 2]] in bending, and so is its inverse. Shear deformation and the hinges at the
ends act in series with it.
"""

from rsdra.dynamics.kernel.compiler import compiled, inlined
from rsdra.dynamics.kernel.corotational import deform, exact_rotation, to_ends, turned_far
from rsdra.dynamics.kernel.hinges import (
    outside_surface,
    plastic_compliance,
    return_to_surface,
)
from rsdra.dynamics.kernel.lanes import Lanes, Mask, any_lane, broadcast, select
from rsdra.dynamics.kernel.layout import (
    Basic,
    BasicStiffness,
    Element,
    Frame,
    Return,
    Stiffness,
)

# The tangent keeps this share of what yielding takes, so that a joint whose hinges all turn still
# has a pivot. It steers the iteration only; the forces are exact.
_TANGENT_FLOOR = 1e-6


@inlined
def nothing() -> Basic:
    zero = broadcast(0.0)
    return Basic(zero, zero, zero)


@inlined
def plus(a: Basic, b: Basic) -> Basic:
    return Basic(a.axial + b.axial, a.first + b.first, a.second + b.second)


@inlined
def minus(a: Basic, b: Basic) -> Basic:
    return Basic(a.axial - b.axial, a.first - b.first, a.second - b.second)


@inlined
def elastic_forces(element: Element, deformation: Basic) -> Basic:
    near, far = element.near_stiffness, element.far_stiffness
    return Basic(
        element.axial_stiffness * deformation.axial,
        near * deformation.first + far * deformation.second,
        far * deformation.first + near * deformation.second,
    )


@compiled
def find_element_forces(frame: Frame) -> None:
    """At the trial displacements. What is rare stays out of this loop, which then fits in registers."""
    for element in frame.elements:
        element.forces = plus(elastic_forces(element, deform(frame, element)), element.locked)
        element.is_yielding = 0
        if any_lane(turned_far(element)) and frame.run.corotational:
            _correct_for_large_rotation(frame, element)
        if any_lane(outside_surface(element, minus(element.forces, element.back))):
            _yield(element)


@compiled
def _correct_for_large_rotation(frame: Frame, element: Element) -> None:
    assumed = element.chord_rotation
    element.chord_rotation = select(turned_far(element), exact_rotation(frame, element), assumed)
    error = assumed - element.chord_rotation
    element.forces = plus(element.forces, elastic_forces(element, Basic(0.0 * error, error, error)))


@compiled
def _yield(element: Element) -> None:
    trial = minus(element.forces, element.back)
    flow, normal_n, normal_m, curvature, on_face = return_to_surface(element, trial)
    flow = select(outside_surface(element, trial), flow, nothing())
    element.yielded = Return(flow, normal_n, normal_m, curvature, on_face)
    element.forces = minus(element.forces, elastic_forces(element, flow))
    element.is_yielding = 1


@inlined
def commit_flow(element: Element, lanes: Mask) -> None:
    flow = select(lanes, element.yielded.flow, nothing())
    element.plastic = plastic = plus(element.plastic, flow)
    element.locked = minus(element.locked, elastic_forces(element, flow))
    element.back = Basic(
        element.axial_hardening * plastic.axial,
        element.hinge_hardening * plastic.first,
        element.hinge_hardening * plastic.second,
    )


@inlined
def load_member(element: Element, load_factor: Lanes) -> None:
    moment = load_factor * element.fixed_end_moment
    fixed_ends = Basic(broadcast(0.0), moment, -moment)
    element.locked = minus(fixed_ends, elastic_forces(element, element.plastic))


@inlined
def _elastic_stiffness(element: Element) -> BasicStiffness:
    zero, near = broadcast(0.0), element.near_stiffness
    return BasicStiffness(element.axial_stiffness, zero, zero, near, element.far_stiffness, near)


@inlined
def initial_stiffness(element: Element) -> Stiffness:
    return to_ends(element.initial, _elastic_stiffness(element), nothing())


@inlined
def tangent_stiffness(frame: Frame, element: Element) -> Stiffness:
    """Of the trial state, consistent with the return mapping."""
    k = _yielding_stiffness(element) if element.is_yielding else _elastic_stiffness(element)
    return to_ends(element.chord, k, element.forces if frame.run.corotational else nothing())


@compiled
def _yielding_stiffness(element: Element) -> BasicStiffness:
    flow, k = element.yielded.flow, _elastic_stiffness(element)
    flows = abs(flow.axial) + abs(flow.first) + abs(flow.second) > 0.0
    return select(flows, _softened(element, k, plastic_compliance(element)), k)


@inlined
def _softened(element: Element, k: BasicStiffness, g: BasicStiffness) -> BasicStiffness:
    """k - k g k."""
    kg_n = elastic_forces(element, Basic(g.nn, g.n1, g.n2))
    kg_1 = elastic_forces(element, Basic(g.n1, g.m11, g.m12))
    kg_2 = elastic_forces(element, Basic(g.n2, g.m12, g.m22))
    lost_1 = elastic_forces(element, Basic(kg_n.first, kg_1.first, kg_2.first))
    lost_2 = elastic_forces(element, Basic(kg_n.second, kg_1.second, kg_2.second))
    share = 1.0 - _TANGENT_FLOOR
    return BasicStiffness(
        k.nn - share * k.nn * kg_n.axial,
        -share * lost_1.axial,
        -share * lost_2.axial,
        k.m11 - share * lost_1.first,
        k.m12 - share * lost_1.second,
        k.m22 - share * lost_2.second,
    )


@inlined
def combine(a: Lanes | float, p: Stiffness, b: Lanes | float, q: Stiffness) -> Stiffness:
    """a p + b q."""
    return Stiffness(
        a * p.xx + b * q.xx,
        a * p.xy + b * q.xy,
        a * p.yy + b * q.yy,
        a * p.x1 + b * q.x1,
        a * p.y1 + b * q.y1,
        a * p.x2 + b * q.x2,
        a * p.y2 + b * q.y2,
        a * p.r11 + b * q.r11,
        a * p.r12 + b * q.r12,
        a * p.r22 + b * q.r22,
    )


EndValues = tuple[Lanes, Lanes, Lanes, Lanes, Lanes, Lanes]
"""One value a freedom, in the order of `Ends`."""


@compiled
def consistent_inertia(element: Element, acceleration: EndValues) -> EndValues:
    """The consistent mass matrix (linear along, cubic across) times the ends' accelerations."""
    x1, y1, r1, x2, y2, r2 = acceleration
    c, s, _ = element.initial
    mass, length = element.consistent_mass, element.length
    a1, a2 = c * x1 + s * y1, c * x2 + s * y2
    t1, t2, l1, l2 = c * y1 - s * x1, c * y2 - s * x2, length * r1, length * r2
    axial, bending = mass * (1 / 6), mass * (1 / 420)
    along1, along2 = axial * (2.0 * a1 + a2), axial * (a1 + 2.0 * a2)
    across1 = bending * (156.0 * t1 + 22.0 * l1 + 54.0 * t2 - 13.0 * l2)
    across2 = bending * (54.0 * t1 + 13.0 * l1 + 156.0 * t2 - 22.0 * l2)
    return (
        c * along1 - s * across1,
        s * along1 + c * across1,
        bending * length * (22.0 * t1 + 4.0 * l1 + 13.0 * t2 - 3.0 * l2),
        c * along2 - s * across2,
        s * along2 + c * across2,
        bending * length * (-13.0 * t1 - 3.0 * l1 - 22.0 * t2 + 4.0 * l2),
    )
