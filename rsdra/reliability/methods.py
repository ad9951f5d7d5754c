"""Runs a method, verifies it by sampling, and says what the answer is and how far to trust it."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

from rsdra.reliability.estimate import Estimate
from rsdra.reliability.form import form
from rsdra.reliability.importance.sampler import importance_sampling
from rsdra.reliability.mean_value import mean_value
from rsdra.reliability.monte_carlo import monte_carlo
from rsdra.reliability.problem import LimitState, OutOfEvaluations, Problem
from rsdra.reliability.quadratic import quadratic
from rsdra.reliability.response_surface import response_surface
from rsdra.reliability.settings import Analysis
from rsdra.reliability.sorm import sorm
from rsdra.reliability.subset import subset

APPROXIMATIONS: dict[str, Callable[[LimitState, Analysis], Estimate]] = {
    "response-surface": response_surface,
    "form": form,
    "sorm": sorm,
    "mean-value": mean_value,
    "quadratic": quadratic,
}
_UNGUIDED_SAMPLERS: dict[str, Callable[[Problem, Analysis], dict[str, Estimate]]] = {
    "monte-carlo": monte_carlo,
    "subset": subset,
}
_DISAGREEING_RATIO = 1.4


@dataclass(frozen=True)
class Answer:
    """One limit state's best estimate, which `basis` names, and every estimate behind it."""

    pf: float | None
    beta: float | None
    basis: str
    interval: tuple[float, float] | None
    trustworthy: bool
    warnings: tuple[str, ...]
    estimates: Mapping[str, Estimate]


def default_method(is_dynamic: bool) -> str:
    return "response-surface" if is_dynamic else "form"


def answer_all(
    problem: Problem, analysis: Analysis, own_guides: Mapping[str, Callable[[], Estimate]]
) -> dict[str, Answer]:
    """`own_guides` take the approximation's place for the limit states that they name."""
    usual = default_method(problem.is_jagged)
    method = analysis.method or usual
    if method in _UNGUIDED_SAMPLERS:
        estimates = _UNGUIDED_SAMPLERS[method](problem, analysis)
        return {name: _answer(estimate) for name, estimate in estimates.items()}

    will_sample = analysis.verify or method == "importance-sampling"
    guide = method if method in APPROXIMATIONS else usual
    budget = analysis.max_evaluations // 2 if will_sample else analysis.max_evaluations
    guides = {
        name: own_guides[name]()
        if name in own_guides
        else _approximate(guide, LimitState(problem, name, budget), analysis)
        for name in problem.names
    }
    if not will_sample:
        return {name: _answer(estimate) for name, estimate in guides.items()}
    sampled = importance_sampling(problem, analysis, guides)
    return {name: _answer(sampled[name], guides[name]) for name in problem.names}


def _approximate(method: str, limit: LimitState, analysis: Analysis) -> Estimate:
    limit.problem.announce(method)
    try:
        return APPROXIMATIONS[method](limit, analysis)
    except OutOfEvaluations:
        reason = f"{method} needs more than the {limit.budget:,} of `max_evaluations` that it may use."
        return Estimate.failed(method, limit.evaluations, reason)


def _answer(best: Estimate, guide: Estimate | None = None) -> Answer:
    warnings = [*(guide.warnings if guide else ()), *best.warnings]
    if guide and (doubt := _disagreement(guide, best)):
        warnings.append(doubt)
    if best.pf is not None and best.interval is None and not (best.exact or best.bounds):
        warnings.append("This is an approximation that was not verified, so it has no error bar.")
    is_mostly_unknown = (best.unresolved_pf or 0.0) > 0.5 * (best.pf or 0.0)
    return Answer(
        pf=best.pf,
        beta=best.beta,
        basis=best.method,
        interval=best.interval,
        trustworthy=best.converged and bool(best.pf) and not is_mostly_unknown,
        warnings=tuple(warnings),
        estimates={estimate.method: estimate for estimate in (guide, best) if estimate},
    )


def _disagreement(guide: Estimate, sampled: Estimate) -> str | None:
    if sampled.interval is None:
        return None
    if guide.bounds and (guide.bounds[0] > sampled.interval[1] or guide.bounds[1] < sampled.interval[0]):
        return "The failure paths' bounds do not hold the sampled value. Rely on the sampled value."
    if guide.pf is None:
        return f"{guide.method} gave no estimate, so the answer rests on sampling alone."
    low, high = sampled.interval
    pf = sampled.pf or high
    if low <= guide.pf <= high or pf / _DISAGREEING_RATIO <= guide.pf <= pf * _DISAGREEING_RATIO:
        return None
    return (
        f"The approximation disagrees with sampling: {guide.method} gives Pf = {guide.pf:.3g}, "
        f"and sampling {low:.3g} to {high:.3g}. Rely on the sampled value."
    )
