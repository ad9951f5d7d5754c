"""Builds exp, log and power from vector instructions, with no branch, so that no lane affects another."""

import math
import sys
from typing import Any

from llvmlite import ir

from rsdra.dynamics.kernel.llvm.instructions import DOUBLES, add, llvm_function, subtract
from rsdra.dynamics.kernel.processor import WIDTH

_INTEGERS = ir.VectorType(ir.IntType(64), WIDTH)
_FRACTION_BITS = 52
_EXPONENT_BIAS = 1023
_SQRT_HALF_BITS = 0x3FE6A09E667F3BCD

# The sum is ln 2. The first part is short enough for its product with any binary exponent to be exact.
_LN2_HIGH = float.fromhex("0x1.62e42feep-1")
_LN2_LOW = float.fromhex("0x1.a39ef35793c76p-33")
_EXP_RANGE = 750.0  # beyond it, exp is 0 or infinite
# These are the Taylor series of (exp r - 1 - r) / r² in r, and of (2 atanh s - 2 s) / s³ in s².
_EXP_SERIES = [1.0 / math.factorial(n) for n in range(2, 14)]
_ATANH_SERIES = [2.0 / n for n in range(3, 25, 2)]

_fused = llvm_function("fma")
_rint = llvm_function("rint")


def exp(builder: Any, x: Any) -> Any:
    """Builds e to the power of x."""
    return _exp_of_sum(builder, x, _all(0.0))


def log(builder: Any, x: Any) -> Any:
    """Builds the natural logarithm of x."""
    return _log_as_sum(builder, x)[0]


def power(builder: Any, base: Any, exponent: Any) -> Any:
    """Builds exp(exponent · log base). The product needs more digits than a double has, so it is a sum."""
    log_high, log_low = _log_as_sum(builder, base)
    high = builder.fmul(exponent, log_high)
    rounding = _fused(builder, exponent, log_high, builder.fneg(high))
    low = add(builder, rounding, builder.fmul(exponent, log_low))
    is_one = builder.or_(_is(builder, exponent, "==", 0.0), _is(builder, base, "==", 1.0))
    return builder.select(is_one, _all(1.0), _exp_of_sum(builder, high, low))


def _exp_of_sum(builder: Any, high: Any, low: Any) -> Any:
    """Builds exp(high + low) as 2ⁿ exp r, where |r| is at most ln 2 / 2."""
    is_beyond = _is(builder, llvm_function("fabs")(builder, high), ">", _EXP_RANGE)
    high = builder.select(is_beyond, llvm_function("copysign")(builder, _all(_EXP_RANGE), high), high)
    low = builder.select(is_beyond, _all(0.0), low)
    n = _rint(builder, builder.fmul(high, _all(1.0 / math.log(2.0))))
    r = builder.fadd(
        subtract(builder, high, builder.fmul(n, _all(_LN2_HIGH))),
        subtract(builder, low, builder.fmul(n, _all(_LN2_LOW))),
    )
    above_one = add(builder, r, builder.fmul(builder.fmul(r, r), _polynomial(builder, _EXP_SERIES, r)))
    # 2ⁿ itself may be out of range where the result is not, so it is applied in two halves.
    half = _rint(builder, builder.fmul(n, _all(0.5)))
    result = builder.fmul(builder.fadd(_all(1.0), above_one), _two_to(builder, half))
    # The selection also keeps the last product from being fused with a sum in the caller's formula.
    result = builder.fmul(result, _two_to(builder, builder.fsub(n, half)))
    return builder.select(builder.fcmp_unordered("uno", high, high), high, result)


def _log_as_sum(builder: Any, x: Any) -> tuple[Any, Any]:
    """Builds log x and its rounding error, as k ln 2 + 2 atanh s with x = 2ᵏ m and s = (m-1) / (m+1)."""
    k, m = _exponent_and_mantissa(builder, x)
    above, below = builder.fsub(m, _all(1.0)), builder.fadd(m, _all(1.0))
    s = builder.fdiv(above, below)
    below_error = builder.fsub(m, builder.fsub(below, _all(1.0)))
    remainder = subtract(
        builder, _fused(builder, builder.fneg(s), below, above), builder.fmul(s, below_error)
    )
    square = builder.fmul(s, s)
    # The error of s is remainder / (m + 1), which changes 2 atanh s by remainder / (1 + s).
    correction = builder.fmul(remainder, builder.fadd(builder.fsub(_all(1.0), s), square))
    series = builder.fmul(builder.fmul(s, square), _polynomial(builder, _ATANH_SERIES, square))
    small = add(builder, series, add(builder, correction, builder.fmul(k, _all(_LN2_LOW))))
    large, error = _sum_and_error(builder, builder.fmul(k, _all(_LN2_HIGH)), builder.fadd(s, s))
    high, low = _sum_and_error(builder, large, builder.fadd(small, error))
    high = builder.select(_is(builder, x, "==", math.inf), x, high)
    high = builder.select(_is(builder, x, "==", 0.0), _all(-math.inf), high)
    return builder.select(_is(builder, x, ">=", 0.0), high, _all(math.nan)), low


def _exponent_and_mantissa(builder: Any, x: Any) -> tuple[Any, Any]:
    """Builds k and m of a positive x = 2ᵏ m, with m from √½ to √2."""
    is_subnormal = _is(builder, x, "<", sys.float_info.min)
    normal = builder.select(is_subnormal, builder.fmul(x, _all(2.0**_FRACTION_BITS)), x)
    bits = builder.bitcast(normal, _INTEGERS)
    k = builder.ashr(builder.sub(bits, _whole(_SQRT_HALF_BITS)), _whole(_FRACTION_BITS))
    m = builder.bitcast(builder.sub(bits, builder.shl(k, _whole(_FRACTION_BITS))), DOUBLES)
    k = builder.sitofp(builder.trunc(k, ir.VectorType(ir.IntType(32), WIDTH)), DOUBLES)
    return builder.select(is_subnormal, builder.fsub(k, _all(_FRACTION_BITS)), k), m


def _two_to(builder: Any, n: Any) -> Any:
    """Builds 2ⁿ for a whole n. Adding 2⁵² moves the biased exponent into the lowest bits."""
    biased = builder.fadd(n, _all(2.0**_FRACTION_BITS + _EXPONENT_BIAS))
    return builder.bitcast(builder.shl(builder.bitcast(biased, _INTEGERS), _whole(_FRACTION_BITS)), DOUBLES)


def _sum_and_error(builder: Any, larger: Any, smaller: Any) -> tuple[Any, Any]:
    total = builder.fadd(larger, smaller)
    return total, builder.fsub(smaller, builder.fsub(total, larger))


def _polynomial(builder: Any, coefficients: list[float], x: Any) -> Any:
    value = _all(coefficients[-1])
    for coefficient in reversed(coefficients[:-1]):
        value = add(builder, _all(coefficient), builder.fmul(value, x))
    return value


def _is(builder: Any, x: Any, comparison: str, number: float) -> Any:
    return builder.fcmp_ordered(comparison, x, _all(number))


def _all(number: float) -> Any:
    return DOUBLES([float(number)] * WIDTH)


def _whole(number: int) -> Any:
    return _INTEGERS([number] * WIDTH)
