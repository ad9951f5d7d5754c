"""Runs sampled structures under each record at each intensity."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
from scipy.special import ndtri

from rsdra.arrays import Columns, Floats
from rsdra.errors import InputError, located
from rsdra.execution.archive import Archive
from rsdra.motions.source import Normalise
from rsdra.outcomes import Status
from rsdra.probability.variable import Variable
from rsdra.reliability.problem import fails
from rsdra.study.building import Buildable
from rsdra.study.fragility.curve import curve_of
from rsdra.study.fragility.hazard import Hazard, read_hazard
from rsdra.study.fragility.result import Fragility
from rsdra.study.fragility.settings import FragilitySettings
from rsdra.study.problem import STATUS, StudyProblem
from rsdra.study.results import Result, gathered, totals
from rsdra.study.session import Placement, Session, opened

MAX_ANALYSES = 10_000_000

_LEVEL = "_intensity_in_g"
_DEFAULT_LEVELS, _PILOT_RECORDS = 10, 8
_PILOT_LEVELS = np.geomspace(0.01, 20.0, 24)


class _Runs(NamedTuple):
    """One record's outputs, each by sample and level."""

    outputs: Columns
    counts: Result


def fragility_of(study: Buildable, placement: Placement, shards: Sequence[Archive] = ()) -> Fragility:
    settings = study.fragility or FragilitySettings()
    with study._in_its_file():
        if not (study.ground_motion and study.limit_states):
            raise InputError(
                "a fragility curve needs it", "limit_states" if study.ground_motion else "ground_motion"
            )
        hazard = _hazard(settings, study._folder)
        study = study._pinned().replace(fragility=settings.replace(hazard=hazard and hazard.rows))
        unit = _unit_intensity(study, settings)
        scaled = _with_intensity_as_a_variable(study, unit)
        singles = scaled._by_record()
        samples = settings.samples if study.variables.keys() - set(study.analysis.fixed) else 1
        if (size := len(singles) * samples * len(settings.levels or range(_DEFAULT_LEVELS))) > MAX_ANALYSES:
            raise InputError(f"would take {size:,} analyses; the limit is {MAX_ANALYSES:,}", "fragility")
        scaled._model(scaled._nominal_values({}))  # so that a faulty study touches no folder
        if placement.get("overwrite"):
            scaled._build_each()

    with opened(study, "fragility", [*study.variables, f"{_label(unit)} in g"], placement, shards) as session:
        with study._in_its_file():
            pilots = [] if settings.levels else _pilots(singles, session)
            levels = np.array(settings.levels or _levels_around(pilots, study._limit_state_names))
            runs = {}
            for index, name, single in session.share_of(singles):
                rng = np.random.default_rng([study.analysis.seed, index])
                draws = 1 if settings.method == "ida" else len(levels)
                structures = np.stack([_structures(study, samples, rng) for _ in range(draws)], axis=1)
                runs[name] = _run(single, index, structures, levels, session)

        outputs = [] if session.shard else [each.outputs for each in runs.values()]
        stacked = {key: np.stack([each[key] for each in outputs]) for key in (outputs[0] if outputs else ())}
        warnings = gathered({name: each.counts.warnings for name, each in runs.items()})
        if study.ground_motion and study.ground_motion.scale != 1:
            warnings.append("`ground_motion.scale` is left out, since each level sets the intensity.")
        result = Fragility(
            title=study.title,
            seed=study.analysis.seed,
            method=settings.method,
            intensity=_label(unit),
            levels=tuple(levels.tolist()),
            records=tuple(runs),
            samples=samples,
            trials=samples * len(runs),
            collapses=tuple(
                (stacked[STATUS] == Status.COLLAPSED).sum(axis=(0, 1)).tolist() if stacked else ()
            ),
            limit_states={
                name: curve_of(
                    stacked[f"g {name}"], levels, settings.method == "ida", hazard, study.analysis.seed
                )
                for name in study._limit_state_names
                if stacked
            },
            median_responses={name: _medians(stacked[name]) for name in study.responses if stacked},
            warnings=tuple(warnings),
            **totals(each.counts for each in (*pilots, *runs.values())),
        )
        return session.finished(result)


