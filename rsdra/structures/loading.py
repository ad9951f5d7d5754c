"""Gathers a study's ground motion and forces into the `Loading` of its frame."""

from collections.abc import Mapping
from pathlib import Path

import numpy as np

from rsdra.core.errors import InputError, located, require_known
from rsdra.core.units import Units
from rsdra.core.warnings import caution, note
from rsdra.dynamics.loading import Excitation, Loading
from rsdra.dynamics.nodes import DIRECTIONS
from rsdra.motions.ground_motion import GroundMotion, cut_and_corrected
from rsdra.motions.normalise import Normalise
from rsdra.structures.forces import Force
from rsdra.structures.structure import Structure

_LEAST_KEPT = 0.1


def gather_loading(
    structure: Structure, ground: GroundMotion | None, forces: Mapping[str, Force], folder: Path
) -> Loading:
    """Reads the records, whose relative paths start at `folder`."""
    with located("ground_motion"):
        loading = _ground_loading(ground, structure.units, folder) if ground else Loading([])
    for name, force in forces.items():
        with located(f"forces.{name}"):
            loading.excitations.append(_nodal_excitation(structure, force))
    return loading


def _ground_loading(ground: GroundMotion, units: Units, folder: Path) -> Loading:
    records, scales = [ground.load(folder)], [ground.scale]
    if vertical := ground.vertical:
        with located("vertical"):
            records.append(vertical.load(folder))
        scales.append(ground.scale if vertical.scale is None else vertical.scale)
    duration = ground.duration or records[0].duration - ground.start
    used = [cut_and_corrected(record, ground, duration) for record in records]
    with located("normalise"):
        factor = units.metre * (
            target.factor(used[0]) if isinstance(target := ground.normalise, Normalise) else 1.0
        )

    excitations, warnings = [], []
    for direction, (record, part, scale) in enumerate(zip(records, used, scales, strict=True)):
        # One more point lets the ground come to rest over a step, as it does within the record.
        values = factor * np.append(part.acceleration, 0.0)
        points = np.column_stack([part.dt * np.arange(len(values)), values])
        excitations.append(Excitation(direction, scale, points=points))
        is_corrected = bool(ground.bandpass) or ground.baseline is not None
        warnings += record.warnings(as_horizontal=direction == 0, will_be_corrected=is_corrected)
        if (
            ground.normalise
            and not direction
            and (kept := part.arias_intensity) < _LEAST_KEPT * record.arias_intensity
        ):
            warnings.append(
                caution(
                    "record-cut",
                    f"`start` and `duration` keep only {kept / record.arias_intensity:.1%} of the record's "
                    "energy, so weak motion is scaled up in place of the strong.",
                )
            )
        if duration > part.duration + 1.001 * part.dt:
            warnings.append(
                note(
                    "record-ends-early",
                    f"The record ends at {part.duration:g} s, so the ground is still until {duration:g} s.",
                )
            )
    return Loading(excitations, [record.dt for record in records], duration, warnings)


def _nodal_excitation(structure: Structure, force: Force) -> Excitation:
    require_known("node", force.node, structure.mesh.at_node, "node")
    direction = DIRECTIONS.index(force.direction)
    freedom = int(structure.mesh.at_node[force.node][direction])
    if freedom >= structure.mesh.equations:
        raise InputError(f"node {force.node!r} cannot move in {force.direction}", "direction")
    points = np.array(force.history or [], dtype=np.float64).reshape(-1, 2)
    return Excitation(
        direction, force.amplitude, freedom, points, force.pulse, force.start, force.duration or 1.0
    )
