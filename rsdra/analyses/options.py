"""This module defines the keywords of a study's long runs, and how they change its tables."""

import logging
from collections.abc import Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any

from rsdra.analyses.fragility.sampling import unit_intensity
from rsdra.core.errors import InputError, located, require_known
from rsdra.motions.ground_motion import GroundMotion
from rsdra.motions.normalise import Measure
from rsdra.motions.readers import read_with_fallback
from rsdra.motions.suite import load_suite, suite_entries
from rsdra.reliability.settings import Method, Sampling
from rsdra.runs.session import ExecutionOptions
from rsdra.study.fragility import FragilitySettings, Scheme
from rsdra.study.tables import StudyTables, folder_of, in_file_of

_OF_THE_MEASURE = ("intensity", "period", "periods")
_OF_THE_HAZARD = ("hazard", "hazard_years", "hazard_curve", "hazard_unit")

_log = logging.getLogger(__name__)


class RunOptions(ExecutionOptions, total=False):
    """Each option replaces that key of the study's `analysis`, unless it is None."""

    method: Method | None
    scheme: int | None
    screening: bool | None
    drop_below: float | None
    fixed: Sequence[str] | None
    verify: bool | None
    samples: int | None
    sampling: Sampling | None
    target_cov: float | None
    max_evaluations: int | None
    seed: int | None
    surrogate: bool | None
    timeout: float | None


class _IntensityOptions(ExecutionOptions, total=False):
    intensity: Measure | None
    period: float | None
    periods: Sequence[float] | None
    hazard: str | Path | Sequence[tuple[float, float]] | None
    hazard_years: float | None
    hazard_curve: str | int | None
    hazard_unit: str | None
    seed: int | None


class FragilityOptions(_IntensityOptions, total=False):
    """Each option that is not None replaces that key of `fragility`, or for `seed` of `analysis`."""

    method: Scheme | None
    levels: Sequence[float] | None
    samples: int | None


class CollapseOptions(_IntensityOptions, total=False):
    """These are the options of a collapse assessment. Each replaces the study's own, unless it is None."""

    p695: str | None


def apart(options: Mapping[str, Any], known: type) -> tuple[dict[str, Any], ExecutionOptions]:
    """Splits the options into changes to a table of the study, and those that say where the run is done."""
    given = {key: value for key, value in options.items() if value is not None}
    for key in given:
        require_known("key", key, known.__annotations__, key)
    execution: Any = {key: given.pop(key) for key in ExecutionOptions.__annotations__ if key in given}
    return given, execution


def with_fragility(study: StudyTables, changes: Mapping[str, Any]) -> StudyTables:
    """Applies changes to `fragility`. Another measure or hazard file drops what the study said of its own."""
    changes = dict(changes)
    own = study.fragility or FragilitySettings()
    analysis = study.analysis.replace(seed=changes.pop("seed", study.analysis.seed))
    if isinstance(changes.get("hazard"), str | Path):
        changes["hazard"] = Path(changes["hazard"]).absolute()
    dropped = list(_OF_THE_HAZARD) if "hazard" in changes else []
    named = own.intensity or ("sa" if own.period else "sa_avg" if own.periods else None)
    if changes.keys() & {"period", "periods"} or changes.get("intensity", named) != named:
        dropped += _OF_THE_MEASURE
    settings = FragilitySettings(
        **{key: value for key, value in own.given().items() if key not in dropped} | changes
    )
    if (
        own.hazard
        and "hazard" not in changes
        and study.ground_motion
        and (named or study.ground_motion.normalise)
    ):
        with in_file_of(study):
            was, now = (unit_intensity(study, each).label for each in (own, settings))
        if was != now:
            _log.warning(
                f"Warning: the study's hazard curve is in {was}, so there is no annual risk in {now}. "
                "Give a curve with --hazard."
            )
            settings = settings.replace(**dict.fromkeys(_OF_THE_HAZARD))
    return study.replace(analysis=analysis, fragility=settings)


def for_collapse(study: StudyTables, samples: int | None, changes: Mapping[str, Any]) -> StudyTables:
    """Applies the options of a collapse assessment to the study."""
    changes = dict(changes)
    if (category := changes.pop("p695", None)) is not None:
        study = study.replace(p695={**(study.p695.given() if study.p695 else {}), "category": category})
    if samples is not None:
        changes["collapse_samples"] = FragilitySettings(samples=samples).samples
    return with_fragility(study, changes)


def with_records(study: StudyTables, records: str | Sequence[str] | None) -> StudyTables:
    """Puts other records in place of the study's.

    They are read at once, since their paths start at the working folder.
    """
    if records is None:
        return study
    if (motion := study.ground_motion) is None:
        raise InputError("the study has no [ground_motion] to put them in", "records")
    library = motion.library and (folder_of(study) / motion.library).absolute()
    read = partial(read_with_fallback, unit=motion.unit, dt=motion.dt, channel=motion.channel)
    with located("records"):
        found = load_suite(suite_entries(records), Path(), library, read)
    return study.replace(ground_motion=without_vertical(motion).holding(records=found))


def without_vertical(motion: GroundMotion) -> GroundMotion:
    """Drops the vertical record, which belongs to the study's own earthquake."""
    if motion.vertical:
        _log.warning(
            "Warning: the study's `vertical` record is left out, since the horizontal one is another."
        )
    return motion.replace(vertical=None) if motion.vertical else motion
