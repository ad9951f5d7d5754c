"""Plans the probe of each kind of response that the kernel can measure."""

from collections.abc import Callable

from rsdra.core.arrays import Floats
from rsdra.core.errors import InputError
from rsdra.dynamics.model import Output
from rsdra.dynamics.responses.end_forces import Shear
from rsdra.dynamics.responses.nodes import acceleration_of, displacement_of, drift_between, force_on_ground
from rsdra.dynamics.responses.plan import ProbePlan, in_element
from rsdra.dynamics.responses.plastic_rotation import plastic_rotation
from rsdra.dynamics.responses.storeys import largest_drift
from rsdra.dynamics.responses.utilisation import utilisation
from rsdra.dynamics.samples import Samples
from rsdra.structures.discrete.member_checks import h1, stress
from rsdra.structures.places import (
    end_of,
    freedom_of,
    held_in_x,
    require_measurable,
    springs_under,
    storeys_of,
)
from rsdra.structures.responses import LARGEST, Response
from rsdra.structures.structure import Structure


def output_of(response: Response, structure: Structure) -> Output:
    """Plans a response, and refuses one that means nothing in this frame or that has no probe."""
    require_measurable(response, structure)
    if response.period:
        return Output(mode=response.period)
    if response.kind not in _KINDS:
        raise InputError("cannot be measured in a time history or a nonlinear frame", response.kind)
    return Output(_KINDS[response.kind](response, structure), response.take)


def _displacement(response: Response, structure: Structure) -> ProbePlan:
    return displacement_of(freedom_of(response, structure))


def _drift(response: Response, structure: Structure) -> ProbePlan:
    return drift_between(*(structure.nodes[node] for node in response.place))


def _acceleration(response: Response, structure: Structure) -> ProbePlan:
    return acceleration_of(freedom_of(response, structure))


def _reaction(response: Response, structure: Structure) -> ProbePlan:
    """Plans what a support or a spring exerts on the frame."""
    freedom = freedom_of(response, structure)
    if freedom >= structure.mesh.equations:
        return force_on_ground([freedom], -1.0)
    stiffnesses = [spring.behaviour.stiffness for spring in springs_under(freedom, structure)]
    return displacement_of(
        freedom, values=lambda samples: {"factor": -samples.evaluate(stiffnesses).sum(axis=0)}
    )


def _moment(response: Response, structure: Structure) -> ProbePlan:
    """Plans the moment that acts anticlockwise on the member's end."""
    element, sign = end_of(response, structure)
    return in_element(element, "forces.first" if sign > 0 else "forces.second")


def _axial(response: Response, structure: Structure) -> ProbePlan:
    """Plans the tension at an end. An element's own holds at its middle, and its load makes up the rest."""
    element, sign = end_of(response, structure)

    def half_of_load(samples: Samples) -> dict[str, Floats]:
        at = structure.at(samples)
        return {"offset": 0.5 * sign * at.line.length[element] * at.load_along[element]}

    return in_element(element, "forces.axial", values=half_of_load)


def _shear(response: Response, structure: Structure) -> ProbePlan:
    """Plans the force that acts on the member's end along its own y axis."""
    element, sign = end_of(response, structure)

    def half_of_load(samples: Samples) -> dict[str, Floats | float]:
        at = structure.at(samples)
        return {"factor": sign, "offset": -0.5 * at.line.length[element] * at.load_across[element]}

    return ProbePlan(Shear, lambda places: {"beam": places.element(element)}, half_of_load)


def _plastic_rotation(response: Response, structure: Structure) -> ProbePlan:
    return plastic_rotation(structure.mesh.elements_of[response.place], end_of(response, structure)[1])


def _utilisation(response: Response, structure: Structure) -> ProbePlan:
    elements = structure.mesh.elements_of[response.place]
    return utilisation(elements, [element for element in elements if structure.section_of(element).hinge])


def _storey_drift(response: Response, structure: Structure) -> ProbePlan:
    """Plans one storey's drift with its sign, or the largest magnitude of any."""
    if response.place == LARGEST:
        return largest_drift([structure.nodes[node] for node in structure.floors])
    [storey] = storeys_of(response, structure)
    return drift_between(*(structure.nodes[node] for node in storey))


def _base_shear(response: Response, structure: Structure) -> ProbePlan:
    """Plans what the frame, its links and its leaning column put on the ground in x."""
    return force_on_ground(held_in_x(structure).tolist())


def _in_link(response: Response, structure: Structure) -> ProbePlan:
    """Plans a force or a deformation, which is positive where the second end moves ahead of the first."""
    return in_element(response.place, response.kind.removeprefix("link_"))


_KINDS: dict[str, Callable[[Response, Structure], ProbePlan]] = {
    "displacement": _displacement,
    "drift": _drift,
    "acceleration": _acceleration,
    "reaction": _reaction,
    "moment": _moment,
    "shear": _shear,
    "axial": _axial,
    "plastic_rotation": _plastic_rotation,
    "utilisation": _utilisation,
    "h1": h1,
    "stress": stress,
    "storey_drift": _storey_drift,
    "base_shear": _base_shear,
    "link_force": _in_link,
    "link_deformation": _in_link,
}
