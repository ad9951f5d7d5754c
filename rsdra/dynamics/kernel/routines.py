"""Compiles the kernel piece by piece, and keeps the machine code.

A routine is a function of two rows and a number. The integrator is one, and so is each family of elements
or of probes; a study compiles only those that it uses.
"""

import ctypes
import hashlib
import logging
import os
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import numba
from llvmlite import binding as llvm
from numba.core.caching import FunctionCache
from numba.core.ccallback import CFunc
from numba.core.compiler_lock import global_compiler_lock

from rsdra.core.errors import InputError
from rsdra.dynamics.kernel.compiler import OPTIONS
from rsdra.dynamics.kernel.llvm.rows import name_of, type_of
from rsdra.dynamics.kernel.llvm.vectors import CPU_FEATURES, WIDTH

_Function = Callable[[Any, Any, int], None]
_FROM_PYTHON = ctypes.CFUNCTYPE(None, ctypes.c_void_p, ctypes.c_void_p, ctypes.c_int64)

_log = logging.getLogger(__name__)


def address_of(function: _Function, first: Any, second: Any) -> int:
    """Of the function's machine code, for rows of these two kinds."""
    with global_compiler_lock:
        return int(_compile(function, first, second).address)


def callable_from_python(function: _Function, first: Any, second: Any) -> Callable[[int, int, int], None]:
    """It takes the rows' addresses, and releases the GIL."""
    return _FROM_PYTHON(address_of(function, first, second))


@cache
def _compile(function: _Function, first: Any, second: Any) -> Any:
    if numba.config.DISABLE_JIT:
        raise InputError("the kernel cannot run without Numba's compiler; unset NUMBA_DISABLE_JIT")
    routine: Any = CFunc(function, ((type_of(first), type_of(second), numba.int64), numba.void), {}, OPTIONS)
    # A folder each, since jobs that compile different routines would race for the file names of one index.
    if folder := _cache_folder(_digest(f"{function.__name__} {name_of(second)}")):
        users_folder, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder)
        try:
            routine._cache = _TolerantCache(function)
        finally:
            numba.config.CACHE_DIR = users_folder
    else:
        _announce("no folder can hold a cache")
    routine.compile()
    return routine


class _TolerantCache(FunctionCache):  # type: ignore[misc]
    """A cache that is damaged, or on a full disk, costs a compilation and no more."""

    def load_overload(self, signature: Any, context: Any) -> Any:
        try:
            found = super().load_overload(signature, context)
        except Exception:  # unpickling a damaged file can raise anything
            found = None
            with suppress(OSError):
                self.flush()
        if found is None:
            _announce("once; it is then cached")
        return found

    def save_overload(self, signature: Any, compiled: Any) -> None:
        try:
            super().save_overload(signature, compiled)
        except (OSError, EOFError) as error:
            _warn_once(
                f"The kernel could not be cached in {_kernel_folder()}: {getattr(error, 'strerror', error)}."
            )


def _announce(kept: str) -> None:
    _warn_once(f"Compiling the time-history kernel for this machine ({kept}).")


@cache
def _warn_once(message: str) -> None:
    _log.warning("%s", message)


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:16]


def _cache_folder(name: str) -> Path | None:
    if kernel := _kernel_folder():
        with suppress(OSError):
            return _writable(kernel / name)
    return None


@cache
def _kernel_folder() -> Path | None:
    """Named after the CPU and all of the sources, since Numba watches only a routine's own file."""
    cpu = (numba.config.CPU_NAME or llvm.get_host_cpu_name(), CPU_FEATURES)
    sources = [source.read_text("utf-8") for source in sorted(Path(__file__).parents[1].rglob("*.py"))]
    digest = _digest(f"{numba.__version__} {sys.version_info[:2]} {WIDTH} {cpu} {sources}")
    for root in _cache_roots():
        with suppress(OSError):
            return _writable(root / f"kernel-{digest}")
    return None


def _writable(folder: Path) -> Path:
    folder.mkdir(parents=True, exist_ok=True)
    tempfile.TemporaryFile(dir=folder).close()
    return folder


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
