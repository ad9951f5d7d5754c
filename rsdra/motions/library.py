"""Named records in one HDF5 file. docs/records.md describes the format."""

import hashlib
import json
import os
import shutil
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from os import PathLike
from pathlib import Path
from typing import Any
from urllib.parse import quote, unquote

import h5py

from rsdra.errors import InputError, located, require_known
from rsdra.files import is_file
from rsdra.motions.record import MAX_POINTS, Record

FORMAT = "rsdra-records"
FORMAT_VERSION = 1

_PACKAGE = Path(__file__).parents[1]


class RecordLibrary:
    """The file is opened for each call, and replaced whole by each change."""

    def __init__(self, path: str | PathLike[str]) -> None:
        self.path = Path(path)

    @classmethod
    def bundled(cls) -> "RecordLibrary":
        """The records that ship with rsdra: inside an installed package, or beside a checkout's."""
        folder = _PACKAGE if (_PACKAGE / "records").is_dir() else _PACKAGE.parent
        return cls(folder / "records" / "library.h5")

    def names(self) -> list[str]:
        with self._reading() as records:
            return sorted(map(unquote, records))

    def read(self, name: str) -> Record:
        with self._reading() as records:
            require_known("record", name, [unquote(key) for key in records])
            stored = records[_key(name)]
            if stored.size > MAX_POINTS:
                raise InputError(f"{name!r} holds more than the limit of {MAX_POINTS:,} values")
            metadata = dict(json.loads(stored.attrs["metadata"]))
            record = Record(stored[()], float(stored.attrs["dt"]), metadata)
            if _checksum(record) != stored.attrs["sha256"]:
                raise InputError(f"{name!r} is damaged: its values do not match their checksum")
            return record

    def add(self, records: Mapping[str, Record], *, overwrite: bool = False) -> None:
        """Adds all of the records or none. The library is created if it does not exist."""
        if "" in records:
            raise InputError("a record's name must not be empty", file=self.path)
        with self._drafting() as draft:
            if self.path.exists():
                taken = sorted(set(self.names()) & set(records))
                if taken and not overwrite:
                    raise InputError(f"already holds {taken[0]!r}", file=self.path)
                shutil.copyfile(self.path, draft)
                shutil.copymode(self.path, draft)
            with h5py.File(draft, "a" if self.path.exists() else "w", locking=False) as file:
                file.attrs.update(format=FORMAT, format_version=FORMAT_VERSION)
                for name, record in records.items():
                    _store(file.require_group("records"), name, record)

    @contextmanager
    def _drafting(self) -> Iterator[Path]:
        """A file that takes the library's place once it is complete. It also keeps out a second writer."""
        draft = self.path.with_name(f"{self.path.name}.draft")
        try:
            draft.touch(exist_ok=False)
        except FileExistsError:
            cause = f"is being written; if no other program is doing so, delete {draft.name}"
            raise InputError(cause, file=self.path) from None
        except OSError as error:
            raise InputError(f"cannot be written: {error.strerror}", file=self.path) from None
        try:
            yield draft
            with draft.open("rb+") as written:
                os.fsync(written.fileno())
        except BaseException:
            draft.unlink()
            raise
        draft.replace(self.path)

    @contextmanager
    def _reading(self) -> Iterator[Any]:
        if not is_file(self.path):
            raise InputError("no such record library", file=self.path)
        with located(file=self.path):
            try:
                # No lock is needed, since a library is never changed in place.
                with h5py.File(self.path, "r", locking=False) as file:
                    _require_format(file.attrs)
                    yield file.get("records", {})
            except InputError:
                raise
            except (OSError, KeyError, TypeError, ValueError, AttributeError, RuntimeError):
                raise InputError("is not a record library, or is damaged") from None


def _require_format(attributes: Mapping[str, Any]) -> None:
    if attributes.get("format") != FORMAT:
        raise InputError("is an HDF5 file, but not a record library")
    if (version := attributes["format_version"]) > FORMAT_VERSION:
        raise InputError(
            f"has format version {version}, and this rsdra reads up to {FORMAT_VERSION}: upgrade it"
        )


def _store(group: Any, name: str, record: Record) -> None:
    group.pop(_key(name), None)
    stored = group.create_dataset(_key(name), data=record.acceleration, compression="gzip")
    metadata = json.dumps(dict(record.metadata))
    stored.attrs.update(dt=record.dt, unit="m/s2", sha256=_checksum(record), metadata=metadata)


def _key(name: str) -> str:
    """Percent-encoded, since HDF5 reads a slash or a lone dot as a path."""
    return quote(name, safe="").replace(".", "%2E")


def _checksum(record: Record) -> str:
    return hashlib.sha256(record.acceleration.astype("<f8").tobytes()).hexdigest()
