"""This module keeps named records in one HDF5 file. docs/records.md describes the format."""

import hashlib
import io
import json
import os
import shutil
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from os import PathLike
from pathlib import Path
from typing import Any
from urllib.parse import quote, unquote

from rsdra.core.errors import InputError, unknown
from rsdra.core.files import is_file, opened, replacing, require_visible
from rsdra.core.hdf5 import in_memory, reading
from rsdra.core.lock import sole_writer
from rsdra.motions.record import MAX_POINTS, Record

FORMAT = "rsdra-records"
FORMAT_VERSION = 1

_LONGEST_NAME = 500
_SECONDS_TO_WAIT = 120
_PACKAGE = Path(__file__).parents[1]


class RecordLibrary:
    """A library is one HDF5 file of named records. Each call opens it, and each change replaces it whole.

    Parameters
    ----------
    path
        The file. It need not exist until it is read.
    """

    def __init__(self, path: str | PathLike[str]) -> None:
        self.path = Path(path)

    @classmethod
    def bundled(cls) -> "RecordLibrary":
        """Open the records that ship with rsdra.

        Returns
        -------
        RecordLibrary
            The library inside the installed package, or beside the package in a checkout.
        """
        folder = _PACKAGE if (_PACKAGE / "records").is_dir() else _PACKAGE.parent
        return cls(folder / "records" / "library.h5")

    @classmethod
    def personal(cls) -> "RecordLibrary":
        """Open the user's own library, which `rsdra records import` fills unless it is told of another.

        Returns
        -------
        RecordLibrary
            The library at `RSDRA_LIBRARY`, or else in the user's data folder.
        """
        if chosen := os.environ.get("RSDRA_LIBRARY"):
            return cls(chosen)
        data = os.environ.get("XDG_DATA_HOME") or os.path.expanduser("~/.local/share")  # noqa: PTH111 (never raises)
        return cls(Path(data, "rsdra", "records.h5"))

    @classmethod
    def searched(cls) -> "list[RecordLibrary]":
        """List where a name is looked up if no library is given.

        Returns
        -------
        list
            The bundled library, whose names always win, and the personal one if it exists.
        """
        return [library for library in (cls.bundled(), cls.personal()) if is_file(library.path)]

    def names(self) -> list[str]:
        """List the records.

        Returns
        -------
        list
            Their names, sorted.
        """
        with self._reading() as records:
            return sorted(map(_name, records))

    def read(self, name: str) -> Record:
        """Read one record, and check it against its checksum.

        Parameters
        ----------
        name
            The record's name in the library.

        Returns
        -------
        Record
            The record, in m/s².
        """
        with self._reading() as records:
            if not name or _key(name) not in records:
                raise InputError(unknown("record", name, list(map(_name, records))))
            stored = records[_key(name)]
            if stored.size > MAX_POINTS:
                raise InputError(f"{name!r} holds more than the limit of {MAX_POINTS:,} values")
            metadata = dict(json.loads(stored.attrs["metadata"]))
            record = Record(stored[()], float(stored.attrs["dt"]), metadata)
            if _checksum(record) != stored.attrs["sha256"]:
                raise InputError(f"{name!r} is damaged: its values do not match their checksum")
            return record

    def add(self, records: Mapping[str, Record], *, overwrite: bool = False) -> None:
        """Add all of the records or none. The library is created if it does not exist.

        Parameters
        ----------
        records
            `Record`s, by name.
        overwrite
            Whether they may replace records of the same names.
        """
        for name in records:
            if not 0 < len(name) <= _LONGEST_NAME:
                raise InputError(f"a record's name has 1 to {_LONGEST_NAME} characters", file=self.path)
        target = self.path.resolve()
        image = io.BytesIO()
        with sole_writer(target.with_name(f".{target.name}.lock"), self.path, _SECONDS_TO_WAIT):
            if exists := self.path.exists():
                taken = sorted(set(self.names()) & set(records))
                if taken and not overwrite:
                    cause = (
                        f"already holds {taken[0]!r}; ask to overwrite it (--overwrite), or use another name"
                    )
                    raise InputError(cause, file=self.path)
                with opened(self.path) as stream:
                    shutil.copyfileobj(stream, image)
            with in_memory(image) as file:
                _fill(file, records)
            # Under the lock there is one draft at most, so one that a killed import left is reused.
            with replacing(self.path, "draft") as draft:
                draft.write_bytes(image.getbuffer())
                if exists:
                    shutil.copymode(self.path, draft)

    @contextmanager
    def _reading(self) -> Iterator[Any]:
        require_visible(self.path)
        if not is_file(self.path):
            raise InputError("no such record library", file=self.path)
        with reading(self.path, "is not a record library, or is damaged") as file:
            _require_format(file.attrs)
            yield file.get("records", {})


def library_image(records: Mapping[str, Record]) -> bytes:
    """Returns the bytes of a library's file, for a caller that has its own way to write them safely."""
    image = io.BytesIO()
    with in_memory(image) as file:
        _fill(file, records)
    return image.getvalue()


def _fill(file: Any, records: Mapping[str, Record]) -> None:
    file.attrs.update(format=FORMAT, format_version=FORMAT_VERSION)
    for name, record in records.items():
        _store(file.require_group("records"), name, record)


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
    """Percent-encodes a name, since HDF5 reads a slash or a lone dot as a path."""
    return quote(name, safe="", errors="surrogateescape").replace(".", "%2E")


def _name(key: str) -> str:
    return unquote(key, errors="surrogateescape")


def _checksum(record: Record) -> str:
    return hashlib.sha256(record.acceleration.astype("<f8").tobytes()).hexdigest()
