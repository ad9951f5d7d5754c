"""How a response tells the packer about its probe."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Protocol

from rsdra.core.arrays import Floats
from rsdra.dynamics.kernel.block import Place
from rsdra.dynamics.kernel.compiler import inlined
from rsdra.dynamics.kernel.lanes import Lanes
from rsdra.dynamics.kernel.probes import Probe
from rsdra.dynamics.kernel.rows import Ref
from rsdra.dynamics.kernel.state import FrameState
from rsdra.dynamics.samples import Samples

Values = Callable[[Samples], Mapping[str, Floats | float]]


class Places(Protocol):
    """It says where the things that a probe can read lie in the block."""

    frame: Place
    freedoms: Place  # by the model's numbers

    def element(self, name: Hashable) -> Place:
        """Finds an element by its name in its `ElementGroup`."""

    def table(self, row: Any, rows: Sequence[Mapping[str, Any]], values: Values | None = None) -> Place:
        """Makes a table of the probe's own, with these fields in each row; `values` differ by sample."""


@dataclass(frozen=True)
class ProbePlan:
    """Its `fields` are set once. Its `values`, such as `factor` and `offset`, differ by sample.

    `needs` names flags of the `FrameState`, such as `tracks_reactions`.
    """

    row: type[Probe]
    fields: Callable[[Places], Mapping[str, Any]]
    values: Values = lambda samples: {}
    needs: Sequence[str] = ()


class Difference(Probe):
    """It subtracts one value that the kernel keeps anyway from another."""

    value: Ref[Lanes]
    less: Ref[Lanes]

    @inlined
    def measure(self, frame: FrameState) -> Lanes:
        return self.value - self.less


def reading_of(value: Callable[[Places], Place], **options: Any) -> ProbePlan:
    """Plans a probe of one value that the kernel keeps anyway. The options are those of `ProbePlan`."""
    return ProbePlan(
        Difference, lambda places: {"value": value(places), "less": places.frame["zero"]}, **options
    )


def in_element(name: Hashable, path: str, **options: Any) -> ProbePlan:
    """Plans a probe of one field of an element or a link. The options are those of `ProbePlan`."""
    return reading_of(lambda places: places.element(name)[path], **options)
