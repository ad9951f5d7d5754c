"""This module lets one run at a time write to a folder or a library, even without shared file locks.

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
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import IO

from rsdra.core.errors import InputError

_HEARTBEAT, _STILL_FOR, _TO_SETTLE = 5.0, 30.0, 0.2  # seconds


class _Busy(InputError):
    pass


@contextmanager
def sole_writer(lock: Path, guarded: Path, seconds_to_wait: float = 0.0) -> Iterator[None]:
    """Holds the file `lock` for the block, so that no other run writes to the folder or file `guarded`."""
    deadline = time.monotonic() + seconds_to_wait
    with ExitStack() as stack:
        while True:
            try:
                lock.parent.mkdir(parents=True, exist_ok=True)
                stack.enter_context(_held(lock))
                break
            except _Busy as error:
                if time.monotonic() >= deadline:
                    raise InputError(error.cause, file=guarded) from None
                time.sleep(_TO_SETTLE / 4)
            except OSError as error:
                raise InputError(f"cannot be written: {error.strerror}", file=guarded) from None
        yield


@contextmanager
def _held(path: Path) -> Iterator[None]:
    stop = threading.Event()
    with os.fdopen(os.open(path, os.O_RDWR | os.O_CREAT, 0o666), "r+b", buffering=0) as file:
        has_lock = _try_lock(file)
        host, _, process = file.read().decode(errors="replace").partition(" ")
        is_fresh = time.time() - os.fstat(file.fileno()).st_mtime < _STILL_FOR
        if host and is_fresh and (host != socket.gethostname() or not (has_lock or _has_ended(process))):
            raise _Busy(f"a run on {host} is writing here; if it was killed, wait {_STILL_FOR:.0f} s")
        signature = f"{socket.gethostname()} {os.getpid()} {uuid.uuid4().hex}".encode()
        file.seek(0)
        file.write(signature)
        file.truncate()
        os.fsync(file.fileno())
        if not has_lock:  # of two that start together, the later signature stands
            time.sleep(_TO_SETTLE)
            if path.read_bytes() != signature:
                raise _Busy("another run is writing here")
        threading.Thread(target=_keep_fresh, args=(path, stop), daemon=True).start()
        try:
            yield
        finally:
            stop.set()
            with suppress(OSError):
                file.truncate(0)


def _try_lock(file: IO[bytes]) -> bool:
    try:
        import fcntl

        fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        raise _Busy("another run is writing here") from None
    except (ImportError, OSError):
        return False
    return True


def _has_ended(process: str) -> bool:
    if sys.platform == "win32":  # On Windows, os.kill with signal 0 does more than ask.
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