def _hazard(settings: FragilitySettings, folder: Path) -> Hazard | None:
    with located("fragility.hazard"):
        if isinstance(settings.hazard, str | Path):
            return read_hazard(folder / settings.hazard)
        return None if settings.hazard is None else Hazard(settings.hazard)


def _unit_intensity(study: Buildable, settings: FragilitySettings) -> Normalise:
    """What the table leaves open follows `normalise`, and is otherwise Sa(T1)."""
    given = study.ground_motion.normalise if study.ground_motion else None
    by_pga = given == "pga" or (isinstance(given, Normalise) and given.pga)
    if settings.intensity == "pga" or (by_pga and not (settings.intensity or settings.period)):
        return Normalise(pga=1.0)
    by_sa = given if isinstance(given, Normalise) and given.sa else Normalise(sa=1.0)
    return by_sa.replace(sa=1.0, period=settings.period or by_sa.period or study._first_period())


def _label(unit: Normalise) -> str:
    return f"Sa({unit.period:g} s, {100 * unit.damping:g} %)" if unit.period else "PGA"


def _with_intensity_as_a_variable(study: Buildable, unit: Normalise) -> Buildable:
    assert study.ground_motion
    vertical = study.ground_motion.vertical
    if vertical and vertical.scale is not None:
        vertical = vertical.replace(scale=f"({vertical.scale}) * {_LEVEL}")
    return study.replace(
        variables={**study.variables, _LEVEL: Variable(distribution="normal", mean=1.0, std=1.0)},
        ground_motion=study.ground_motion.replace(normalise=unit, scale=_LEVEL, vertical=vertical),
    )


def _structures(study: Buildable, samples: int, rng: np.random.Generator) -> Floats:
    """A Latin hypercube of the variables that are not fixed."""
    space = study._space_without(study.analysis.fixed)
    strata = rng.permuted(np.tile(np.arange(samples), (space.dimension, 1)), axis=1).T
    return space.to_physical(ndtri((strata + rng.random(strata.shape)) / samples))


def _run(single: Buildable, index: int, structures: Floats, levels: Floats, session: Session) -> _Runs:
    """`structures` are by sample, level (or one for all levels) and variable."""
    shape = (len(structures), len(levels))
    points = np.empty((*shape, structures.shape[-1] + 1))
    points[..., :-1], points[..., -1] = structures, levels
    with session.evaluator(single, single._model(single._nominal_values({})), index) as evaluator:
        problem = StudyProblem(evaluator, single._limit_state_names)
        problem.announce("Fragility", shape[0] * shape[1])
        outputs = problem.outputs(points.reshape(-1, points.shape[-1]))
    return _Runs({key: values.reshape(shape) for key, values in outputs.items()}, problem.result({}, 0))


def _pilots(singles: Mapping[str, Buildable], session: Session) -> list[_Runs]:
    """The frame at its means, under a few of the records, over all plausible intensities."""
    studies = list(singles.values())
    chosen = np.unique(np.linspace(0, len(studies) - 1, _PILOT_RECORDS).astype(int)).tolist()
    means = studies[0]._space_without(studies[0].analysis.fixed).nominal[None, None, :-1]
    return [_run(studies[index], index, means, _PILOT_LEVELS, session) for index in chosen]


def _levels_around(pilots: Sequence[_Runs], names: Sequence[str]) -> list[float]:
    """From a little below the lowest capacity to a little above the highest."""
    failed = np.concatenate([fails(pilot.outputs[f"g {name}"]) for pilot in pilots for name in names])
    capacities = _PILOT_LEVELS[failed.argmax(axis=1)[failed.any(axis=1)]]
    low, high = (
        (capacities.min() / 2, capacities.max() * 1.4) if len(capacities) else (0.1, _PILOT_LEVELS[-1])
    )
    return [float(f"{level:.3g}") for level in np.geomspace(low, high, _DEFAULT_LEVELS)]


def _medians(responses: Floats) -> tuple[tuple[float, ...], ...]:
    """Over the samples. Those that did not complete rank highest."""
    return tuple(map(tuple, np.sort(responses, axis=1)[:, responses.shape[1] // 2].tolist()))
