"""This module holds what the results of all long runs have in common."""

from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

from rsdra.core.serialising import Serialisable
from rsdra.core.step_error import StepError
from rsdra.core.warnings import CodedWarning, prefixed

if TYPE_CHECKING:
    from pandas import DataFrame

_INCIDENTS_KEPT = 6

Rows = dict[str, list[dict[str, Any]]]


@dataclass(frozen=True)
class Incident:
    """An incident is a sample whose outcome is unknown.

    Attributes
    ----------
    status
        "unconverged" or "invalid".
    cause
        What went wrong, in words.
    point
        Its variables by name, in their own units.
    """

    status: Literal["unconverged", "invalid"]
    cause: str
    point: Mapping[str, float]


@dataclass(frozen=True, kw_only=True)
class Saved(Serialisable, ABC):
    """This is a result that a folder can keep. Its subclasses document these fields."""

    title: str
    seed: int
    evaluations: int = 0
    reused: int = 0
    collapsed: int = 0
    unconverged: int = 0
    invalid: int = 0
    incidents: tuple[Incident, ...] = ()
    warnings: tuple[CodedWarning, ...] = ()
    finished: bool = True
    folder: Path | None = field(default=None, repr=False, compare=False)
    time_step_errors: Mapping[str, StepError] = field(default_factory=dict)

    @property
    @abstractmethod
    def trustworthy(self) -> bool:
        """Says whether the run finished, and each of its answers can be relied on."""

    @abstractmethod
    def rows(self) -> Rows:
        """Give each table as a list of dictionaries."""

    def all_warnings(self) -> list[CodedWarning]:
        """List the warnings.

        Returns
        -------
        list
            A `CodedWarning` for each.
        """
        return list(self.warnings)

    @cached_property
    def tables(self) -> "dict[str, DataFrame]":
        """Returns the tables of `rows` in pandas. A run with a folder also has every analysis in `points`."""
        from rsdra.runs.dataframes import tables_of  # pandas is slow to import

        return tables_of(self.rows(), self.folder)

    def _repr_html_(self) -> str:
        from rsdra.runs.dataframes import as_html

        return as_html(self.title, self.rows(), self.all_warnings())


def totals(parts: Iterable[Mapping[str, Any]]) -> dict[str, Any]:
    """Returns the counts of several evaluators, as keywords of one result."""
    parts = list(parts)
    counts = ("evaluations", "reused", "collapsed", "unconverged", "invalid")
    incidents = tuple(incident for part in parts for incident in part["incidents"])[:_INCIDENTS_KEPT]
    return {key: sum(part[key] for part in parts) for key in counts} | {"incidents": incidents}


def gathered(warnings: Mapping[str, Sequence[CodedWarning]]) -> list[CodedWarning]:
    """Joins the warnings of several names.

    One that all have is given once; the others start with their name.
    """
    counts = Counter(warning for some in warnings.values() for warning in set(some))
    every = dict.fromkeys(w for some in warnings.values() for w in some if counts[w] == len(warnings))
    return [*every, *(prefixed(name, w) for name, some in warnings.items() for w in some if w not in every)]
