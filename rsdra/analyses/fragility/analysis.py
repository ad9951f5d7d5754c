"""This module runs sampled structures under each record at each intensity."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from rsdra.analyses import plausibility
from rsdra.analyses.fragility.curve import curve_of, with_warnings
from rsdra.analyses.fragility.hazard import hazard_of, holding
from rsdra.analyses.fragility.result import Fragility
from rsdra.analyses.fragility.sampling import (
    MAX_ANALYSES,
    scale_warnings,
    structures_of,
    unit_intensity,
    validity_warnings,
)
from rsdra.analyses.history_checks.results import checked_fragility
from rsdra.core.arrays import Floats
from rsdra.core.errors import InputError
from rsdra.core.model import Outcomes, Status
from rsdra.models.records import first_model, pinned
from rsdra.models.suite import Suite, points_of, suite_of
from rsdra.motions.normalise import Normalise
from rsdra.reliability.problem import fails
from rsdra.runs.archive import Archive
from rsdra.runs.evaluator import Evaluator
from rsdra.runs.results import gathered
from rsdra.runs.session import ExecutionOptions, opened
from rsdra.study.fragility import FragilitySettings
from rsdra.study.tables import StudyTables, fixed_variables, folder_of, in_file_of, space_of

_DEFAULT_LEVELS, _PILOT_RECORDS = 10, 8
_PILOT_LEVELS = np.geomspace(0.01, 20.0, 24)


def fragility_of(study: StudyTables, options: ExecutionOptions, shards: Sequence[Archive] = ()) -> Fragility:
    """Runs the fragility analysis. `study` must hold every option of the analysis."""
    settings = study.fragility or FragilitySettings()
    with in_file_of(study):
        if not (study.ground_motion and study.limit_states):
            raise InputError(
                "a fragility curve needs it", "limit_states" if study.ground_motion else "ground_motion"
            )
        study = pinned(study)
        unit = unit_intensity(study, settings)
        hazard = hazard_of(settings, unit, folder_of(study))
        study = study.replace(fragility=holding(settings, hazard))
        samples = settings.samples if study.variables.keys() - set(fixed_variables(study)) else 1
        # This comes before the folder is touched, so that a faulty study overwrites nothing.
        findings = plausibility.in_properties(study)
        suite = suite_of(study, unit)
        findings += plausibility.in_margins([first_model(study)[0]], at_own_intensity=False)
        size = len(suite.records) * samples * len(settings.levels or range(_DEFAULT_LEVELS))
        if size > MAX_ANALYSES:
            raise InputError(f"would take {size:,} analyses; the limit is {MAX_ANALYSES:,}", "fragility")

    is_ida = settings.method == "ida"
    seed = study.analysis.seed
    with opened(study, "fragility", [*study.variables, f"{unit.label} in g"], options, shards) as session:
        with in_file_of(study), session.evaluator(suite.model, None) as evaluator:
            levels = np.array(settings.levels or _levels_around(_pilot(study, suite, evaluator)))
            numbers = session.numbers_of(suite.records)
            structures = np.empty((len(numbers), samples, 1 if is_ida else len(levels), len(study.variables)))
            for own, number in zip(structures, numbers, strict=True):
                rng = np.random.default_rng([seed, number])
                own[:] = np.stack([structures_of(study, samples, rng) for _ in range(own.shape[1])], axis=1)
            evaluator.announce("Fragility", len(numbers) * samples * len(levels))
            outcomes = _at(points_of(np.array(numbers)[:, None, None], structures, levels), evaluator)

        warnings = findings + gathered(
            {suite.records[number]: suite.warnings[suite.records[number]] for number in numbers}
        )
        warnings += [
            *suite.model.drift_warnings(evaluator.extremes()),
            *scale_warnings(study),
            *(hazard.notes if hazard else ()),
        ]
        result = Fragility(
            title=study.title,
            seed=seed,
            method=settings.method,
            intensity=unit.label,
            levels=tuple(levels.tolist()),
            records=tuple(suite.records[number] for number in numbers),
            samples=samples,
            trials=samples * len(numbers),
            hazard=hazard.understood if hazard else None,
            recordings=suite.recordings,
            warnings=tuple(warnings),
            **evaluator.totals(),
        )
        if session.shard is None:
            result = replace(
                result,
                collapses=tuple((outcomes.status == Status.COLLAPSED).sum(axis=(0, 1)).tolist()),
                limit_states={
                    name: curve_of(g, levels, is_ida, hazard, seed, suite.recording_numbers)
                    for name, g in outcomes.margins.items()
                },
                median_responses={name: _medians(values) for name, values in outcomes.responses.items()},
            )
            result = checked_fragility(_with_validity(result, study, unit), suite)
        return session.finished(result)


def _with_validity(result: Fragility, study: StudyTables, unit: Normalise) -> Fragility:
    """Checks the model's validity at each curve's median, or else at the first level where half fail."""
    curves = dict(result.limit_states)
    for name, curve in curves.items():
        failing = (
            level
            for level, failures in zip(result.levels, curve.failures, strict=True)
            if 2 * failures >= result.trials
        )
        level = min(curve.median or next(failing, math.inf), result.levels[-1])
        found = validity_warnings(study, unit, level, result.records[0])
        curves[name] = with_warnings(curve, found, result.warnings)
    return replace(result, limit_states=curves)


def _at(points: Floats, evaluator: Evaluator) -> Outcomes:
    """Evaluates the points, and returns outcomes in the shape of the points' leading axes."""
    rows = np.arange(math.prod(points.shape[:-1])).reshape(points.shape[:-1])
    return evaluator.evaluate(points.reshape(-1, points.shape[-1])).rows(rows)


def _pilot(study: StudyTables, suite: Suite, evaluator: Evaluator) -> Outcomes:
    """Analyses the frame at its means, under a few of the records, over all plausible intensities."""
    chosen = np.unique(np.linspace(0, len(suite.records) - 1, _PILOT_RECORDS).astype(int))
    evaluator.announce("Choosing the levels")
    return _at(points_of(chosen[:, None], space_of(study).nominal, _PILOT_LEVELS), evaluator)


def _levels_around(pilot: Outcomes) -> list[float]:
    """Returns levels from a little below the pilot's lowest capacity to a little above its highest."""
    failed = np.concatenate([fails(g) for g in pilot.margins.values()])
    capacities = _PILOT_LEVELS[failed.argmax(axis=1)[failed.any(axis=1)]]
    low, high = (
        (capacities.min() / 2, capacities.max() * 1.4) if len(capacities) else (0.1, _PILOT_LEVELS[-1])
    )
    return [float(f"{level:.3g}") for level in np.geomspace(low, high, _DEFAULT_LEVELS)]


def _medians(responses: Floats) -> tuple[tuple[float, ...], ...]:
    """Returns each record's and level's median over the samples. Those that did not complete rank highest."""
    return tuple(map(tuple, np.sort(responses, axis=1)[:, responses.shape[1] // 2].tolist()))
