"""The energy balance, in motion relative to the ground.

Kinetic and strain energy come from the state and the other terms from sums of work, so the balance
closes only if the integration is right.
"""

from rsdra.dynamics.kernel.compiler import compiled
from rsdra.dynamics.kernel.families import ACCOUNT, ask_elements
from rsdra.dynamics.kernel.lanes import broadcast, select
from rsdra.dynamics.kernel.state import Energies, FrameState


@compiled
def account_for_step(frame: FrameState) -> None:
    """Adds the step about to be committed in `frame.lanes`. At rest, only notes the state."""
    lanes, zero = frame.lanes, broadcast(0.0)
    applied = kinetic = damped = zero
    for freedom in frame.free:
        mass, moved = freedom.mass, freedom.displacement - freedom.committed.displacement
        applied += (
            0.5 * (freedom.last_load + freedom.load - mass * (freedom.last_ground + freedom.ground)) * moved
        )
        kinetic += 0.5 * mass * freedom.velocity * freedom.velocity
        damped += 0.5 * frame.mass_damping * mass * (freedom.committed.velocity + freedom.velocity) * moved
    frame.step_energies = Energies(applied, kinetic, zero, damped, zero)
    ask_elements(frame, ACCOUNT)
    for freedoms in (frame.free, frame.held):
        for freedom in freedoms:
            freedom.last_load = select(lanes, freedom.load, freedom.last_load)
            freedom.last_ground = select(lanes, freedom.ground, freedom.last_ground)

    before, step = frame.energies, frame.step_energies
    if frame.moving:
        after = Energies(
            before.input + step.input,
            step.kinetic,
            step.strain - frame.strain_at_rest,
            before.damping + step.damping,
            before.plastic + step.plastic,
        )
        frame.energies = select(lanes, after, before)
    else:
        frame.strain_at_rest = select(lanes, step.strain, frame.strain_at_rest)
