"""LLVM vectors of doubles and of flags as Numba types, with their operators.

No fast-math flag is set. A product that is added within one formula becomes an explicit fused
multiply-add as the formula is lowered, before LLVM inlines it, so every caller gets the same bits.
"""

import operator
import platform
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import config, types
from numba.core import cgutils
from numba.core.codegen import get_host_cpu_features
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

CPU_FEATURES: str = get_host_cpu_features() if config.CPU_FEATURES is None else config.CPU_FEATURES
HAS_FAST_MASKS = "+avx512f" in CPU_FEATURES.split(",")
# One register. Lanes that spill over two cost a large frame more, in cache and in waiting for each
# other's iterations, than they gain.
WIDTH = 8 if HAS_FAST_MASKS else 4
# Without the instruction, LLVM would call the C library for each lane.
_HAS_FMA = "+fma" in CPU_FEATURES.split(",") or platform.machine() in ("arm64", "aarch64", "ppc64le")

_DOUBLES = ir.VectorType(ir.DoubleType(), WIDTH)
_FLAGS = ir.VectorType(ir.IntType(1), WIDTH)
_INDEX = ir.IntType(32)

Emitter = Callable[..., Any]
"""Builds an instruction: (builder, *vectors) -> value."""


class _LanesType(types.Type):
    pass


class _MaskType(types.Type):
    pass


lanes_type = _LanesType("Lanes")
mask_type = _MaskType("Mask")
register_model(_LanesType)(lambda manager, this: models.PrimitiveModel(manager, this, _DOUBLES))
register_model(_MaskType)(lambda manager, this: models.PrimitiveModel(manager, this, _FLAGS))


def as_vector(context: Any, builder: Any, value: Any, numba_type: Any) -> Any:
    """A number copied into every lane; anything else as it is."""
    if not isinstance(numba_type, types.Number):
        return value
    number = context.cast(builder, value, numba_type, types.float64)
    first = builder.insert_element(_DOUBLES(ir.Undefined), number, _INDEX(0))
    return builder.shuffle_vector(first, first, ir.VectorType(_INDEX, WIDTH)(None))


def _lowering(emit: Emitter) -> Callable[..., Any]:
    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        operands = zip(values, signature.args, strict=True)
        return emit(builder, *(as_vector(context, builder, *operand) for operand in operands))

    return lower


def _unary(emit: Emitter, result: Any = lanes_type) -> Any:
    return intrinsic(lambda _, a: (result(a), _lowering(emit)))


def _binary(emit: Emitter) -> Any:
    return intrinsic(lambda _, a, b: (lanes_type(a, b), _lowering(emit)))


def _call(builder: Any, name: str, operands: Any) -> Any:
    signature = ir.FunctionType(operands[0].type, [operand.type for operand in operands])
    return builder.call(cgutils.get_or_insert_function(builder.module, signature, name), operands)


def _llvm_function(name: str) -> Emitter:
    return lambda builder, *vectors: _call(builder, f"llvm.{name}.v{WIDTH}f64", vectors)


def _c_function(name: str) -> Emitter:
    def emit(builder: Any, *vectors: Any) -> Any:
        result = _DOUBLES(ir.Undefined)
        for lane in map(_INDEX, range(WIDTH)):
            value = _call(builder, name, [builder.extract_element(v, lane) for v in vectors])
            result = builder.insert_element(result, value, lane)
        return result

    return emit


def _first_if(comparison: str) -> Emitter:
    return lambda builder, a, b: builder.select(builder.fcmp_ordered(comparison, a, b), a, b)


def _comparison(symbol: str) -> Emitter:
    return lambda builder, a, b: builder.fcmp_ordered(symbol, a, b)


def _is_product(value: Any) -> bool:
    return _HAS_FMA and getattr(value, "opname", None) == "fmul"


def _add(builder: Any, a: Any, b: Any) -> Any:
    for product, addend in ((b, a), (a, b)):
        if _is_product(product):
            return _llvm_function("fma")(builder, *product.operands, addend)
    return builder.fadd(a, b)


def _subtract(builder: Any, a: Any, b: Any) -> Any:
    if _is_product(b):
        return _llvm_function("fma")(builder, builder.fneg(b.operands[0]), b.operands[1], a)
    return _add(builder, a, builder.fneg(b))


def _any(builder: Any, mask: Any) -> Any:
    bits = ir.IntType(WIDTH)
    return builder.icmp_unsigned("!=", builder.bitcast(mask, bits), bits(0))


