"""One analysis in full: where the model does not hold, and what happened at each step."""

import math

import numpy as np

from rsdra.core.arrays import Columns, Floats
from rsdra.core.errors import InputError
from rsdra.dynamics.elements.group import Samples
from rsdra.dynamics.frame import Analysed, NonlinearFrame
from rsdra.dynamics.kernel.state import Energies, Reading
from rsdra.dynamics.responses.nodes import displacement_of
from rsdra.dynamics.responses.plan import ProbePlan, reading_of
from rsdra.dynamics.responses.plastic_rotation import HINGE_ROTATIONS
from rsdra.dynamics.responses.utilisation import utilisation_of
from rsdra.structures.frame import DIRECTIONS
from rsdra.structures.structure import Structure

MAX_VALUES = 20_000_000
TIME = "time (s)"
_PAST_STRENGTH = 1.02


def inspect_analysis(
    frame: NonlinearFrame, point: Columns, with_histories: bool
) -> tuple[Analysed, Columns, list[str]]:
    """The outcome, its histories up to the last whole step that it reached, and the model's warnings."""
    structure, (time_step, steps) = frame.structure, frame.schedules[0]
    recorded = _standard_probes(structure) if with_histories else {}
    names = [*frame.probes, *recorded] * with_histories
    if (size := len(names) * (steps + 1)) > MAX_VALUES:
        raise InputError(f"the histories would hold {size:,} values; the limit is {MAX_VALUES:,}")
    spans, buckling = _span_checks(structure), _buckling_checks(structure)
    program = frame.program([*recorded.values(), *spans.values(), *buckling.values()])
    packed, history = program.packed, np.zeros((steps + 1, len(names)))
    readings = packed.table(Reading, [{"value": probe["final"]} for probe in packed.probes[: len(names)]])
    packed.block.set(packed.frame, {"recorded": readings, "history": history})

    analysed, highest = frame.run(program, Samples(structure, point, 1))
    checked = iter(highest[len(recorded) :, 0].tolist())
    warnings = _warnings(*({member: next(checked) for member in checks} for checks in (spans, buckling)))
    reached = int(analysed.end_time.item() / time_step + 1e-6) if steps else 0
    columns = dict(zip(names, history[: reached + 1].T.copy(), strict=True))
    return (
        analysed,
        {TIME: time_step * np.arange(reached + 1.0), **columns} if with_histories else {},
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
        if structure.section_of(name).yields:
            for element in elements:
                part = f" part {element - elements[0] + 1}" * (len(elements) > 1)
                for end, path in enumerate(HINGE_ROTATIONS, 1):
                    probes[f"hinge {name}{part} end {end}"] = _in_element(element, path)
    return probes


def _energy(term: str) -> ProbePlan:
    return reading_of(lambda places: places.frame[f"energies.{term}"], needs=["tracks_energy"])


def _in_element(element: int, path: str) -> ProbePlan:
    return reading_of(lambda places: places.element(element)[path])


def _span_checks(structure: Structure) -> dict[str, ProbePlan]:
    return {
        name: utilisation_of(elements, within_only=True)
        for name, elements in structure.mesh.elements_of.items()
        if structure.section_of(name).yields and structure.nominal.load_across[elements[0]].any()
    }


def _buckling_checks(structure: Structure) -> dict[str, ProbePlan]:
    if structure.frame.geometry != "corotational":
        return {}
    return {name: _euler_share(elements[0]) for name, elements in structure.mesh.elements_of.items()}


def _euler_share(element: int) -> ProbePlan:
    """The compression, over π² EI / L²."""

    def per_euler_load(samples: Samples) -> dict[str, Floats]:
        rigidity, length = samples.at.section.bending_rigidity[element], samples.at.length[element]
        return {"factor": -((length / math.pi) ** 2) / rigidity}

    return reading_of(lambda places: places.element(element)["forces.axial"], values=per_euler_load)


def _warnings(spans: dict[str, float], buckling: dict[str, float]) -> list[str]:
    warnings = []
    if spans and spans[worst := max(spans, key=spans.__getitem__)] > _PAST_STRENGTH:
        warnings.append(
            f"Member {worst!r} reaches {spans[worst]:.2f} times its strength within an element, where no "
            "hinge can form. Give it more `divisions`."
        )
    if buckling and buckling[worst := max(buckling, key=buckling.__getitem__)] > 1:
        warnings.append(
            f"Member {worst!r} carries {buckling[worst]:.2g} times the Euler load of one element with pinned "
            "ends, and one element cannot buckle. Give it more `divisions`."
        )
    return warnings
