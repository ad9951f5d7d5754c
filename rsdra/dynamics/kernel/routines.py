"""Gives the address of each routine's machine code, from the cache or else from the compiler.

A routine is a function of two rows and a number. The integrator is one, and so is each family of elements
or of probes; a study compiles only those that it uses. Numba is imported only when one must be compiled.
"""

import ctypes
import gc
import logging
import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from typing import Any

from rsdra.core.errors import InputError
from rsdra.dynamics.kernel import cache as disk
from rsdra.dynamics.kernel.fingerprint import fingerprint
from rsdra.dynamics.kernel.llvm import object_code

_Function = Callable[[Any, Any, int], None]
Routine = tuple[_Function, Any, Any]
"""A routine is named by its function and the kinds of its two rows."""

_FROM_PYTHON = ctypes.CFUNCTYPE(None, ctypes.c_void_p, ctypes.c_void_p, ctypes.c_int64)
# A helper's start costs about as much as a routine, so it must have several to compile.
_ROUTINES_PER_PROCESS = 2
_HELPER = f"""
import pickle, sys
sys.path[:] = pickle.load(sys.stdin.buffer)
from {__name__} import address_of
for routine in pickle.load(sys.stdin.buffer):
    address_of(*routine)
"""

_log = logging.getLogger(__name__)
_lock = threading.RLock()
_addresses: dict[Routine, int] = {}
_callbacks: list[Any] = []  # each owns the machine code of a routine that Numba compiled alone


def address_of(function: _Function, first: Any, second: Any) -> int:
    """Returns the address of the function's machine code, for rows of the kinds `first` and `second`."""
    routine = (function, first, second)
    with _lock:
        if not _is_at_hand(routine):
            _addresses[routine] = _compile(routine)
        return _addresses[routine]


def callable_from_python(function: _Function, first: Any, second: Any) -> Callable[[int, int, int], None]:
    """Returns the routine as a function that takes the rows' addresses and a task, and releases the GIL."""
    return _FROM_PYTHON(address_of(function, first, second))


def compile_together(routines: Iterable[Routine]) -> None:
    """Compiles those of the routines that are not cached, on several cores. The largest should come first.

    Helper processes leave their work in the cache. Whatever one fails to deliver is compiled here.
    """
    with _lock:
        missing = [routine for routine in dict.fromkeys(routines) if not _is_at_hand(routine)]
        processes = max(1, min(_cores(), len(missing) // _ROUTINES_PER_PROCESS))
        if processes > 1 and not disk.writable_folder():
            processes = 1
        with _helpers([missing[first::processes] for first in range(1, processes)]):
            for routine in missing[::processes]:
                address_of(*routine)
        for routine in missing:
            address_of(*routine)


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@contextmanager
def _helpers(shares: list[list[Routine]]) -> Iterator[None]:
    """Starts a process for each share, and waits for them after the block unless that fails."""
    helpers = []
    try:
        for share in shares:
            # A row that is defined within a function cannot be pickled, and a process may be refused.
            with suppress(OSError, pickle.PicklingError, AttributeError):
                work = pickle.dumps(sys.path) + pickle.dumps(share)
                helper = subprocess.Popen(
                    [sys.executable, "-P", "-c", _HELPER],
                    stdin=subprocess.PIPE,
                    stdout=subprocess.DEVNULL,
                    stderr=subprocess.DEVNULL,
                    env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},
                )
                helpers.append(helper)
                assert helper.stdin
                with helper.stdin:
                    helper.stdin.write(work)
        yield
        for helper in helpers:
            helper.wait()
    finally:
        for helper in helpers:
            helper.kill()
            helper.wait()


def _is_at_hand(routine: Routine) -> bool:
    """Tells whether the routine is loaded, after loading it if it is cached."""
    if routine in _addresses:
        return True
    if os.environ.get("NUMBA_DISABLE_JIT", "0") not in ("", "0"):
        raise InputError("the kernel cannot run without Numba's compiler; unset NUMBA_DISABLE_JIT")
    if code := disk.read(fingerprint(*routine)):
        with suppress(Exception):  # code that this LLVM cannot load is compiled again
            _addresses[routine] = object_code.load(code)
    return routine in _addresses


def _compile(routine: Routine) -> int:
    folder = disk.writable_folder()
    kept = "once; it is then cached" if folder else "no folder can hold a cache"
    _warn_once(f"Compiling the time-history kernel for this machine ({kept}).")
    with _collector_paused():
        import numba

        from rsdra.dynamics.kernel.llvm.functions import OPTIONS
        from rsdra.dynamics.kernel.llvm.row_types import type_of

        function, first, second = routine
        arguments = (type_of(first), type_of(second), numba.int64)
        try:
            from rsdra.dynamics.kernel.llvm.whole_routine import compile_whole

            code = compile_whole(function, arguments)
            address = object_code.load(code)
        except Exception:
            # A change in Numba can raise anything. A fault in the routine itself is raised again below.
            _log.debug("The routine could not be compiled as one module.", exc_info=True)
            _callbacks.append(numba.cfunc(numba.void(*arguments), **OPTIONS)(function))
            _warn_once(f"With Numba {numba.__version__} the kernel compiles slowly, and is not cached.")
            return int(_callbacks[-1].address)
    if folder:
        try:
            disk.write(folder, fingerprint(*routine), code)
        except OSError as error:
            _warn_once(f"The kernel could not be cached in {folder}: {error.strerror}.")
    return address


@contextmanager
def _collector_paused() -> Iterator[None]:
    """Spares the garbage collector from searching Numba's many new objects again and again."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


@cache
def _warn_once(message: str) -> None:
    _log.warning("%s", message)
