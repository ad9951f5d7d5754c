"""Where a study's record comes from."""

from pathlib import Path
from typing import Annotated, Any

from pydantic import AfterValidator, PlainValidator

from rsdra.errors import InputError, located, quoted, unknown
from rsdra.files import is_file
from rsdra.motions.library import RecordLibrary
from rsdra.motions.readers import read_record
from rsdra.motions.record import Record
from rsdra.schema import Ordinal, Positive, Spec
from rsdra.units import acceleration_in_si


def _record(value: Any) -> str | Path | Record:
    if not isinstance(value, str | Path | Record) or value == "":
        raise InputError(f"must name a file or a library's record, not {quoted(value)}")
    return value


def _unit(unit: str) -> str:
    acceleration_in_si(unit)
    return unit


class RecordSource(Spec):
    """`record` is a file, a name in `library` (by default the bundled one), or a Record."""

    record: Annotated[str | Path | Record, PlainValidator(_record)]
    library: Path | None = None
    unit: Annotated[str, AfterValidator(_unit)] | None = None
    dt: Positive | None = None
    channel: Ordinal | None = None

    def load(self, folder: Path) -> Record:
        """Relative paths start from `folder`."""
        with located("record"):
            if self.file(folder):
                path = folder / str(self.record)
                return read_record(path, unit=self.unit, dt=self.dt, channel=self.channel)
            record = self.record if isinstance(self.record, Record) else self._from_library(folder)
        for key in ("unit", "dt", "channel"):
            if getattr(self, key) is not None:
                raise InputError("applies to a record file only; this record has its own", key)
        return record

    def file(self, folder: Path) -> Path | None:
        if isinstance(self.record, Record) or self.library or not is_file(folder / self.record):
            return None
        return folder / self.record

    def _from_library(self, folder: Path) -> Record:
        name = str(self.record)
        if self.library:
            return RecordLibrary(folder / self.library).read(name)
        bundled = RecordLibrary.bundled()
        if name in (names := bundled.names()):
            return bundled.read(name)
        if Path(name).suffix or Path(name).parent != Path():
            raise InputError("no such file", file=folder / name)
        raise InputError(f"no such file, and {unknown('bundled record', name, names)}")
