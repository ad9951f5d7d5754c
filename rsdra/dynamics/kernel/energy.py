"""The energy balance, in motion relative to the ground.

Kinetic and strain energy come from the state and the other terms from sums of work, so the balance
closes only if the integration is right.
"""

from rsdra.dynamics.kernel.compiler import compiled, inlined
from rsdra.dynamics.kernel.element import plus
from rsdra.dynamics.kernel.forces import (
    subtract_consistent_mass_product,
    subtract_stiffness_damping,
)
from rsdra.dynamics.kernel.lanes import Lanes, Mask, broadcast, select
from rsdra.dynamics.kernel.layout import Energies, Frame


@compiled
def account_for_step(frame: Frame, lanes: Mask) -> None:
    """Adds the step from the committed to the trial state. At rest, only notes the state."""
    run = frame.run
    kinetic, applied, damped = _kinetic_energy_and_work(frame, lanes)
    plastic = _plastic_work(frame, lanes)
    strain = _strain_energy(frame)
    if run.moving:
        before = run.energies
        after = Energies(
            before.input + applied,
            kinetic,
            strain - run.strain_at_rest,
            before.damping + damped,
            before.plastic + plastic,
        )
        run.energies = select(lanes, after, before)
    else:
        run.strain_at_rest = select(lanes, strain, run.strain_at_rest)


@inlined
def _kinetic_energy_and_work(frame: Frame, lanes: Mask) -> tuple[Lanes, Lanes, Lanes]:
    """½ vᵀ M v, and the step's work by the loads and against the damping."""
    run = frame.run
    for freedom in frame.freedoms:
        freedom.solution, freedom.unbalance = freedom.velocity, -freedom.mass * freedom.velocity
    if run.consistent_mass:
        subtract_consistent_mass_product(frame)
    kinetic = applied = damped = broadcast(0.0)
    for freedom in frame.freedoms:
        kinetic -= 0.5 * freedom.velocity * freedom.unbalance
        freedom.unbalance *= run.mass_damping
    subtract_stiffness_damping(frame)
    for i in range(run.equations):
        freedom = frame.freedoms[i]
        moved, damping = freedom.displacement - freedom.committed.displacement, -freedom.unbalance
        applied += 0.5 * (freedom.last_load + freedom.load) * moved
        damped += 0.5 * (freedom.last_damping + damping) * moved
        freedom.last_load = select(lanes, freedom.load, freedom.last_load)
        freedom.last_damping = select(lanes, damping, freedom.last_damping)
    return kinetic, applied, damped


@inlined
def _plastic_work(frame: Frame, lanes: Mask) -> Lanes:
    work = broadcast(0.0)
    for element in frame.elements:
        if element.is_yielding:
            twice, flow = plus(element.last_forces, element.forces), element.yielded.flow
            work += twice.axial * flow.axial + twice.first * flow.first + twice.second * flow.second
        element.last_forces = select(lanes, element.forces, element.last_forces)
    return 0.5 * work


@inlined
def _strain_energy(frame: Frame) -> Lanes:
    """½ qᵀ f q: a member load's work on the member's own bending cancels its share of the energy."""
    energy = broadcast(0.0)
    for element in frame.elements:
        n, m1, m2 = element.forces
        energy += n * n / (2.0 * element.axial_stiffness)
        near, far = element.near_stiffness, element.far_stiffness
        energy += (0.5 * near * (m1 * m1 + m2 * m2) - far * m1 * m2) / (near * near - far * far)
    for spring in frame.springs:
        first, second = frame.freedoms[spring.first], frame.freedoms[spring.second]
        stretch = second.displacement - first.displacement
        energy += 0.5 * spring.stiffness * stretch * stretch
    return energy
