"""Elements of one kind, as a model holds them."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from rsdra.core.arrays import Floats, Ints
from rsdra.dynamics.damping import Rayleigh
from rsdra.dynamics.samples import Samples


@dataclass(frozen=True)
class ElementGroup:
    """These elements share a kind of `row`. Every mapping is by the path of one of that row's fields.

    Attributes
    ----------
    freedoms
        The model's numbers, in the order of the element's matrix.
    values
        Gives the fields that differ by sample, with a row for each element and a column for each sample.
    constants
        The other fields, with one value for all elements or one for each.
    names
        What a probe calls each element.
    tables
        The kind and the number of the rows that each element gets in a `Table` of its own.
    damping
        Each element's own. Without any, all have the model's.
    masses
        Each element's own mass at the nominal values, if that is not lumped at its nodes.
    softens_within
        The shortest plastic deformation over which any of the elements can lose its strength, if one can.
    """

    row: Any
    freedoms: Mapping[str, Ints]
    values: Callable[[Samples], Mapping[str, Floats]]
    constants: Mapping[str, Any] = field(default_factory=dict)
    names: Sequence[Hashable] = ()
    tables: Mapping[str, tuple[Any, int]] = field(default_factory=dict)
    damping: Sequence[Rayleigh] = ()
    masses: Sequence[float] = ()
    softens_within: float = np.inf

    @property
    def joined(self) -> Ints:
        """Gives the freedoms as an array, with a row for each element."""
        return np.column_stack(list(self.freedoms.values()))
