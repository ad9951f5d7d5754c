"""This module implements the response-surface method of Huh (2000).

Small saturated designs move the centre onto the limit surface, near the design point. One larger
design is fitted there, and FORM on that polynomial gives β.
"""

from dataclasses import replace

import numpy as np

from rsdra.core.arrays import Floats, Ints
from rsdra.core.errors import InputError
from rsdra.core.warnings import caution, critical
from rsdra.probability.marginals import Normal
from rsdra.probability.space import Space
from rsdra.reliability.designs import FINAL_DESIGNS, MOST_VARIABLES, SATURATED, Design, default_scheme
from rsdra.reliability.estimate import DesignStep, Estimate
from rsdra.reliability.expansion import expand
from rsdra.reliability.form import at_design_point
from rsdra.reliability.imhof import probability_of_failure
from rsdra.reliability.problem import LimitState
from rsdra.reliability.search import SMOOTH, Search, search_from
from rsdra.reliability.settings import Analysis
from rsdra.reliability.surface import NoSurface, Surface, fit_surface

_METHOD = "response-surface"
_MOST_INTERMEDIATE_DESIGNS = 10
# The centre has settled when, in standard normal space, its distance from the origin changes by
# less than the first figure, and no coordinate by more than the second: half a design's step.
_SETTLED_BETA, _SETTLED_COORDINATE = 0.1, 0.5
_LONGEST_MOVE = 6.0
_LONGEST_EXTRAPOLATION = 1.5
_MOST_RETREATS = 4
# A variable is fixed if a step in it moves g by less than this share of all the variables' effect.
_NEGLIGIBLE_EFFECT = 0.002
# The true limit surface may miss the final design point by this much in β.
_LARGEST_MISS = 0.25


def response_surface(limit: LimitState, analysis: Analysis) -> Estimate:
    loop = _Loop(limit)
    # A scheme that is asked for is the paper's, on all of the variables.
    screens = analysis.scheme is None if analysis.screening is None else analysis.screening
    if not screens:
        _require_design_size(analysis.scheme or 1, limit.space.dimension)
    try:
        estimate = loop.finish(*loop.move_centre(), analysis.scheme, screens)
    except NoSurface:
        reason = (
            "No response surface could be fitted: its points collapse, fail to converge, are not "
            "physical, or show no way to failure."
        )
        estimate = replace(Estimate.failed(_METHOD, limit.evaluations, reason), candidates=loop.candidates())
    warnings = estimate.warnings
    if loop.retreated:
        warnings += (
            caution(
                "design-points-moved",
                f"{loop.retreated} of the designs' points collapsed or had no value, and were moved "
                "towards the centre; the surface knows nothing of collapse.",
            ),
        )
    return replace(
        estimate,
        warnings=warnings,
        designs=tuple(loop.steps),
        sampling_points=sum(step.points for step in loop.steps),
    )


def _require_design_size(scheme: int, k: int) -> None:
    if k > (most := MOST_VARIABLES[scheme]):
        cause = f"scheme {scheme} takes up to {most} variables, not {k}"
        raise InputError(f"{cause}; use another scheme or method", "analysis.scheme")


