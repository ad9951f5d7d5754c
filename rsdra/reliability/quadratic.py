"""This module finds the probability of a quadratic limit state, after Hisada and Nakagiri (1982)."""

from dataclasses import replace

import numpy as np

from rsdra.core.warnings import note
from rsdra.reliability.estimate import Estimate, generalised_index
from rsdra.reliability.expansion import Expansion, expand, expand_limit_state
from rsdra.reliability.form import first_order
from rsdra.reliability.imhof import probability_of_failure
from rsdra.reliability.problem import LimitState
from rsdra.reliability.settings import Analysis

_TEST_POINTS = 32
_TEST_SPREAD = 3.0
_SAME = 1e-8


def quadratic(limit: LimitState, analysis: Analysis) -> Estimate:
    """Returns the exact Pf if g is quadratic in standard normal space.

    Otherwise it returns the Pf of g's second-order expansion at the design point.
    """
    if limit.problem.is_nonsmooth or (expansion := _exact_expansion(limit)) is None:
        return _fitted_at_design_point(limit, analysis)
    pf = probability_of_failure(expansion)
    if pf == 0:
        reason = "The quadratic never reaches zero, or does so with a probability below 1e-300."
        return Estimate.failed("quadratic", limit.evaluations, reason)
    return Estimate("quadratic", pf, generalised_index(pf), True, limit.evaluations, exact=True)


def _exact_expansion(limit: LimitState) -> Expansion | None:
    dimension = limit.space.dimension
    origin = np.zeros(dimension)
    has_exact = limit.exact_at(limit.space.to_physical(origin), order=1) is not None
    expansion = expand_limit_state(limit, origin) if has_exact else expand(limit, origin, step=1.0)
    u = _TEST_SPREAD * np.random.default_rng(0).standard_normal((_TEST_POINTS, dimension))
    if expansion is None or not limit.problem.admissible(limit.space.to_physical(u)).all():
        return None
    predicted = expansion(u)
    misfit = np.abs(limit(u) - predicted).max()
    return expansion if misfit <= _SAME * np.abs(predicted).max() else None


def _fitted_at_design_point(limit: LimitState, analysis: Analysis) -> Estimate:
    estimate, point = first_order(limit, analysis, "quadratic")
    if point is None:
        return estimate
    expansion = expand_limit_state(limit, point.u)
    if expansion is None or (pf := probability_of_failure(expansion)) == 0:
        reason = "No quadratic could be fitted at the design point."
        return replace(
            Estimate.failed("quadratic", limit.evaluations, reason), candidates=estimate.candidates
        )
    fitted = note(
        "quadratic-fitted",
        "The limit state is not quadratic in normal variables, so this is the probability of a "
        "quadratic fitted at its design point.",
    )
    return replace(
        estimate,
        pf=pf,
        beta=generalised_index(pf),
        evaluations=limit.evaluations,
        warnings=(*estimate.warnings, fitted),
        form_beta=point.beta,
        exact=False,
    )
