"""This module opens the folders of earlier runs, and merges those of shards."""

import tomllib
from collections.abc import Mapping, Sequence
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any, TypeVar, Unpack

from rsdra.analyses.collapse.analysis import collapse_of
from rsdra.analyses.collapse.result import Collapse
from rsdra.analyses.fragility.analysis import fragility_of
from rsdra.analyses.fragility.result import Fragility
from rsdra.analyses.pushover import Pushover
from rsdra.analyses.reliability.analysis import reliability_of
from rsdra.analyses.reliability.result import Result
from rsdra.analyses.simulation import Simulation
from rsdra.analyses.sobol import Sobol, upgraded_sobol
from rsdra.core.errors import InputError, located, require_known
from rsdra.core.files import is_file
from rsdra.core.serialising import from_plain
from rsdra.core.signatures import with_options_spelt_out
from rsdra.core.warnings import critical
from rsdra.models.records import pinned
from rsdra.runs.archive import MAIN, Archive, read_folder
from rsdra.runs.manifest import STUDY, changes_between, tables_in
from rsdra.runs.session import ExecutionOptions, opened
from rsdra.study.tables import StudyTables, as_if_read_from, limit_state_names

_Tables = TypeVar("_Tables", bound=StudyTables)

AnyResult = Result | Fragility | Collapse | Sobol
SingleResult = Simulation | Pushover
_Single = TypeVar("_Single", Simulation, Pushover)

_MOST_NAMED = 20
_RESULTS: dict[str, type[AnyResult]] = {
    "run": Result,
    "fragility": Fragility,
    "collapse": Collapse,
    "sobol": Sobol,
}


_SINGLES: dict[str, type[SingleResult]] = {"simulate": Simulation, "pushover": Pushover}


def load_result(folder: str | PathLike[str]) -> AnyResult | SingleResult:
    """Open what a run kept in its `out` folder.

    Parameters
    ----------
    folder
        The run's folder. It may be of a run that was killed, or that is still going.

    Returns
    -------
    Result, Fragility, Collapse, Sobol, Simulation or Pushover
        One that has not finished has its points in `tables`, but no answers.
    """
    path = Path(folder).absolute()
    manifest, stored, _ = read_folder(path, with_points=False)
    if single := _SINGLES.get(manifest["command"]):
        if stored is None:
            raise InputError("its analysis did not finish; run its command again", file=path)
        return from_plain(single, stored)
    kind = _RESULTS[manifest["command"]]
    if stored is not None:
        if kind is Sobol:
            stored = upgraded_sobol(stored)
        return replace(from_plain(kind, _upgraded(stored) if kind is Result else stored), folder=path)
    tables = tables_in(manifest)
    return kind(
        title=tables.get("title", ""),
        seed=tables.get("analysis", {}).get("seed", 0),
        warnings=(critical("unfinished", "The run has not finished. The same command resumes it."),),
        finished=False,
        folder=path,
    )


def _upgraded(stored: Mapping[str, Any]) -> Mapping[str, Any]:
    """Copies the design point into each answer of release 0.1, which kept it in the approximation alone."""
    answers = dict(stored["limit_states"])
    for name, answer in answers.items():
        if "alpha" not in answer:
            is_refuted = any("disagrees" in warning for warning in answer["warnings"])
            for estimate in answer["estimates"].values():
                if estimate["converged"] and "alpha" in estimate and not is_refuted:
                    keys = ("design_point", "alpha", "importance", "sensitivities")
                    answers[name] = answer | {key: estimate.get(key) for key in keys}
    return {**stored, "limit_states": answers}


def kept(result: _Single, study: StudyTables, out: str | PathLike[str] | None, overwrite: bool) -> _Single:
    """Puts one analysis into a folder, if there is one, from which its report can be written."""
    if out is not None:
        command = next(name for name, kind in _SINGLES.items() if isinstance(result, kind))
        with opened(
            pinned(study), command, list(study.variables), {"out": out, "overwrite": overwrite}
        ) as session:
            without: Any = {"histories": {}} if command == "simulate" else {}
            session.store(replace(result, **without), {})
    return result


def study_in(folder: Path, manifest: Mapping[str, Any], kind: type[_Tables]) -> _Tables:
    """Returns the study that a run's folder holds."""
    with located(file=folder / MAIN):
        return as_if_read_from(folder / STUDY, kind(**tables_in(manifest)))


@with_options_spelt_out
def merge(
    folders: Sequence[str | PathLike[str]],
    study: StudyTables | None = None,
    **options: Unpack[ExecutionOptions],
) -> AnyResult:
    """Put the shards of a job array together, by repeating the run on their points.

    Parameters
    ----------
    folders
        The shards' folders, or the folders that hold them.
    study
        The `Study` that was run. It is needed only if it holds Python functions or SciPy distributions.
    jobs, scheduler, progress, out, overwrite, shard
        As for `Study.run`. Without `out`, the whole run is not kept.

    Returns
    -------
    Result, Fragility, Collapse or Sobol
        With the digits of a run that was not shared out.
    """
    for key in options:
        require_known("option", key, ExecutionOptions.__annotations__)
    places = [place for folder in folders for place in shards_in(Path(folder))]
    if not places:
        raise InputError("there are no folders to merge")
    archives = [read_folder(place) for place in places]
    _require_one_whole_run(places, archives)
    manifest = archives[0].manifest
    stored = study_in(places[0], manifest, StudyTables)
    if study is None and manifest["stand_ins"]:
        remedy = "give its --model again, or " if "model" in manifest["stand_ins"] else ""
        cause = f"its study holds Python objects; {remedy}call rsdra.merge(folders, study)"
        raise InputError(cause, file=places[0])
    study = pinned(study or stored, analysis=stored.analysis, fragility=stored.fragility, p695=stored.p695)
    if manifest["command"] == "collapse":
        return collapse_of(study, options, archives)
    if manifest["command"] == "fragility":
        return fragility_of(study, options, archives)
    return reliability_of(study, limit_state_names(study), options, archives)


def shards_in(folder: Path) -> list[Path]:
    within = sorted(path for path in folder.glob("shard-*-of-*") if is_file(path / MAIN))
    if not within and not is_file(folder / MAIN):
        raise InputError("holds no shard; `--shard I/N --out DIR` makes them", file=folder)
    return within or [folder]


def _require_one_whole_run(places: Sequence[Path], archives: Sequence[Archive]) -> None:
    first = archives[0].manifest
    seen = dict[int, Path]()
    for place, (manifest, result, _) in zip(places, archives, strict=True):
        if not manifest["shard"]:
            raise InputError("is a whole run, not a shard", file=place)
        number, count = manifest["shard"]
        changes = changes_between(first, manifest)
        if count != first["shard"][1]:
            changes.append("the number of shards")
        was, now = (tomllib.loads(each["study"]) for each in (first, manifest))
        changes += [key for key in ("analysis", "fragility", "p695") if was.get(key) != now.get(key)]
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
        more = f" and {len(missing) - _MOST_NAMED} more" if len(missing) > _MOST_NAMED else ""
        shards = "shards" if len(missing) > 1 else "shard"
        raise InputError(f"missing {shards} {', '.join(missing[:_MOST_NAMED])}{more}")
