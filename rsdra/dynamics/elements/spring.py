"""A spring between two freedoms, on any law. A support spring's second freedom is the ground."""

from collections.abc import Iterator
from typing import Generic, TypeVar

import numpy as np

from rsdra.dynamics.elements.group import ElementGroup
from rsdra.dynamics.kernel.compiler import inlined
from rsdra.dynamics.kernel.families import Element, add_energies
from rsdra.dynamics.kernel.lanes import Lanes, broadcast, select
from rsdra.dynamics.kernel.rows import Ref
from rsdra.dynamics.kernel.state import Energies, Frame, Freedom
from rsdra.dynamics.laws.law import Law
from rsdra.structures.structure import Structure

_Law = TypeVar("_Law", bound=Law)


class Spring(Element, Generic[_Law]):
    """See `Element` for the tasks."""

    first: Ref[Freedom]
    second: Ref[Freedom]
    force: Lanes
    law: _Law
    last_viscous: Lanes

    @inlined
    def resist(self, frame: Frame) -> None:
        stretch, rate = (
            self.second.displacement - self.first.displacement,
            self.second.velocity - self.first.velocity,
        )
        self.force = self.law.respond(frame, stretch, rate)
        self._subtract(self.force + self._viscosity(frame) * rate)

    @inlined
    def _viscosity(self, frame: Frame) -> Lanes:
        return (frame.initial_damping + frame.tangent_damping) * self.law.stiffness

    @inlined
    def _subtract(self, force: Lanes) -> None:
        self.first.unbalance += force
        self.second.unbalance -= force

    @inlined
    def react(self, frame: Frame) -> None:
        self._subtract(self.force)

    @inlined
    def add_stiffness(self, frame: Frame) -> None:
        k = self.law.tangent(frame) + frame.to_velocity * self._viscosity(frame)
        self.add_entries(frame, 0, (k, -k, k))

    @inlined
    def commit(self, frame: Frame) -> None:
        self.law.commit(frame)

    @inlined
    def account(self, frame: Frame) -> None:
        first, second, zero = self.first, self.second, broadcast(0.0)
        stretch = second.displacement - first.displacement
        moved = stretch - (second.committed.displacement - first.committed.displacement)
        viscous = self._viscosity(frame) * (second.velocity - first.velocity)
        damped = 0.5 * (self.last_viscous + viscous) * moved
        add_energies(frame, Energies(zero, zero, self.law.stored_energy(self.force, stretch), damped, zero))
        self.last_viscous = select(frame.lanes, viscous, self.last_viscous)


def springs(structure: Structure) -> Iterator[ElementGroup]:
    """The flexible connections and supports."""
    if structure.mesh.springs:
        first, second = np.array([spring[:2] for spring in structure.mesh.springs]).T
        freedoms = {"first": first, "second": second}
        yield ElementGroup(
            Spring[Law], freedoms, lambda samples: {"law.stiffness": samples.at.spring_stiffness}
        )
