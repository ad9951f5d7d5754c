"""The shear in an element. Its other forces are fields of its row."""

from rsdra.dynamics.elements.beam_column import Beam
from rsdra.dynamics.kernel.compiler import inlined
from rsdra.dynamics.kernel.lanes import Lanes
from rsdra.dynamics.kernel.probes import Probe
from rsdra.dynamics.kernel.rows import Ref
from rsdra.dynamics.kernel.state import FrameState


class Shear(Probe):
    """It measures the shear at the element's middle, across its chord."""

    beam: Ref[Beam]

    @inlined
    def measure(self, frame: FrameState) -> Lanes:
        return (self.beam.forces.first + self.beam.forces.second) * self.beam.chord.per_length
