"""This module hunts all records' collapse intensities at once, to keep the kernel's lanes full."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import count

import numpy as np

from rsdra.analyses import plausibility
from rsdra.analyses.collapse.hunt import Hunt, hunt_all
from rsdra.analyses.collapse.p695 import assess
from rsdra.analyses.collapse.result import FIGURES, Collapse
from rsdra.analyses.collapse.statistics import capacity_of, fractiles_of, fragility_from
from rsdra.analyses.fragility.hazard import hazard_of, holding
from rsdra.analyses.fragility.sampling import (
    MAX_ANALYSES,
    is_uncertain,
    structures_of,
    unit_intensity,
    validity_warnings,
)
from rsdra.analyses.history_checks.results import checked_collapse
from rsdra.core.arrays import Floats, Ints
from rsdra.core.errors import InputError
from rsdra.core.warnings import any_critical, note
from rsdra.dynamics.settings import DEFAULT_COLLAPSE_DRIFT, Integration
from rsdra.models.building import structure_of
from rsdra.models.records import pinned
from rsdra.models.suite import points_of, suite_of
from rsdra.runs.archive import Archive
from rsdra.runs.evaluator import Evaluator
from rsdra.runs.results import gathered
from rsdra.runs.session import ExecutionOptions, opened
from rsdra.structures.responses import Response
from rsdra.study.fragility import FragilitySettings
from rsdra.study.tables import StudyTables, folder_of, in_file_of, nominal_point, space_of

_JUST_STANDING = 0.9  # The model's validity is checked at this share of a record's capacity.
_ANALYSES_A_HUNT = 15


def collapse_of(study: StudyTables, options: ExecutionOptions, shards: Sequence[Archive] = ()) -> Collapse:
    """Runs the collapse assessment. `study` must hold every option of the analysis."""
    settings = study.fragility or FragilitySettings()
    seed = study.analysis.seed
    with in_file_of(study):
        if not study.ground_motion:
            raise InputError("a collapse assessment needs it", "ground_motion")
        study = pinned(study)
        unit = unit_intensity(study, settings)
        hazard = hazard_of(settings, unit, folder_of(study))
        study = study.replace(fragility=holding(settings, hazard))
        drifts, has_storeys = _drifts_of(study)
        findings = plausibility.in_properties(study)
        # This comes before the folder is touched, so that a faulty study overwrites nothing.
        suite = suite_of(study.replace(responses=drifts, limit_states={}, systems={}), unit)
        suite.model.keeps_collapsed = True
        samples = settings.collapse_samples if is_uncertain(study) else None
        if (size := len(suite.records) * (samples or 1) * _ANALYSES_A_HUNT) > MAX_ANALYSES:
            raise InputError(f"would take about {size:,} analyses; the limit is {MAX_ANALYSES:,}", "samples")
    integration = study.integration or Integration()
    limit = min(
        integration.collapse_storey_drift or 1.0, integration.collapse_drift or DEFAULT_COLLAPSE_DRIFT
    )

    with opened(
        study, "collapse", [*study.variables, f"{unit.label} in g"], options, shards, suite.model
    ) as session:
        numbers = session.numbers_of(suite.records)
        nominal = space_of(study).nominal[None]
        structures = [
            structures_of(study, samples, np.random.default_rng([seed, n])) if samples else nominal
            for n in numbers
        ]
        if samples and study.p695:  # P-695 judges the nominal frame, which then goes last
            structures = [np.vstack([sampled, nominal]) for sampled in structures]
        with in_file_of(study), session.evaluator(suite.model, None) as evaluator:
            by_record = dict(
                zip(
                    (suite.records[n] for n in numbers),
                    _hunted(numbers, structures, evaluator, limit),
                    strict=True,
                )
            )
        hunts = [own[:samples] for own in by_record.values()]
        warnings = findings + gathered({name: suite.warnings[name] for name in by_record})
        warnings += [*suite.model.drift_warnings(evaluator.extremes()), *(hazard.notes if hazard else ())]
        if samples != settings.collapse_samples:
            message = "No variable reaches the frame, so the nominal one stands for every sample."
            warnings.append(note("nominal-frame", message))
        result = Collapse(
            title=study.title,
            seed=seed,
            intensity=unit.label,
            samples=samples,
            records={name: capacity_of(own, has_storeys) for name, own in zip(by_record, hunts, strict=True)},
            hazard=hazard.understood if hazard else None,
            recordings=suite.recordings,
            **evaluator.totals(),
        )
        if session.shard is None:
            curve = fragility_from(hunts, hazard, seed, suite.recording_numbers)
            every = [hunt for own in hunts for hunt in own]
            fallen = np.bincount([hunt.storey for hunt in every], minlength=len(drifts) + 1)[1:]
            shares = tuple((fallen / fallen.sum()).tolist()) if has_storeys and fallen.any() else ()
            found = sorted((each.capacity, name) for name, each in result.records.items() if each.capacity)
            for capacity, name in found[len(found) // 2 :][:1]:
                warnings += validity_warnings(study, unit, _JUST_STANDING * capacity, name)
            warnings += curve.warnings
            verdict = None
            if study.p695:
                of_nominal = {name: own[-1] for name, own in by_record.items()}
                with in_file_of(study):
                    verdict, more = assess(study, study.p695, unit, of_nominal, suite.recording_numbers)
                warnings += more
            result = replace(
                result,
                storeys=shares,
                fractiles=fractiles_of(every, limit),
                p695=verdict,
                sound=not any_critical(warnings),
                **{key: getattr(curve, key) for key in FIGURES},
            )
        return session.finished(checked_collapse(replace(result, warnings=tuple(warnings)), suite))


def _drifts_of(study: StudyTables) -> tuple[dict[str, Response], bool]:
    """Returns the drifts to watch, and whether they are storeys'.

    A frame without storeys has one: that of its highest node from its lowest.
    """
    structure = structure_of(study, nominal_point(study))
    if structure.storeys:
        return {f"_storey_{n}": Response(storey_drift=n) for n in range(1, len(structure.storeys) + 1)}, True
    nodes = list(structure.mesh.at_node)
    heights = structure.positions(structure.nominal_values, 1)[:, 1, 0]
    if heights.min() == heights.max():
        raise InputError("has no height, and so no drift at which to collapse", "frame")
    return {"_drift": Response(drift=(nodes[heights.argmin()], nodes[heights.argmax()]))}, False


def _hunted(
    numbers: Sequence[int], structures: Sequence[Floats], evaluator: Evaluator, limit: float
) -> list[list[Hunt]]:
    """Hunts for collapse, and returns the finished hunts by record and structure."""
    if not numbers:
        return []
    each = len(structures[0])
    rounds = count(1)
    records = np.repeat(numbers, each)
    frames = np.vstack(structures)

    def trial(which: Ints, levels: Floats) -> tuple[Ints, Floats]:
        evaluator.announce(f"Hunting for collapse, round {next(rounds)}", len(which))
        status, drifts, *_ = evaluator.evaluate(points_of(records[which], frames[which], levels))
        return status, np.column_stack(list(drifts.values()))

    hunts = hunt_all(len(records), trial, limit)
    return [hunts[start : start + each] for start in range(0, len(hunts), each)]
