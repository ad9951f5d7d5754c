"""One writer to a folder, also where the file system has no locks, or only each node's own.

The lock file names its holder, who touches it every few seconds. A holder on this host is gone once
its lock or its process is; one on another host, once the file has been still for a while.
"""

import os
import socket
import sys
import threading
import time
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO

from rsdra.core.errors import InputError

NAME = "writer.lock"

_HEARTBEAT, _STILL_FOR, _TO_SETTLE = 5.0, 30.0, 0.2  # seconds


@contextmanager
def sole_writer(folder: Path) -> Iterator[None]:
    path, stop = folder / NAME, threading.Event()
    with os.fdopen(os.open(path, os.O_RDWR | os.O_CREAT, 0o666), "r+b", buffering=0) as file:
        has_lock = _try_lock(file, folder)
        host, _, process = file.read().decode(errors="replace").partition(" ")
        is_fresh = time.time() - os.fstat(file.fileno()).st_mtime < _STILL_FOR
        if host and is_fresh and (host != socket.gethostname() or not (has_lock or _has_ended(process))):
            cause = f"a run on {host} is writing here; if it was killed, wait {_STILL_FOR:.0f} s"
            raise InputError(cause, file=folder)
        signature = f"{socket.gethostname()} {os.getpid()} {uuid.uuid4().hex}".encode()
        file.seek(0)
        file.write(signature)
        file.truncate()
        os.fsync(file.fileno())
        if not has_lock:  # of two that start together, the later signature stands
            time.sleep(_TO_SETTLE)
            if path.read_bytes() != signature:
                raise InputError("another run is writing here", file=folder)
        threading.Thread(target=_keep_fresh, args=(path, stop), daemon=True).start()
        try:
            yield
        finally:
            stop.set()
            with suppress(OSError):
                file.truncate(0)


def _try_lock(file: IO[bytes], folder: Path) -> bool:
    try:
        import fcntl

        fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        raise InputError("another run is writing here", file=folder) from None
    except (ImportError, OSError):
        return False
    return True


def _has_ended(process: str) -> bool:
    if sys.platform == "win32":  # where signal 0 is no mere question
        return False
    try:
        os.kill(int(process.partition(" ")[0]), 0)
    except PermissionError:
        return False
    except (ProcessLookupError, ValueError, OverflowError):
        return True
    return False


def _keep_fresh(path: Path, stop: threading.Event) -> None:
    while not stop.wait(_HEARTBEAT):
        with suppress(OSError):
            os.utime(path)
