"""The assumed-stress beam-column: a constant axial force and a linear moment.

Those fields are in equilibrium exactly, so the flexibility is explicit, L/EA axially and
L/6EI [[2, -1], [-1, 2]] in bending, and so is its inverse. Shear deformation and the hinges act in
series with it. Damping acts on the rates of the basic deformations, so it turns with the member.
"Elastic" damping leaves out the hinges' rates: it lies in series with them, and they carry its force too.
"""

from typing import Generic, TypeVar

from rsdra.dynamics.elements.chord import Chord
from rsdra.dynamics.elements.ends import Ends
from rsdra.dynamics.kernel.compiler import compiled, inlined
from rsdra.dynamics.kernel.families import TANGENT_FLOOR, Element, add_energies
from rsdra.dynamics.kernel.lanes import Lanes, any_lane, broadcast, clip, maximum, select
from rsdra.dynamics.kernel.state import Energies, FrameState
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
from rsdra.dynamics.laws.hinges import Hinges

_Ends = TypeVar("_Ends", bound=Ends)
_Hinges = TypeVar("_Hinges", bound=Hinges)


class Beam(Element):
    """It holds what every beam-column has, whatever its ends and hinges. Probes read it."""

    has_flowed: int  # in some lane of the trial state; `flow` is stale otherwise
    may_buckle: int  # its rotation then says nothing of the frame's drift
    chord: Chord
    k: Elasticity
    locked: Basic  # the forces at zero deformation, from the member load and the plastic state
    forces: Basic
    fixed_end_moment: Lanes  # at the first end, under the full member load
    axial_load: Lanes  # its whole load along its axis

    @inlined
    def forces_at(self, place: Lanes) -> Basic:
        """Returns the forces at a fraction of the length.

        The member load adds a parabola to the moment, and a slope to the axial force.
        """
        axial, first, second = self.forces
        moment = (second + 6.0 * self.fixed_end_moment * (1.0 - place)) * place - first * (1.0 - place)
        return Basic(axial + self.axial_load * (0.5 - place), moment, moment)

    @inlined
    def place_of_extreme_moment(self) -> Lanes:
        """Returns that place as a fraction of the length, or 0 if there is no member load."""
        vertex = 0.5 + (self.forces.first + self.forces.second) / (12.0 * self.fixed_end_moment)
        return select(self.fixed_end_moment == 0.0, 0.0, clip(vertex, 0.0, 1.0))


