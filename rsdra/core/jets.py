"""This module carries exact first and second derivatives through NumPy arithmetic."""

import math
from collections.abc import Callable, Sequence
from typing import Any, cast

import numpy as np
from numpy.lib.mixins import NDArrayOperatorsMixin

from rsdra.core.arrays import Floats

Values = Any
"""Values are an array or a Jet. Code that takes them gives derivatives without knowing of them."""

_SMALL = 1000
# These give each function's first and second derivative, from its argument x and its value y.
_SLOPES: dict[Any, Callable[[Floats, Floats], tuple[Any, Any]]] = {
    np.positive: lambda x, y: (1.0, 0.0),
    np.negative: lambda x, y: (-1.0, 0.0),
    np.absolute: lambda x, y: (np.sign(x), 0.0),
    np.reciprocal: lambda x, y: (-y * y, 2.0 * y**3),
    np.sqrt: lambda x, y: (0.5 / y, -0.25 / y**3),
    np.exp: lambda x, y: (y, y),
    np.log: lambda x, y: (1.0 / x, -1.0 / x**2),
    np.sin: lambda x, y: (np.cos(x), -y),
    np.cos: lambda x, y: (-np.sin(x), -y),
    np.tan: lambda x, y: (1.0 + y * y, 2.0 * y * (1.0 + y * y)),
}


class Jet(NDArrayOperatorsMixin):
    """A Jet is an array with its derivatives.

    `first` has one more axis than `value`, at the end, and `second` has two more. Indices count from the
    front.
    """

    def __init__(self, value: Any, first: Floats, second: Floats | None) -> None:
        self.value = np.asarray(value)
        count = first.shape[-1]
        self.first = _spread(first, (*self.value.shape, count))
        self.second = None if second is None else _spread(second, (*self.value.shape, count, count))

    @classmethod
    def seeds(cls, values: Sequence[Floats], order: int) -> "list[Jet]":
        """Makes independent variables of arrays of one shape, with derivatives up to `order`."""
        count = len(values)
        shape = np.shape(values[0]) if values else ()
        units = _spread(np.eye(count).reshape(count, *(1,) * len(shape), count), (count, *shape, count))
        second = _spread(np.zeros(1), (*shape, count, count)) if order > 1 else None
        return [cls(value, unit, second) for value, unit in zip(values, units, strict=True)]

    def lift(self, other: Values) -> "Jet":
        """Returns `other` as a Jet in the same variables."""
        if isinstance(other, Jet):
            return other
        zeros = np.zeros(self.first.shape[-1])
        return Jet(other, zeros, None if self.second is None else zeros)

    def map(self, linear: Callable[[Floats], Floats]) -> "Jet":
        """Applies a linear function of the front axes to the value and to its derivatives."""
        return Jet(
            linear(self.value), linear(self.first), None if self.second is None else linear(self.second)
        )

    def __getitem__(self, index: Any) -> "Jet":
        return self.map(lambda array: array[index])

    def sum(self, axis: int) -> "Jet":
        return self.map(lambda array: array.sum(axis))

    def __array_ufunc__(self, function: Any, method: str, *operands: Any, **options: Any) -> Any:
        if method != "__call__" or options:
            return NotImplemented
        if function in _SLOPES:
            value = function(self.value)
            return self._through(value, *_SLOPES[function](self.value, value))
        a, b = operands
        if function is np.add:
            return _sum(a, b) if isinstance(a, Jet) else _sum(b, a)
        if function is np.subtract:
            return a + -b
        if function is np.multiply:
            return _product(a, b) if isinstance(a, Jet) else _product(b, a)
        if function is np.divide:
            return a * np.reciprocal(cast(Any, b) if isinstance(b, Jet) else 1.0 * b)
        if function is np.power:
            return np.exp(b * np.log(a)) if isinstance(b, Jet) else self._power(b)
        if function in (np.minimum, np.maximum):
            a, b = self.lift(a), self.lift(b)
            is_first = function(a.value, b.value) == a.value
            return a * is_first + b * ~is_first
        return NotImplemented

    def _power(self, n: Any) -> "Jet":
        x = self.value
        # Where a factor is zero, x**-1 must not turn the derivative at x = 0 into NaN.
        slope = n * x ** np.where(n == 0, 0, n - 1)
        return self._through(x**n, slope, n * (n - 1) * x ** np.where(n * (n - 1) == 0, 0, n - 2))

    def _through(self, value: Floats, slope: Any, curvature: Any) -> "Jet":
        slope = np.asarray(slope)[..., None]
        second = None
        if self.second is not None:
            second = slope[..., None] * self.second
            if np.any(curvature):
                second = second + np.asarray(curvature)[..., None, None] * _outer(self.first, self.first)
        return Jet(value, slope * self.first, second)


def _spread(array: Floats, shape: tuple[int, ...]) -> Floats:
    if array.shape == shape:
        return array
    # For a small array, a copy is several times as quick as a view.
    return np.full(shape, array) if math.prod(shape) < _SMALL else np.broadcast_to(array, shape)


def _outer(a: Floats, b: Floats) -> Floats:
    return a[..., :, None] * b[..., None, :]


def _sum(a: Jet, b: Values) -> Jet:
    if not isinstance(b, Jet):
        return Jet(a.value + b, a.first, a.second)
    second = None if a.second is None or b.second is None else a.second + b.second
    return Jet(a.value + b.value, a.first + b.first, second)


def _product(a: Jet, b: Values) -> Jet:
    if not isinstance(b, Jet):
        factor = np.asarray(b)[..., None]
        return Jet(a.value * b, a.first * factor, None if a.second is None else a.second * factor[..., None])
    x, y = a.value[..., None], b.value[..., None]
    second = None
    if a.second is not None and b.second is not None:
        mixed = _outer(a.first, b.first)
        second = a.second * y[..., None] + x[..., None] * b.second + mixed + mixed.swapaxes(-1, -2)
    return Jet(a.value * b.value, a.first * y + x * b.first, second)


def value_of(values: Values) -> Floats:
    return values.value if isinstance(values, Jet) else np.asarray(values)


def stack(parts: Sequence[Values], axis: int) -> Values:
    """Stacks arrays and Jets as np.stack does, but the parts need only broadcast together."""
    values = [value_of(part) for part in parts]
    shapes = {value.shape for value in values}
    shape = shapes.pop() if len(shapes) == 1 else np.broadcast_shapes(*shapes)
    shape = (*shape[:axis], len(parts), *shape[axis:])
    front: Any = (slice(None),) * axis
    value = np.empty(shape)
    for i, part in enumerate(values):
        value[*front, i] = part
    jets = {i: part for i, part in enumerate(parts) if isinstance(part, Jet)}
    if not jets:
        return value
    model = next(iter(jets.values()))
    first = np.zeros((*shape, model.first.shape[-1]))
    second = None if model.second is None else np.zeros((*first.shape, first.shape[-1]))
    for i, jet in jets.items():
        first[*front, i] = jet.first
        if second is not None:
            second[*front, i] = jet.second
    return Jet(value, first, second)
