"""A link on any law: between two freedoms, or along the line between two nodes."""

from typing import Generic, TypeVar

from rsdra.dynamics.elements.chord import Chord
from rsdra.dynamics.elements.ends import Ends
from rsdra.dynamics.kernel.compiler import inlined
from rsdra.dynamics.kernel.families import TANGENT_FLOOR, Element, add_energies
from rsdra.dynamics.kernel.lanes import Lanes, broadcast, maximum, select
from rsdra.dynamics.kernel.rows import Ref, Row
from rsdra.dynamics.kernel.state import Energies, FrameState, Freedom
from rsdra.dynamics.laws.basic import Basic, Elasticity, as_matrix
from rsdra.dynamics.laws.law import UniaxialLaw


class Pair(Row):
    """It spans two freedoms. The deformation is the second's less the first's."""

    first: Ref[Freedom]
    second: Ref[Freedom]

    @inlined
    def stretch(self) -> tuple[Lanes, Lanes]:
        """Returns the trial deformation, and its rate."""
        return self.second.displacement - self.first.displacement, self.second.velocity - self.first.velocity

    @inlined
    def subtract(self, force: Lanes) -> None:
        """Subtracts the link's force from the unbalance."""
        self.first.unbalance += force
        self.second.unbalance -= force

    @inlined
    def add_matrix(self, frame: FrameState, link: Element, k: Lanes, force: Lanes) -> None:
        """Adds the matrix of a link that has this stiffness and carries this force."""
        link.add_entries(frame, 0, (k, -k, k))

    @inlined
    def p_delta_energy(self, force: Lanes) -> Lanes:
        """Returns the energy of the force through the link's rotation; see `Chord.p_delta_energy`."""
        return broadcast(0.0)


class Axis(Row):
    """It spans two nodes along the line between them, and has the methods of a `Pair`."""

    ends: Ends
    chord: Chord

    @inlined
    def stretch(self) -> tuple[Lanes, Lanes]:
        self.chord.follow(self.ends.displacement())
        return self.chord.elongation, self.chord.deformation_rate(self.ends.velocity()).axial

    @inlined
    def subtract(self, force: Lanes) -> None:
        zero = broadcast(0.0)
        x, y = self.chord.end_force(Basic(force, zero, zero))
        self.ends.subtract(x, y, zero, zero)

    @inlined
    def add_matrix(self, frame: FrameState, link: Element, k: Lanes, force: Lanes) -> None:
        zero = broadcast(0.0)
        turning = self.chord.turning(Basic(force, zero, zero))
        self.ends.add_matrix(
            frame, link, self.chord.to_ends(as_matrix(Elasticity(k, zero, zero)), turning), zero, zero
        )

    @inlined
    def p_delta_energy(self, force: Lanes) -> Lanes:
        return self.chord.p_delta_energy(force)


_Span = TypeVar("_Span", bound=Pair | Axis)
_Law = TypeVar("_Law", bound=UniaxialLaw)


class LinkElement(Element, Generic[_Span, _Law]):
    """It puts a law on a span; see `Element` for the tasks.

    `force` holds "elastic" damping, and leaves out the other kinds.

    That damping lets the law see the deformation plus `damping.elastic` times its rate. An elastic link
    thereby has a dashpot beside it, and one that yields carries no more than its law allows.
    """

    span: _Span
    deformation: Lanes
    seen_deformation: Lanes  # by the law
    force: Lanes
    viscous: Lanes
    law: _Law
    committed_tangent: Lanes
    last_deformation: Lanes  # for the energy balance
    last_seen_deformation: Lanes
    last_force: Lanes
    last_viscous: Lanes

    @inlined
    def resist(self, frame: FrameState) -> None:
        self.deformation, rate = self.span.stretch()
        self.seen_deformation = self.deformation + self.damping.elastic * rate
        self.force = self.law.respond(frame, self.seen_deformation, rate)
        self.viscous = self._viscosity() * rate
        self.span.subtract(self.force + self.viscous)

    @inlined
    def _viscosity(self) -> Lanes:
        return self.damping.initial * self.law.stiffness + self.damping.tangent * self.committed_tangent

    @inlined
    def react(self, frame: FrameState) -> None:
        self.span.subtract(self.force)

    @inlined
    def add_stiffness(self, frame: FrameState) -> None:
        k = self.law.tangent(frame)
        k += TANGENT_FLOOR * select(self.law.stiffness > 0.0, self.law.stiffness - k, 0.0)
        k += self.damping.elastic * frame.to_velocity * k
        self.span.add_matrix(frame, self, k + frame.to_velocity * self._viscosity(), self.force)

    @inlined
    def commit(self, frame: FrameState) -> None:
        if self.damping.on_tangent and not self.law.is_viscous():
            self.committed_tangent = select(
                frame.lanes, maximum(self.law.tangent(frame), 0.0), self.committed_tangent
            )
        self.law.commit(frame)

    @inlined
    def account(self, frame: FrameState) -> None:
        moved, zero = self.deformation - self.last_deformation, broadcast(0.0)
        seen_to_move = self.seen_deformation - self.last_seen_deformation
        mean_force = 0.5 * (self.last_force + self.force)
        stored = self.law.stored_energy(self.force, self.seen_deformation)
        lost = mean_force * seen_to_move - stored
        lost += self.law.stored_energy(self.last_force, self.last_seen_deformation)
        damped = 0.5 * (self.last_viscous + self.viscous) * moved + mean_force * (moved - seen_to_move)
        if self.law.is_viscous():
            damped, lost = damped + lost, zero
        stored += self.span.p_delta_energy(self.force)
        add_energies(frame, Energies(zero, zero, stored, damped, lost))
        self.last_deformation = select(frame.lanes, self.deformation, self.last_deformation)
        self.last_seen_deformation = select(frame.lanes, self.seen_deformation, self.last_seen_deformation)
        self.last_force = select(frame.lanes, self.force, self.last_force)
        self.last_viscous = select(frame.lanes, self.viscous, self.last_viscous)
