"""One analysis in full: where the model does not hold, and what happened at each step."""

from collections.abc import Mapping
from itertools import product

import numpy as np

from rsdra.core.arrays import Columns
from rsdra.core.errors import InputError
from rsdra.core.model import Status
from rsdra.core.warnings import CodedWarning
from rsdra.dynamics.elements.group import Samples
from rsdra.dynamics.frame import Analysed, NonlinearFrame
from rsdra.dynamics.kernel.state import Energies, Reading
from rsdra.dynamics.out_of_plane import OutOfPlane
from rsdra.dynamics.responses.nodes import displacement_of
from rsdra.dynamics.responses.plan import ProbePlan, in_element, reading_of
from rsdra.dynamics.responses.plastic_rotation import HINGE_ROTATIONS
from rsdra.dynamics.validity import failed_checks, validity_checks
from rsdra.structures.nodes import DIRECTIONS
from rsdra.structures.structure import Structure

MAX_VALUES = 20_000_000
TIME = "time (s)"


def inspect_analysis(
    frame: NonlinearFrame, point: Columns, with_histories: bool
) -> tuple[Analysed, Columns, list[CodedWarning]]:
    """The outcome, its histories up to the last whole step that it reached, and the model's warnings."""
    return recorded_analysis(frame, point, _standard_probes(frame.structure) if with_histories else None)


def recorded_analysis(
    frame: NonlinearFrame, point: Columns, probes: Mapping[str, ProbePlan] | None
) -> tuple[Analysed, Columns, list[CodedWarning]]:
    """The same, with the histories of the responses and of these probes; without probes, none."""
    structure, recorded = frame.structure, probes or {}
    time_step, steps, _ = frame.schedules[0]
    names = [] if probes is None else [*frame.probes, *probes]
    if (size := len(names) * (steps + 1)) > MAX_VALUES:
        raise InputError(f"the histories would hold {size:,} values; the limit is {MAX_VALUES:,}")
    checks = validity_checks(structure)
    lateral = OutOfPlane(frame.responses, structure)
    program = frame.program([*recorded.values(), *(check.probe for check in checks), *lateral.probes])
    packed, history = program.packed, np.zeros((steps + 1, len(names)))
    readings = packed.table(Reading, [{"value": probe["final"]} for probe in packed.probes[: len(names)]])
    packed.block.set(packed.frame, {"recorded": readings, "history": history})

    analysed, highest = frame.run(program, Samples(structure, point, 1))
    warnings = failed_checks(
        checks,
        highest[len(recorded) : len(recorded) + len(checks), 0].tolist(),
        analysed.status.item() == Status.COMPLETED,
    )
    warnings += lateral.warnings(highest[len(recorded) + len(checks) :, 0][: len(lateral.probes)].tolist())
    reached = int(analysed.end_time.item() / time_step + 1e-6) if steps else 0
    columns = dict(zip(names, history[: reached + 1].T.copy(), strict=True))
    return (
        analysed,
        {} if probes is None else {TIME: time_step * np.arange(reached + 1.0), **columns},
        warnings,
    )


def _standard_probes(structure: Structure) -> dict[str, ProbePlan]:
    """Their names hold a space, which no response's name can."""
    mesh = structure.mesh
    probes = {f"energy {term}": _energy(term) for term in Energies._fields}
    for node, freedoms in mesh.at_node.items():
        for direction, freedom in zip(DIRECTIONS, freedoms.tolist(), strict=True):
            if freedom < mesh.equations:
                probes[f"node {node} {direction}"] = displacement_of(freedom)
    for name, elements in mesh.elements_of.items():
        for element in elements:
            section, part = (
                structure.section_of(element),
                f" part {element - elements[0] + 1}" * (len(elements) > 1),
            )
            for end, path in enumerate(HINGE_ROTATIONS, 1) if section.yields and section.bends else ():
                probes[f"hinge {name}{part} end {end}"] = in_element(element, path)
    for link, quantity in product(structure.nonlinear_links, ("deformation", "force")):
        probes[f"link {link.name} {quantity}"] = in_element(link.name, quantity)
    return probes


def _energy(term: str) -> ProbePlan:
    return reading_of(lambda places: places.frame[f"energies.{term}"], needs=["tracks_energy"])
