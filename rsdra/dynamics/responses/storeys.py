"""Responses of a whole building: storey drift and base shear."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from rsdra.core.arrays import Floats
from rsdra.dynamics.elements.group import Samples
from rsdra.dynamics.kernel.compiler import inlined
from rsdra.dynamics.kernel.lanes import Lanes, broadcast, maximum
from rsdra.dynamics.kernel.probes import Probe
from rsdra.dynamics.kernel.rows import Ref, Row, Table
from rsdra.dynamics.kernel.state import Frame, Reading
from rsdra.dynamics.responses.nodes import drift_between
from rsdra.dynamics.responses.plan import Places, ProbePlan
from rsdra.structures.mesh import X
from rsdra.structures.places import held_in_x, storeys_of
from rsdra.structures.responses import LARGEST, Response
from rsdra.structures.structure import Structure


class _Storey(Row):
    below: Ref[Lanes]
    above: Ref[Lanes]
    per_height: Lanes


class _LargestDrift(Probe):
    storeys: Table[_Storey]

    @inlined
    def measure(self, frame: Frame) -> Lanes:
        largest = broadcast(0.0)
        for storey in self.storeys:
            largest = maximum(largest, abs(storey.above - storey.below) * storey.per_height)
        return largest


def storey_drift(response: Response, structure: Structure) -> ProbePlan:
    """Of one storey, with its sign; or the largest magnitude of any."""
    storeys = storeys_of(response, structure)
    return (
        largest_drift(storeys, structure)
        if response.place == LARGEST
        else drift_between(*storeys[0], structure)
    )


def largest_drift(storeys: Sequence[tuple[str, str]], structure: Structure) -> ProbePlan:
    """Each storey is a lower and an upper node."""

    def per_height(samples: Samples) -> dict[str, Floats]:
        heights = [structure.height_between(*nodes, samples.variables, samples.count) for nodes in storeys]
        return {"per_height": 1.0 / np.array(heights)}

    def fields(places: Places) -> dict[str, Any]:
        sways = (
            [places.freedoms[structure.mesh.at_node[node][X]]["displacement"] for node in nodes]
            for nodes in storeys
        )
        return {
            "storeys": places.table(
                _Storey, [{"below": below, "above": above} for below, above in sways], per_height
            )
        }

    return ProbePlan(_LargestDrift, fields)


class _Sum(Probe):
    terms: Table[Reading]

    @inlined
    def measure(self, frame: Frame) -> Lanes:
        total = broadcast(0.0)
        for term in self.terms:
            total += term.value
        return total


def base_shear(response: Response, structure: Structure) -> ProbePlan:
    """What the frame, its links and its leaning column put on the ground in x."""
    held = held_in_x(structure)
    return ProbePlan(
        _Sum,
        lambda places: {
            "terms": places.table(Reading, [{"value": places.freedoms[each]["unbalance"]} for each in held])
        },
        lambda samples: {"offset": sum(samples.at.nodal_load[held])},
        needs=["tracks_reactions"],
    )
