"""This module opens what a path holds: a file, a gzipped file, a zip or a folder.

Nothing is unpacked to disk.
"""

import gzip
import io
import zipfile
import zlib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import islice
from pathlib import Path, PurePosixPath
from typing import IO, NamedTuple, cast

from rsdra.core.errors import InputError, located
from rsdra.core.files import opened, read_at_most
from rsdra.motions.readers.limits import MAX_BYTES
from rsdra.motions.readers.workbooks import is_workbook

MAX_ZIP_BYTES = 2**30
MAX_FILES = 10_000

_GZIP, _ZIP = b"\x1f\x8b", b"PK\x03\x04"
_DAMAGE = (zipfile.BadZipFile, gzip.BadGzipFile, zlib.error, EOFError, ValueError, RuntimeError)


class Item(NamedTuple):
    """An item is one file's unpacked content, or the reason why there is none."""

    place: str
    name: str
    content: bytes | InputError


def is_collection(path: Path) -> bool:
    if path.is_dir():
        return True
    with opened(path) as stream:
        return path.is_file() and stream.read(len(_ZIP)) == _ZIP and not is_workbook(stream)


def items_in(path: Path) -> Iterator[Item]:
    """Yields the path's files in the order of their names. Hidden files, such as a Mac's, are passed over."""
    if not path.is_dir():
        yield from _items_in_file(path)
        return
    files = (
        file for file in path.rglob("*") if file.is_file() and not _is_hidden(file.relative_to(path).parts)
    )
    listed = sorted(islice(files, MAX_FILES + 1))
    if len(listed) > MAX_FILES:
        raise InputError(f"holds more than the limit of {MAX_FILES:,} files", file=path)
    for file in listed:
        try:
            yield from _items_in_file(file)
        except InputError as error:
            yield Item(str(file), file.name, error)


def _items_in_file(path: Path) -> Iterator[Item]:
    is_zip = is_collection(path)
    with opened(path) as stream:
        if not is_zip:
            yield Item(str(path), path.name, _unpacked(stream))
            return
        with _undamaged(), zipfile.ZipFile(stream) as archive:
            members = [
                m for m in archive.infolist() if not m.is_dir() and not _is_hidden(m.filename.split("/"))
            ]
            if len(members) > MAX_FILES or sum(member.file_size for member in members) > MAX_ZIP_BYTES:
                raise InputError(f"unpacks to more than the limit of {MAX_FILES:,} files or 1 GiB")
            for member in sorted(members, key=lambda member: member.filename):
                place = f"{path}: {member.filename}"
                yield Item(place, PurePosixPath(member.filename).name, _member(archive, member, place))


def _member(archive: zipfile.ZipFile, member: zipfile.ZipInfo, place: str) -> bytes | InputError:
    try:
        with located(file=place), _undamaged():
            # Only these two are unpacked piece by piece, so that the size limit bounds the memory.
            if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise InputError("is compressed by an unusual method; unpack the zip first")
            with archive.open(member) as stream:
                return _unpacked(stream)
    except InputError as error:
        return error


def _unpacked(stream: IO[bytes]) -> bytes:
    content = read_at_most(stream, MAX_BYTES)
    if not content.startswith(_GZIP):
        return content
    with _undamaged(), gzip.open(io.BytesIO(content)) as inner:
        return read_at_most(cast(IO[bytes], inner), MAX_BYTES)


@contextmanager
def _undamaged() -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except _DAMAGE as error:
        raise InputError(f"is a damaged or encrypted archive ({error})") from None


def _is_hidden(parts: Sequence[str]) -> bool:
    return any(part == "__MACOSX" or (part.startswith(".") and part not in (".", "..")) for part in parts)
