"""The table of all laws, and a law with its numbers."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from rsdra.core.arrays import Columns, Floats
from rsdra.core.expressions import substituted
from rsdra.core.schema import evaluate
from rsdra.dynamics.laws.degrading import Degrading
from rsdra.dynamics.laws.law import Traits, UniaxialLaw
from rsdra.dynamics.laws.leaning import Leaning
from rsdra.dynamics.laws.multilinear import Bilinear, Trilinear
from rsdra.dynamics.laws.parallel import Parallel
from rsdra.dynamics.laws.richard import Richard
from rsdra.dynamics.laws.viscous import Viscous
from rsdra.dynamics.samples import Quantity, Samples

LAWS: dict[str, type[UniaxialLaw]] = {
    "elastic": UniaxialLaw,
    "bilinear": Bilinear,
    "trilinear": Trilinear,
    "degrading": Degrading,
    "richard": Richard,
    "viscous": Viscous,
    "leaning": Leaning,
    "parallel": Parallel,
}
_PARTS = ("first", "second")


class Behaviour(NamedTuple):
    """It names one of the `LAWS`, and holds its numbers and the `parts` that it is put together from."""

    model: str
    quantities: Mapping[str, Quantity]
    parts: tuple["Behaviour", ...] = ()

    @classmethod
    def of(cls, model: str, *parts: "Behaviour", **given: Quantity) -> "Behaviour":
        """Makes one from the keys that are given, and the defaults of the others."""
        keys = LAWS[model].keys()
        defaults = {name: key.default for name, key in keys.items() if key.default is not None}
        return cls(model, defaults | given, parts)

    @property
    def stiffness(self) -> Quantity:
        """Gives the stiffness that the law has in a linear frame."""
        formula = LAWS[self.model].linear_stiffness()
        if formula in self.quantities:
            return self.quantities[formula]
        of_parts = {name: part.stiffness for name, part in zip(_PARTS, self.parts, strict=False)}
        return substituted(formula, **self.quantities, **of_parts)

    @property
    def row(self) -> Any:
        """Gives the kind of the kernel's row, such as `Parallel[Bilinear, Viscous]`."""
        law: Any = LAWS[self.model]
        return law[tuple(part.row for part in self.parts)] if self.parts else law

    def traits(self, point: Columns) -> Traits:
        """Describes the law at one point."""
        numbers = evaluate(list(self.quantities.values()), point, 1)[:, 0].tolist()
        given = dict(zip(self.quantities, numbers, strict=True))
        return LAWS[self.model].traits(given, [part.traits(point) for part in self.parts])

    def tables(self) -> Iterator[tuple[str, tuple[Any, int]]]:
        """Lists the tables of the law and of its parts, each with its path."""
        yield from LAWS[self.model].tables().items()
        for name, part in zip(_PARTS, self.parts, strict=False):
            yield from ((f"{name}.{path}", table) for path, table in part.tables())


def law_values(alike: Sequence[Behaviour], samples: Samples) -> dict[str, Floats]:
    """Evaluates the fields of laws that have the same `row`. A law sees its parts' fields beside its keys."""
    first = alike[0]
    of_parts: dict[str, Floats] = {}
    for index, name in enumerate(_PARTS[: len(first.parts)]):
        values = law_values([each.parts[index] for each in alike], samples)
        of_parts |= {f"{name}.{path}": some for path, some in values.items()}
    shared = [key for key in first.quantities if all(key in each.quantities for each in alike)]
    given = {key: samples.evaluate([each.quantities[key] for each in alike]) for key in shared}
    return of_parts | LAWS[first.model].values(given | of_parts)
