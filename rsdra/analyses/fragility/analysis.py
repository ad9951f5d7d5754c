"""Runs sampled structures under each record at each intensity."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from scipy.special import ndtri

from rsdra.analyses.fragility.curve import curve_of
from rsdra.analyses.fragility.hazard import Hazard, read_hazard
from rsdra.analyses.fragility.result import Fragility
from rsdra.analyses.reliability.problem import with_fixed
from rsdra.core.arrays import Floats
from rsdra.core.errors import InputError, located
from rsdra.core.model import Outcomes, Status
from rsdra.models.building import model_of
from rsdra.models.formula import FormulaModel
from rsdra.models.records import by_record, first_period, pinned
from rsdra.motions.source import Normalise
from rsdra.probability.variable import Variable
from rsdra.reliability.problem import fails
from rsdra.runs.archive import Archive
from rsdra.runs.results import gathered, totals
from rsdra.runs.session import ExecutionOptions, Session, opened
from rsdra.study.fragility import FragilitySettings
from rsdra.study.tables import (
    StudyTables,
    fixed_variables,
    folder_of,
    in_file_of,
    limit_state_names,
    space_of,
)

MAX_ANALYSES = 10_000_000

_LEVEL = "_intensity_in_g"
_DEFAULT_LEVELS, _PILOT_RECORDS = 10, 8
_PILOT_LEVELS = np.geomspace(0.01, 20.0, 24)


class _Runs(NamedTuple):
    """One record's outcomes, each by sample and level, and its evaluator's totals."""

    outcomes: Outcomes
    counts: Mapping[str, Any]
    extremes: Floats


def fragility_of(study: StudyTables, options: ExecutionOptions, shards: Sequence[Archive] = ()) -> Fragility:
    """`study` holds every option of the analysis."""
    settings = study.fragility or FragilitySettings()
    with in_file_of(study):
        if not (study.ground_motion and study.limit_states):
            raise InputError(
                "a fragility curve needs it", "limit_states" if study.ground_motion else "ground_motion"
            )
        hazard = _hazard(settings, folder_of(study))
        study = pinned(study, fragility=settings.replace(hazard=hazard and hazard.rows))
        unit = _unit_intensity(study, settings)
        singles = by_record(_with_intensity_as_a_variable(study, unit))
        samples = settings.samples if study.variables.keys() - set(fixed_variables(study)) else 1
        if (size := len(singles) * samples * len(settings.levels or range(_DEFAULT_LEVELS))) > MAX_ANALYSES:
            raise InputError(f"would take {size:,} analyses; the limit is {MAX_ANALYSES:,}", "fragility")
        # Before the folder is touched, so that a faulty study overwrites nothing.
        models = {name: model_of(single) for name, single in singles.items()}

    with opened(study, "fragility", [*study.variables, f"{_label(unit)} in g"], options, shards) as session:
        with in_file_of(study):
            pilots = [] if settings.levels else _pilots(study, list(models.values()), session)
            levels = np.array(settings.levels or _levels_around(pilots))
            runs = {}
            for index, name, model in session.share_of(models):
                rng = np.random.default_rng([study.analysis.seed, index])
                draws = 1 if settings.method == "ida" else len(levels)
                structures = np.stack([_structures(study, samples, rng) for _ in range(draws)], axis=1)
                runs[name] = _run(model, index, structures, levels, session)

        whole = [] if session.shard else [each.outcomes for each in runs.values()]
        warnings = gathered({name: models[name].warnings for name in runs})
        warnings += next(
            filter(None, (models[name].drift_warnings(runs[name].extremes) for name in runs)), []
        )
        if study.ground_motion and study.ground_motion.scale != 1:
            warnings.append("`ground_motion.scale` is left out, since each level sets the intensity.")
        is_ida, seed = settings.method == "ida", study.analysis.seed
        result = Fragility(
            title=study.title,
            seed=seed,
            method=settings.method,
            intensity=_label(unit),
            levels=tuple(levels.tolist()),
            records=tuple(runs),
            samples=samples,
            trials=samples * len(runs),
            collapses=tuple(
                np.sum([each.status == Status.COLLAPSED for each in whole], (0, 1)).tolist() if whole else ()
            ),
            limit_states={
                name: curve_of(np.stack([each.margins[name] for each in whole]), levels, is_ida, hazard, seed)
                for name in limit_state_names(study)
                if whole
            },
            median_responses={
                name: _medians(np.stack([each.responses[name] for each in whole]))
                for name in study.responses
                if whole
            },
            warnings=tuple(warnings),
            **totals(each.counts for each in (*pilots, *runs.values())),
        )
        return session.finished(result)


def _hazard(settings: FragilitySettings, folder: Path) -> Hazard | None:
    with located("fragility.hazard"):
        if isinstance(settings.hazard, str | Path):
            return read_hazard(folder / settings.hazard)
        return None if settings.hazard is None else Hazard(settings.hazard)


def _unit_intensity(study: StudyTables, settings: FragilitySettings) -> Normalise:
    """What the table leaves open follows `normalise`, and is otherwise Sa(T1)."""
    given = study.ground_motion.normalise if study.ground_motion else None
    by_pga = given == "pga" or (isinstance(given, Normalise) and given.pga)
    if settings.intensity == "pga" or (by_pga and not (settings.intensity or settings.period)):
        return Normalise(pga=1.0)
    by_sa = given if isinstance(given, Normalise) and given.sa else Normalise(sa=1.0)
    return by_sa.replace(sa=1.0, period=settings.period or by_sa.period or first_period(study))


def _label(unit: Normalise) -> str:
    return f"Sa({unit.period:g} s, {100 * unit.damping:g} %)" if unit.period else "PGA"


def _with_intensity_as_a_variable(study: StudyTables, unit: Normalise) -> StudyTables:
    assert study.ground_motion
    vertical = study.ground_motion.vertical
    if vertical and vertical.scale is not None:
        vertical = vertical.replace(scale=f"({vertical.scale}) * {_LEVEL}")
    return study.replace(
        variables={**study.variables, _LEVEL: Variable(distribution="normal", mean=1.0, std=1.0)},
        ground_motion=study.ground_motion.replace(normalise=unit, scale=_LEVEL, vertical=vertical),
    )


def _structures(study: StudyTables, samples: int, rng: np.random.Generator) -> Floats:
    """A Latin hypercube of the variables that are not fixed, with the others at their means."""
    space = space_of(study, without=fixed_variables(study))
    strata = rng.permuted(np.tile(np.arange(samples), (space.dimension, 1)), axis=1).T
    return with_fixed(study, space.to_physical(ndtri((strata + rng.random(strata.shape)) / samples)))


def _run(model: FormulaModel, index: int, structures: Floats, levels: Floats, session: Session) -> _Runs:
    """`structures` are by sample, level (or one for all levels) and variable."""
    rows = np.arange(len(structures) * len(levels)).reshape(-1, len(levels))
    points = np.empty((*rows.shape, structures.shape[-1] + 1))
    points[..., :-1], points[..., -1] = structures, levels
    with session.evaluator(model, index) as evaluator:
        evaluator.announce("Fragility", rows.size)
        return _Runs(
            evaluator.evaluate(points.reshape(rows.size, -1)).rows(rows),
            evaluator.totals(),
            evaluator.extremes(),
        )


def _pilots(study: StudyTables, models: Sequence[FormulaModel], session: Session) -> list[_Runs]:
    """The frame at its means, under a few of the records, over all plausible intensities."""
    chosen = np.unique(np.linspace(0, len(models) - 1, _PILOT_RECORDS).astype(int)).tolist()
    means = space_of(study).nominal[None, None]
    return [_run(models[index], index, means, _PILOT_LEVELS, session) for index in chosen]


def _levels_around(pilots: Sequence[_Runs]) -> list[float]:
    """From a little below the lowest capacity to a little above the highest."""
    failed = np.concatenate([fails(g) for pilot in pilots for g in pilot.outcomes.margins.values()])
    capacities = _PILOT_LEVELS[failed.argmax(axis=1)[failed.any(axis=1)]]
    low, high = (
        (capacities.min() / 2, capacities.max() * 1.4) if len(capacities) else (0.1, _PILOT_LEVELS[-1])
    )
    return [float(f"{level:.3g}") for level in np.geomspace(low, high, _DEFAULT_LEVELS)]


def _medians(responses: Floats) -> tuple[tuple[float, ...], ...]:
    """Over the samples. Those that did not complete rank highest."""
    return tuple(map(tuple, np.sort(responses, axis=1)[:, responses.shape[1] // 2].tolist()))
