"""How much of each response's variance each variable causes."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from rsdra.analyses import oversights
from rsdra.analyses.reliability.problem import with_fixed
from rsdra.core.errors import InputError
from rsdra.core.warnings import caution, note
from rsdra.models.records import first_model
from rsdra.reliability.sobol_indices import indices_of, saltelli_design
from rsdra.runs.results import Rows, Saved
from rsdra.runs.session import ExecutionOptions, opened
from rsdra.study.tables import StudyTables, fixed_variables, in_file_of, space_of

_DEFAULT_SAMPLES, _FEWEST_SAMPLES, _MOST_VALUES = 1024, 16, 10**8
_FEW_LOST = 0.01
_Z = 1.96

_Indices = Mapping[str, Mapping[str, float]]
_Intervals = Mapping[str, Mapping[str, tuple[float, float]]]


@dataclass(frozen=True, kw_only=True)
class Sobol(Saved):
    """Sobol's indices, by output and variable. A margin whose name is a response's too is "g NAME".

    Attributes
    ----------
    first_order, first_order_interval
        The share of the variance that each variable causes alone, with its 95 % interval.
    total, total_interval
        The share in which it has any part, with its interval.
    samples, lost
        The size of the base sample, and how many of its points were left out since an analysis did not
        complete.
    title, seed, evaluations, reused, collapsed, unconverged, invalid, incidents, warnings, finished, folder
        As in a `Result`.
    """

    first_order: _Indices = field(default_factory=dict)
    first_order_interval: _Intervals = field(default_factory=dict)
    total: _Indices = field(default_factory=dict)
    total_interval: _Intervals = field(default_factory=dict)
    samples: int = 0
    lost: int = 0

    @property
    def trustworthy(self) -> bool:
        """Whether the run finished, and lost no more than 1 % of its points."""
        return self.finished and bool(self.total) and self.lost <= _FEW_LOST * self.samples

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
    """`study` holds its records, and the samples and the seed in its `analysis`."""
    if options.get("shard") is not None:
        raise InputError("is not available for Sobol indices", "shard")
    space, seed = space_of(study, without=fixed_variables(study)), study.analysis.seed
    samples = 2 ** (max(study.analysis.samples or _DEFAULT_SAMPLES, _FEWEST_SAMPLES) - 1).bit_length()
    with in_file_of(study):
        if not space.dimension or not (study.model or study.responses or study.limit_states):
            raise InputError(
                "Sobol indices need at least one", "responses" if space.dimension else "variables"
            )
        if np.count_nonzero(space.correlation) > space.dimension:
            raise InputError(
                "Sobol indices need independent variables; `fixed` can hold one of each pair", "correlations"
            )
        if samples * (space.dimension + 2) * space.dimension > _MOST_VALUES:
            raise InputError(f"would take over {_MOST_VALUES:,} values of the variables", "samples")
        findings = oversights.in_properties(study)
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
        warnings += [*model.warnings, *model.drift_warnings(evaluator.extremes())]
        if lost := int(samples - is_whole.sum()):
            warnings.append(
                caution(
                    "points-left-out",
                    f"{lost:,} of {samples:,} points are left out, since an analysis did not complete; the "
                    "indices ignore them.",
                )
            )
        tables: dict[str, Any] = {
            key: {} for key in ("first_order", "first_order_interval", "total", "total_interval")
        }
        for name, values in outputs.items() if 2 * lost < samples else ():
            # SciPy needs a power of two, so other points stand in for those that are lost.
            values = values.reshape(-1, samples)[:, np.resize(np.flatnonzero(is_whole), samples)]
            if np.ptp(values[:2]) <= 1e-12 * np.abs(values).max():
                warnings.append(note("constant-output", f"{name!r} does not vary, so it has no indices."))
                continue
            for key, index, error in zip(("first_order", "total"), *indices_of(values), strict=True):
                tables[key][name] = space.named(index)
                ends = np.column_stack([index - _Z * error, index + _Z * error]).tolist()
                tables[f"{key}_interval"][name] = dict(zip(space.names, map(tuple, ends), strict=True))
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
