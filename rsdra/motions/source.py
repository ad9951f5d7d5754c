"""This module says where a study's record comes from."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any, Self

from pydantic import AfterValidator, Field, PlainValidator

from rsdra.core.errors import InputError, located, quoted, unknown
from rsdra.core.files import is_file
from rsdra.core.schema import Ordinal, Positive, Spec, Whole
from rsdra.core.units import acceleration_in_si
from rsdra.motions.fema import SET_NAMES, fema_records
from rsdra.motions.library import RecordLibrary
from rsdra.motions.readers import read_record
from rsdra.motions.readers.layout import Column, checked_column
from rsdra.motions.record import Record

_OF_A_FILE = ("unit", "dt", "channel", "skip_rows", "column")
_OF_THE_SOURCE = ("record", "records", "library", *_OF_A_FILE)


def _record(value: Any) -> str | Path | Record:
    if not isinstance(value, str | Path | Record) or value == "":
        raise InputError(f"must name a file or a library's record, not {quoted(value)}")
    return value


def _unit(unit: str) -> str:
    acceleration_in_si(unit)
    return unit


AccelerationUnit = Annotated[str, AfterValidator(_unit)]


class RecordSource(Spec):
    """A source says where a record comes from.

    `record` is a file, a Record, or a name in `library`, which is by default the bundled or the personal one.
    """

    record: Annotated[str | Path | Record, PlainValidator(_record)] | None = None
    library: Path | None = None
    unit: AccelerationUnit | None = None
    dt: Positive | None = None
    channel: Ordinal | None = None
    skip_rows: Annotated[Whole, Field(ge=0)] | None = None
    column: Annotated[Column | None, PlainValidator(checked_column)] = None

    @property
    def name(self) -> str:
        """Returns the record's name, or its file's."""
        if isinstance(self.record, Record):
            return self.record.metadata.get("name", "record")
        return Path(self.record or "").name

    def named(self, folder: Path) -> Record:
        """Read the record, and put its name into its metadata.

        Parameters
        ----------
        folder
            Where relative paths start.

        Returns
        -------
        Record
            The record, whole and unscaled.
        """
        record = self.load(folder)
        return replace(record, metadata={**record.metadata, "name": self.name})

    def holding(self, **records: Any) -> Self:
        """Put `Record` objects, which need no library and no description, in place of the source.

        Parameters
        ----------
        **records
            The new `record` or `records`, and any other field to change.

        Returns
        -------
        Self
            The copy.
        """
        own = {key: value for key, value in self.given().items() if key not in _OF_THE_SOURCE}
        return type(self)(**own | records)

    def load(self, folder: Path) -> Record:
        """Read the record.

        Parameters
        ----------
        folder
            Where relative paths start.

        Returns
        -------
        Record
            The record, whole and unscaled.
        """
        with located("record"):
            if self.record is None:
                raise InputError("is required")
            if isinstance(self.record, Record):
                record = self.record
            elif self.library is None and is_file(folder / self.record):
                return self._read(folder / self.record)
            else:
                record = self._from_library(folder)
        for key in _OF_A_FILE:
            if getattr(self, key) is not None:
                raise InputError("applies to a record file only; this record has its own", key)
        return record

    def _read(self, path: Path) -> Record:
        return read_record(path, **{key: getattr(self, key) for key in _OF_A_FILE})

    def _from_library(self, folder: Path) -> Record:
        name = str(self.record)
        if self.library:
            return RecordLibrary(folder / self.library).read(name)
        known = []
        for library in RecordLibrary.searched():
            if name in (names := library.names()):
                return library.read(name)
            known += names
        if name.startswith(SET_NAMES) and not Path(name).suffix:
            if name in fema_records():
                return fema_records()[name]
            known += fema_records()
        if Path(name).suffix or Path(name).parent != Path():
            raise InputError("no such file", file=folder / name)
        raise InputError(f"no such file, and {unknown('record', name, known)}")
