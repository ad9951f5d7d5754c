"""Names a routine's machine code after everything that it depends on, and after nothing else.

That is the bytecode and the constants that the routine can reach, its rows' fields and methods, the code
generator, and the processor. No path and no line number takes part.
"""

import hashlib
import inspect
import pickle
import sys
from collections.abc import Iterator
from functools import cache
from importlib.metadata import version
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any, get_args, get_origin

import llvmlite
from llvmlite import binding as llvm

from rsdra.dynamics.kernel.compiler import KernelFunction
from rsdra.dynamics.kernel.processor import CPU_FEATURES, CPU_NAME
from rsdra.dynamics.kernel.rows import Row, class_of, layout_of


@cache
def fingerprint(function: Any, first: Any, second: Any) -> str:
    """Returns a digest that changes whenever the routine's machine code for these two rows could."""
    words = [_toolchain(), *_describe((function, first, second), {})]
    return hashlib.sha256("\n".join(words).encode()).hexdigest()[:32]


@cache
def _toolchain() -> str:
    here = Path(__file__).parent
    generator = [here / name for name in ("compiler.py", "processor.py", "rows.py")]
    sources = [file.read_text("utf-8") for file in generator + sorted(here.glob("llvm/*.py"))]
    versions = (sys.version_info[:2], version("numba"), llvmlite.__version__, llvm.llvm_version_info)
    return repr((versions, llvm.get_process_triple(), CPU_NAME, CPU_FEATURES, sources))


def _describe(value: Any, seen: dict[Any, int]) -> Iterator[str]:
    """Yields words that determine the value. A function or a row that is met again is only numbered."""
    if isinstance(value, tuple | list):
        yield f"{type(value).__name__} {getattr(value, '_fields', '')} {len(value)}"
        for part in value:
            yield from _describe(part, seen)
    elif isinstance(value, KernelFunction):
        yield from _describe((value.is_inlined, value.function), seen)
    elif isinstance(value, CodeType):
        yield repr((value.co_code, value.co_names, value.co_varnames, value.co_argcount))
        yield from _describe(value.co_consts, seen)
    elif isinstance(value, ModuleType):
        yield value.__name__
    elif isinstance(value, FunctionType | type) or get_origin(value):
        is_new = value not in seen
        yield f"number {seen.setdefault(value, len(seen))}"
        if is_new:
            parts = _function_parts(value) if isinstance(value, FunctionType) else _kind_parts(value)
            yield from _describe(parts, seen)
    elif isinstance(value, int | float | str | None):
        yield repr(value)
    else:
        yield pickle.dumps(value).hex()


def _function_parts(function: FunctionType) -> list[Any]:
    names = _names_in(function.__code__)
    reached = [function.__globals__[name] for name in names if name in function.__globals__]
    reached += [cell.cell_contents for cell in function.__closure__ or ()]
    for value in reached:  # the list grows, so that `package.module.name` is followed too
        if isinstance(value, ModuleType):
            members = [vars(value)[name] for name in names if name in vars(value)]
            reached += [each for each in members if not any(each is known for known in reached)]
    return [function.__code__, function.__defaults__, reached]


def _names_in(code: CodeType) -> list[str]:
    inner = [name for part in code.co_consts if isinstance(part, CodeType) for name in _names_in(part)]
    return [*code.co_names, *inner]


def _kind_parts(kind: Any) -> list[Any]:
    origin = class_of(kind)
    parts = [origin.__name__, get_args(kind), getattr(origin, "_field_defaults", None)]
    if issubclass(origin, Row | tuple):
        parts += [(name, *field) for name, field in layout_of(kind).fields.items()]
        parts += inspect.getmembers(origin, lambda member: isinstance(member, KernelFunction))
    return parts
