"""What a change of means or COVs does to β: predicted from the sensitivities, and reanalysed."""

from collections.abc import Mapping
from dataclasses import dataclass

from rsdra.analyses.reliability.analysis import reliability_of
from rsdra.analyses.reliability.result import Result
from rsdra.core.errors import InputError, located, require_known
from rsdra.core.serialising import Serialisable
from rsdra.core.warnings import CodedWarning, prefixed
from rsdra.models.records import pinned
from rsdra.reliability.estimate import Estimate
from rsdra.reliability.methods import APPROXIMATIONS, default_method
from rsdra.study.tables import StudyTables, has_dynamic_loads, is_suite, limit_state_names, with_other_means


@dataclass(frozen=True)
class Change:
    """One limit state's reliability index before and after a change, by the unverified approximation.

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
    """What a change of means or COVs does to the reliability indices.

    Attributes
    ----------
    title
        The study's title.
    limit_states
        For each, by name: `beta`, `predicted`, `predicted_by_mean_value` and `reanalysed`.
    trustworthy
        Whether the analyses before and after the change both converged.
    warnings
        About the model and either analysis.
    """

    title: str
    limit_states: Mapping[str, Change]
    trustworthy: bool
    warnings: tuple[CodedWarning, ...]


def redesign_of(
    study: StudyTables, means: Mapping[str, float], covs: Mapping[str, float], jobs: int | None
) -> Redesign:
    """Both changes are by variable."""
    if is_suite(study):
        cause = "a suite has no one design point to predict from; give one `record`"
        raise InputError(cause, "ground_motion.records")
    variables, changes = dict(with_other_means(study, means).variables), {}
    for name in {**means, **covs}:
        require_known("variable", name, variables)
        with located(f"variables.{name}"):
            was = variables[name]
            variables[name] = was.with_cov(covs[name]) if name in covs else was
        written = was.written_cov
        changes[name] = (was.nominal - study.variables[name].nominal, covs.get(name, written) - written)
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
    """`changes` holds each changed variable's step in its mean and in its COV."""

    def predicted(beta: float | None, estimate: Estimate) -> float | None:
        slopes = estimate.sensitivities or {}
        if beta is None or not slopes.keys() >= changes.keys():
            return None
        return beta + sum(
            slopes[n].mean * mean + (slopes[n].cov or 0.0) * cov for n, (mean, cov) in changes.items()
        )

    limit_states = {}
    for name, answer in before.limit_states.items():
        estimates = (
            result.limit_states[name].estimates[result.limit_states[name].basis]
            for result in (before, by_mean_value)
        )
        own, by_means = (predicted(answer.beta, estimate) for estimate in estimates)
        limit_states[name] = Change(answer.beta, own, by_means, after.limit_states[name].beta)
    warnings = [
        prefixed(name, warning)
        for result in (before, after)
        for name, a in result.limit_states.items()
        for warning in a.warnings
        if warning.code != "unverified"
    ]
    trustworthy = before.trustworthy and after.trustworthy
    return Redesign(
        before.title, limit_states, trustworthy, tuple(dict.fromkeys([*before.warnings, *warnings]))
    )
