"""Two hinges that lose strength, at an element's ends or a little within them.

The element knows its moment everywhere, so hinge i carries tᵢ · (M1, M2) plus the member load's share,
and its rotation adds tᵢ times itself to the element's. The two are coupled through D = t k tᵀ.
"""

import math

from rsdra.dynamics.kernel.compiler import inlined
from rsdra.dynamics.kernel.lanes import Lanes, Mask, any_lane, broadcast, maximum, select
from rsdra.dynamics.laws.basic import (
    Basic,
    BasicMatrix,
    Elasticity,
    elastic_forces,
    nothing,
    plus_times,
    work,
)
from rsdra.dynamics.laws.hinges import Hinges
from rsdra.dynamics.laws.imk import ImkHinge

_MOST_SWEEPS = 80
_HASTENED_SWEEPS = 6
_SETTLED = 1e-13


class DegradingHinges(Hinges):
    """Each of its two hinges is an `ImkHinge`. See `Hinges` for the methods."""

    first_inset: Lanes  # as a fraction of the length
    second_inset: Lanes
    fixed_end_moment: Lanes
    first: ImkHinge
    second: ImkHinge

    @inlined
    def _levers(self) -> tuple[Basic, Basic]:
        a, b, zero = self.first_inset, self.second_inset, broadcast(0.0)
        return Basic(zero, 1.0 - a, -a), Basic(zero, -b, 1.0 - b)

    @inlined
    def _moments(self, forces: Basic) -> tuple[Lanes, Lanes]:
        a, b, both, load = (
            self.first_inset,
            self.second_inset,
            forces.first + forces.second,
            6.0 * self.fixed_end_moment,
        )
        return forces.first - a * (both + load * (1.0 - a)), forces.second - b * (both - load * (1.0 - b))

    @inlined
    def _stiffness(self, k: Elasticity) -> tuple[Lanes, Lanes, Lanes]:
        t1, t2 = self._levers()
        k1, k2 = elastic_forces(k, t1), elastic_forces(k, t2)
        return work(k1, t1), work(k1, t2), work(k2, t2)

    @inlined
    def overloaded(self, forces: Basic) -> Mask:
        m1, m2 = self._moments(forces)
        return self.first.overloaded(m1) | self.second.overloaded(m2)

    @inlined
    def return_mapping(self, k: Elasticity, forces: Basic) -> Basic:
        """Each hinge answers the other in turn. That settles only where the pair is stable."""
        (m1, m2), (d11, d12, d22), first, second = (
            self._moments(forces),
            self._stiffness(k),
            self.first,
            self.second,
        )
        pending = self.overloaded(forces)
        first.flow = second.flow = assumed = broadcast(0.0)
        for sweep in range(_MOST_SWEEPS):
            f1, s1 = first.return_mapping(m1 - d12 * assumed, d11)
            f2, s2 = second.return_mapping(m2 - d12 * f1, d22)
            first.flow, first.slope = select(pending, (f1, s1), (first.flow, first.slope))
            second.flow, second.slope = select(pending, (f2, s2), (second.flow, second.slope))
            pending &= abs(f2 - assumed) > _SETTLED * (abs(f2) + (abs(m1) + abs(m2)) / d22)
            if not any_lane(pending):
                break
            # While both stay on their branches, the sweeps are a geometric series of this ratio.
            ratio = select(abs(f1 * f2) > 0.0, d12 * d12 / ((d11 + s1) * (d22 + s2)), 0.0)
            haste = select(ratio < 1.0, 1.0 / maximum(1.0 - ratio, 1e-3), 1.0)
            assumed += (f2 - assumed) * (haste if sweep < _HASTENED_SWEEPS else broadcast(1.0))
        t1, t2 = self._levers()
        return plus_times(plus_times(nothing(), select(pending, math.nan, first.flow), t1), second.flow, t2)

    @inlined
    def compliance(self, k: Elasticity) -> BasicMatrix:
        (d11, d12, d22), (t1, t2), zero = self._stiffness(k), self._levers(), broadcast(0.0)
        turns_first, turns_second = abs(self.first.flow) > 0.0, abs(self.second.flow) > 0.0
        a, b = (
            select(turns_first, d11 + self.first.slope, 1.0),
            select(turns_second, d22 + self.second.slope, 1.0),
        )
        c = select(turns_first & turns_second, d12, 0.0)
        per_determinant = 1.0 / (a * b - c * c)
        g11, g22 = (
            select(turns_first, b * per_determinant, 0.0),
            select(turns_second, a * per_determinant, 0.0),
        )
        g12 = -c * per_determinant
        # tᵀ g t
        u, v = (
            plus_times(plus_times(nothing(), g11, t1), g12, t2),
            plus_times(plus_times(nothing(), g12, t1), g22, t2),
        )
        m11, m12 = t1.first * u.first + t2.first * v.first, t1.first * u.second + t2.first * v.second
        return BasicMatrix(zero, zero, zero, m11, m12, t1.second * u.second + t2.second * v.second)

    @inlined
    def commit(self, lanes: Mask, forces: Basic, has_flowed: int) -> None:
        m1, m2 = self._moments(forces)
        self.first.commit(lanes, m1, has_flowed)
        self.second.commit(lanes, m2, has_flowed)
        if has_flowed:
            self.plastic = Basic(broadcast(0.0), self.first.plastic, self.second.plastic)

    @inlined
    def apply_load(self, fixed_end_moment: Lanes) -> None:
        self.fixed_end_moment = fixed_end_moment
