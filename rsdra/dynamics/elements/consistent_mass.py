"""A member's mass, spread linearly along it and cubically across it, in its initial directions."""

from rsdra.dynamics.kernel.compiler import compiled, inlined
from rsdra.dynamics.kernel.families import Element, add_energies
from rsdra.dynamics.kernel.lanes import Lanes, broadcast
from rsdra.dynamics.kernel.rows import Ref
from rsdra.dynamics.kernel.state import Energies, FrameState, Freedom

_Six = tuple[Lanes, Lanes, Lanes, Lanes, Lanes, Lanes]


class ConsistentMass(Element):
    """This element has inertia and no stiffness. See `Element` for the tasks."""

    x1: Ref[Freedom]
    y1: Ref[Freedom]
    r1: Ref[Freedom]
    x2: Ref[Freedom]
    y2: Ref[Freedom]
    r2: Ref[Freedom]
    cos: Lanes
    sin: Lanes
    length: Lanes
    mass: Lanes

    @inlined
    def _freedoms(self) -> tuple[Freedom, Freedom, Freedom, Freedom, Freedom, Freedom]:
        return self.x1, self.y1, self.r1, self.x2, self.y2, self.r2

    @compiled
    def _times(self, vector: _Six) -> _Six:
        """Multiplies the mass matrix by a vector of the six freedoms."""
        x1, y1, r1, x2, y2, r2 = vector
        c, s, length = self.cos, self.sin, self.length
        a1, a2 = c * x1 + s * y1, c * x2 + s * y2
        t1, t2, l1, l2 = c * y1 - s * x1, c * y2 - s * x2, length * r1, length * r2
        axial, bending = self.mass * (1 / 6), self.mass * (1 / 420)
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

    @inlined
    def resist(self, frame: FrameState) -> None:
        a, b, c, d, e, f = freedoms = self._freedoms()
        inertia = self._times((a.inertial, b.inertial, c.inertial, d.inertial, e.inertial, f.inertial))
        for i in range(6):
            freedoms[i].unbalance -= inertia[i]

    @inlined
    def add_mass(self, frame: FrameState) -> None:
        weight, zero, done = frame.to_inertial, broadcast(0.0), 0
        padded = (zero, zero, zero, zero, zero, weight, zero, zero, zero, zero, zero)
        for i in range(6):
            row = self._times(
                (padded[5 - i], padded[6 - i], padded[7 - i], padded[8 - i], padded[9 - i], padded[10 - i])
            )
            for j in range(i, 6):
                done = self.add_entries(frame, done, (row[j],))

    @inlined
    def account(self, frame: FrameState) -> None:
        a, b, c, d, e, f = freedoms = self._freedoms()
        momentum = self._times((a.velocity, b.velocity, c.velocity, d.velocity, e.velocity, f.velocity))
        moved = self._times((_moved(a), _moved(b), _moved(c), _moved(d), _moved(e), _moved(f)))
        applied = kinetic = damped = zero = broadcast(0.0)
        for i in range(6):
            freedom = freedoms[i]
            applied -= 0.5 * (freedom.last_ground + freedom.ground) * moved[i]
            kinetic += 0.5 * freedom.velocity * momentum[i]
            damped += 0.5 * frame.mass_damping * (freedom.committed.velocity + freedom.velocity) * moved[i]
        add_energies(frame, Energies(applied, kinetic, zero, damped, zero))


@inlined
def _moved(freedom: Freedom) -> Lanes:
    return freedom.displacement - freedom.committed.displacement
