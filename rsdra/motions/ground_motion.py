"""A study's ground motion: which records, which part of each, and how they are scaled."""

from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any, Self

from pydantic import Field, PlainValidator, model_validator

from rsdra.core.errors import InputError, located, require_known
from rsdra.core.schema import Number, Positive, Quantity, Whole, listing
from rsdra.motions.normalise import MEASURES, Normalise
from rsdra.motions.record import MAX_BASELINE_DEGREE, Record
from rsdra.motions.source import RecordSource
from rsdra.motions.suite import SuiteEntries, load_suite


class VerticalMotion(RecordSource):
    """It accelerates the ground upwards, and is cut, corrected and normalised with the horizontal motion.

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
    """It accelerates the ground along x, by a part of a record that is corrected, normalised and scaled.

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
        """Says whether it is one record, whose scaling needs to know neither the frame nor a suite."""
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
        return cut_and_corrected(record, self, self.duration or record.duration - self.start)


def cut_and_corrected(record: Record, ground: GroundMotion, duration: float) -> Record:
    """Filters a record, cuts so many seconds from it, and corrects their baseline, as `ground` says."""
    with located("bandpass"):
        record = record.filtered(*ground.bandpass) if ground.bandpass else record
    with located("start"):
        part = record.trimmed(ground.start, ground.start + duration + 0.999 * record.dt)
    with located("baseline"):
        return part if ground.baseline is None else part.baseline_corrected(ground.baseline)
