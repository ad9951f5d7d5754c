"""Responses at nodes: displacement, drift, acceleration and reaction."""

from typing import Any

from rsdra.core.arrays import Floats
from rsdra.dynamics.elements.group import Samples
from rsdra.dynamics.kernel.compiler import inlined
from rsdra.dynamics.kernel.equations import absolute_acceleration
from rsdra.dynamics.kernel.lanes import Lanes
from rsdra.dynamics.kernel.probes import Probe
from rsdra.dynamics.kernel.rows import Ref
from rsdra.dynamics.kernel.state import Frame, Freedom
from rsdra.dynamics.responses.plan import Difference, ProbePlan, reading_of
from rsdra.structures.places import freedom_of, springs_under
from rsdra.structures.responses import Response
from rsdra.structures.structure import Structure


def displacement(response: Response, structure: Structure) -> ProbePlan:
    """Relative to the ground."""
    return displacement_of(freedom_of(response, structure))


def displacement_of(freedom: int, **options: Any) -> ProbePlan:
    """Of any freedom of the mesh. The options are those of `ProbePlan`."""
    return reading_of(lambda places: places.freedoms[freedom]["displacement"], **options)


def drift(response: Response, structure: Structure) -> ProbePlan:
    """The upper node's sway from the lower one, over the height between them."""
    return drift_between(response.place[0], response.place[1], structure)


def drift_between(lower: str, upper: str, structure: Structure) -> ProbePlan:
    """Of any two nodes."""
    below, above = (structure.mesh.at_node[node][0] for node in (lower, upper))

    def per_height(samples: Samples) -> dict[str, Floats]:
        return {"factor": 1.0 / structure.height_between(lower, upper, samples.variables, samples.count)}

    return ProbePlan(
        Difference,
        lambda places: {
            "value": places.freedoms[above]["displacement"],
            "less": places.freedoms[below]["displacement"],
        },
        per_height,
    )


class _Acceleration(Probe):
    freedom: Ref[Freedom]

    @inlined
    def measure(self, frame: Frame) -> Lanes:
        return absolute_acceleration(frame, self.freedom)


def acceleration(response: Response, structure: Structure) -> ProbePlan:
    """Absolute."""
    return ProbePlan(
        _Acceleration, lambda places: {"freedom": places.freedoms[freedom_of(response, structure)]}
    )


def reaction(response: Response, structure: Structure) -> ProbePlan:
    """What a support or a spring exerts on the frame."""
    freedom = freedom_of(response, structure)
    if freedom < structure.mesh.equations:
        stiffnesses = [spring.behaviour.stiffness for spring in springs_under(freedom, structure)]
        return displacement_of(
            freedom, values=lambda samples: {"factor": -samples.evaluate(stiffnesses).sum(axis=0)}
        )
    return reading_of(
        lambda places: places.freedoms[freedom]["unbalance"],
        values=lambda samples: {"factor": -1.0, "offset": -samples.at.nodal_load[freedom]},
        needs=["tracks_reactions"],
    )
