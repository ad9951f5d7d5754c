"""Responses at nodes: displacement, drift, acceleration and reaction."""

from collections.abc import Sequence
from typing import Any

from rsdra.dynamics.kernel.compiler import inlined
from rsdra.dynamics.kernel.equations import absolute_acceleration
from rsdra.dynamics.kernel.lanes import Lanes, broadcast
from rsdra.dynamics.kernel.probes import Probe
from rsdra.dynamics.kernel.rows import Ref, Table
from rsdra.dynamics.kernel.state import FrameState, Freedom, Reading
from rsdra.dynamics.nodes import Node, X, height_between
from rsdra.dynamics.responses.plan import Difference, Places, ProbePlan, reading_of


def displacement_of(freedom: int, **options: Any) -> ProbePlan:
    """Plans a displacement relative to the ground. The options are those of `ProbePlan`."""
    return reading_of(lambda places: places.freedoms[freedom]["displacement"], **options)


def drift_between(lower: Node, upper: Node) -> ProbePlan:
    """Plans the upper node's sway from the lower one, over the height between them."""
    return ProbePlan(
        Difference,
        lambda places: {
            "value": places.freedoms[upper.freedoms[X]]["displacement"],
            "less": places.freedoms[lower.freedoms[X]]["displacement"],
        },
        lambda samples: {"factor": 1.0 / height_between(lower, upper, samples)},
    )


class _Acceleration(Probe):
    freedom: Ref[Freedom]

    @inlined
    def measure(self, frame: FrameState) -> Lanes:
        return absolute_acceleration(frame, self.freedom)


def acceleration_of(freedom: int) -> ProbePlan:
    """Plans an absolute acceleration."""
    return ProbePlan(_Acceleration, lambda places: {"freedom": places.freedoms[freedom]})


class _Sum(Probe):
    terms: Table[Reading]

    @inlined
    def measure(self, frame: FrameState) -> Lanes:
        total = broadcast(0.0)
        for term in self.terms:
            total += term.value
        return total


def force_on_ground(held: Sequence[int], factor: float = 1.0) -> ProbePlan:
    """Plans the force that the elements and the loads put on these held freedoms, times a factor."""

    def fields(places: Places) -> dict[str, Any]:
        terms = [places.freedoms[freedom][name] for name in ("unbalance", "static_load") for freedom in held]
        return {"terms": places.table(Reading, [{"value": term} for term in terms]), "factor": factor}

    return ProbePlan(_Sum, fields, needs=["tracks_reactions"])
