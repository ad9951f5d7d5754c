"""This module implements SORM after Breitung (1984), Hohenbichler and Rackwitz (1988) and Tvedt (1983)."""

import math
from dataclasses import replace

import numpy as np
from scipy.special import log_ndtr, ndtr

from rsdra.core.arrays import Floats
from rsdra.core.warnings import critical
from rsdra.reliability.estimate import Estimate, generalised_index
from rsdra.reliability.expansion import Expansion, expand_limit_state
from rsdra.reliability.form import first_order
from rsdra.reliability.problem import LimitState
from rsdra.reliability.settings import Analysis


def sorm(limit: LimitState, analysis: Analysis) -> Estimate:
    """Estimates Pf by Tvedt's formula where it applies, or else by Hohenbichler's, or else by Breitung's."""
    estimate, point = first_order(limit, analysis, "sorm")
    if point is None:
        return estimate
    expansion = expand_limit_state(limit, point.u)
    curvatures = None if expansion is None else _principal_curvatures(expansion)
    breitung, hohenbichler, tvedt = _probabilities(point.beta, curvatures)
    pf = tvedt or hohenbichler or breitung
    fault = critical(
        "no-estimate",
        "No SORM formula applies: the surface has no curvature there, or bends round the origin.",
    )
    return replace(
        estimate,
        pf=pf,
        beta=generalised_index(pf) if pf else None,
        converged=pf is not None,
        evaluations=limit.evaluations,
        warnings=estimate.warnings if pf else (*estimate.warnings, fault),
        form_beta=point.beta,
        curvatures=None if curvatures is None else tuple(map(float, curvatures)),
        breitung=breitung,
        hohenbichler=hohenbichler,
        tvedt=tvedt,
    )


def _principal_curvatures(expansion: Expansion) -> Floats:
    """Returns the principal curvatures, which are positive where the failure region is convex."""
    tangents = np.linalg.svd(expansion.gradient[None])[2][1:]
    bending = tangents @ expansion.hessian @ tangents.T / np.linalg.norm(expansion.gradient)
    return np.asarray(np.linalg.eigvalsh(bending), dtype=np.float64)


def _probabilities(beta: float, curvatures: Floats | None) -> list[float | None]:
    if curvatures is None:
        return [None] * 3
    if beta < 0:  # the formulas hold for the region away from the origin, here the safe one
        return [p and 1.0 - p for p in _probabilities(-beta, -curvatures)]

    def factor(distance: complex) -> float:
        terms = 1.0 + complex(distance) * curvatures
        return float(np.exp(-0.5 * np.log(terms).sum()).real) if all(terms.real > 0) else math.nan

    tail = float(ndtr(-beta))
    log_density = -0.5 * (beta * beta + math.log(math.tau))
    with np.errstate(over="ignore"):
        breitung = tail * factor(beta)
        hohenbichler = tail * factor(math.exp(log_density - log_ndtr(-beta)))
        correction = factor(beta) - factor(beta + 1) + (beta + 1) * (factor(beta) - factor(beta + 1j))
    tvedt = breitung + (beta * tail - math.exp(log_density)) * correction
    return [p if 0 < p < 1 else None for p in (breitung, hohenbichler, tvedt)]
