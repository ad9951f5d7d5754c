"""What `Study.run`, `Study.simulate` and `Study.check` return."""

import math
from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, fields, is_dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from rsdra.arrays import Floats
from rsdra.reliability.estimate import Estimate
from rsdra.reliability.methods import Answer
from rsdra.stamp import STAMP

if TYPE_CHECKING:
    from pandas import DataFrame

# An estimate leaves out the keys that do not apply to its method, but never these.
_ALWAYS_PRESENT = ("pf", "beta")
_OF_AN_ESTIMATE = ("method", "pf", "beta", "cov", "evaluations", "converged")
_INCIDENTS_KEPT = 6


class Serialisable:
    def to_dict(self) -> dict[str, Any]:
        """Plain data that is strict JSON: a number that is not finite becomes None."""
        return {**STAMP, **_plain(self)}


@dataclass(frozen=True)
class Incident:
    """A sample whose outcome is unknown."""

    status: Literal["unconverged", "invalid"]
    cause: str
    point: Mapping[str, float]


Rows = dict[str, list[dict[str, Any]]]


@dataclass(frozen=True, kw_only=True)
class Saved(Serialisable, ABC):
    """What a folder can keep. The counts cover every analysis, also those that only searched.

    `incidents` are examples. `finished` is false for a shard, and for a run that was stopped.
    """

    title: str
    seed: int
    evaluations: int = 0
    reused: int = 0
    collapsed: int = 0
    unconverged: int = 0
    invalid: int = 0
    incidents: tuple[Incident, ...] = ()
    warnings: tuple[str, ...] = ()
    finished: bool = True
    folder: Path | None = field(default=None, repr=False, compare=False)

    @property
    @abstractmethod
    def trustworthy(self) -> bool: ...

    @abstractmethod
    def rows(self) -> Rows:
        """Each table as a list of dictionaries."""

    @abstractmethod
    def all_warnings(self) -> list[str]: ...

    @cached_property
    def tables(self) -> "dict[str, DataFrame]":
        """As pandas tables, with `points` where the run has a folder."""
        from rsdra.study.dataframes import tables_of  # pandas is slow to import

        return tables_of(self.rows(), self.folder)

    def to_stored(self) -> dict[str, Any]:
        """With the series behind the plots too."""
        return _plain(self, whole=True)

    def _repr_html_(self) -> str:
        from rsdra.study.dataframes import as_html

        return as_html(self.title, self.rows(), self.all_warnings())


def totals(parts: Iterable[Saved]) -> dict[str, Any]:
    """The counts of several runs, as keywords of one."""
    parts = list(parts)
    counts = ("evaluations", "reused", "collapsed", "unconverged", "invalid")
    incidents = tuple(incident for part in parts for incident in part.incidents)[:_INCIDENTS_KEPT]
    return {key: sum(getattr(part, key) for part in parts) for key in counts} | {"incidents": incidents}


def gathered(warnings: Mapping[str, Sequence[str]]) -> list[str]:
    """One that every name has is given once; the others start with their name."""
    counts = Counter(warning for some in warnings.values() for warning in set(some))
    every = dict.fromkeys(w for some in warnings.values() for w in some if counts[w] == len(warnings))
    return [*every, *(f"{name}: {w}" for name, some in warnings.items() for w in some if w not in every)]


@dataclass(frozen=True)
class Spread:
    """Of Pf over a suite's records. `interval` is for the mean over all records like these."""

    lowest: float
    median: float
    highest: float
    std: float | None
    interval: tuple[float, float] | None


@dataclass(frozen=True, kw_only=True)
class Result(Saved):
    """For a suite, `records` holds each record's answers, and `limit_states` their mean."""

    limit_states: Mapping[str, Answer] = field(default_factory=dict)
    records: Mapping[str, Mapping[str, Answer]] = field(default_factory=dict)
    spread: Mapping[str, Spread] = field(default_factory=dict)

    @property
    def trustworthy(self) -> bool:
        return self.finished and all(answer.trustworthy for answer in self.limit_states.values())

    def all_warnings(self) -> list[str]:
        return [*self.warnings, *gathered({name: a.warnings for name, a in self.limit_states.items()})]

    def rows(self) -> Rows:
        estimates = [(name, e) for name, a in self.limit_states.items() for e in a.estimates.values()]
        return {
            "limit_states": [_answer_row(name, answer) for name, answer in self.limit_states.items()],
            "records": [
                {"record": record} | _answer_row(name, answer)
                for record, answers in self.records.items()
                for name, answer in answers.items()
            ],
            "estimates": [
                {"limit_state": name} | {key: getattr(estimate, key) for key in _OF_AN_ESTIMATE}
                for name, estimate in estimates
            ],
            "variables": [
                {"limit_state": name, "method": e.method, "variable": variable}
                | {
                    key: (getattr(e, key) or {}).get(variable)
                    for key in ("design_point", "alpha", "importance")
                }
                for name, e in estimates
                for variable in e.importance or ()
            ],
        }


def _answer_row(name: str, answer: Answer) -> dict[str, Any]:
    low, high = answer.interval or (None, None)
    figures = {"pf": answer.pf, "low": low, "high": high, "beta": answer.beta}
    return {"limit_state": name, **figures, "basis": answer.basis, "trustworthy": answer.trustworthy}


@dataclass(frozen=True)
class Simulation(Serialisable):
    """If the analysis did not complete, its responses are those up to `end_time`."""

    title: str
    status: Literal["completed", "collapsed", "unconverged"]
    variables: Mapping[str, float]
    periods: tuple[float, ...]
    responses: Mapping[str, float]
    limit_states: Mapping[str, float]
    time_step: float | None
    end_time: float | None
    warnings: tuple[str, ...]
    histories: Mapping[str, Floats] = field(default_factory=dict, repr=False)


@dataclass(frozen=True)
class RecordSummary:
    description: str
    npts: int
    dt: float
    pga: float


@dataclass(frozen=True)
class Summary(Serialisable):
    """A valid study at a glance."""

    title: str
    method: str
    variables: tuple[str, ...]
    limit_states: tuple[str, ...]
    nodes: int = 0
    members: int = 0
    elements: int = 0
    freedoms: int = 0
    periods: tuple[float, ...] = ()
    records: tuple[RecordSummary, ...] = ()
    time_step: float | None = None
    steps: int = 0
    warnings: tuple[str, ...] = ()


def _plain(value: Any, whole: bool = False) -> Any:
    if is_dataclass(value):
        items = {f.name: getattr(value, f.name) for f in fields(value) if f.repr or (whole and f.compare)}
        is_sparse = isinstance(value, Estimate)
        return {
            key: _plain(item, whole)
            for key, item in items.items()
            if item is not None or key in _ALWAYS_PRESENT or not is_sparse
        }
    if isinstance(value, Mapping):
        return {key: _plain(item, whole) for key, item in value.items()}
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, tuple | list):
        return [_plain(item, whole) for item in value]
    if isinstance(value, float):
        return float(value) if math.isfinite(value) else None
    return value