class _Loop:
    def __init__(self, limit: LimitState) -> None:
        self.limit, self.space = limit, limit.space
        self.centre = limit.space.nominal
        self.steps: list[DesignStep] = []
        self.retreated = 0

    def candidates(self) -> tuple[Floats, ...]:
        return () if self.centre is self.space.nominal else (self.space.to_standard(self.centre),)

    def finish(self, surface: Surface, has_settled: bool, scheme: int | None, screens: bool) -> Estimate:
        """Fits the final design where the intermediate `surface` has led."""
        varied = _worth_varying(self.space, surface) if screens else surface.varied
        fixed = np.setdiff1d(surface.varied, varied)
        self.centre = self.centre.copy()
        self.centre[fixed] = self.space.nominal[fixed]
        scheme = scheme or default_scheme(len(varied))
        _require_design_size(scheme, len(varied))

        surface = fit_surface(self.limit, FINAL_DESIGNS[scheme], self.centre, varied)
        point = self._record_step(FINAL_DESIGNS[scheme], surface)
        faults = [] if has_settled else ["its centre did not settle"]
        if point.fault:
            point = self._design_point(surface.linear_part())
            faults.append("its final surface has no design point, so its linear part was used")
        if point.fault:
            raise NoSurface
        faults += self._check(surface, point)
        return replace(
            at_design_point(_METHOD, self.space, point, self.limit.evaluations),
            converged=not faults,
            warnings=tuple(
                critical("approximation-unconverged", f"The response surface did not converge: {fault}.")
                for fault in faults
            ),
            scheme=scheme,
            screened=tuple(self.space.names[i] for i in fixed),
            anova=surface.anova(),
            polynomial=surface.polynomial(self.space.names),
            fit=tuple(zip(surface.values.tolist(), surface.fitted.tolist(), strict=True)),
            quadratic_pf=self._exact_probability(surface),
        )

    def move_centre(self) -> tuple[Surface, bool]:
        """Moves the centre to the limit surface, and returns the last surface and whether it settled."""
        for _ in range(_MOST_INTERMEDIATE_DESIGNS):
            surface = fit_surface(self.limit, SATURATED, self.centre, np.arange(self.space.dimension))
            point = self._record_step(SATURATED, surface)
            # Away from its design a parabola may turn back, or find a zero that is not there.
            linear = self._design_point(surface.linear_part())
            if point.fault or (not linear.fault and _strays(point, linear)):
                point = linear
            before = self.space.to_standard(self.centre)
            if point.fault and np.array_equal(point.u, before):
                raise NoSurface
            self.centre = self._interpolate(surface, before, point.u)
            after = self.space.to_standard(self.centre)
            if (
                abs(np.linalg.norm(after) - np.linalg.norm(before)) <= _SETTLED_BETA
                and np.abs(after - before).max() <= _SETTLED_COORDINATE
            ):
                return surface, True
        return surface, False

    def _record_step(self, design: Design, surface: Surface) -> Search:
        """Records the design as a step of the loop, and returns its surface's design point."""
        point = self._design_point(surface)
        beta = None if point.fault else point.beta
        self.steps.append(DesignStep(design.name, len(surface.varied), len(surface.values), beta))
        self.retreated += surface.retreated
        return point

    def _design_point(self, surface: Surface) -> Search:
        start = self.space.to_standard(surface.centre)
        return search_from(lambda u: surface(self.space.to_physical(u)), start, SMOOTH)

    def _interpolate(self, surface: Surface, centre_u: Floats, checking_u: Floats) -> Floats:
        """Finds where g is zero between the centre and the checking point (Huh 2000, Eqs. 15 and 16)."""
        move = checking_u - centre_u
        move *= _LONGEST_MOVE / max(float(np.linalg.norm(move)), _LONGEST_MOVE)
        for _ in range(_MOST_RETREATS):
            checking = self.space.to_physical(centre_u + move)[None]
            is_physical = self.limit.problem.admissible(checking)[0]
            at_checking = self.limit.at(checking)[0] if is_physical else np.nan
            if np.isfinite(at_checking):
                break
            move *= 0.5
        else:
            raise NoSurface
        fall = surface.at_centre - at_checking
        # Where the two values nearly agree, the line says nothing of where g is zero.
        if fall * surface.at_centre <= 0 or abs(fall) < 1e-3 * abs(surface.at_centre):
            return 0.5 * (self.centre + checking[0])
        share = min(surface.at_centre / fall, _LONGEST_EXTRAPOLATION)
        centre: Floats = self.centre + share * (checking[0] - self.centre)
        is_in_range = np.abs(self.space.normal_from_physical(centre)).max() < 2 * _LONGEST_MOVE
        return centre if is_in_range and self.limit.problem.admissible(centre[None])[0] else checking[0]

    def _check(self, surface: Surface, point: Search) -> list[str]:
        """Lists the faults that one true analysis at the design point shows. Its miss is measured in β."""
        normal = 0.5 * np.outer([-1.0, 1.0], point.alpha)
        safer, worse = surface(self.space.to_physical(point.u + normal))
        miss = self.limit.at(self.space.to_physical(point.u[None]))[0]
        if not np.isfinite(miss):
            return ["the structure collapses or has no value at its design point"]
        if abs(miss) > _LARGEST_MISS * abs(safer - worse):
            return [f"the true g at its design point is {miss:.3g}, not zero"]
        return []

    def _exact_probability(self, surface: Surface) -> float | None:
        """Returns the exact Pf of the quadratic surface if its variables are normal, and otherwise None."""
        if not all(isinstance(self.space.marginals[i], Normal) for i in surface.varied):
            return None
        origin = np.zeros(self.space.dimension)
        expansion = expand(lambda u: surface(self.space.to_physical(u)), origin, step=1.0)
        return probability_of_failure(expansion) if expansion else None


def _strays(point: Search, linear: Search) -> bool:
    return bool(np.linalg.norm(point.u - linear.u) > max(1.0, 0.5 * abs(linear.beta)))


def _worth_varying(space: Space, surface: Surface) -> Ints:
    effects = surface.effects()
    # A correlated variable carries its partners' effects too.
    is_correlated = np.count_nonzero(space.correlation, axis=0) > 1
    return np.flatnonzero(is_correlated | (effects >= _NEGLIGIBLE_EFFECT * np.linalg.norm(effects)))
