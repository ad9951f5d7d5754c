"""Defines the kernel's number, which holds one double for each sample in a vector register.

`Lanes` takes + - * /, `abs` and comparisons, also with plain numbers. A comparison gives a `Mask`,
which takes & | ~. Both exist only inside compiled code; the classes here are their signatures.
"""

from collections.abc import Callable
from typing import Any, Protocol, TypeVar, overload

from rsdra.dynamics.kernel.compiler import inlined, primitive
from rsdra.dynamics.kernel.processor import WIDTH

LANES = WIDTH

_Group = TypeVar("_Group", bound=tuple[object, ...])


class Mask(Protocol):
    """A mask holds one flag for each sample."""

    def __and__(self, other: "Mask") -> "Mask": ...
    def __or__(self, other: "Mask") -> "Mask": ...
    def __invert__(self) -> "Mask": ...


class Lanes(Protocol):
    """Lanes hold one double for each sample."""

    def __add__(self, other: "Lanes | float") -> "Lanes": ...
    def __sub__(self, other: "Lanes | float") -> "Lanes": ...
    def __mul__(self, other: "Lanes | float") -> "Lanes": ...
    def __truediv__(self, other: "Lanes | float") -> "Lanes": ...
    def __radd__(self, other: float) -> "Lanes": ...
    def __rsub__(self, other: float) -> "Lanes": ...
    def __rmul__(self, other: float) -> "Lanes": ...
    def __rtruediv__(self, other: float) -> "Lanes": ...
    def __neg__(self) -> "Lanes": ...
    def __abs__(self) -> "Lanes": ...
    def __lt__(self, other: "Lanes | float") -> Mask: ...
    def __le__(self, other: "Lanes | float") -> Mask: ...
    def __gt__(self, other: "Lanes | float") -> Mask: ...
    def __ge__(self, other: "Lanes | float") -> Mask: ...
    def __eq__(self, other: "Lanes | float") -> Mask: ...  # type: ignore[override]


class _Select(Protocol):
    @overload
    def __call__(self, mask: Mask, chosen: Lanes | float, other: Lanes | float) -> Lanes: ...
    @overload
    def __call__(self, mask: Mask, chosen: _Group, other: _Group) -> _Group: ...


select: _Select = primitive("select")
"""This gives `chosen` where the mask is set and `other` elsewhere. Tuples are selected entry by entry."""

any_lane: Callable[[Mask], bool] = primitive("any_lane")
no_lanes: Callable[[], Mask] = primitive("no_lanes")
all_lanes: Callable[[], Mask] = primitive("all_lanes")
lane_numbers: Callable[[], Lanes] = primitive("lane_numbers")
in_lane: Callable[[Lanes, int], float] = primitive("in_lane")
gather: Callable[[Any, Lanes], Lanes] = primitive("gather")
"""In `gather(numbers, indices)`, each lane takes the number at its own index."""
broadcast: Callable[[float], Lanes] = primitive("broadcast")
sqrt: Callable[[Lanes], Lanes] = primitive("sqrt")
rint: Callable[[Lanes], Lanes] = primitive("rint")
copysign: Callable[[Lanes | float, Lanes], Lanes] = primitive("copysign")
minimum: Callable[[Lanes | float, Lanes | float], Lanes] = primitive("minimum")
maximum: Callable[[Lanes | float, Lanes | float], Lanes] = primitive("maximum")
exp: Callable[[Lanes], Lanes] = primitive("exp")
log: Callable[[Lanes], Lanes] = primitive("log")
power: Callable[[Lanes | float, Lanes | float], Lanes] = primitive("power")
"""`power(base, exponent)` is good to 2 ulp for exponents up to 100. A negative base gives NaN."""

# These call the C library once a lane, so they stay off the usual path.
cos: Callable[[Lanes], Lanes] = primitive("cos")
atan2: Callable[[Lanes, Lanes], Lanes] = primitive("atan2")


@inlined
def clip(value: Lanes, low: Lanes | float, high: Lanes | float) -> Lanes:
    """Returns the nearest value from `low` to `high`."""
    return minimum(high, maximum(low, value))
