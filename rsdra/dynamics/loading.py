"""A study's dynamic loads: ground motion, force histories and pulses."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from pathlib import Path
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import Field, PlainValidator, model_validator

from rsdra.core.arrays import Floats
from rsdra.core.errors import InputError, located, require_known
from rsdra.core.schema import (
    Label,
    Listed,
    NonNegativeQuantity,
    Number,
    Positive,
    PositiveQuantity,
    Quantity,
    Spec,
    Whole,
    listing,
    one_of,
)
from rsdra.core.units import Units
from rsdra.core.warnings import CodedWarning, caution, note
from rsdra.motions.normalise import MEASURES, Normalise
from rsdra.motions.record import MAX_BASELINE_DEGREE, Record
from rsdra.motions.source import RecordSource
from rsdra.motions.suite import SuiteEntries, load_suite
from rsdra.structures.nodes import DIRECTIONS, Direction
from rsdra.structures.structure import Structure

Pulse = Literal["rectangular", "triangular", "decaying", "half-sine"]

_LEAST_KEPT = 0.1


class VerticalMotion(RecordSource):
    """The ground's acceleration upwards. It is cut, corrected and normalised with the horizontal one.

    Parameters
    ----------
    record
        A file, the name of a record in a library, or a `Record`.
    library
        The HDF5 library that holds that name. By default the bundled one, then the personal one.
    unit, dt, channel, skip_rows, column
        As for `read_record`, where a file needs them.
    scale
        A factor, or an expression for it. By default the horizontal motion's.
    """

    scale: Quantity | None = None


def _normalisation(value: Any) -> Any:
    if not isinstance(value, str):
        return value if value is None else Normalise.model_validate(value)
    require_known("measure", value.lower(), MEASURES)
    return value.lower()


class GroundMotion(RecordSource):
    """The ground's acceleration along x: a part of a record, corrected, normalised, and then scaled.

    Parameters
    ----------
    record
        A file, the name of a record in a library, or a `Record`.
    library
        The HDF5 library that holds that name. By default the bundled one, then the personal one.
    unit, dt, channel, skip_rows, column
        As for `read_record`, where a file needs them.
    records
        Instead of `record`, a suite: files, patterns or names, or `Record`s by name.
    start, duration
        The part to use, in seconds. By default all of it.
    baseline
        The degree of a polynomial to remove from that part.
    normalise
        A `Normalise`; or "pga", "sa" or "sa_avg" alone, for the suite's median.
    scale
        A factor, or an expression for it.
    vertical
        A `VerticalMotion`.
    bandpass
        The low and the high corner in Hz of a zero-phase filter, which acts on the whole record first.
    """

    records: SuiteEntries | None = None
    start: Annotated[Number, Field(ge=0)] = 0.0
    duration: Positive | None = None
    baseline: Annotated[Whole, Field(ge=0, le=MAX_BASELINE_DEGREE)] | None = None
    normalise: Annotated[Normalise | str | None, PlainValidator(_normalisation)] = None
    scale: Quantity = 1.0
    vertical: VerticalMotion | None = None
    bandpass: Annotated[tuple[Positive, Positive], listing("low", "high")] | None = None

    @model_validator(mode="after")
    def _has_one_source(self) -> Self:
        if (self.record is None) == (self.records is None):
            raise InputError("is required, or else `records` for a suite; but not both", "record")
        if self.records and self.vertical:
            raise InputError("belongs to one `record`, not to a suite", "vertical")
        return self

    @property
    def is_explicit(self) -> bool:
        """One record, whose scaling needs to know neither the frame nor a suite."""
        target = self.normalise
        return not (self.records or isinstance(target, str) or (target and target.needs_period))

    def pinned(self, folder: Path) -> "GroundMotion":
        """Read the records.

        Parameters
        ----------
        folder
            Where relative paths start.

        Returns
        -------
        GroundMotion
            A copy that holds them, and so depends on no file.
        """
        if self.records:
            with located("records"):
                return self.holding(records=load_suite(self.records, folder, self.library, self._read))
        record = self.named(folder)
        with located("vertical"):
            vertical = self.vertical and self.vertical.holding(record=self.vertical.named(folder))
        return self.holding(record=record, vertical=vertical)

    def each(self, folder: Path) -> "dict[str, GroundMotion]":
        """Split a suite.

        Parameters
        ----------
        folder
            Where relative paths start.

        Returns
        -------
        dict
            A `GroundMotion` for each record, by name.
        """
        pinned = self.pinned(folder)
        if isinstance(pinned.records, Mapping):
            return {name: self.holding(record=record) for name, record in pinned.records.items()}
        return {self.name: pinned}

    def part_used(self, folder: Path) -> Record:
        """Cut and correct the record.

        Parameters
        ----------
        folder
            Where relative paths start.

        Returns
        -------
        Record
            Not yet normalised or scaled.
        """
        record = self.load(folder)
        return _part_used(record, self, self.duration or record.duration - self.start)


class Force(Spec):
    """A dynamic force at a node: `amplitude` times a `pulse` of unit height, or times a `history`.

    Parameters
    ----------
    node, direction
        Where it acts: "x", "y" or "rz".
    amplitude
        A force or a moment in the study's units, or an expression for it.
    pulse
        "rectangular", "triangular", "decaying" or "half-sine".
    start, duration
        Of the pulse, in seconds; they may be expressions.
    history
        Rows of a time in seconds and a value, joined by straight lines, and zero outside them.
    """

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
    warnings: list[CodedWarning]


def gather_loading(
    structure: Structure, ground: GroundMotion | None, forces: Mapping[str, Force], folder: Path
) -> Loading:
    with located("ground_motion"):
        loading = _ground_loading(ground, structure.units, folder) if ground else Loading([], [], None, [])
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
    used = [_part_used(record, ground, duration) for record in records]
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
    return Loading(excitations, records, duration, warnings)


def _part_used(record: Record, ground: GroundMotion, duration: float) -> Record:
    with located("bandpass"):
        record = record.filtered(*ground.bandpass) if ground.bandpass else record
    with located("start"):
        part = record.trimmed(ground.start, ground.start + duration + 0.999 * record.dt)
    with located("baseline"):
        return part if ground.baseline is None else part.baseline_corrected(ground.baseline)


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
