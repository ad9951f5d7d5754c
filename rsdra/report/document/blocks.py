"""This module defines the blocks that a section is made of, and writes the study's numbers for them."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import islice
from typing import Any, NamedTuple

from rsdra.api import Study
from rsdra.core.schema import evaluate
from rsdra.core.units import Units
from rsdra.dynamics.laws.law import NEVER
from rsdra.report.formatting import plain, table
from rsdra.study.tables import constants_of, nominal_point

PAGE_WIDTH = 8.4  # inches, as are the sizes of the plots
WIDE, HALF = (PAGE_WIDTH, 2.5), (PAGE_WIDTH / 2, 3.0)
MOST_PLOTTED = 12  # limit states, and responses

_MOST_ROWS = 400


class Plot(NamedTuple):
    """A plot has a caption, a function that draws on the axes `ax`, and a size in inches."""

    caption: str
    draw: Callable[..., Any]
    size: tuple[float, float] = HALF


class Section(NamedTuple):
    """A section has a heading and blocks, which are plots and the terminal's tables and texts."""

    heading: str
    blocks: list[Any]


def titled(
    title: str, headings: Sequence[str], rows: Iterable[Sequence[str]], text_columns: int = 1, note: str = ""
) -> Iterator[Any]:
    """Yield a title, a table without its empty columns, and a note; or nothing, if there are no rows."""
    if not (shown := list(islice(rows, _MOST_ROWS + 1))):
        return
    kept = [column for column in range(len(headings)) if any(row[column] for row in shown)]
    yield plain(title, "bold")
    yield table(
        [headings[i] for i in kept],
        ([row[i] for i in kept] for row in shown[:_MOST_ROWS]),
        sum(i < text_columns for i in kept),
    )
    if len(shown) > _MOST_ROWS:
        note = f"These are the first {_MOST_ROWS}; the study at the end has them all. {note}"
    if note:
        yield plain(note)


class Values:
    """This writes a quantity as its value at the means, after its expression if it has one."""

    def __init__(self, study: Study) -> None:
        self.units = Units.parse(study.units or "kN-m")
        self._known: Any = {**constants_of(study), **nominal_point(study)}

    def of(self, quantity: float | str) -> float:
        """Evaluate the quantity at the means."""
        return float(evaluate([quantity], self._known, 1).item())

    def number(self, quantity: float | str, digits: int = 6) -> str:
        """Write the value without its expression, or nothing if it is infinite."""
        return "" if abs(value := self.of(quantity)) >= NEVER / 1e6 else f"{value + 0.0:.{digits}g}"

    def named(self, key: str, quantity: float | str) -> str:
        """Write the quantity after its key, as in "k = 10 * rubber = 7500"."""
        return self(quantity) if quantity == key else f"{key} = {self(quantity) or 0}"

    def __call__(self, quantity: float | str | None) -> str:
        """Write the expression, if any, and the value; or nothing, if the quantity is zero or absent."""
        if not quantity:
            return ""
        return f"{quantity} = {self.number(quantity)}" if isinstance(quantity, str) else self.number(quantity)
