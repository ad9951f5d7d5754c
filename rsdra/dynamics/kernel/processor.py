"""Describes the processor that the kernel is compiled for, which Numba's environment variables may choose."""

import os
import platform

from llvmlite import binding as llvm


def _features() -> str:
    if (chosen := os.environ.get("NUMBA_CPU_FEATURES")) is not None:
        return chosen
    if CPU_NAME == "generic":
        return ""
    try:
        features = llvm.get_host_cpu_features()
    except RuntimeError:  # LLVM cannot tell on every system
        return ""
    if os.environ.get("NUMBA_ENABLE_AVX") == "0":
        features.update({name: False for name in features if name.startswith("avx")})
    return str(features.flatten())


CPU_NAME: str = os.environ.get("NUMBA_CPU_NAME") or llvm.get_host_cpu_name()
CPU_FEATURES = _features()
HAS_FAST_MASKS = "+avx512f" in CPU_FEATURES.split(",")
# Without the instruction, LLVM would call the C library for each lane.
HAS_FMA = "+fma" in CPU_FEATURES.split(",") or platform.machine() in ("arm64", "aarch64", "ppc64le")
# One register. Lanes that spill over two cost a large frame more, in cache and in waiting for each
# other's iterations, than they gain.
WIDTH = 8 if HAS_FAST_MASKS else 4
