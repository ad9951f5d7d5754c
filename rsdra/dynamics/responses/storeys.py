"""The largest drift of a building's storeys."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from rsdra.core.arrays import Floats
from rsdra.dynamics.kernel.compiler import inlined
from rsdra.dynamics.kernel.lanes import Lanes, broadcast, maximum
from rsdra.dynamics.kernel.probes import Probe
from rsdra.dynamics.kernel.rows import Ref, Row, Table
from rsdra.dynamics.kernel.state import FrameState
from rsdra.dynamics.nodes import Node, X, height_between
from rsdra.dynamics.responses.plan import Places, ProbePlan
from rsdra.dynamics.samples import Samples


class _Storey(Row):
    below: Ref[Lanes]
    above: Ref[Lanes]
    per_height: Lanes


class _LargestDrift(Probe):
    storeys: Table[_Storey]

    @inlined
    def measure(self, frame: FrameState) -> Lanes:
        largest = broadcast(0.0)
        for storey in self.storeys:
            largest = maximum(largest, abs(storey.above - storey.below) * storey.per_height)
        return largest


def largest_drift(floors: Sequence[Node]) -> ProbePlan:
    """Plans the largest magnitude of the drift between any two consecutive nodes."""

    def per_height(samples: Samples) -> dict[str, Floats]:
        return {"per_height": 1.0 / np.array([height_between(*pair, samples) for pair in pairwise(floors)])}

    def fields(places: Places) -> dict[str, Any]:
        sways = [places.freedoms[floor.freedoms[X]]["displacement"] for floor in floors]
        storeys = [{"below": below, "above": above} for below, above in pairwise(sways)]
        return {"storeys": places.table(_Storey, storeys, per_height)}

    return ProbePlan(_LargestDrift, fields)
