"""The forces at a member's end. An element's own forces hold at its middle; its load makes up the rest."""

from rsdra.core.arrays import Floats
from rsdra.dynamics.elements.beam_column import Beam
from rsdra.dynamics.elements.group import Samples
from rsdra.dynamics.kernel.compiler import inlined
from rsdra.dynamics.kernel.lanes import Lanes
from rsdra.dynamics.kernel.probes import Probe
from rsdra.dynamics.kernel.rows import Ref
from rsdra.dynamics.kernel.state import Frame
from rsdra.dynamics.responses.plan import ProbePlan, in_element
from rsdra.structures.places import end_of
from rsdra.structures.responses import Response
from rsdra.structures.structure import Structure


def moment(response: Response, structure: Structure) -> ProbePlan:
    """Anticlockwise on the member."""
    element, sign = end_of(response, structure)
    return in_element(element, "forces.first" if sign > 0 else "forces.second")


def axial(response: Response, structure: Structure) -> ProbePlan:
    """Positive in tension."""
    element, sign = end_of(response, structure)

    def half_of_load(samples: Samples) -> dict[str, Floats]:
        return {"offset": 0.5 * sign * samples.at.line.length[element] * samples.at.load_along[element]}

    return in_element(element, "forces.axial", values=half_of_load)


class _Shear(Probe):
    beam: Ref[Beam]

    @inlined
    def measure(self, frame: Frame) -> Lanes:
        return (self.beam.forces.first + self.beam.forces.second) * self.beam.chord.per_length


def shear(response: Response, structure: Structure) -> ProbePlan:
    """On the member, along its own y axis."""
    element, sign = end_of(response, structure)

    def half_of_load(samples: Samples) -> dict[str, Floats | float]:
        return {
            "factor": sign,
            "offset": -0.5 * samples.at.line.length[element] * samples.at.load_across[element],
        }

    return ProbePlan(_Shear, lambda places: {"beam": places.element(element)}, half_of_load)
