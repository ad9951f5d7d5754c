"""This module predicts from the sensitivities what a change of means or COVs does to β, and reanalyses it."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri

from rsdra.analyses.reliability.analysis import reliability_of
from rsdra.analyses.reliability.result import Result
from rsdra.core.errors import InputError, located, require_known
from rsdra.core.serialising import Serialisable
from rsdra.core.warnings import CodedWarning, any_critical, caution, prefixed
from rsdra.models.records import pinned
from rsdra.reliability.estimate import Estimate
from rsdra.reliability.methods import APPROXIMATIONS, default_method
from rsdra.study.tables import StudyTables, has_dynamic_loads, is_suite, limit_state_names, with_other_means

_SEVERAL_MODES = caution(
    "several-design-points",
    "The limit state has several design points, so each β here is that of their modes in series, to first "
    "order. Verify the changed study with `rsdra run`.",
)


@dataclass(frozen=True)
class Change:
    """A change holds one limit state's β before and after a redesign, by the unverified approximation.

    Attributes
    ----------
    beta
        Before the change.
    predicted, predicted_by_mean_value
        After it, from the sensitivities at the design point, and from those at the means.
    reanalysed
        After it, by a new analysis.
    """

    beta: float | None
    predicted: float | None
    predicted_by_mean_value: float | None
    reanalysed: float | None


@dataclass(frozen=True)
class Redesign(Serialisable):
    """A redesign says what a change of means or COVs does to the reliability indices.

    Attributes
    ----------
    title
        The study's title.
    limit_states
        For each, by name: `beta`, `predicted`, `predicted_by_mean_value` and `reanalysed`.
    trustworthy
        Whether none of its warnings is critical, as one is if either analysis did not converge.
    warnings
        Warnings about the model and either analysis.
    """

    title: str
    limit_states: Mapping[str, Change]
    trustworthy: bool
    warnings: tuple[CodedWarning, ...]


def redesign_of(
    study: StudyTables, means: Mapping[str, float], covs: Mapping[str, float], jobs: int | None
) -> Redesign:
    """Predicts and reanalyses β for the new `means` and `covs`, both of which are by variable."""
    if is_suite(study):
        cause = "a suite has no one design point to predict from; give one `record`"
        raise InputError(cause, "ground_motion.records")
    variables = dict(with_other_means(study, means).variables)
    changes = {}
    for name in {**means, **covs}:
        require_known("variable", name, variables)
        with located(f"variables.{name}"):
            was = variables[name]
            variables[name] = was.with_cov(covs[name]) if name in covs else was
        written = was.written_cov
        old = study.variables[name]
        moved = means[name] - (old.median or old.mean or 0.0) if name in means else 0.0
        changes[name] = (moved, covs.get(name, written) - written)
    usual = default_method(
        bool(
            study.model or has_dynamic_loads(study) or any(each.pushover for each in study.responses.values())
        )
    )
    method = study.analysis.method if study.analysis.method in APPROXIMATIONS else usual

    def run(method: str | None, **tables: object) -> Result:
        analysis = study.analysis.replace(method=method, verify=False)
        return reliability_of(
            pinned(study, analysis=analysis, **tables), limit_state_names(study), {"jobs": jobs}
        )

    return _compare(run(method), run("mean-value"), run(method, variables=variables), changes)


def _compare(
    before: Result, by_mean_value: Result, after: Result, changes: Mapping[str, tuple[float, float]]
) -> Redesign:
    """Set each limit state's indices side by side. `changes` holds the steps in each mean and COV."""
    limit_states = {}
    warnings = [*before.warnings, *after.warnings]
    for name in before.limit_states:
        was, at_means, now = (_estimate_of(each, name) for each in (before, by_mean_value, after))
        beta = _beta_of_all_modes(was)
        limit_states[name] = Change(
            beta,
            _predicted(beta, was, changes),
            # The means show one mode at most.
            None if was.other_design_points else _predicted(beta, at_means, changes),
            _beta_of_all_modes(now),
        )
        own = [
            warning
            for result in (before, after)
            for warning in result.limit_states[name].warnings
            if warning.code not in ("unverified", _SEVERAL_MODES.code)
        ]
        if was.other_design_points or now.other_design_points:
            own.append(_SEVERAL_MODES)
        warnings += [prefixed(name, warning) for warning in own]
    return Redesign(before.title, limit_states, not any_critical(warnings), tuple(dict.fromkeys(warnings)))


def _estimate_of(result: Result, name: str) -> Estimate:
    answer = result.limit_states[name]
    return answer.estimates[answer.basis]


def _predicted(
    beta: float | None, estimate: Estimate, changes: Mapping[str, tuple[float, float]]
) -> float | None:
    slopes = estimate.sensitivities or {}
    if beta is None or not slopes.keys() >= changes.keys():
        return None
    return beta + sum(
        slopes[name].mean * mean + (slopes[name].cov or 0.0) * cov for name, (mean, cov) in changes.items()
    )


def _beta_of_all_modes(estimate: Estimate) -> float | None:
    """Add the further design points to β, to first order. The nearest alone would ignore their variables."""
    if estimate.beta is None or not (estimate.other_design_points and estimate.alpha):
        return estimate.beta
    from rsdra.reliability.intersections import union_probability  # slow to import

    nearest = estimate.beta if estimate.form_beta is None else estimate.form_beta
    betas = np.array([nearest, *(point.beta for point in estimate.other_design_points)])
    alphas = [estimate.alpha, *(point.alpha for point in estimate.other_design_points)]
    # Where the origin fails, it is the safe regions that lie beyond the design points.
    beyond = union_probability(np.abs(betas), np.array([list(alpha.values()) for alpha in alphas]))
    return estimate.beta - nearest - math.copysign(1.0, nearest) * float(ndtri(beyond))
