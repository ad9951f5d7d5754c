"""The probe of a member's highest stress, and of AISC 360-16's check H1 (equations H1-1a and H1-1b)."""

from rsdra.dynamics.elements.beam_column import Beam
from rsdra.dynamics.kernel.compiler import inlined
from rsdra.dynamics.kernel.lanes import Lanes, broadcast, maximum, select
from rsdra.dynamics.kernel.probes import Probe
from rsdra.dynamics.kernel.rows import Ref, Row, Table
from rsdra.dynamics.kernel.state import FrameState
from rsdra.dynamics.laws.basic import Basic
from rsdra.dynamics.laws.hinges import aisc_interaction


class Station(Row):
    """Its `place` is a fraction of an element's length; or, if negative, wherever the moment is extreme."""

    beam: Ref[Beam]
    place: Lanes
    per_tension: Lanes
    per_compression: Lanes
    per_moment: Lanes

    @inlined
    def forces(self) -> Basic:
        return self.beam.forces_at(select(self.place < 0.0, self.beam.place_of_extreme_moment(), self.place))


class Quarter(Row):
    """The moment at this place counts in Cb with this weight (AISC 360-16, equation F1-1)."""

    beam: Ref[Beam]
    place: float
    weight: float


class MemberCheck(Probe):
    """It takes the highest value of any of its stations."""

    stations: Table[Station]
    quarters: Table[Quarter]  # none, unless the member may buckle laterally
    is_h1: int
    per_lateral_moment: Lanes  # of lateral-torsional buckling, for Cb = 1
    has_gradient: Lanes  # 1 where Cb follows from the moments along the whole member, and 0 where it is 1

    @inlined
    def measure(self, frame: FrameState) -> Lanes:
        highest = per_lateral_moment = broadcast(0.0)
        if len(self.quarters) > 0:
            per_lateral_moment = self.per_lateral_moment * self._per_cb()
        for station in self.stations:
            axial, moment, _ = station.forces()
            n = abs(axial) * select(axial < 0.0, station.per_compression, station.per_tension)
            m = abs(moment) * maximum(station.per_moment, per_lateral_moment)
            highest = maximum(highest, aisc_interaction(n, m) if self.is_h1 else n + m)
        return highest

    @inlined
    def _per_cb(self) -> Lanes:
        largest = weighted = broadcast(0.0)
        for station in self.stations:
            largest = maximum(largest, abs(station.forces().first))
        for quarter in self.quarters:
            weighted += quarter.weight * abs(quarter.beam.forces_at(broadcast(quarter.place)).first)
        return select(self.has_gradient * largest > 0.0, (2.5 * largest + weighted) / (12.5 * largest), 1.0)
