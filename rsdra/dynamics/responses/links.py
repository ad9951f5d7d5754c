"""The force and the deformation of a link, a connection or a panel zone."""

from rsdra.dynamics.responses.plan import ProbePlan, in_element
from rsdra.structures.responses import Response
from rsdra.structures.structure import Structure


def in_link(response: Response, structure: Structure) -> ProbePlan:
    """Positive where its second end moves ahead of its first."""
    return in_element(response.place, response.kind.removeprefix("link_"))
