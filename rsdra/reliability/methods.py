"""This module runs a method, verifies it by sampling, and says what the answer is and how far to trust it."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace

import numpy as np

from rsdra.core.warnings import CodedWarning, any_critical, as_note, caution, critical, note
from rsdra.reliability.estimate import Estimate, Sensitivity
from rsdra.reliability.form import form
from rsdra.reliability.importance.sampler import importance_sampling
from rsdra.reliability.mean_value import mean_value
from rsdra.reliability.monte_carlo import monte_carlo
from rsdra.reliability.problem import LimitState, OutOfEvaluations, Problem, Systems
from rsdra.reliability.quadratic import quadratic
from rsdra.reliability.response_surface import response_surface
from rsdra.reliability.settings import Analysis
from rsdra.reliability.sorm import sorm
from rsdra.reliability.subset import subset
from rsdra.reliability.systems import combine

APPROXIMATIONS: dict[str, Callable[[LimitState, Analysis], Estimate]] = {
    "response-surface": response_surface,
    "form": form,
    "sorm": sorm,
    "mean-value": mean_value,
    "quadratic": quadratic,
}
_UNVERIFIED = caution("unverified", "This is an approximation that was not verified, so it has no error bar.")
_FEWEST_FOR_A_CROSS_CHECK = 20_000
_DISAGREEING_RATIO = 1.4
_REFUTING_MARGIN = 0.25  # A failure this much nearer, in standard normal space, refutes a design point.
_AT_THE_POINT = ("design_point", "alpha", "importance", "sensitivities", "alpha_error")


@dataclass(frozen=True)
class Answer:
    """This is one limit state's best estimate, and every estimate behind it.

    Attributes
    ----------
    pf
        The probability of failure; None if no method found one.
    beta
        The reliability index, -Φ⁻¹(pf); None where that is not finite.
    basis
        The method that `pf` comes from.
    interval
        The 95 % interval of `pf`, if it was sampled.
    trustworthy
        False if any of its warnings is critical.
    warnings
        A `CodedWarning` for each thing to know of it.
    estimates
        Each method's `Estimate`, by the method's name.
    design_point, alpha, importance, sensitivities, alpha_error
        As in an `Estimate`: from the sampled failures where there are enough, or else from an approximation
        that nothing refutes. None if neither can be trusted. A sampled answer's `sensitivities` are always
        sampled.
    """

    pf: float | None
    beta: float | None
    basis: str
    interval: tuple[float, float] | None
    trustworthy: bool
    warnings: tuple[CodedWarning, ...]
    estimates: Mapping[str, Estimate]
    design_point: Mapping[str, float] | None = None
    alpha: Mapping[str, float] | None = None
    importance: Mapping[str, float] | None = None
    sensitivities: Mapping[str, Sensitivity] | None = None
    alpha_error: Mapping[str, float] | None = None


def default_method(is_dynamic: bool) -> str:
    return "response-surface" if is_dynamic else "form"


def unused_settings(analysis: Analysis, is_dynamic: bool) -> tuple[CodedWarning, ...]:
    method = analysis.method or default_method(is_dynamic)
    guide = default_method(is_dynamic) if method == "importance-sampling" else method
    is_used = {
        "samples": analysis.verify or method not in APPROXIMATIONS,
        "surrogate": not analysis.samples
        and (method == "importance-sampling" or (analysis.verify and method in APPROXIMATIONS)),
        "scheme": guide == "response-surface",
        "drop_below": guide in ("form", "sorm", "quadratic"),
    }
    unused = [key for key, used in is_used.items() if getattr(analysis, key) and not used]
    if analysis.sampling != "random" and method != "monte-carlo":
        unused.append("sampling")
    return tuple(note("setting-unused", f"`{key}` has no effect on this run of {method}.") for key in unused)


def answer_all(
    problem: Problem, analysis: Analysis, own_guides: Mapping[str, Callable[[], Estimate]]
) -> dict[str, Answer]:
    """Answers every limit state.

    `own_guides` replace the approximation of the limit states that they name.
    """
    if analysis.method == "monte-carlo":
        return {name: _answer(estimate) for name, estimate in monte_carlo(problem, analysis).items()}
    if analysis.method == "subset":
        return _by_subset(problem, analysis)
    guides = approximations(problem, analysis, own_guides)
    if not will_sample(analysis):
        return {name: _answer(_unless_refuted(guide, name, problem)) for name, guide in guides.items()}
    sampled = importance_sampling(problem, analysis, guides)
    return {name: sampled_answer(problem, name, sampled[name], guides[name]) for name in problem.names}


def will_sample(analysis: Analysis) -> bool:
    """Say whether the answer comes from sampling, as it does unless an approximation goes unverified."""
    return analysis.verify or analysis.method not in (None, *APPROXIMATIONS)


def approximations(
    problem: Problem, analysis: Analysis, own_guides: Mapping[str, Callable[[], Estimate]]
) -> dict[str, Estimate]:
    """Approximate each Pf by the analysis's method, or by the usual one where that is no approximation."""
    method = analysis.method if analysis.method in APPROXIMATIONS else default_method(problem.is_nonsmooth)
    budget = analysis.max_evaluations // 2 if will_sample(analysis) else analysis.max_evaluations
    found: dict[str, Estimate] = {}
    for name in _with_their_parts(problem.names, problem.systems):
        if name in own_guides:
            found[name] = own_guides[name]()
        elif name in problem.systems:
            is_series, parts = problem.systems[name]
            found[name] = combine(method, is_series, [found[part] for part in parts])
        else:
            problem.announce(method)
            limit = LimitState(problem, name, budget)
            try:
                found[name] = APPROXIMATIONS[method](limit, analysis)
            except OutOfEvaluations:
                reason = f"{method} needs more than the {budget:,} of `max_evaluations` that it may use."
                found[name] = Estimate.failed(method, limit.evaluations, reason)
    problem.seen.end_designs()
    return {name: found[name] for name in problem.names}


