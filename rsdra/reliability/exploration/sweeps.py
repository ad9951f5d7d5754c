"""This module looks for new failure regions, and follows each failure that no region explains.

A point whose coordinates have deviation s lies behind a plane at distance β with a probability of about
Φ(-β/s), in any number of dimensions. So each safe point of such a sweep is evidence against every hidden
half-space.
"""

from collections.abc import Sequence
from contextlib import suppress

import numpy as np
from scipy.special import ndtr, ndtri

from rsdra.core.arrays import Bools, Floats
from rsdra.core.warnings import CodedWarning, caution, critical
from rsdra.reliability.exploration.descent import descend
from rsdra.reliability.exploration.regions import (
    Region,
    first_order_shares,
    in_front_of,
    nearest_of,
    relevant,
    widths_of,
)
from rsdra.reliability.modes import candidates_of_modes
from rsdra.reliability.problem import LimitState, OutOfEvaluations, Problem, fails

_FARTHEST_REACH = 8.0  # The sweeps look no further than this β.
_SHARE_THAT_MATTERS = 0.05  # A region matters if it has this share of Pf.
_EVIDENCE = 6.0  # a half-space with that share escapes the sweeps with a probability of e⁻⁶
_SWEEP_SIZE = 32
_NARROWEST = 0.5  # A sweep's deviations run from this share of its reach to all of it.
_ORDINARY_POINTS = 15
_FIRST_REACH, _WIDENING = 3.0, 1.4  # These set the sweeps while no failure is known.
_MANY_REGIONS, _MOST_REGIONS = 32, 1000
_BEYOND = 1.1  # A candidate is tried at this multiple of its distance.


