"""Marks the kernel's functions for compiling. Numba is not imported until `routines.py` compiles one."""

from collections.abc import Callable
from functools import update_wrapper
from typing import Any, TypeVar, cast

_Function = TypeVar("_Function", bound=Callable[..., Any])


class KernelFunction:
    """This holds a Python function that only compiled code can call."""

    def __init__(self, function: Callable[..., Any], is_inlined: bool) -> None:
        update_wrapper(self, function)
        self.function = function
        self.is_inlined = is_inlined

    def __call__(self, *arguments: Any) -> Any:
        """Refuses a call from Python."""
        raise TypeError(f"{self.function.__qualname__} can be called only from compiled code")

    @property
    def _numba_type_(self) -> Any:
        """Numba asks for this when it meets the function in code that it compiles."""
        from rsdra.dynamics.kernel.llvm.functions import type_of_function

        return type_of_function(self)


def inlined(function: _Function) -> _Function:
    """Marks a formula, which is compiled into each of its callers."""
    return cast(_Function, KernelFunction(function, is_inlined=True))


def compiled(function: _Function) -> _Function:
    """Marks a pass over a table, or a rare case, which is compiled once and called."""
    return cast(_Function, KernelFunction(function, is_inlined=False))


def primitive(name: str) -> Any:
    """Returns a name for compiled code to call, whose instructions a file in `llvm/` supplies."""

    def stand_in(*arguments: Any) -> Any:
        raise TypeError(f"{name} can be called only from compiled code")

    stand_in.__name__ = stand_in.__qualname__ = name
    return stand_in