def sampled_answer(problem: Problem, name: str, sampled: Estimate, guide: Estimate | None) -> Answer:
    """Make the answer of a sampled estimate, beside the approximation that guided it, if one did."""
    return _answer(sampled, guide and _unless_refuted(guide, name, problem))


def _unless_refuted(guide: Estimate, name: str, problem: Problem) -> Estimate:
    """Marks the approximation as unconverged if the run has seen a failure nearer than its design point."""
    if not (guide.design_point and guide.converged and guide.candidates) or guide.method == "mean-value":
        return guide
    distance = float(np.linalg.norm(problem.space.to_standard(np.array(list(guide.design_point.values())))))
    if (nearest := problem.seen.nearest_failure[name]) > distance - _REFUTING_MARGIN:
        return guide
    warning = critical(
        "approximation-unconverged",
        f"{guide.method} did not converge: its design point lies {distance:.2f} deviations out, "
        f"but an analysis failed at {nearest:.2f}.",
    )
    return replace(guide, converged=False, warnings=(*guide.warnings, warning))


def _with_their_parts(names: Iterable[str], systems: Systems) -> dict[str, None]:
    """Lists each limit state once, with the parts of a system before the system."""
    ordered: dict[str, None] = {}
    for name in names:
        ordered |= _with_their_parts(systems[name][1] if name in systems else (), systems) | {name: None}
    return ordered


def _by_subset(problem: Problem, analysis: Analysis) -> dict[str, Answer]:
    """Runs subset simulation, and checks it by a rough importance sample, since it can miss a region."""
    budget = analysis.samples or analysis.max_evaluations
    if budget < _FEWEST_FOR_A_CROSS_CHECK:
        return {name: _answer(estimate) for name, estimate in subset(problem, analysis, budget).items()}
    rough = analysis.replace(samples=None, max_evaluations=budget // 5, target_cov=0.2, surrogate=False)
    checks = importance_sampling(problem, rough, dict.fromkeys(problem.names, Estimate.failed("", 0, "")))
    spent = max(check.evaluations for check in checks.values())
    answers = {}
    for name, estimate in subset(problem, analysis, budget - spent).items():
        check = checks[name]
        has_missed = (
            check.converged
            and check.interval
            and check.interval[0] > _DISAGREEING_RATIO * (estimate.interval or (0, 0))[1]
        )
        answers[name] = _answer(check, estimate) if has_missed else _answer(estimate)
    return answers


def _answer(best: Estimate, guide: Estimate | None = None) -> Answer:
    warnings = [*map(as_note, guide.warnings if guide else ()), *best.warnings]
    if guide and (warning := _disagreement(guide, best)):
        warnings.append(warning)
    if best.pf is not None and best.interval is None and not best.exact:
        warnings.append(_UNVERIFIED)
    if not (best.pf or any_critical(warnings)):
        warnings.append(critical("no-estimate", "Pf is too small for a number to hold it."))
    stands = guide and guide.converged and not _disagreement(guide, best)
    source = (
        best if best.converged and (best.sensitivities or best.design_point) else guide if stands else None
    )
    at_the_point = {key: getattr(source, key, None) for key in _AT_THE_POINT}
    if guide:  # An approximation's sensitivities know only the modes that it found.
        at_the_point["sensitivities"] = best.sensitivities if best.converged else None
    return Answer(
        pf=best.pf,
        beta=best.beta,
        basis=best.method,
        interval=best.interval,
        trustworthy=not any_critical(warnings),
        warnings=tuple(warnings),
        estimates={estimate.method: estimate for estimate in (guide, best) if estimate},
        **at_the_point,
    )


def _disagreement(guide: Estimate, sampled: Estimate) -> CodedWarning | None:
    if sampled.interval is None:
        return None
    if guide.bounds and (guide.bounds[0] > sampled.interval[1] or guide.bounds[1] < sampled.interval[0]):
        return caution(
            "bounds-disagree",
            "The failure paths' bounds do not hold the sampled value. Rely on the sampled value.",
        )
    if guide.pf is None:
        return note(
            "approximation-disagrees",
            f"{guide.method} gave no estimate, so the answer rests on sampling alone.",
        )
    low, high = sampled.interval
    pf = sampled.pf or high
    if low <= guide.pf <= high or pf / _DISAGREEING_RATIO <= guide.pf <= pf * _DISAGREEING_RATIO:
        return None
    return note(
        "approximation-disagrees",
        f"{guide.method} disagrees with importance sampling: it gives Pf = {guide.pf:.3g}, "
        f"against {low:.3g} to {high:.3g}. Rely on the second.",
    )
