"""The assumed-stress beam-column: a constant axial force and a linear moment.

Those fields are in equilibrium exactly, so the flexibility is explicit, L/EA axially and
L/6EI [[2, -1], [-1, 2]] in bending, and so is its inverse. Shear deformation and the hinges act in
series with it. Damping acts on the rates of the basic deformations, so it turns with the member.
"""

from typing import Generic, TypeVar

from rsdra.dynamics.elements.chord import Chord
from rsdra.dynamics.elements.ends import Ends
from rsdra.dynamics.kernel.compiler import compiled, inlined
from rsdra.dynamics.kernel.families import Element, add_energies
from rsdra.dynamics.kernel.lanes import Lanes, any_lane, broadcast, clip, maximum, select
from rsdra.dynamics.kernel.state import Energies, Frame
from rsdra.dynamics.laws.basic import (
    Basic,
    BasicMatrix,
    Elasticity,
    as_matrix,
    combine,
    elastic_forces,
    minus,
    nothing,
    plus,
    plus_elastic_forces,
    plus_times,
    product,
    sandwiched,
    strain_energy,
    work,
)
from rsdra.dynamics.laws.plastic_hinges import PlasticHinges

# The tangent keeps this share of what yielding takes, so that a joint whose hinges all turn still
# has a pivot. It steers the iteration only; the forces are exact.
_TANGENT_FLOOR = 1e-6

_Ends = TypeVar("_Ends", bound=Ends)
_Hinges = TypeVar("_Hinges", bound=PlasticHinges)


class Beam(Element):
    """What every beam-column has, whatever its ends and hinges; probes read it."""

    has_flowed: int  # in some lane of the trial state; `flow` is stale otherwise
    chord: Chord
    k: Elasticity
    locked: Basic  # the forces at zero deformation, from the member load and the plastic state
    forces: Basic
    fixed_end_moment: Lanes  # at the first end, under the full member load
    axial_load: Lanes  # its whole load along its axis

    @inlined
    def forces_at(self, place: Lanes) -> Basic:
        """At a fraction of the length, with the member load's parabola of moment and slope of axial force."""
        axial, first, second = self.forces
        moment = (second + 6.0 * self.fixed_end_moment * (1.0 - place)) * place - first * (1.0 - place)
        return Basic(axial + self.axial_load * (0.5 - place), moment, moment)

    @inlined
    def place_of_extreme_moment(self) -> Lanes:
        """As a fraction of the length; 0 without a member load."""
        vertex = 0.5 + (self.forces.first + self.forces.second) / (12.0 * self.fixed_end_moment)
        return select(self.fixed_end_moment == 0.0, 0.0, clip(vertex, 0.0, 1.0))


class BeamColumn(Beam, Generic[_Ends, _Hinges]):
    """See `Element` for the tasks."""

    ends: _Ends
    hinges: _Hinges
    flow: Basic  # the plastic deformation since the committed state
    plastic: Basic  # committed
    committed_tangent: BasicMatrix
    last_deformation: Basic  # for the energy balance
    last_forces: Basic
    last_viscous: Basic

    @inlined
    def deform(self, frame: Frame) -> None:
        self.chord.follow(frame, self.ends.displacement(frame))

    @inlined
    def resist(self, frame: Frame) -> None:
        self.forces = plus_elastic_forces(self.locked, self.k, self._deformation())
        self.has_flowed = 0
        if any_lane(self.hinges.overloaded(self.forces)):
            self._give_way()
        self._subtract(self._plus_viscous(frame, self.forces))

    @inlined
    def _deformation(self) -> Basic:
        return self.chord.deformation(self.ends.r1.displacement, self.ends.r2.displacement)

    @compiled
    def _give_way(self) -> None:
        self.flow = self.hinges.give_way(self.k, self.forces)
        self.forces = minus(self.forces, elastic_forces(self.k, self.flow))
        self.has_flowed = 1

    @inlined
    def _plus_viscous(self, frame: Frame, forces: Basic) -> Basic:
        rate = self.chord.deformation_rate(self.ends.velocity())
        forces = plus_times(forces, frame.initial_damping, elastic_forces(self.k, rate))
        if frame.tangent_damped:
            forces = plus_times(forces, frame.tangent_damping, product(self.committed_tangent, rate))
        return forces

    @inlined
    def _subtract(self, forces: Basic) -> None:
        x, y = self.chord.end_force(forces)
        self.ends.subtract(x, y, forces.first, forces.second)

    @inlined
    def react(self, frame: Frame) -> None:
        self._subtract(self.forces)

    @inlined
    def add_stiffness(self, frame: Frame) -> None:
        k = combine(self._tangent(), frame.to_velocity * frame.initial_damping, as_matrix(self.k))
        if frame.tangent_damped:
            k = combine(k, frame.to_velocity * frame.tangent_damping, self.committed_tangent)
        turning = self.forces if frame.corotational else nothing()
        x, y = self.chord.end_force(turning)
        self.ends.add_matrix(frame, self, self.chord.to_ends(k, turning), x, y)

    @inlined
    def _tangent(self) -> BasicMatrix:
        """Of the trial state, consistent with the return mapping."""
        return self._softened() if self.has_flowed else as_matrix(self.k)

    @compiled
    def _softened(self) -> BasicMatrix:
        elastic, lost = as_matrix(self.k), sandwiched(self.k, self.hinges.compliance(self.k))
        flows = abs(self.flow.axial) + abs(self.flow.first) + abs(self.flow.second) > 0.0
        return select(flows, combine(elastic, broadcast(_TANGENT_FLOOR - 1.0), lost), elastic)

    @inlined
    def commit(self, frame: Frame) -> None:
        frame.largest_rotation = maximum(frame.largest_rotation, abs(self.chord.rotation))
        if frame.tangent_damped:
            self.committed_tangent = select(frame.lanes, self._tangent(), self.committed_tangent)
        self.hinges.commit(frame.lanes, self.forces, self.has_flowed)
        if self.has_flowed:
            flow = select(frame.lanes, self.flow, nothing())
            self.plastic, self.locked = (
                plus(self.plastic, flow),
                minus(self.locked, elastic_forces(self.k, flow)),
            )

    @inlined
    def apply_load(self, frame: Frame) -> None:
        moment = frame.load_factor * self.fixed_end_moment
        self.locked = minus(Basic(broadcast(0.0), moment, -moment), elastic_forces(self.k, self.plastic))
        self.hinges.apply_load(moment)

    @compiled
    def account(self, frame: Frame) -> None:
        deformation = self._deformation()
        viscous, zero = self._plus_viscous(frame, nothing()), broadcast(0.0)
        damped = 0.5 * work(plus(self.last_viscous, viscous), minus(deformation, self.last_deformation))
        plastic = 0.5 * work(plus(self.last_forces, self.forces), self.flow) if self.has_flowed else zero
        add_energies(frame, Energies(zero, zero, strain_energy(self.k, self.forces), damped, plastic))
        self.last_deformation = select(frame.lanes, deformation, self.last_deformation)
        self.last_forces = select(frame.lanes, self.forces, self.last_forces)
        self.last_viscous = select(frame.lanes, viscous, self.last_viscous)
