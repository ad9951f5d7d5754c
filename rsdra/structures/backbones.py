"""A frame's degrading hinges at a batch of samples: the parameters given, and the rest by regression."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from rsdra.core.arrays import Floats, Ints
from rsdra.core.errors import InputError
from rsdra.core.warnings import CodedWarning, caution
from rsdra.dynamics.laws.law import NEVER
from rsdra.dynamics.samples import Samples
from rsdra.structures.regressions import outside_range, regression_for
from rsdra.structures.structure import Structure

_DEFAULTS = {"My": NEVER, "cap": 1.0, "theta_p": NEVER, "theta_pc": NEVER, "residual": 0.0, "theta_u": NEVER}
_DEFAULTS |= {"energy": NEVER, "post_cap_share": 1.0, "inset": 0.0, "reduction": 1.0}
_OF_A_SHAPE = ("A", "Z", "Iy", "d", "bf", "tf", "tw", "k", "fy")


class Backbones(NamedTuple):
    """Each of the `parameters` has a row for each element, and a column for each sample.

    `predictors` has those of each element that has a model.
    """

    parameters: dict[str, Floats]
    predictors: dict[int, dict[str, Floats]]


def backbones_of(structure: Structure, elements: Sequence[int] | Ints, samples: Samples) -> Backbones:
    """Finds those of elements that have a `hinge`. While the compression is unknown, none can yield."""
    mesh, at, elements = structure.mesh, structure.at(samples), np.asarray(elements)
    found = Backbones(
        {key: np.full((len(elements), samples.count), value) for key, value in _DEFAULTS.items()}, {}
    )
    if samples.compression is None:
        return found
    compression = np.zeros_like(at.load_along)
    compression[structure.gravity_columns] = samples.compression
    names = np.array([mesh.parts[element].section for element in elements])
    for name in dict.fromkeys(names.tolist()):
        rows, section = np.flatnonzero(names == name), structure.sections[name]
        hinge, own = section.hinge, {"My": at.section.plastic_moment[elements[rows]]}
        assert hinge
        given = {key: value for key, value in hinge.given().items() if key != "model" and value is not None}
        stated = dict(zip(given, samples.evaluate(list(given.values())), strict=True))
        if hinge.model:
            members = [mesh.elements_of[mesh.parts[element].member] for element in elements[rows]]
            clear = np.array([sum(at.line.length[element] for element in member) for member in members])
            gravity = np.array(
                [sum(compression[element] for element in member) / len(member) for member in members]
            )
            shape = samples.evaluate([section.quantities(structure.units)[key] for key in _OF_A_SHAPE])
            with np.errstate(invalid="ignore", divide="ignore"):
                own, predictors = regression_for(  # type: ignore[assignment]
                    hinge.model,
                    dict(zip(_OF_A_SHAPE, shape, strict=True)),
                    clear,
                    stated.get("unbraced"),
                    gravity,
                    structure.units,
                )
            for row, element in enumerate(elements[rows].tolist()):
                found.predictors[element] = {
                    key: np.broadcast_to(p, clear.shape)[row] for key, p in predictors.items()
                }
        for key, values in found.parameters.items():
            values[rows] = stated.get(key, own.get(key, _DEFAULTS[key]))
            if key in ("theta_p", "theta_pc", "energy"):
                values[rows] *= stated.get("ductility", 1.0)
    return found


def degrading_elements(structure: Structure) -> list[int]:
    """Lists the elements whose section has a `hinge`."""
    return [
        element for element, part in enumerate(structure.mesh.parts) if structure.sections[part.section].hinge
    ]


def regression_warnings(structure: Structure, nominal: Samples) -> list[CodedWarning]:
    """Warns if any member at the means lies outside the tests behind its hinge's model.

    Refuses one that has no room.
    """
    if not (elements := degrading_elements(structure)):
        return []
    outside = {}
    found = backbones_of(structure, elements, nominal)
    for element, predictors in found.predictors.items():
        member, hinge = structure.mesh.parts[element].member, structure.section_of(element).hinge
        if predictors["L/d"].item() <= 0:
            raise InputError(
                "is too short for the two hinges of a reduced beam section", f"frame.members.{member}"
            )
        if found.parameters["inset"][elements.index(element), 0] > structure.nominal.line.length[element, 0]:
            cause = (
                f"member {member!r} has so many `divisions` that its reduced section lies beyond the first"
            )
            raise InputError(cause, "frame")
        if hinge and (cause := outside_range(hinge.model or "", predictors)):
            section = structure.mesh.parts[element].section
            outside[member] = f"{cause}, for the {hinge.model!r} of `sections.{section}.hinge`."
    if not outside:
        return []
    member, cause = next(iter(outside.items()))
    subject = f"Member {member!r} lies"
    if len(outside) > 1:
        subject = f"Member {member!r}, and {len(outside) - 1} more, lie"
    message = (
        f"{subject} outside the tests behind the hinges' regressions: {cause} The rotations are "
        "extrapolated, so check them, or give `unbraced` or the hinge's own keys."
    )
    return [caution("regression-range", message)]
