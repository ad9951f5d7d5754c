"""This module implements the first-order reliability method."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy.special import ndtr

from rsdra.core.arrays import Bools
from rsdra.core.warnings import caution
from rsdra.probability.space import Space
from rsdra.reliability.design_points import find_design_points
from rsdra.reliability.estimate import DesignPoint, Estimate
from rsdra.reliability.problem import LimitState
from rsdra.reliability.search import Search, precision_for
from rsdra.reliability.sensitivities import sensitivities_at
from rsdra.reliability.settings import Analysis


def form(limit: LimitState, analysis: Analysis) -> Estimate:
    return first_order(limit, analysis, "form")[0]


def first_order(limit: LimitState, analysis: Analysis, method: str) -> tuple[Estimate, Search | None]:
    """Returns the estimate at the nearest design point, and that point for the methods that build on it."""
    if analysis.drop_below:
        limit.varied = _worth_varying(limit, analysis.drop_below)
    points, fault = find_design_points(limit)
    if not points:
        reason = f"No design point was found: {fault}."
        return Estimate.failed(method, limit.evaluations, reason), None
    nearest, *others = points
    warnings = []
    if others:
        warnings.append(
            caution(
                "several-design-points",
                f"The limit state has {len(points)} design points or more, with β = "
                f"{', '.join(f'{point.beta:.3f}' for point in points)}; {method} uses the nearest alone. "
                "Its sensitivities are those of all these modes in series.",
            )
        )
    estimate = replace(
        at_design_point(method, limit.space, nearest, limit.evaluations, others),
        warnings=tuple(warnings),
        screened=tuple(np.array(limit.space.names)[~limit.varied].tolist()) if analysis.drop_below else None,
        other_design_points=tuple(_described(limit.space, point) for point in others),
        candidates=tuple(point.u for point in points if point.beta > 0),
    )
    return estimate, nearest


def _worth_varying(limit: LimitState, threshold: float) -> Bools:
    """Keeps the variables whose direction cosine at the means reaches `threshold`, after Lee (1991)."""
    space = limit.space
    slopes = np.abs(limit.gradient(space.to_standard(space.nominal), precision_for(limit).difference))
    return ~(slopes < min(threshold * np.linalg.norm(slopes), slopes.max()))


def at_design_point(
    method: str, space: Space, point: Search, evaluations: int, others: Sequence[Search] = ()
) -> Estimate:
    """Make the first-order estimate at one point. The `others` count in its sensitivities alone."""
    described = _described(space, point)
    return Estimate(
        method,
        pf=float(ndtr(-point.beta)),
        beta=point.beta,
        converged=True,
        evaluations=evaluations,
        design_point=described.design_point,
        alpha=described.alpha,
        importance=space.named(np.square(point.alpha)),
        sensitivities=sensitivities_at(space, [point, *others]),
        candidates=(point.u,) if point.beta > 0 else (),
    )


def _described(space: Space, point: Search) -> DesignPoint:
    return DesignPoint(point.beta, space.named(space.to_physical(point.u)), space.named(point.alpha))
