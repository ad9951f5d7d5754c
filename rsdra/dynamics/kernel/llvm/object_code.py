"""Loads a routine's object code into this process, without Numba."""

import platform
from typing import Any

from llvmlite import binding as llvm

from rsdra.dynamics.kernel.processor import CPU_FEATURES, CPU_NAME

ENTRY = "rsdra_routine"

_RELOCATION = {"x86_64": "static", "ppc64le": "pic"}.get(platform.machine(), "default")
_engines: list[Any] = []  # each owns the memory of one routine


def target_machine() -> Any:
    """Returns a new description of the processor, for code that may be loaded at any address."""
    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    return llvm.Target.from_triple(llvm.get_process_triple()).create_target_machine(
        cpu=CPU_NAME, features=CPU_FEATURES, opt=3, reloc=_RELOCATION, codemodel="jitdefault", jit=True
    )


def load(code: bytes) -> int:
    """Returns the address of the routine in this object code, which stays loaded from now on."""
    engine = llvm.create_mcjit_compiler(llvm.parse_assembly(""), target_machine())
    engine.add_object_file(llvm.ObjectFileRef.from_data(code))
    engine.finalize_object()
    _engines.append(engine)
    if address := engine.get_function_address(ENTRY):
        return int(address)
    raise RuntimeError("the object code holds no routine")
