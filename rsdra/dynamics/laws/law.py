"""What a spring or a link asks of its law."""

from collections.abc import Mapping

from rsdra.core.arrays import Floats
from rsdra.dynamics.kernel.compiler import inlined
from rsdra.dynamics.kernel.lanes import Lanes, select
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
        return select(force == 0.0, 0.0, 0.5 * force * force / self.stiffness)

    @inlined
    def is_viscous(self) -> bool:
        """Whether the work that it does not store counts as damping, rather than as plastic work."""
        return False

    @staticmethod
    def values(quantities: Mapping[str, Floats]) -> dict[str, Floats]:
        """Its fields, from the quantities of its `Behaviour`."""
        return {"stiffness": quantities["k"]}

    @staticmethod
    def tables() -> dict[str, tuple[type[Row], int]]:
        """The kind and the number of the rows of each `Table` among its fields."""
        return {}
