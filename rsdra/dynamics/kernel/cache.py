"""Keeps Numba-compiled routines on disk, one file a fingerprint.

A file appears whole or not at all, so any number of processes may write at once. It starts with a checksum,
so a damaged one is never loaded.
"""

import hashlib
import os
import tempfile
import uuid
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

_CHECKSUM_BYTES = 32


def read(fingerprint: str) -> bytes | None:
    """Returns the object code with this fingerprint, or None if there is no sound copy.

    Folders are searched up to the one that is written to, so one that is filled and read-only serves too.
    """
    for folder in _folders():
        with suppress(OSError):
            content = (folder / f"{fingerprint}.nbc").read_bytes()
            code = content[_CHECKSUM_BYTES:]
            if content[:_CHECKSUM_BYTES] == _checksum(fingerprint, code):
                return code
        if _is_writable(folder):
            break
    return None


def write(folder: Path, fingerprint: str, code: bytes) -> None:
    """Stores object code in the folder, or raises `OSError`."""
    draft = folder / f"{uuid.uuid4().hex}.part"
    try:
        draft.write_bytes(_checksum(fingerprint, code) + code)
        draft.replace(folder / f"{fingerprint}.nbc")
    finally:
        draft.unlink(missing_ok=True)


def writable_folder() -> Path | None:
    """Returns the first of the cache's folders that can be written, if any can."""
    return next(filter(_is_writable, _folders()), None)


def _checksum(fingerprint: str, code: bytes) -> bytes:
    return hashlib.sha256(fingerprint.encode() + code).digest()


def _is_writable(folder: Path) -> bool:
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return False
    return True


def _folders() -> Iterator[Path]:
    return (root / "kernel" for root in _roots())


def _roots() -> Iterator[Path]:
    if chosen := os.environ.get("RSDRA_CACHE_DIR"):
        yield Path(chosen)
    if numbas := os.environ.get("NUMBA_CACHE_DIR"):
        yield Path(numbas, "rsdra")
    with suppress(RuntimeError):  # no home folder
        yield Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache", "rsdra")
    with suppress(OSError, AttributeError):  # no temporary folder, or no user ids
        private = Path(tempfile.gettempdir(), f"rsdra-{os.getuid()}")
        private.mkdir(mode=0o700, exist_ok=True)
        status = private.lstat()
        # A cache holds code, so one that another user could have written is not loaded.
        if status.st_uid == os.getuid() and not status.st_mode & 0o022:
            yield private
