"""Builds the arithmetic of vectors of doubles.

No fast-math flag is set. A product that is added within one formula becomes an explicit fused
multiply-add as the formula is lowered, before LLVM inlines it, so every caller gets the same bits.
"""

from collections.abc import Callable
from typing import Any

from llvmlite import ir

from rsdra.dynamics.kernel.processor import HAS_FMA, WIDTH

DOUBLES = ir.VectorType(ir.DoubleType(), WIDTH)


def call(builder: Any, name: str, operands: Any) -> Any:
    """Calls the named function, whose result has the type of its first operand."""
    signature = ir.FunctionType(operands[0].type, [operand.type for operand in operands])
    function = builder.module.globals.get(name) or ir.Function(builder.module, signature, name)
    return builder.call(function, operands)


def llvm_function(name: str) -> Callable[..., Any]:
    """Returns what builds a call of one of LLVM's own functions of vectors."""
    return lambda builder, *vectors: call(builder, f"llvm.{name}.v{WIDTH}f64", vectors)


def add(builder: Any, a: Any, b: Any) -> Any:
    """Builds a + b, with one rounding if either is a product."""
    for product, addend in ((b, a), (a, b)):
        if _is_product(product):
            return llvm_function("fma")(builder, *product.operands, addend)
    return builder.fadd(a, b)


def subtract(builder: Any, a: Any, b: Any) -> Any:
    """Builds a - b, with one rounding if either is a product."""
    if _is_product(b):
        return llvm_function("fma")(builder, builder.fneg(b.operands[0]), b.operands[1], a)
    return add(builder, a, builder.fneg(b))


def _is_product(value: Any) -> bool:
    return HAS_FMA and getattr(value, "opname", None) == "fmul"
