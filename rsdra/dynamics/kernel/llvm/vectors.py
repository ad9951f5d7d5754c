"""Makes Numba types of LLVM's vectors of doubles and of flags, with their operators."""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import lower_builtin, models, register_model, type_callable

from rsdra.dynamics.kernel import lanes
from rsdra.dynamics.kernel.llvm import elementary
from rsdra.dynamics.kernel.llvm.instructions import DOUBLES, add, call, llvm_function, subtract
from rsdra.dynamics.kernel.processor import WIDTH

_FLAGS = ir.VectorType(ir.IntType(1), WIDTH)
_INDEX = ir.IntType(32)

Emitter = Callable[..., Any]
"""An emitter takes a builder and vectors, builds instructions, and returns their value."""


class _LanesType(types.Type):
    pass


class _MaskType(types.Type):
    pass


lanes_type = _LanesType("Lanes")
mask_type = _MaskType("Mask")
register_model(_LanesType)(lambda manager, this: models.PrimitiveModel(manager, this, DOUBLES))
register_model(_MaskType)(lambda manager, this: models.PrimitiveModel(manager, this, _FLAGS))


def as_vector(context: Any, builder: Any, value: Any, numba_type: Any) -> Any:
    """Copies a number into every lane, and returns anything else as it is."""
    if not isinstance(numba_type, types.Number):
        return value
    number = context.cast(builder, value, numba_type, types.float64)
    first = builder.insert_element(DOUBLES(ir.Undefined), number, _INDEX(0))
    return builder.shuffle_vector(first, first, ir.VectorType(_INDEX, WIDTH)(None))


def _lowering(emit: Emitter) -> Callable[..., Any]:
    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        operands = zip(values, signature.args, strict=True)
        return emit(builder, *(as_vector(context, builder, *operand) for operand in operands))

    return lower


def define(primitive: Any, typer: Callable[..., Any], lower: Callable[..., Any]) -> None:
    """Gives a primitive its instructions. `typer` maps its arguments' types to a type or a signature."""
    type_callable(primitive)(lambda _: typer)
    lower_builtin(primitive, types.VarArg(types.Any))(lower)


def _c_function(name: str) -> Emitter:
    def emit(builder: Any, *vectors: Any) -> Any:
        result = DOUBLES(ir.Undefined)
        for lane in map(_INDEX, range(WIDTH)):
            value = call(builder, name, [builder.extract_element(v, lane) for v in vectors])
            result = builder.insert_element(result, value, lane)
        return result

    return emit


def _first_if(comparison: str) -> Emitter:
    return lambda builder, a, b: builder.select(builder.fcmp_ordered(comparison, a, b), a, b)


def _comparison(symbol: str) -> Emitter:
    return lambda builder, a, b: builder.fcmp_ordered(symbol, a, b)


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


def _type_select(mask: Any, chosen: Any, other: Any) -> Any:
    first, second = (lanes_type if isinstance(t, types.Number) else t for t in (chosen, other))
    return first if mask == mask_type and first == second else None


def _gather(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    result = DOUBLES(ir.Undefined)
    for lane in map(_INDEX, range(WIDTH)):
        index = builder.fptosi(builder.extract_element(values[1], lane), ir.IntType(64))
        result = builder.insert_element(result, builder.load(builder.gep(values[0], [index])), lane)
    return result


def _unary(primitive: Any, emit: Emitter, result: Any = lanes_type) -> None:
    define(primitive, lambda a: result, _lowering(emit))


def _binary(primitive: Any, emit: Emitter) -> None:
    define(primitive, lambda a, b: lanes_type, _lowering(emit))


define(lanes.select, _type_select, _lowering(_select))
define(lanes.no_lanes, lambda: mask_type, lambda *_: _FLAGS(None))
define(lanes.all_lanes, lambda: mask_type, lambda *_: _FLAGS([1] * WIDTH))
define(lanes.lane_numbers, lambda: lanes_type, lambda *_: DOUBLES([float(lane) for lane in range(WIDTH)]))
define(lanes.gather, lambda numbers, indices: lanes_type(numbers, lanes_type), _gather)
define(
    lanes.in_lane,
    lambda vector, lane: types.float64(lanes_type, types.intp),
    lambda context, builder, signature, values: builder.extract_element(*values),
)
_unary(lanes.any_lane, _any, types.boolean)
_unary(lanes.broadcast, lambda builder, vector: vector)
_unary(lanes.sqrt, llvm_function("sqrt"))
_unary(lanes.rint, llvm_function("rint"))
_unary(lanes.exp, elementary.exp)
_unary(lanes.log, elementary.log)
_unary(lanes.cos, _c_function("cos"))
_binary(lanes.atan2, _c_function("atan2"))
_binary(lanes.power, elementary.power)
_binary(lanes.copysign, llvm_function("copysign"))
_binary(lanes.minimum, _first_if("<"))
_binary(lanes.maximum, _first_if(">"))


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
_define_unary(abs, lanes_type, llvm_function("fabs"))
_define_unary(operator.invert, mask_type, ir.IRBuilder.not_)
_define_binary([operator.add, operator.iadd], lanes_type, lanes_type, add)
_define_binary([operator.sub, operator.isub], lanes_type, lanes_type, subtract)
_define_binary([operator.mul, operator.imul], lanes_type, lanes_type, ir.IRBuilder.fmul)
_define_binary([operator.truediv], lanes_type, lanes_type, ir.IRBuilder.fdiv)
_define_binary([operator.lt], lanes_type, mask_type, _comparison("<"))
_define_binary([operator.le], lanes_type, mask_type, _comparison("<="))
_define_binary([operator.gt], lanes_type, mask_type, _comparison(">"))
_define_binary([operator.ge], lanes_type, mask_type, _comparison(">="))
_define_binary([operator.eq], lanes_type, mask_type, _comparison("=="))
_define_binary([operator.and_, operator.iand], mask_type, mask_type, ir.IRBuilder.and_)
_define_binary([operator.or_, operator.ior], mask_type, mask_type, ir.IRBuilder.or_)
