"""A batch of points, at which a model's numbers are evaluated."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any, TypeVar

from rsdra.core.arrays import Columns, Floats
from rsdra.core.schema import evaluate

Quantity = float | str
"""A number, or an expression in the variables."""

_Derived = TypeVar("_Derived")


@dataclass(frozen=True, eq=False)
class Samples:
    """Each of the `variables` has `count` values.

    `compression` has a row for each of a model's `GravityColumns`. It is None until the static loads have
    been analysed, and hinges that need it cannot yield until then.
    """

    variables: Columns
    count: int
    compression: Floats | None = None
    _derived: dict[Any, Any] = field(default_factory=dict)

    def evaluate(self, quantities: Sequence[Quantity]) -> Floats:
        """Returns a row for each quantity, and a column for each sample."""
        return evaluate(quantities, self.variables, self.count)

    def derived(self, derive: Callable[[Columns, int], _Derived]) -> _Derived:
        """Calls `derive(variables, count)` the first time, and remembers what it returned."""
        if derive not in self._derived:
            self._derived[derive] = derive(self.variables, self.count)
        found: _Derived = self._derived[derive]
        return found
