"""How the kernel is compiled, and where the machine code is kept."""

import hashlib
import logging
import os
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from llvmlite import binding as llvm
from numba.core import event
from numba.core.codegen import get_host_cpu_features

from rsdra.dynamics.kernel.llvm.vectors import WIDTH

_Function = TypeVar("_Function", bound=Callable[..., Any])

# Without its runtime Numba neither allocates nor counts references.
_OPTIONS = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}

_log = logging.getLogger(__name__)


def inlined(function: _Function) -> _Function:
    """A formula: compiled into each of its callers."""
    decorate = numba.njit(**_OPTIONS, no_cpython_wrapper=True, forceinline=True)
    return cast(_Function, decorate(function))


def compiled(function: _Function) -> _Function:
    """A pass over a table: compiled once, and called from other compiled code."""
    return cast(_Function, numba.njit(**_OPTIONS, no_cpython_wrapper=True)(function))


def entry_point(what: str) -> Callable[[_Function], _Function]:
    """Called from Python. Releases the GIL, is cached on disk, and announces its compilation."""

    def decorate(function: _Function) -> _Function:
        dispatcher = numba.njit(**_OPTIONS, nogil=True)(function)
        if folder := _cache_folder():
            users_folder, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder)
            try:
                dispatcher.enable_caching()
            finally:
                numba.config.CACHE_DIR = users_folder
        event.register("numba:compile", _Announcer(dispatcher, what))
        return cast(_Function, dispatcher)

    return decorate


class _Announcer(event.Listener):  # type: ignore[misc]
    def __init__(self, dispatcher: object, what: str) -> None:
        self.dispatcher = dispatcher
        self.what = what

    def on_start(self, compilation: Any) -> None:
        if compilation.data["dispatcher"] is self.dispatcher:
            kept = "once; it is then cached" if _cache_folder() else "no folder can hold a cache"
            _log.warning("Compiling the %s for this machine (%s).", self.what, kept)

    def on_end(self, compilation: Any) -> None:
        pass


@cache
def _cache_folder() -> Path | None:
    """Named after all of the kernel's sources, since Numba watches only the entry point's file."""
    # The CPU too: jobs on different ones would race for the same file name in one index.
    cpu = (
        numba.config.CPU_NAME or llvm.get_host_cpu_name(),
        numba.config.CPU_FEATURES or get_host_cpu_features(),
    )
    digest = hashlib.sha256(f"{numba.__version__} {sys.version_info[:2]} {WIDTH} {cpu}".encode())
    for source in sorted(Path(__file__).parent.rglob("*.py")):
        digest.update(source.read_bytes())
    for root in _cache_roots():
        folder = root / f"kernel-{digest.hexdigest()[:16]}"
        with suppress(OSError):
            folder.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
            return folder
    return None


def _cache_roots() -> Iterator[Path]:
    if chosen := os.environ.get("RSDRA_CACHE_DIR"):
        yield Path(chosen)
    if numba.config.CACHE_DIR:
        yield Path(numba.config.CACHE_DIR, "rsdra")
    with suppress(RuntimeError):  # no home folder
        yield Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache", "rsdra")
    with suppress(OSError, AttributeError):  # no temporary folder, or no user ids
        private = Path(tempfile.gettempdir(), f"rsdra-{os.getuid()}")
        private.mkdir(mode=0o700, exist_ok=True)
        status = private.lstat()
        # A cache holds code, so one that another user could have written is not loaded.
        if status.st_uid == os.getuid() and not status.st_mode & 0o022:
            yield private
