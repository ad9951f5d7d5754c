"""How a family tells the packer about its elements."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from rsdra.core.arrays import Columns, Floats, Ints
from rsdra.core.schema import evaluate
from rsdra.structures.structure import Properties, Structure


@dataclass
class Samples:
    """A batch of points, and the structure's properties at them.

    `compression` is each element's under the static loads. Until it is known, hinges that need it cannot
    yield.
    """

    structure: Structure
    variables: Columns
    count: int
    compression: Floats | None = None

    @cached_property
    def at(self) -> Properties:
        """One column a sample."""
        if self.variables is self.structure.nominal_values:
            return self.structure.nominal
        return self.structure.properties(self.variables, self.count)

    def evaluate(self, quantities: Sequence[float | str]) -> Floats:
        """One row a quantity."""
        return evaluate(quantities, self.variables, self.count)


@dataclass(frozen=True)
class ElementGroup:
    """Elements that share a kind of `row`. Every mapping is by the path of one of its fields.

    `freedoms` has the mesh's numbers, in the order of the element's matrix. `constants` has one value an
    element, and `values` one row an element and one column a sample. Probes find elements by their `names`.
    `tables` has the kind and the number of the rows that each element gets in a `Table` of its own.
    """

    row: Any
    freedoms: Mapping[str, Ints]
    values: Callable[[Samples], Mapping[str, Floats]]
    constants: Mapping[str, Any] = field(default_factory=dict)
    names: Sequence[Hashable] = ()
    tables: Mapping[str, tuple[Any, int]] = field(default_factory=dict)
