"""How the kernel's functions are compiled. `routines.py` makes them callable, and caches them."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

_Function = TypeVar("_Function", bound=Callable[..., Any])

# Without its runtime Numba neither allocates nor counts references.
OPTIONS = {"_nrt": False, "error_model": "numpy"}
_INTERNAL = OPTIONS | {"no_cfunc_wrapper": True, "no_cpython_wrapper": True}


def inlined(function: _Function) -> _Function:
    """A formula: compiled into each of its callers."""
    return cast(_Function, numba.njit(**_INTERNAL, forceinline=True)(function))


def compiled(function: _Function) -> _Function:
    """A pass over a table, or a rare case: compiled once, and called from other compiled code."""
    # Said outright, since it would otherwise inherit `forceinline` from its first caller.
    return cast(_Function, numba.njit(**_INTERNAL, forceinline=False)(function))
