"""Every kind of response that the kernel can measure."""

from collections.abc import Callable

from rsdra.core.errors import InputError
from rsdra.dynamics.responses import end_forces, member_checks, nodes, storeys
from rsdra.dynamics.responses.links import in_link
from rsdra.dynamics.responses.plan import ProbePlan
from rsdra.dynamics.responses.plastic_rotation import plastic_rotation
from rsdra.dynamics.responses.utilisation import utilisation
from rsdra.structures.responses import Response
from rsdra.structures.structure import Structure

_KINDS: dict[str, Callable[[Response, Structure], ProbePlan]] = {
    "displacement": nodes.displacement,
    "drift": nodes.drift,
    "acceleration": nodes.acceleration,
    "reaction": nodes.reaction,
    "moment": end_forces.moment,
    "shear": end_forces.shear,
    "axial": end_forces.axial,
    "plastic_rotation": plastic_rotation,
    "utilisation": utilisation,
    "h1": member_checks.h1,
    "stress": member_checks.stress,
    "storey_drift": storeys.storey_drift,
    "base_shear": storeys.base_shear,
    "link_force": in_link,
    "link_deformation": in_link,
}


def probe_for(response: Response, structure: Structure) -> ProbePlan:
    """Refuses a kind that has none."""
    if response.kind not in _KINDS:
        raise InputError("cannot be measured in a time history or a nonlinear frame", response.kind)
    return _KINDS[response.kind](response, structure)
