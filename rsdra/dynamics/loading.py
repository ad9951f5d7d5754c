"""A study's dynamic loads: ground motion, force histories and pulses."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from pathlib import Path
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import model_validator

from rsdra.arrays import Floats
from rsdra.errors import InputError, located, require_known
from rsdra.motions.record import Record
from rsdra.motions.source import RecordSource
from rsdra.schema import (
    Label,
    Listed,
    NonNegativeQuantity,
    Number,
    Positive,
    PositiveQuantity,
    Quantity,
    Spec,
    listing,
    one_of,
)
from rsdra.structures.frame import DIRECTIONS, Direction
from rsdra.structures.structure import Structure

Pulse = Literal["rectangular", "triangular", "decaying", "half-sine"]


class VerticalMotion(RecordSource):
    """Positive upwards. Without a `scale` of its own it takes the horizontal motion's."""

    scale: Quantity | None = None


class GroundMotion(RecordSource):
    """Along x: the first `duration` seconds of the record, times `scale`."""

    duration: Positive | None = None
    scale: Quantity = 1.0
    vertical: VerticalMotion | None = None


class Force(Spec):
    """At a node: `amplitude` times a `pulse` of unit height, or times a `history`."""

    node: Label
    direction: Direction
    amplitude: Quantity = 1.0
    pulse: Annotated[Pulse, one_of("pulse", Pulse)] | None = None
    start: NonNegativeQuantity = 0.0
    duration: PositiveQuantity | None = None
    history: Annotated[Sequence[Annotated[Sequence[Number], listing("time", "value")]], Listed] | None = None

    @model_validator(mode="after")
    def _has_one_shape(self) -> Self:
        if (self.pulse is None) == (self.history is None):
            raise InputError("needs either `pulse` or `history`")
        if self.history is None:
            if self.duration is None:
                raise InputError("is required with `pulse`", "duration")
            return self
        if self.duration or self.start:
            raise InputError("`start` and `duration` apply to a `pulse` only")
        times = [time for time, _ in self.history]
        if len(times) < 2 or times[0] < 0 or any(b <= a for a, b in pairwise(times)):
            raise InputError("needs two rows or more, with times rising from 0 or later", "history")
        return self


@dataclass(frozen=True)
class Excitation:
    """Any of the above, ready to apply. It acts on the ground where `freedom` is None."""

    direction: int
    amplitude: float | str
    freedom: int | None = None
    points: Floats = field(default_factory=lambda: np.empty((0, 2)))  # rows of (time, value)
    pulse: Pulse | None = None
    start: float | str = 0.0
    duration: float | str = 1.0


@dataclass(frozen=True)
class Loading:
    """Empty for a static study."""

    excitations: list[Excitation]
    records: list[Record]
    ground_duration: float | None
    warnings: list[str]


def gather_loading(
    structure: Structure, ground: GroundMotion | None, forces: Mapping[str, Force], folder: Path
) -> Loading:
    excitations, records, duration, warnings = [], [], None, []
    if ground:
        components: list[tuple[str, RecordSource, float | str]] = [("ground_motion", ground, ground.scale)]
        if vertical := ground.vertical:
            scale = ground.scale if vertical.scale is None else vertical.scale
            components.append(("ground_motion.vertical", vertical, scale))
        for direction, (key, source, scale) in enumerate(components):
            with located(key):
                records.append(record := source.load(folder))
            duration = ground.duration or records[0].duration
            points = _points_until(record, duration) * [1.0, structure.units.metre]
            excitations.append(Excitation(direction, scale, points=points))
            warnings += record.doubts()
            if duration > record.duration + 1.001 * record.dt:
                warnings.append(
                    f"{key}: the record ends at {record.duration:g} s, so the ground is still "
                    f"from there to {duration:g} s."
                )
    for name, force in forces.items():
        with located(f"forces.{name}"):
            excitations.append(_nodal_excitation(structure, force))
    return Loading(excitations, records, duration, warnings)


def _points_until(record: Record, duration: float) -> Floats:
    last = math.ceil(min(duration / record.dt - 1e-9, record.npts))
    values = np.append(record.acceleration, 0.0)[: max(last, 1) + 1]
    return np.column_stack([record.dt * np.arange(len(values)), values])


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
