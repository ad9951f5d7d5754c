"""This module loads a suite's records from files or a library, by name, set or pattern."""

import glob
from collections.abc import Callable, Iterator, Mapping, Sequence
from fnmatch import fnmatchcase
from itertools import islice
from pathlib import Path
from typing import Annotated, Any

from pydantic import PlainValidator

from rsdra.core.errors import InputError, quoted, unknown
from rsdra.core.files import is_file
from rsdra.motions.fema import SET_NAMES, fema_records
from rsdra.motions.library import RecordLibrary
from rsdra.motions.record import Record

MAX_RECORDS = 1000

_Entries = Sequence[str] | Mapping[str, Record]


def suite_entries(value: Any) -> _Entries:
    if isinstance(value, Mapping) and value and all(isinstance(r, Record) for r in value.values()):
        return {str(name): record for name, record in value.items()}
    entries = [value] if isinstance(value, str | Path) else value
    if (
        isinstance(entries, list | tuple)
        and entries
        and all(isinstance(e, str | Path) and e for e in entries)
    ):
        return tuple(map(str, entries))
    raise InputError(f"must list files, patterns or a library's records, not {quoted(value)}")


SuiteEntries = Annotated[str | _Entries, PlainValidator(suite_entries)]


def load_suite(
    entries: _Entries, folder: Path, library: Path | None, read: Callable[[Path], Record]
) -> dict[str, Record]:
    """Loads a suite's records by name. `read` reads the entries that are files."""
    if isinstance(entries, Mapping):
        return dict(entries)
    libraries = [RecordLibrary(folder / library)] if library else RecordLibrary.searched()
    names = {name: each for each in reversed(libraries) for name in each.names()}
    matches = (match for entry in entries for match in _matches(entry, None if library else folder, names))
    found = list(islice(matches, MAX_RECORDS + 1))
    if len(found) > MAX_RECORDS:
        raise InputError(f"passes the limit of {MAX_RECORDS:,} records")
    labels = [name for name, _ in found]
    records: dict[str, Record] = {}
    seen: dict[tuple[bytes, float], str] = {}
    for name, source in found:
        if isinstance(source, Path) and labels.count(name) > 1:
            name = str(source.relative_to(folder) if source.is_relative_to(folder) else source)
        if isinstance(source, Path):
            record = read(source)
        else:
            record = source if isinstance(source, Record) else source.read(name)
        twin = seen.setdefault((record.acceleration.tobytes(), record.dt), name)
        if name in records or twin != name:
            raise InputError(
                f"holds one record twice, as {twin!r} and {name!r}, which would double its weight"
            )
        records[name] = record
    return records


def _matches(
    entry: str, folder: Path | None, names: Mapping[str, RecordLibrary]
) -> Iterator[tuple[str, Path | RecordLibrary | Record]]:
    in_set = [name for name in sorted(names) if name.startswith(f"{entry}-")]
    if folder and is_file(folder / entry):
        yield Path(entry).stem, folder / entry
    elif entry in names or in_set:
        yield from ((name, names[name]) for name in ([entry] if entry in names else in_set))
    elif folder and (files := _files_like(entry, folder)):
        yield from ((path.stem, path) for path in files)
    elif alike := [name for name in sorted(names) if fnmatchcase(name, entry)]:
        yield from ((name, names[name]) for name in alike)
    elif folder and (packaged := _in_package(entry)):
        yield from packaged.items()
    else:
        raise InputError(f"no such file, and {unknown('record or set', entry, [*names, *SET_NAMES])}")


def _in_package(entry: str) -> dict[str, Record]:
    pattern = f"{entry}-*" if entry in SET_NAMES else entry
    records = fema_records() if entry.startswith(SET_NAMES) and not Path(entry).suffix else {}
    return {name: record for name, record in records.items() if fnmatchcase(name, pattern)}


def _files_like(pattern: str, folder: Path) -> list[Path]:
    if "\0" in pattern:
        return []
    found = glob.iglob(pattern, root_dir=folder, recursive=True)  # noqa: PTH207 (Path.glob refuses absolute ones)
    return sorted(islice(filter(is_file, (folder / path for path in found)), MAX_RECORDS + 1))
