"""What `Study.run`, `Study.simulate` and `Study.check` return."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, fields, is_dataclass
from typing import Any, Literal

import numpy as np

from rsdra.arrays import Floats
from rsdra.reliability.estimate import Estimate
from rsdra.reliability.methods import Answer
from rsdra.stamp import STAMP

# An estimate leaves out the keys that do not apply to its method, but never these.
_ALWAYS_PRESENT = ("pf", "beta")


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


@dataclass(frozen=True)
class Result(Serialisable):
    """The counts cover every analysis, also those that only searched. `incidents` are examples."""

    title: str
    seed: int
    limit_states: Mapping[str, Answer]
    evaluations: int
    reused: int
    collapsed: int
    unconverged: int
    invalid: int
    incidents: tuple[Incident, ...]
    warnings: tuple[str, ...]

    @property
    def trustworthy(self) -> bool:
        return all(answer.trustworthy for answer in self.limit_states.values())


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


def _plain(value: Any) -> Any:
    if is_dataclass(value):
        items = {f.name: getattr(value, f.name) for f in fields(value) if f.repr}
        is_sparse = isinstance(value, Estimate)
        return {
            key: _plain(item)
            for key, item in items.items()
            if item is not None or key in _ALWAYS_PRESENT or not is_sparse
        }
    if isinstance(value, Mapping):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, np.ndarray):
        value = value.tolist()
    if isinstance(value, tuple | list):
        return [_plain(item) for item in value]
    if isinstance(value, float):
        return float(value) if math.isfinite(value) else None
    return value
