"""What a spring or a link asks of its law."""

from rsdra.dynamics.kernel.compiler import inlined
from rsdra.dynamics.kernel.lanes import Lanes
from rsdra.dynamics.kernel.rows import Row
from rsdra.dynamics.kernel.state import Frame


class Law(Row):
    """The base of every law of one force and one deformation. As it stands, it is linear."""

    stiffness: Lanes  # at rest

    @inlined
    def respond(self, frame: Frame, deformation: Lanes, rate: Lanes) -> Lanes:
        """The force at a trial deformation, reached straight from the committed one."""
        return self.stiffness * deformation

    @inlined
    def tangent(self, frame: Frame) -> Lanes:
        """d(force) / d(deformation) at the last trial; the rate follows by `frame.to_velocity`."""
        return self.stiffness

    @inlined
    def commit(self, frame: Frame) -> None:
        """Keeps the last trial, in `frame.lanes`."""

    @inlined
    def stored_energy(self, force: Lanes, deformation: Lanes) -> Lanes:
        """What unloading would give back."""
        return 0.5 * force * deformation
