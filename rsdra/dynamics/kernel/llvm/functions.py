"""Hands the kernel's functions to Numba, by its public interface alone."""

from collections.abc import Callable
from contextvars import ContextVar
from functools import cache
from typing import Any

import numba

from rsdra.dynamics.kernel.compiler import KernelFunction

# Without its runtime Numba neither allocates nor counts references.
OPTIONS = {"_nrt": False, "error_model": "numpy"}

PIPELINE: ContextVar[type | None] = ContextVar("pipeline", default=None)
"""This is the compiler class for the functions that Numba meets now, or None for Numba's own."""


def dispatcher_of(function: KernelFunction) -> Any:
    """Returns Numba's version of the function, in the present pipeline."""
    return _dispatcher(function.function, function.is_inlined, PIPELINE.get())


def type_of_function(function: KernelFunction) -> Any:
    """Returns the Numba type through which compiled code calls the function."""
    return numba.typeof(dispatcher_of(function))


@cache
def _dispatcher(function: Callable[..., Any], is_inlined: bool, pipeline: type | None) -> Any:
    options: dict[str, Any] = OPTIONS | {"no_cfunc_wrapper": True, "no_cpython_wrapper": True}
    if pipeline:
        options["pipeline_class"] = pipeline
    # `forceinline` is said outright, since it would otherwise be inherited from the first caller.
    return numba.njit(**options, forceinline=is_inlined)(function)