class BeamColumn(Beam, Generic[_Ends, _Hinges]):
    """It is elastic between its two hinges. See `Element` for the tasks."""

    ends: _Ends
    hinges: _Hinges
    flow: Basic  # the plastic deformation since the committed state
    plastic: Basic  # committed
    committed_tangent: BasicMatrix
    last_deformation: Basic  # for the energy balance
    last_forces: Basic
    last_beside: Basic
    last_in_series: Basic

    @inlined
    def deform(self, frame: FrameState) -> None:
        self.chord.follow(self.ends.displacement())

    @inlined
    def resist(self, frame: FrameState) -> None:
        deformation, rate = self._deformation(), self._rate()
        if self.damping.on_elastic:
            deformation = plus_times(deformation, self.damping.elastic, rate)
        self.forces = plus_elastic_forces(self.locked, self.k, deformation)
        self.has_flowed = 0
        if any_lane(self.hinges.overloaded(self.forces)):
            self._return_to_surface(frame)
        self._subtract(self._plus_viscous(self.forces, rate))

    @inlined
    def _deformation(self) -> Basic:
        return self.chord.deformation(self.ends.r1.displacement, self.ends.r2.displacement)

    @inlined
    def _rate(self) -> Basic:
        return self.chord.deformation_rate(self.ends.velocity())

    @inlined
    def _behind_hinges(self) -> Elasticity:
        """Returns the stiffness that a flow works against."""
        factor = self.damping.hinge_stiffening
        return Elasticity(factor * self.k.axial, factor * self.k.near, factor * self.k.far)

    @compiled
    def _return_to_surface(self, frame: FrameState) -> None:
        k = self._behind_hinges()
        self.flow = flow = self.hinges.return_mapping(k, self.forces)
        self.forces = minus(self.forces, elastic_forces(k, flow))
        self.has_flowed = 1
        largest = maximum(maximum(abs(flow.first), abs(flow.second)), abs(flow.axial) * self.chord.per_length)
        frame.largest_flow = maximum(frame.largest_flow, largest)

    @inlined
    def _plus_viscous(self, forces: Basic, rate: Basic) -> Basic:
        """Adds the forces of the damping that lies beside the hinges."""
        forces = plus_times(forces, self.damping.initial, elastic_forces(self.k, rate))
        if self.damping.on_tangent:
            forces = plus_times(forces, self.damping.tangent, product(self.committed_tangent, rate))
        return forces

    @inlined
    def _subtract(self, forces: Basic) -> None:
        x, y = self.chord.end_force(forces)
        self.ends.subtract(x, y, forces.first, forces.second)

    @inlined
    def react(self, frame: FrameState) -> None:
        self._subtract(self.forces)

    @inlined
    def add_stiffness(self, frame: FrameState) -> None:
        k = self._tangent()
        if self.damping.on_elastic:
            k = combine(k, frame.to_velocity * self.damping.elastic, k)
        k = combine(k, frame.to_velocity * self.damping.initial, as_matrix(self.k))
        if self.damping.on_tangent:
            k = combine(k, frame.to_velocity * self.damping.tangent, self.committed_tangent)
        turning = self.chord.turning(self.forces)
        x, y = self.chord.end_force(turning)
        self.ends.add_matrix(frame, self, self.chord.to_ends(k, turning), x, y)

    @inlined
    def _tangent(self) -> BasicMatrix:
        """Returns the tangent of the trial state, which is consistent with the return mapping."""
        return self._softened() if self.has_flowed else as_matrix(self.k)

    @compiled
    def _softened(self) -> BasicMatrix:
        elastic, lost = (as_matrix(self.k), sandwiched(self.k, self.hinges.compliance(self._behind_hinges())))
        flows = abs(self.flow.axial) + abs(self.flow.first) + abs(self.flow.second) > 0.0
        # The floor must not grow with the damping's stiffness, or in a short step it would hide a mechanism.
        return select(flows, combine(elastic, TANGENT_FLOOR - self.damping.hinge_stiffening, lost), elastic)

    @inlined
    def commit(self, frame: FrameState) -> None:
        if not self.may_buckle:
            frame.largest_rotation = maximum(frame.largest_rotation, abs(self.chord.rotation))
        if self.damping.on_tangent:
            self.committed_tangent = select(frame.lanes, self._tangent(), self.committed_tangent)
        self.hinges.commit(frame.lanes, self.forces, self.has_flowed)
        if self.has_flowed:
            flow = select(frame.lanes, self.flow, nothing())
            self.plastic, self.locked = (
                plus(self.plastic, flow),
                minus(self.locked, elastic_forces(self.k, flow)),
            )

    @inlined
    def apply_load(self, frame: FrameState) -> None:
        moment = frame.load_factor * self.fixed_end_moment
        self.locked = minus(Basic(broadcast(0.0), moment, -moment), elastic_forces(self.k, self.plastic))
        self.hinges.apply_load(moment)

    @compiled
    def account(self, frame: FrameState) -> None:
        deformation, zero = self._deformation(), broadcast(0.0)
        flow = self.flow if self.has_flowed else nothing()
        elastic = plus_elastic_forces(self.locked, self.k, minus(deformation, flow))
        beside = self._plus_viscous(nothing(), self._rate())
        in_series = minus(self.forces, elastic) if self.damping.on_elastic else nothing()
        moved = minus(deformation, self.last_deformation)
        damped = work(plus(self.last_beside, beside), moved) + work(
            plus(self.last_in_series, in_series), minus(moved, flow)
        )
        plastic = 0.5 * work(plus(self.last_forces, self.forces), flow)
        stored = strain_energy(self.k, elastic) + self.chord.p_delta_energy(self.forces.axial)
        stored += self.ends.p_delta_energy(self.chord, self.forces.axial)
        add_energies(frame, Energies(zero, zero, stored, 0.5 * damped, plastic))
        self.last_deformation = select(frame.lanes, deformation, self.last_deformation)
        self.last_forces = select(frame.lanes, self.forces, self.last_forces)
        self.last_beside = select(frame.lanes, beside, self.last_beside)
        self.last_in_series = select(frame.lanes, in_series, self.last_in_series)