class Exploration:
    """An exploration holds what the true model has shown of one limit state's failure regions.

    It can be resumed.
    """

    def __init__(self, problem: Problem, name: str, rng: np.random.Generator) -> None:
        self.regions: list[Region] = []
        self.origin_fails = False
        self._problem, self._name, self._rng = problem, name, rng
        self._unconfirmed: list[Floats] = []
        self._tangents: list[Region] = []
        self._swept_beside: set[Region] = set()
        self._failures = self._safe = np.empty((0, problem.space.dimension))
        self._safe_widths = np.empty(0)
        self._looked_at = 0
        self._has_started = self._is_finished = self._is_surrounded = False
        self._found_when_finished = 0

    def candidates(self, pf: float = 1.0) -> list[Floats]:
        """List the points around which to sample, given about what Pf is."""
        if self.origin_fails:
            return [np.zeros(self._problem.space.dimension)]
        return relevant([*(region.point for region in self.regions), *self._unconfirmed], pf)

    def design_points(self) -> list[Floats]:
        """List the points of the regions that are modes of failure, and no mere slivers."""
        return [region.point for region in self.regions if region.is_open]

    def first_order_pf(self) -> float:
        """Add up the candidates' half-spaces, and one just beyond the sweeps' reach."""
        betas = [_FARTHEST_REACH, *(float(np.linalg.norm(point)) for point in self.candidates())]
        return float(ndtr(-np.array(betas)).sum())

    def search(self, limit: LimitState, guesses: Sequence[Floats] = (), pf: float = 1.0) -> bool:
        """Search until no region that matters beside `pf` is likely to be left, on half of the budget.

        `guesses` are an approximation's design points. Return whether there is a new candidate.
        """
        self._problem.announce("Looking for failure regions")
        before = {point.tobytes() for point in self.candidates(pf)}
        own = LimitState(self._problem, self._name, limit.remaining // 2)
        self._is_finished = False
        with suppress(OutOfEvaluations):
            if not self._has_started:
                self._unconfirmed = list(guesses)
                self._start(own)
            while not (self.origin_fails or self._is_surrounded) and len(self.regions) < _MOST_REGIONS:
                if (failure := self._least_explained()) is not None:
                    self._follow(own, failure)
                elif not self._sweep(own, pf):
                    break
            if len(self.regions) < _MOST_REGIONS:
                self._is_finished = True
                self._found_when_finished = len(self.candidates())
        limit.evaluations += own.evaluations
        return any(point.tobytes() not in before for point in self.candidates(pf))

    def warnings(self) -> list[CodedWarning]:
        """Warn if the search had to stop before its end."""
        if self._is_finished:
            return []
        if (found := len(self.candidates())) > self._found_when_finished + 2:
            message = (
                f"The search for failure regions ran out after {found}, while it was still finding more, so "
                "Pf may be too low. Raise `max_evaluations`, or write the modes as a system."
            )
            return [critical("search-cut-short", message)]
        message = "The budget was too small to finish the search for failure regions, so one may be missed."
        return [caution("search-cut-short", message)]

    def _start(self, limit: LimitState) -> None:
        """Try the origin, some ordinary points, the modes that are spelt out, and the guesses."""
        guesses = [guess for guess in self._unconfirmed if guess.any()]
        tried = np.vstack([np.zeros(limit.space.dimension), *(_BEYOND * guess for guess in guesses)])
        ordinary = self._rng.standard_normal((_ORDINARY_POINTS, limit.space.dimension))
        self.origin_fails, *confirmed = fails(limit(np.vstack([tried, ordinary])))[: len(tried)].tolist()
        self._has_started = True
        if self.origin_fails:
            return
        if (cut_sets := self._problem.cut_sets[self._name]) != [[self._name]]:
            with self._problem.seen.leaving_out():
                self.regions += map(Region, candidates_of_modes(limit, cut_sets))
        for failure in tried[1:][confirmed]:
            if not self._are_explained(failure[None])[0]:
                self._follow(limit, failure)
        self._unconfirmed = [
            guess for guess, fails_beyond in zip(guesses, confirmed, strict=True) if not fails_beyond
        ]

    def _are_explained(self, u: Floats) -> Bools:
        explained = np.zeros(len(u), bool)
        for region in (*self.regions, *self._tangents):
            explained[~explained] = region.explains(u[~explained])
        return explained

    def _least_explained(self) -> Floats | None:
        """Take the failure, of all that the run has seen, that the known regions account for least."""
        u, margins = self._problem.seen.analyses([self._name])
        new = u[self._looked_at :][fails(margins[self._looked_at :, 0])]
        self._looked_at = len(u)
        failures = np.vstack([self._failures, new])
        failures = failures[~self._are_explained(failures)]
        if not len(failures):
            self._failures = failures
            return None
        if self.regions:
            rank = np.min([region.flare_to_reach(failures) for region in self.regions], axis=0)
        else:
            rank = -widths_of(failures)
        chosen = failures[rank.astype(np.float32).argmax()]
        self._failures = failures[np.abs(failures - chosen).max(axis=1) > 1e-6]
        return chosen

    def _region_at(self, point: Floats) -> Region | None:
        return next((each for each in self.regions if each.is_open and each.is_near(point)), None)

    def _follow(self, limit: LimitState, failure: Floats) -> None:
        """Find the region of one failure. Where that is a known one, it bends further than was known."""
        is_physical = self._are_physical(failure[None])[0]
        # What is not physical is known without any analysis.
        g = limit if is_physical else lambda u: np.where(self._are_physical(u), 1.0, np.nan)
        with self._problem.seen.leaving_out():
            if is_physical and self._is_stray(limit, failure):
                self._problem.seen.strays.append(failure)
                return
            found, tangents = descend(g, failure, lambda point: self._region_at(point) is not None)
        # The point is rounded, so that another CPU samples the same points and can reuse stored ones.
        found.point = np.round(found.point, 3)
        self._tangents += [Region(np.round(point, 3)) for point in tangents if point @ point > 1e-4]
        if not found.point.any():
            self.origin_fails = True
        elif (known := self._region_at(found.point)) is None:
            self.regions.append(found)
            if len(self.regions) == _MANY_REGIONS:
                self._is_surrounded = self._fails_all_round(limit)
        elif np.linalg.norm(failure) < known.beta:
            known.point = found.point
        else:
            known.flares.append(round(known.flare_to_reach(failure[None]).item(), 3))
            # The wider region would hide these failures, so each is tried again just outside it.
            is_hidden = known.explains(self._failures)
            hidden, self._failures = self._failures[is_hidden], self._failures[~is_hidden]
            self._try_outside_regions(limit, hidden)

    def _try_outside_regions(self, limit: LimitState, u: Floats) -> tuple[Floats, Bools]:
        """Analyse the points once no region explains them. Return them, and whether each is safe."""
        u = in_front_of([*self._tangents, *self.regions], u)
        is_safe = self._are_physical(u)
        is_safe[is_safe] = ~fails(limit(u[is_safe]))
        self._failures = np.vstack([self._failures, u[~is_safe]])
        return u, is_safe

    def _is_stray(self, limit: LimitState, failure: Floats) -> bool:
        """Say whether the analysis broke down at this point alone, which then belongs to no region."""
        u, margins = self._problem.seen.analyses([self._name])
        is_unknown = (np.abs(u[np.isnan(margins[:, 0])] - failure).max(axis=1) < 1e-6).any()
        return bool(is_unknown and (limit(np.outer([1.001, 1.002], failure)) > 0).any())

    def _are_physical(self, u: Floats) -> Bools:
        return self._problem.admissible(self._problem.space.to_physical(u)) if len(u) else np.empty(0, bool)

    def _fails_all_round(self, limit: LimitState) -> bool:
        """Say whether failure lies about as near in any direction, so that its regions cannot be counted."""
        directions = self._rng.standard_normal((_SWEEP_SIZE, limit.space.dimension))
        directions /= np.linalg.norm(directions, axis=1, keepdims=True)
        return bool(fails(limit(directions * (nearest_of(self.candidates()) + 0.5))).mean() > 0.8)

    def _sweep(self, limit: LimitState, pf: float) -> bool:
        """Analyse more points that no region explains, unless there is evidence enough.

        A mode that shares variables with a known one lies beside it, so each known one is swept once too.
        """
        reach = width = _FARTHEST_REACH
        if self.regions:
            likeliest = min(pf, ndtr(-min(region.beta for region in self.regions)))
            reach = width = min(-float(ndtri(_SHARE_THAT_MATTERS * likeliest)), _FARTHEST_REACH)
        else:
            width = min(_FIRST_REACH * _WIDENING ** (len(self._safe) / _SWEEP_SIZE), reach)
        weighty = zip(self.regions, first_order_shares(self.regions) >= _SHARE_THAT_MATTERS, strict=True)
        beside = next(
            (each for each, is_weighty in weighty if is_weighty and each not in self._swept_beside), None
        )
        # A point counts only if its failure would have been followed.
        counted = self._safe_widths[~self._are_explained(self._safe)]
        if beside is None and ndtr(-reach / counted).sum() >= _EVIDENCE:
            return False

        widths = width * self._rng.uniform(_NARROWEST, 1.0, _SWEEP_SIZE)
        # Uniform coordinates reach any plane about as often as normal ones, and none is absurdly far out.
        u = widths[:, None] * self._rng.uniform(-(3**0.5), 3**0.5, (_SWEEP_SIZE, limit.space.dimension))
        if beside:
            u += np.outer(beside.beta - u @ beside.alpha, beside.alpha)
        u, is_safe = self._try_outside_regions(limit, u)
        if beside:
            self._swept_beside.add(beside)
        else:
            self._safe = np.vstack([self._safe, u[is_safe]])
            self._safe_widths = np.append(self._safe_widths, widths[is_safe])
        return True