def _select(builder: Any, mask: Any, chosen: Any, other: Any) -> Any:
    if isinstance(chosen.type, ir.VectorType):
        return builder.select(mask, chosen, other)
    for index in range(len(chosen.type.elements)):
        parts = (builder.extract_value(whole, index) for whole in (chosen, other))
        chosen = builder.insert_value(chosen, _select(builder, mask, *parts), index)
    return chosen


@intrinsic
def select(_: Any, mask: Any, chosen: Any, other: Any) -> Any:
    first, second = (lanes_type if isinstance(t, types.Number) else t for t in (chosen, other))
    fits = mask == mask_type and first == second
    return (first(mask, chosen, other), _lowering(_select)) if fits else None


@intrinsic
def no_lanes(_: Any) -> Any:
    return mask_type(), _lowering(lambda builder: _FLAGS(None))


@intrinsic
def all_lanes(_: Any) -> Any:
    return mask_type(), _lowering(lambda builder: _FLAGS([1] * WIDTH))


@intrinsic
def lane_numbers(_: Any) -> Any:
    return lanes_type(), _lowering(lambda builder: _DOUBLES([float(lane) for lane in range(WIDTH)]))


@intrinsic
def in_lane(_: Any, vector: Any, lane: Any) -> Any:
    return types.float64(lanes_type, types.intp), lambda _, builder, __, values: builder.extract_element(
        *values
    )


@intrinsic
def gather(_: Any, numbers: Any, indices: Any) -> Any:
    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        result = _DOUBLES(ir.Undefined)
        for lane in map(_INDEX, range(WIDTH)):
            index = builder.fptosi(builder.extract_element(values[1], lane), ir.IntType(64))
            result = builder.insert_element(result, builder.load(builder.gep(values[0], [index])), lane)
        return result

    return lanes_type(numbers, lanes_type), lower


any_lane = _unary(_any, types.boolean)
broadcast = _unary(lambda builder, vector: vector)
sqrt = _unary(_llvm_function("sqrt"))
rint = _unary(_llvm_function("rint"))
cos = _unary(_c_function("cos"))
atan2 = _binary(_c_function("atan2"))
power = _binary(_c_function("pow"))
copysign = _binary(_llvm_function("copysign"))
minimum = _binary(_first_if("<"))
maximum = _binary(_first_if(">"))


def _define_unary(symbol: Any, operand: Any, emit: Emitter) -> None:
    type_callable(symbol)(lambda _: lambda a: operand if a == operand else None)
    lower_builtin(symbol, operand)(_lowering(emit))


def _define_binary(symbols: list[Any], operand: Any, result: Any, emit: Emitter) -> None:
    pairs = [(type(operand), type(operand))]
    if operand == lanes_type:
        pairs += [(_LanesType, types.Number), (types.Number, _LanesType)]

    def result_type(a: Any, b: Any) -> Any:
        return result if any(isinstance(a, x) and isinstance(b, y) for x, y in pairs) else None

    for symbol in symbols:
        type_callable(symbol)(lambda _: result_type)
        for pair in pairs:
            lower_builtin(symbol, *pair)(_lowering(emit))


_define_unary(operator.neg, lanes_type, ir.IRBuilder.fneg)
_define_unary(abs, lanes_type, _llvm_function("fabs"))
_define_unary(operator.invert, mask_type, ir.IRBuilder.not_)
_define_binary([operator.add, operator.iadd], lanes_type, lanes_type, _add)
_define_binary([operator.sub, operator.isub], lanes_type, lanes_type, _subtract)
_define_binary([operator.mul, operator.imul], lanes_type, lanes_type, ir.IRBuilder.fmul)
_define_binary([operator.truediv], lanes_type, lanes_type, ir.IRBuilder.fdiv)
_define_binary([operator.lt], lanes_type, mask_type, _comparison("<"))
_define_binary([operator.le], lanes_type, mask_type, _comparison("<="))
_define_binary([operator.gt], lanes_type, mask_type, _comparison(">"))
_define_binary([operator.ge], lanes_type, mask_type, _comparison(">="))
_define_binary([operator.eq], lanes_type, mask_type, _comparison("=="))
_define_binary([operator.and_, operator.iand], mask_type, mask_type, ir.IRBuilder.and_)
_define_binary([operator.or_, operator.ior], mask_type, mask_type, ir.IRBuilder.or_)
