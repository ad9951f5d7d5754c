"""Opens the folders of earlier runs, and merges those of shards."""

import math
import tomllib
from collections.abc import Mapping, Sequence
from dataclasses import fields, is_dataclass, replace
from os import PathLike
from pathlib import Path
from types import NoneType, UnionType
from typing import Any, Unpack, get_args, get_origin, get_type_hints

from rsdra.errors import InputError, located
from rsdra.execution.archive import MAIN, Archive, read_folder
from rsdra.files import is_file
from rsdra.study.fragility.analysis import fragility_of
from rsdra.study.fragility.result import Fragility
from rsdra.study.manifest import STUDY, changes_between, tables_in
from rsdra.study.results import Result
from rsdra.study.running import run
from rsdra.study.session import Placement
from rsdra.study.study import Study

_MOST_NAMED = 20


def load_result(folder: str | PathLike[str]) -> Result | Fragility:
    """What `out` kept. A run that was stopped has its points, but no answers."""
    path = Path(folder).absolute()
    manifest, stored, _ = read_folder(path, with_points=False)
    kind = Fragility if manifest["command"] == "fragility" else Result
    if stored is not None:
        return replace(_revived(kind, stored), folder=path)
    tables = tables_in(manifest)
    return kind(
        title=tables.get("title", ""),
        seed=tables.get("analysis", {}).get("seed", 0),
        warnings=("The run has not finished. The same command resumes it.",),
        finished=False,
        folder=path,
    )


def study_in(folder: Path, manifest: Mapping[str, Any]) -> Study:
    with located(file=folder / MAIN):
        study = Study(**tables_in(manifest))
    study._file = folder.absolute() / STUDY
    return study


def merge(
    folders: Sequence[str | PathLike[str]], study: Study | None = None, **placement: Unpack[Placement]
) -> Result | Fragility:
    """The whole run, from its shards' folders or those that hold them.

    It is run again on the shards' points. `study` is needed only if it holds Python objects.
    """
    places = [place for folder in folders for place in _shards_in(Path(folder))]
    if not places:
        raise InputError("there are no folders to merge")
    archives = [read_folder(place) for place in places]
    _require_one_whole_run(places, archives)
    manifest = archives[0].manifest
    stored = study_in(places[0], manifest)
    if study is None and manifest["stand_ins"]:
        raise InputError("its study holds Python objects; call rsdra.merge(folders, study)", file=places[0])
    study = stored if study is None else study.replace(analysis=stored.analysis, fragility=stored.fragility)
    if manifest["command"] == "fragility":
        return fragility_of(study, placement, archives)
    return run(study, study._limit_state_names, study.analysis, placement, archives)


def _shards_in(folder: Path) -> list[Path]:
    within = sorted(path for path in folder.glob("shard-*-of-*") if is_file(path / MAIN))
    if not within and not is_file(folder / MAIN):
        raise InputError("holds no shard; `--shard I/N --out DIR` makes them", file=folder)
    return within or [folder]


def _require_one_whole_run(places: Sequence[Path], archives: Sequence[Archive]) -> None:
    first, seen = archives[0].manifest, dict[int, Path]()
    for place, (manifest, result, _) in zip(places, archives, strict=True):
        if not manifest["shard"]:
            raise InputError("is a whole run, not a shard", file=place)
        number, count = manifest["shard"]
        changes = changes_between(first, manifest) + ["the number of shards"] * (count != first["shard"][1])
        was, now = (tomllib.loads(each["study"]) for each in (first, manifest))
        changes += [key for key in ("analysis", "fragility") if was.get(key) != now.get(key)]
        if changes:
            raise InputError(
                f"is not of the same run as {places[0]} (what differs: {', '.join(changes)})", file=place
            )
        if number in seen:
            raise InputError(f"shard {number}/{count} is repeated: it is also in {seen[number]}", file=place)
        if result is None:
            raise InputError(f"shard {number}/{count} has not finished; its command resumes it", file=place)
        seen[number] = place
    if missing := [f"{number}/{count}" for number in range(1, count + 1) if number not in seen]:
        more = f" and {len(missing) - _MOST_NAMED} more" * (len(missing) > _MOST_NAMED)
        raise InputError(f"missing shard{'s' * (len(missing) > 1)} {', '.join(missing[:_MOST_NAMED])}{more}")


def _revived(kind: Any, value: Any) -> Any:
    """Undoes `to_stored`, guided by the annotations."""
    options = get_args(kind)
    if isinstance(kind, UnionType):
        return value if value is None else _revived(next(o for o in options if o is not NoneType), value)
    if isinstance(kind, type) and is_dataclass(kind):
        hints = get_type_hints(kind)
        return kind(
            **{f.name: _revived(hints[f.name], value[f.name]) for f in fields(kind) if f.name in value}
        )
    if get_origin(kind) is Mapping:
        return {key: _revived(options[1], item) for key, item in value.items()}
    if get_origin(kind) is tuple:
        kinds = [options[0]] * len(value) if options[-1] is ... else options
        return tuple(map(_revived, kinds, value))
    return math.nan if kind is float and value is None else value
