"""This module finds each storey's demands under a suite at one intensity, for a loss assessment."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from rsdra.analyses import plausibility
from rsdra.analyses.fragility.sampling import (
    MAX_ANALYSES,
    scale_warnings,
    structures_of,
    unit_intensity,
    validity_warnings,
)
from rsdra.analyses.history_checks.places import MOST_RECORDS, GivenPoints, nominal_points, spread_over
from rsdra.analyses.history_checks.time_step import step_error_at
from rsdra.core.errors import InputError
from rsdra.core.model import STATUS_NAMES, Status
from rsdra.core.schema import refuse_text
from rsdra.core.serialising import Serialisable
from rsdra.core.step_error import StepError
from rsdra.core.units import Units
from rsdra.core.warnings import CodedWarning, any_critical, caution, critical
from rsdra.dynamics.nodes import X
from rsdra.dynamics.settings import Integration
from rsdra.models.building import structure_of
from rsdra.models.records import first_period, pinned
from rsdra.models.suite import points_of, suite_of
from rsdra.motions.normalise import Normalise
from rsdra.runs.results import gathered
from rsdra.runs.session import ExecutionOptions, opened
from rsdra.structures.places import require_storeys
from rsdra.structures.responses import Response
from rsdra.study.fragility import FragilitySettings
from rsdra.study.tables import StudyTables, in_file_of, nominal_point, space_of

_PERIODS_TO_PEAK = 5  # a record that is cut short leaves a swing that may hold the peak


@dataclass(frozen=True)
class Demands(Serialisable):
    """Demands are drifts and floor accelerations, with one entry per analysis that completed or collapsed.

    Attributes
    ----------
    title
        The study's title.
    intensity, level
        The name of the measure, and its value in g.
    records, statuses
        Of each analysis: its record's name, and "completed" or "collapsed".
    demands
        By pelicun's names: the peak drift "1-PID-n-1" and the residual drift "1-RID-n-1" of storey n, and the
        peak absolute acceleration "1-PFA-n-1" of floor n in g. After a collapse they are those up to it.
    left_out
        How many analyses did not converge or were invalid. Any makes the table untrustworthy.
    warnings
        Warnings about the model, and about analyses that did not complete.
    time_step_error
        A `StepError`, of the nominal frame's demands on average over up to eight of the records.
    """

    title: str
    intensity: str
    level: float
    records: tuple[str, ...]
    statuses: tuple[str, ...]
    demands: Mapping[str, tuple[float, ...]]
    left_out: int
    warnings: tuple[CodedWarning, ...]
    time_step_error: StepError | None = None

    @property
    def trustworthy(self) -> bool:
        """Says whether no analysis was left out, and the model held."""
        return not any_critical(self.warnings)


def demands_of(
    study: StudyTables, level: float | None, samples: int | None, options: ExecutionOptions
) -> Demands:
    """Finds the demands at `level` in g, of the nominal frame or of `samples` structures per record."""
    refuse_text(level, "level")
    samples = samples if samples is None else FragilitySettings(samples=samples).samples
    with in_file_of(study):
        if not (ground := study.ground_motion):
            raise InputError("demands need it", "ground_motion")
        level = (
            ground.normalise.target if level is None and isinstance(ground.normalise, Normalise) else level
        )
        if level is None or not 0 < level <= 100:
            raise InputError("must be an intensity in g, unless `normalise` gives one", "level")
        study, integration = pinned(study), study.integration or Integration()
        if not (integration.duration or "free_vibration" in integration.given()):
            integration = integration.replace(free_vibration=_PERIODS_TO_PEAK * first_period(study))
        unit = unit_intensity(study, FragilitySettings())
        responses = _responses_of(study)
        findings = plausibility.in_properties(study)
        suite = suite_of(
            study.replace(responses=responses, limit_states={}, systems={}, integration=integration), unit
        )
        suite.model.keeps_collapsed = True
        if (size := len(suite.records) * (samples or 1)) > MAX_ANALYSES:
            raise InputError(f"would take {size:,} analyses; the limit is {MAX_ANALYSES:,}", "samples")
    numbers = np.arange(len(suite.records))
    nominal = space_of(study).nominal[None]
    structures = [
        structures_of(study, samples, np.random.default_rng([study.analysis.seed, n])) if samples else nominal
        for n in numbers.tolist()
    ]
    points = points_of(numbers[:, None], np.array(structures), np.array(level)).reshape(size, -1)
    with opened(study, "demands", [], options) as session, session.evaluator(suite.model, None) as evaluator:
        evaluator.announce("Demands", size)
        status, found, *_ = evaluator.evaluate(points)

    kept = status <= Status.COLLAPSED
    gravity = Units.parse(study.units or "").gravity
    warnings = [*findings, *gathered(suite.warnings), *suite.model.drift_warnings(evaluator.extremes())]
    warnings += [*scale_warnings(study), *validity_warnings(study, unit, level, suite.records[0])]
    tried = nominal_points(suite.model, spread_over(numbers.tolist(), MOST_RECORDS), np.array(level))
    step_error, of_step = step_error_at(
        GivenPoints(suite.model, f"at {level:.3g} g", tried), set(found), _named
    )
    warnings += of_step
    if collapsed := int((status == Status.COLLAPSED).sum()):
        warnings.append(
            caution(
                "collapsed",
                f"{collapsed:,} of {size:,} analyses collapsed; their demands are those up to then.",
            )
        )
    if not kept.all():
        warnings.append(
            critical(
                "unknown-outcomes",
                f"{(~kept).sum():,} of {size:,} analyses did not converge or were invalid, and are left out.",
            )
        )
    return Demands(
        study.title,
        unit.label,
        level,
        tuple(suite.records[int(number)] for number in points[kept, 0]),
        tuple(STATUS_NAMES[each] for each in status[kept]),
        {
            _named(name): tuple((np.abs(v[kept]) / (gravity if "PFA" in name else 1.0)).tolist())
            for name, v in found.items()
        },
        int((~kept).sum()),
        tuple(warnings),
        step_error,
    )


def _named(response: str) -> str:
    """Give pelicun's name for one of `_responses_of`."""
    return f"1{response.replace('_', '-')}-1"


def _responses_of(study: StudyTables) -> dict[str, Response]:
    structure = structure_of(study, nominal_point(study))
    require_storeys(structure, "frame")
    storeys = range(1, len(structure.storeys) + 1)
    responses = {f"_PID_{n}": Response(storey_drift=n) for n in storeys}
    responses |= {f"_RID_{n}": Response(storey_drift=n, take="residual") for n in storeys}
    has_acceleration = structure.has_mass()
    has_acceleration[structure.mesh.equations :] = True
    for number, floor in enumerate(structure.frame.all_floors):
        if nodes := [node for node in floor.nodes if has_acceleration[structure.mesh.at_node[node][X]]]:
            responses[f"_PFA_{number}"] = Response(acceleration=nodes[0], direction="x")
    return responses
