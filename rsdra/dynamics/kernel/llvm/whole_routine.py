"""Compiles a routine and all of its callees as one module, which is optimised and emitted once.

Numba would optimise and emit each callee, and again within each of its callers. Stopping that takes its
private classes. If this file or `pipeline.py` fails, `routines.py` does without them.
"""

import ctypes
from collections.abc import Callable
from typing import Any

from llvmlite import binding as llvm

from rsdra.dynamics.kernel.compiler import KernelFunction
from rsdra.dynamics.kernel.llvm.functions import PIPELINE, dispatcher_of
from rsdra.dynamics.kernel.llvm.object_code import ENTRY, target_machine
from rsdra.dynamics.kernel.llvm.pipeline import UnoptimisedCompiler, UnoptimisedLibrary

# Numba's functions return a status, and take two more addresses: of their result and of their exception.
# A routine has no way to raise, so a failure is printed, as Numba's own callbacks do.
_ENTRY_CODE = """
@message = private constant [26 x i8] c"A kernel routine failed.\\0A\\00"
declare i32 @PyGILState_Ensure()
declare void @PyGILState_Release(i32)
declare void @PySys_WriteStderr(i8*, ...)
declare i32 @"{routine}"(i8**, i8**, i8*, i8*, i64)

define void @{entry}(i8* %first, i8* %second, i64 %task) {{
  %result = alloca i8*
  %exception = alloca i8*
  %status = call i32 @"{routine}"(i8** %result, i8** %exception, i8* %first, i8* %second, i64 %task) noinline
  switch i32 %status, label %failed [i32 0, label %done i32 -2, label %done]
failed:
  %lock = call i32 @PyGILState_Ensure()
  call void (i8*, ...) @PySys_WriteStderr(i8* bitcast ([26 x i8]* @message to i8*))
  call void @PyGILState_Release(i32 %lock)
  br label %done
done:
  ret void
}}
"""


def compile_whole(function: Callable[..., None], arguments: tuple[Any, ...]) -> bytes:
    """Returns the routine's object code, for arguments of these Numba types."""
    before = PIPELINE.set(UnoptimisedCompiler)
    try:
        dispatcher = dispatcher_of(KernelFunction(function, is_inlined=False))
        dispatcher.compile(arguments)
    finally:
        PIPELINE.reset(before)
    module = _linked(dispatcher.overloads[arguments])
    machine = target_machine()
    passes = llvm.create_pass_builder(machine, _tuning())
    passes.getModulePassManager().run(module, passes)
    _require_self_contained(module)
    return bytes(machine.emit_object(module))


def _tuning() -> Any:
    tuning = llvm.create_pipeline_tuning_options(speed_level=3)
    tuning.loop_vectorization = True
    tuning.slp_vectorization = False
    return tuning


def _linked(routine: Any) -> Any:
    """Returns one module that holds the entry, the routine and everything that it calls."""
    name = routine.fndesc.llvm_func_name
    if len(list(routine.library.get_function(name).arguments)) != 5:
        raise RuntimeError("Numba's calling convention has changed")
    module = llvm.parse_assembly(_ENTRY_CODE.format(entry=ENTRY, routine=name))
    module.triple = routine.library._final_module.triple
    module.data_layout = routine.library._final_module.data_layout
    libraries = [routine.library]
    for library in libraries:
        if isinstance(library, UnoptimisedLibrary):
            module.link_in(library._final_module, preserve=True)
            libraries += [each for each in dict.fromkeys(library._linking_libraries) if each not in libraries]
        else:
            module.link_in(library._get_module_for_linking(), preserve=True)
    for symbol in (*module.functions, *module.global_variables):
        if (
            not symbol.is_declaration
            and symbol.name != ENTRY
            and symbol.linkage.name in ("external", "common")
        ):
            symbol.linkage = "linkonce_odr"  # dropped once nothing refers to it
    module.verify()
    return module


def _require_self_contained(module: Any) -> None:
    """Refuses code that another process could not load, since it needs Numba or an address in this one."""
    process = ctypes.CDLL(None)
    for symbol in (*module.functions, *module.global_variables):
        is_needed = symbol.is_declaration and not symbol.name.startswith("llvm.")
        if (is_needed and not hasattr(process, symbol.name)) or symbol.name.startswith("numba.dynamic"):
            raise RuntimeError(f"the routine refers to {symbol.name}")
