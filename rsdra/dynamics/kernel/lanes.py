"""The kernel's number: one double a sample, held in a vector register.

`Lanes` takes + - * /, `abs` and comparisons, also with plain numbers. A comparison gives a `Mask`,
which takes & | ~. Both exist only inside compiled code; the classes here are their signatures.
"""

from collections.abc import Callable
from typing import Any, Protocol, TypeVar, overload

from rsdra.dynamics.kernel.compiler import inlined
from rsdra.dynamics.kernel.llvm import vectors

LANES = vectors.WIDTH

_Group = TypeVar("_Group", bound=tuple[object, ...])


class Mask(Protocol):
    """One flag a sample."""

    def __and__(self, other: "Mask") -> "Mask": ...
    def __or__(self, other: "Mask") -> "Mask": ...
    def __invert__(self) -> "Mask": ...


class Lanes(Protocol):
    """One double a sample."""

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


select: _Select = vectors.select
"""`chosen` where the mask is set and `other` elsewhere; tuples are selected entry by entry."""

any_lane: Callable[[Mask], bool] = vectors.any_lane
no_lanes: Callable[[], Mask] = vectors.no_lanes
all_lanes: Callable[[], Mask] = vectors.all_lanes
lane_numbers: Callable[[], Lanes] = vectors.lane_numbers
in_lane: Callable[[Lanes, int], float] = vectors.in_lane
gather: Callable[[Any, Lanes], Lanes] = vectors.gather
"""(numbers, indices): each lane takes the number at its own index."""
broadcast: Callable[[float], Lanes] = vectors.broadcast
sqrt: Callable[[Lanes], Lanes] = vectors.sqrt
rint: Callable[[Lanes], Lanes] = vectors.rint
copysign: Callable[[Lanes | float, Lanes], Lanes] = vectors.copysign
minimum: Callable[[Lanes | float, Lanes | float], Lanes] = vectors.minimum
maximum: Callable[[Lanes | float, Lanes | float], Lanes] = vectors.maximum

# These call the C library once a lane, so they stay off the usual path.
cos: Callable[[Lanes], Lanes] = vectors.cos
atan2: Callable[[Lanes, Lanes], Lanes] = vectors.atan2
power: Callable[[Lanes | float, Lanes | float], Lanes] = vectors.power


@inlined
def clip(value: Lanes, low: Lanes | float, high: Lanes | float) -> Lanes:
    """The nearest value from `low` to `high`."""
    return minimum(high, maximum(low, value))
