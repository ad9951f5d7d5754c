"""A manifest is what a run's folder remembers of its study: enough to recognise it and to build it again."""

import hashlib
import inspect
import json
import platform
import tomllib
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from importlib.metadata import version
from pathlib import Path
from typing import Any

import numpy as np
import tomli_w

from rsdra.core.model import Model
from rsdra.core.schema import Spec
from rsdra.core.stamp import __version__, code_digest
from rsdra.motions.record import Record
from rsdra.runs.points import headings_of
from rsdra.runs.shards import Shard
from rsdra.study.tables import StudyTables, limit_state_names, records_of, vertical_name

STUDY, RECORDS = "study.toml", "records.h5"

# These choose the points, but leave each point's outcome as it is.
_NOT_OF_THE_MODEL = ("title", "analysis", "fragility", "p695")


def manifest_of(
    study: StudyTables, command: str, inputs: Sequence[str], shard: Shard | None, model: Model | None = None
) -> dict[str, Any]:
    """Builds a run's manifest. `study` must hold its records, and `inputs` name the points' columns."""
    records = records_of(study)
    tables = _plain(study)
    if motion := tables.get("ground_motion"):
        names = [name for name in records if name != vertical_name(study)]
        motion |= {"records": names} if "records" in motion else {"record": names[0]}
        motion["library"] = RECORDS
        if "vertical" in motion:
            motion["vertical"] |= {"record": vertical_name(study), "library": RECORDS}
    parts = {key: table for key, table in tables.items() if key not in _NOT_OF_THE_MODEL and table}
    parts["record"] = [(hashlib.sha256(r.acceleration.tobytes()).hexdigest(), r.dt) for r in records.values()]
    parts["command"] = [command, *inputs, *(model.responses if model and study.model else ())]
    option = getattr(study.model, "option", None)
    return {
        "command": command,
        "study": tomli_w.dumps(tables),
        "identity": {
            key: hashlib.sha256(json.dumps(part).encode()).hexdigest() for key, part in parts.items()
        },
        "inputs": list(inputs),
        "outputs": headings_of(model.responses, model.limit_states)
        if model
        else headings_of(study.responses, limit_state_names(study)),
        "records": [name for name in records if name != vertical_name(study)],
        "shard": shard,
        "model_option": option if isinstance(option, str) else None,
        "stand_ins": _stand_ins(study),
        "versions": {"rsdra": __version__, "code": code_digest(), "python": platform.python_version()}
        | {package: version(package) for package in ("numpy", "scipy", "numba")},
    }


def changes_between(old: Mapping[str, Any], new: Mapping[str, Any]) -> list[str]:
    was, now = old["identity"], new["identity"]
    return [key for key in {**was, **now} if was.get(key) != now.get(key)]


def tables_in(manifest: Mapping[str, Any]) -> dict[str, Any]:
    """Returns the stored study's tables. Stand-ins replace Python objects, so it can be drawn but not run."""
    tables = tomllib.loads(manifest["study"])
    for key, stand_ins in manifest["stand_ins"].items():
        tables[key] = _absent if key == "model" else tables[key] | stand_ins
    return tables


def _absent(**variables: float) -> dict[str, float]:
    raise NotImplementedError("a run's folder does not hold the function of its model")


def _stand_ins(study: StudyTables) -> dict[str, Any]:
    found: dict[str, Any] = {
        "model": bool(study.model),
        "limit_states": {name: "1" for name, source in study.limit_states.items() if callable(source)},
        "variables": {
            name: {"distribution": "uniform", "mean": variable.nominal, "std": 1.0}
            for name, variable in study.variables.items()
            if not isinstance(variable.distribution, str)
        },
    }
    return {key: table for key, table in found.items() if table}


def _plain(value: Any) -> Any:
    if isinstance(value, Spec):
        value = value.given()
    if isinstance(value, Mapping):
        return {str(key): _plain(item) for key, item in value.items() if item is not None}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    if isinstance(value, str | Path | Record):
        return "" if isinstance(value, Record) else str(value).encode(errors="replace").decode()
    if hasattr(value, "ppf"):
        quantiles = ", ".join(f"{x:.10g}" for x in value.ppf([0.01, 0.5, 0.99]))
        return f"scipy.stats {value.dist.name} (1, 50 and 99 %: {quantiles})"
    if callable(value):
        return f"Python function {getattr(value, '__name__', type(value).__name__)} ({_source_digest(value)})"
    return value.item() if isinstance(value, np.generic) else value


def _source_digest(function: Callable[..., Any]) -> str:
    with suppress(OSError, TypeError):
        return hashlib.sha256(
            (getattr(function, "source", None) or inspect.getsource(function)).encode()
        ).hexdigest()[:12]
    return "source unknown"
