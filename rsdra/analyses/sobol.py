"""This module finds how much of each response's variance each variable causes."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from rsdra.analyses import plausibility
from rsdra.analyses.history_checks.swing import swing_at_means
from rsdra.analyses.reliability.problem import with_fixed
from rsdra.core.arrays import Floats
from rsdra.core.errors import InputError
from rsdra.core.warnings import CodedWarning, any_critical, caution, critical, note, warnings_as_plain
from rsdra.models.records import first_model
from rsdra.reliability.sobol_indices import FEWEST_CARRIERS, Indices, indices_of, saltelli_design
from rsdra.runs.results import Rows, Saved
from rsdra.runs.session import ExecutionOptions, opened
from rsdra.study.tables import StudyTables, fixed_variables, in_file_of, space_of

_DEFAULT_SAMPLES, _FEWEST_SAMPLES, _MOST_VALUES = 1024, 16, 10**8
_FEW_LOST = 0.01
_ROUNDING = 1e-12
_WITHHELD = (math.nan, math.nan)
_NO_INDICES = critical(
    "no-indices", "No output varies, so there are no indices. Check that `variables` enter the model."
)

_Indices = Mapping[str, Mapping[str, float]]
_Intervals = Mapping[str, Mapping[str, tuple[float, float]]]


@dataclass(frozen=True, kw_only=True)
class Sobol(Saved):
    """These are Sobol's indices, by output and variable. A margin that has a response's name is "g NAME".

    Attributes
    ----------
    first_order, first_order_interval
        The share of the variance that each variable causes alone, with its 95 % interval. An interval's
        ends are NaN where a few points carry the output's variance.
    total, total_interval
        The share in which it has any part, with its interval.
    samples, lost
        The size of the base sample, and how many of its points were left out since an analysis did not
        complete.
    title, seed, evaluations, reused, collapsed, unconverged, invalid, incidents, warnings, finished, folder
        As in a `Result`.
    time_step_errors
        Empty, since the indices have no one point at which to measure them.
    """

    first_order: _Indices = field(default_factory=dict)
    first_order_interval: _Intervals = field(default_factory=dict)
    total: _Indices = field(default_factory=dict)
    total_interval: _Intervals = field(default_factory=dict)
    samples: int = 0
    lost: int = 0

    @property
    def trustworthy(self) -> bool:
        """Says whether the result has no critical warning."""
        return not any_critical(self.warnings)

    def has_intervals(self, output: str) -> bool:
        """Say whether enough points carry an output's variance for its indices to have intervals.

        Parameters
        ----------
        output
            The name of a response or a margin.

        Returns
        -------
        bool
            False if its indices may be far off.
        """
        return not any(math.isnan(low) for low, _ in self.total_interval[output].values())

    def rows(self) -> Rows:
        """Lay the result out as a table.

        Returns
        -------
        dict
            The rows of `variables`.
        """
        rows: list[dict[str, Any]] = [
            {"output": output, "variable": name} for output, own in self.total.items() for name in own
        ]
        for row, key in ((row, key) for row in rows for key in ("first_order", "total")):
            value, (low, high) = (
                getattr(self, each)[row["output"]][row["variable"]] for each in (key, f"{key}_interval")
            )
            row |= {key: value, f"{key}_low": low, f"{key}_high": high}
        return {"variables": rows}


def sobol_of(study: StudyTables, options: ExecutionOptions) -> Sobol:
    """Estimates the indices.

    `study` must hold its records, and the samples and the seed in its `analysis`.
    """
    if options.get("shard") is not None:
        raise InputError("is not available for Sobol indices", "shard")
    space = space_of(study, without=fixed_variables(study))
    seed = study.analysis.seed
    samples = 2 ** (max(study.analysis.samples or _DEFAULT_SAMPLES, _FEWEST_SAMPLES) - 1).bit_length()
    with in_file_of(study):
        if not space.dimension:
            raise InputError("Sobol indices need at least one that has scatter and is not fixed", "variables")
        if not (study.model or study.responses or study.limit_states):
            raise InputError("Sobol indices need at least one", "responses")
        if np.count_nonzero(space.correlation) > space.dimension:
            raise InputError(
                "Sobol indices need independent variables; `fixed` can hold one of each pair", "correlations"
            )
        if samples * (space.dimension + 2) * space.dimension > _MOST_VALUES:
            raise InputError(f"would take over {_MOST_VALUES:,} values of the variables", "samples")
        findings = plausibility.in_properties(study)
        model, warnings = first_model(study)
        warnings = findings + warnings
    u = saltelli_design(space.dimension, samples, np.random.default_rng(seed))
    with opened(study, "sobol", list(study.variables), options, (), model) as session:
        with in_file_of(study), session.evaluator(model) as evaluator:
            evaluator.announce("Sobol indices", u[..., 0].size)
            found = evaluator.evaluate(with_fixed(study, space.to_physical(u.reshape(-1, space.dimension))))
        outputs = {
            **found.responses,
            **{f"g {name}" if name in found.responses else name: g for name, g in found.margins.items()},
        }
        is_whole = np.isfinite(list(outputs.values())).reshape(-1, samples).all(axis=0)
        lost = int(samples - is_whole.sum())
        warnings += [*model.warnings, *model.drift_warnings(evaluator.extremes()), *swing_at_means(model)]
        warnings += _of_lost(lost, samples)
        by_output = {}
        if 2 * lost < samples:
            kept = {name: values.reshape(-1, samples)[:, is_whole] for name, values in outputs.items()}
            by_output = {name: indices_of(values) for name, values in kept.items() if _varies(values)}
            warnings += _output_warnings(list(outputs), by_output, samples)
        tables = _tables(by_output, space.names)
        totals = evaluator.totals()
        return session.finished(
            Sobol(
                title=study.title,
                seed=seed,
                samples=samples,
                lost=lost,
                warnings=tuple(warnings),
                **tables,
                **totals,
            )
        )


def upgraded_sobol(stored: Mapping[str, Any]) -> Mapping[str, Any]:
    """Give a result whose warnings have no codes the severities that lead to the verdict that it had."""
    if "warning_details" in stored:
        return stored
    lost, samples = stored["lost"], stored["samples"]
    warnings = [
        caution("uncoded", message) for message in stored["warnings"] if "points are left out" not in message
    ]
    warnings += _of_lost(lost, samples)
    if not (stored["total"] or any_critical(warnings)):
        warnings.append(_NO_INDICES)
    return {**stored, **warnings_as_plain(warnings)}


def _varies(values: Floats) -> bool:
    return bool(np.ptp(values) > _ROUNDING * np.abs(values).max())


def _of_lost(lost: int, samples: int) -> list[CodedWarning]:
    message = f"{lost:,} of {samples:,} points are left out, since an analysis did not complete; "
    if lost > _FEW_LOST * samples:
        return [
            critical(
                "many-points-left-out",
                f"{message}they may carry much of the variance. Truncate the variables that cause it.",
            )
        ]
    return [caution("points-left-out", f"{message}the indices ignore them.")] if lost else []


def _output_warnings(
    names: Sequence[str], by_output: Mapping[str, Indices], samples: int
) -> list[CodedWarning]:
    """Warns of each output that is constant, or whose variance comes from too few of the points."""
    warnings = []
    for name in names:
        if name not in by_output:
            warnings.append(note("constant-output", f"{name!r} does not vary, so it has no indices."))
        elif (carriers := by_output[name].carriers) < FEWEST_CARRIERS:
            warnings.append(
                critical(
                    "few-points-carry-variance",
                    f"About {max(math.floor(carriers), 1)} of the {2 * samples:,} independent points carry "
                    f"the variance of {name!r}, and {FEWEST_CARRIERS} are needed. Its indices may be far "
                    "off, and have no intervals. Raise `samples`, or study an output with a shorter tail.",
                )
            )
    return warnings if by_output else [*warnings, _NO_INDICES]


def _tables(by_output: Mapping[str, Indices], names: Sequence[str]) -> dict[str, Any]:
    """Lay the indices out as the fields of a `Sobol`."""
    tables: dict[str, Any] = {}
    for row, key in enumerate(("first_order", "total")):
        tables[key], tables[f"{key}_interval"] = {}, {}
        for output, indices in by_output.items():
            ends = zip(indices.low[row].tolist(), indices.high[row].tolist(), strict=True)
            tables[key][output] = dict(zip(names, indices.values[row].tolist(), strict=True))
            tables[f"{key}_interval"][output] = {
                name: _WITHHELD if math.isnan(pair[0]) else pair
                for name, pair in zip(names, ends, strict=True)
            }
    return tables
