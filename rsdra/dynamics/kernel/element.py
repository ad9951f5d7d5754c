"""The assumed-stress beam-column: a constant axial force and a linear moment.

Those fields are in equilibrium exactly, so the flexibility is explicit, L/EA axially and
L/6EI [[2, -1], [-1, 2]] in bending, and so is its inverse. Hinges at the ends act in series.
"""

from rsdra.dynamics.kernel.compiler import compiled, inlined
from rsdra.dynamics.kernel.corotational import deform, to_ends
from rsdra.dynamics.kernel.hinges import (
    less_back_forces,
    outside_surface,
    plastic_compliance,
    return_to_surface,
)
from rsdra.dynamics.kernel.lanes import Lanes, any_lane, broadcast, select
from rsdra.dynamics.kernel.layout import (
    ELASTIC,
    Basic,
    BasicStiffness,
    Element,
    Frame,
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
    carried_over = 2.0 * element.bending_stiffness
    both = deformation.first + deformation.second
    return Basic(
        element.axial_stiffness * deformation.axial,
        carried_over * (both + deformation.first),
        carried_over * (both + deformation.second),
    )


@inlined
def _trial_forces(frame: Frame, element: Element, deformation: Basic) -> Basic:
    """The forces if nothing has yielded since the last committed step."""
    forces = elastic_forces(element, minus(deformation, element.plastic))
    fixed_end = frame.run.load_factor * element.fixed_end_moment
    return Basic(forces.axial, forces.first + fixed_end, forces.second - fixed_end)


@inlined
def respond(frame: Frame, element: Element, deformation: Basic) -> tuple[Basic, Basic]:
    """The forces, and the plastic flow since the last committed step."""
    forces, flow = _trial_forces(frame, element, deformation), nothing()
    if element.surface != ELASTIC:
        trial = less_back_forces(element, forces)
        yielding = outside_surface(element, trial)
        if any_lane(yielding):
            flow = select(yielding, return_to_surface(element, trial).flow, flow)
            forces = select(yielding, minus(forces, elastic_forces(element, flow)), forces)
    return forces, flow


@inlined
def _elastic_stiffness(element: Element) -> BasicStiffness:
    zero, k = broadcast(0.0), element.bending_stiffness
    return BasicStiffness(element.axial_stiffness, zero, zero, 4.0 * k, 2.0 * k, 4.0 * k)


@inlined
def initial_stiffness(element: Element) -> Stiffness:
    return to_ends(element.initial, _elastic_stiffness(element), nothing())


@compiled
def tangent_stiffness(frame: Frame, element: Element) -> Stiffness:
    """At the trial displacements, consistent with the return mapping."""
    chord, _, deformation = deform(frame, element)
    forces, k = _trial_forces(frame, element, deformation), _elastic_stiffness(element)
    trial = less_back_forces(element, forces)
    yielding = outside_surface(element, trial)
    if element.surface != ELASTIC and any_lane(yielding):
        state = return_to_surface(element, trial)
        forces = select(yielding, minus(forces, elastic_forces(element, state.flow)), forces)
        k = select(yielding, _softened(element, k, plastic_compliance(element, state)), k)
    return to_ends(chord, k, forces if frame.run.corotational else nothing())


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
