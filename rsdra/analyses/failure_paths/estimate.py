"""This module finds Pf of collapse from the dominant paths, with bounds that allow for the pruned ones."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from rsdra.analyses.failure_paths.search import Tree, search
from rsdra.analyses.failure_paths.stages import describe, design_point_of, read_path
from rsdra.analyses.reliability.problem import StudyProblem
from rsdra.core.arrays import Bools, Columns, Floats
from rsdra.core.errors import located
from rsdra.core.warnings import caution
from rsdra.reliability.estimate import Estimate
from rsdra.reliability.importance.sampler import importance_sampling
from rsdra.reliability.problem import CutSets, Systems
from rsdra.reliability.seen import Seen
from rsdra.reliability.settings import Analysis, derived_seed
from rsdra.statics.hinges import HingeLayout, Hinges, Path, margins_along, mechanism_of
from rsdra.statics.states import State
from rsdra.study.failure_paths import COLLAPSE, FailurePaths

_METHOD = "failure-paths"
_FIRST_LOOK = 100
_MOST_IN_THE_UNION, _MOST_REPORTED, _MOST_CANDIDATES = 100, 5, 8
# The union is itself sampled; its bounds stand this many standard errors either side.
_STANDARD_ERRORS = 3.3
_VALUES_AT_ONCE = 2**21
# A suite numbers its records' streams with one figure, so two figures cannot clash with those.
_OWN_STREAM = (0, 0)


def requested_paths(settings: FailurePaths, layout: HingeLayout) -> list[Path]:
    with located("failure_paths.report"):
        nominal = layout.at(State(layout.frame.system, layout.frame.structure.nominal_values))
        return [read_path(steps, layout.names, nominal) for steps in settings.report]


def failure_paths(
    problem: StudyProblem, layout: HingeLayout, settings: FailurePaths, analysis: Analysis
) -> Estimate:
    problem.announce("Searching for failure paths")
    union = _Union(problem, layout)
    space = problem.space
    tree = _search_near_collapse(union, settings)
    asked = [
        describe(path, layout.names, union.hinges_at, space, True)
        for path in requested_paths(settings, layout)
    ]
    if not tree.complete:
        reason = "The search found no mechanism that the loads could bring about."
        return replace(Estimate.failed(_METHOD, 0, reason), paths=tuple(asked))

    leading = _one_a_mechanism(tree, union.hinges_at(space.nominal[None]).tableau[0])
    found = [describe(path, layout.names, union.hinges_at, space, False) for path in leading[:_MOST_REPORTED]]
    points = [design_point_of(path, union.hinges_at, space) for path in leading[:_MOST_CANDIDATES]]
    candidates = tuple(point.u for point in points if not point.fault and point.beta > 0)
    union.events = [c.event for c in tree.complete[:_MOST_IN_THE_UNION]]
    union.is_ductile = tree.is_ductile
    budget = analysis.replace(
        samples=None,
        surrogate=False,
        seed=derived_seed(analysis.seed, *_OWN_STREAM),
        max_evaluations=max(analysis.max_evaluations // 2, 1),
    )
    sampled = importance_sampling(
        union, budget, {COLLAPSE: Estimate(_METHOD, None, None, False, 0, candidates=candidates)}
    )[COLLAPSE]
    problem.evaluator.count_completed(sampled.evaluations)

    pruned = float(tree.pruned + sum(complete.bound for complete in tree.complete[_MOST_IN_THE_UNION:]))
    bounds = None
    warnings = list(sampled.warnings)
    if sampled.pf and sampled.cov is not None:
        spread = math.exp(_STANDARD_ERRORS * sampled.cov)
        highest = max(min(sampled.pf * spread + pruned, tree.first_failure), sampled.pf * spread)
        bounds = ((sampled.pf - (sampled.unresolved_pf or 0.0)) / spread, min(float(highest), 1.0))
    if not tree.is_exhausted:
        warnings.append(
            caution(
                "branches-capped",
                "The search for failure paths stopped at `max_branches`, so the upper bound is loose.",
            )
        )
    return Estimate(
        _METHOD,
        sampled.pf,
        sampled.beta,
        sampled.converged,
        sampled.evaluations,
        tuple(warnings),
        paths=(*found, *asked),
        bounds=bounds,
        pruned_pf=min(pruned, 1.0),
        candidates=candidates,
    )


def _search_near_collapse(union: "_Union", settings: FailurePaths) -> Tree:
    """Searches briefly from the means for a likely mechanism, and then fully from its design point."""
    space = union.space

    def from_centre(centre: Floats, max_branches: int) -> Tree:
        return search(
            lambda u: union.hinges_at(space.to_physical(u)), centre, settings.prune_below, max_branches
        )

    centre = space.to_standard(space.nominal)
    if complete := from_centre(centre, _FIRST_LOOK).complete:
        point = design_point_of(complete[0].path, union.hinges_at, space)
        if not point.fault and union.admissible(space.to_physical(point.u[None]))[0]:
            centre = point.u
    return from_centre(centre, settings.max_branches)


def _one_a_mechanism(tree: Tree, tableau: Floats) -> list[Path]:
    likeliest: dict[frozenset[int], Path] = {}
    for complete in tree.complete[:_MOST_IN_THE_UNION]:
        likeliest.setdefault(frozenset(mechanism_of(tableau, complete.path) or ()), complete.path)
    return list(likeliest.values())


class _Union:
    """This is the event that any of the complete paths happens, as a problem for the sampler."""

    names: Sequence[str] = (COLLAPSE,)
    is_nonsmooth = is_costly = False

    def __init__(self, problem: StudyProblem, layout: HingeLayout) -> None:
        self.space, self._problem, self._layout = problem.space, problem, layout
        self.events: list[Path] = []
        self.is_ductile = False
        self.systems: Systems = {}
        self.cut_sets: Mapping[str, CutSets] = {COLLAPSE: [[COLLAPSE]]}
        self.seen = Seen(self.space, [])

    def reaches(self, name: str) -> Bools:
        return self._problem.reaches(name)

    def hinges_at(self, points: Floats) -> Hinges:
        with np.errstate(all="ignore"):
            return self._layout.at(State(self._layout.frame.system, self._problem.columns(points)))

    def margins(self, points: Floats) -> Columns:
        margins = np.full(len(points), np.nan)
        physical = np.flatnonzero(self.admissible(points))
        size = max(_VALUES_AT_ONCE // self._layout.values_a_sample, 1)
        for start in range(0, len(physical), size):
            hinges = self.hinges_at(points[physical[start : start + size]])
            margins[physical[start : start + size]] = np.min(
                [self._margin(hinges, e) for e in self.events], axis=0
            )
        return {COLLAPSE: margins}

    def _margin(self, hinges: Hinges, event: Path) -> Floats:
        margins = margins_along(hinges, event)
        return margins[-1] if self.is_ductile else margins.max(axis=0)

    def derivatives(self, name: str, point: Floats, order: int) -> None:
        """Returns None, since the union has no exact derivatives."""

    def admissible(self, points: Floats) -> Bools:
        return self._problem.admissible(points)

    def announce(self, stage: str, expected: int = 0) -> None:
        self._problem.announce("Sampling the failure paths")
