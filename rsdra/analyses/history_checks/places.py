"""Where a model is compared with a variant of it: at given points, at a design point, or at a median."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Protocol

import numpy as np
from scipy.special import ndtr, ndtri

from rsdra.analyses.history_checks.lines import Ladder, climbed, failing_measure, margins_of
from rsdra.analyses.reliability.problem import with_fixed
from rsdra.core.arrays import Floats, Ints
from rsdra.core.model import Status
from rsdra.models.suite import points_of
from rsdra.models.trial import HistoryModel, Trial
from rsdra.study.tables import fixed_variables, space_of

MOST_RECORDS = 8  # they fill one block of the kernel

_DESIGN_RUNGS = np.array([-3.0, -1.2, -0.5, -0.15, 0.15, 0.5, 1.2, 3.0])  # in standard deviations
_PARALLEL_PAIRS = 3
_MEDIAN_RUNGS = np.array([-0.7, -0.07, 0.07, 0.7])  # in the logarithm of the intensity
# These find a record's capacity, within a factor of four of the median, to between the two inner rungs.
_REACH, _BISECTIONS = math.log(4.0), 5
_FIRST_RECORDS = 2


class Target(NamedTuple):
    """It holds an answer, such as Pf, and its 95 % interval."""

    figure: str
    value: float
    interval: tuple[float, float] | None


class Comparison(NamedTuple):
    """It holds the trials of the model and of its variant, and what the variant makes of the answer."""

    own: Trial
    varied: Trial
    value: float | None = None
    is_the_answer: bool = False  # whether the user asked for this very analysis


class Place(Protocol):
    """It stands for a few analyses of a model, on which an answer hangs."""

    @property
    def model(self) -> HistoryModel:
        """Gives the study's own model."""

    @property
    def where(self) -> str:
        """Words the place."""

    @property
    def target(self) -> Target | None:
        """Gives the answer, if it is one figure."""

    def compare(self, variant: HistoryModel, thoroughly: bool) -> Comparison:
        """Analyse both models there; `thoroughly` takes more analyses, to confirm a finding."""


@dataclass
class GivenPoints:
    """At these given points, only the responses are compared. See `Place`."""

    model: HistoryModel
    where: str
    points: Floats
    is_the_answer: bool = False
    target: Target | None = None

    def compare(self, variant: HistoryModel, thoroughly: bool) -> Comparison:
        return Comparison(self._own, variant.trial(self.points), is_the_answer=self.is_the_answer)

    @cached_property
    def _own(self) -> Trial:
        return self.model.trial(self.points)


@dataclass
class AtDesignPoint:
    """It is the line from the origin of standard normal space through `u`, and some beside it. See `Place`.

    One line can be misled where the response is erratic, as when braces buckle. Several parallel ones
    estimate Pf by line sampling. `pf` is this model's own, and a suite's `target` changes in proportion.
    """

    model: HistoryModel
    limit_state: str
    u: Floats
    pf: float
    target: Target
    where: str = "near the design point"

    def compare(self, variant: HistoryModel, thoroughly: bool) -> Comparison:
        study, distance = self.model.study, float(np.linalg.norm(self.u))
        space, direction = space_of(study, without=fixed_variables(study)), self.u / distance
        offsets = np.zeros((1, space.dimension))
        if thoroughly and space.dimension > 1:
            drawn = np.random.default_rng(0).standard_normal((_PARALLEL_PAIRS, space.dimension))
            drawn -= np.outer(drawn @ direction, direction)
            offsets = np.vstack([offsets, drawn, -drawn])

        def line(positions: Floats) -> Floats:
            u = offsets[:, None] + positions[..., None] * direction
            return with_fixed(study, space.to_physical(u.reshape(positions.size, -1)))

        positions = np.tile(distance + _DESIGN_RUNGS, (len(offsets), 1))
        ladder = climbed(self.model, variant, self.limit_state, line, positions, thoroughly)
        nearest = _nearest_standing(ladder, _DESIGN_RUNGS)[:1]
        own, varied = (trial.rows(nearest) for trial in ladder.trials)
        return Comparison(own, varied, self._varied_pf(ladder))

    def _varied_pf(self, ladder: Ladder) -> float | None:
        own, varied = (_probability(ladder.positions, g) for g in (ladder.own, ladder.varied))
        if (ladder.own <= 0).all() or not (ladder.own <= 0).any():
            return None
        beta, own_beta, varied_beta = (-float(ndtri(pf)) for pf in (self.pf, own, varied))
        # A line that meets the limit state obliquely finds it further out, and any shift of it longer.
        cosine = beta / own_beta if 1.0 < beta < own_beta else 1.0
        pf = float(ndtr(-beta - cosine * (varied_beta - own_beta)))
        return min(self.target.value * pf / self.pf, 1.0)


@dataclass
class Median:
    """It is the nominal frame under a few of a suite's records, each at its own capacity. See `Place`.

    Without a limit state, the capacity is that against collapse.
    """

    model: HistoryModel
    limit_state: str | None
    records: Ints
    target: Target
    where: str = "near the median"

    def compare(self, variant: HistoryModel, thoroughly: bool) -> Comparison:
        chosen = spread_over(range(len(self.records)), MOST_RECORDS if thoroughly else _FIRST_RECORDS)
        records = self.records[chosen, None]
        ladder = climbed(
            self.model,
            variant,
            self.limit_state,
            lambda positions: nominal_points(self.model, records, np.exp(positions)),
            self._capacities[chosen, None] + _MEDIAN_RUNGS,
            thoroughly,
        )
        own, varied = (trial.rows(_nearest_standing(ladder, _MEDIAN_RUNGS)) for trial in ladder.trials)
        return Comparison(own, varied, self._varied_median(ladder))

    @cached_property
    def _capacities(self) -> Floats:
        """Finds the logarithms of the records' capacities, by bisection."""
        found, reach = np.full(len(self.records), math.log(self.target.value)), _REACH
        for _ in range(_BISECTIONS):
            trial = self.model.trial(nominal_points(self.model, self.records, np.exp(found)))
            reach /= 2
            found += np.where(margins_of(trial, self.limit_state) > 0, reach, -reach)
        return found

    def _varied_median(self, ladder: Ladder) -> float | None:
        has_capacity = (ladder.own <= 0).any(axis=1) & (ladder.own > 0).any(axis=1)
        if not has_capacity.any():
            return None
        positions, own, varied = (each[has_capacity] for each in ladder[:3])
        if (varied > 0).all():
            return math.inf
        if (varied <= 0).all():
            return 0.0
        shifts = failing_measure(positions, own, np.asarray) - failing_measure(positions, varied, np.asarray)
        return self.target.value * math.exp(shifts.mean())


def spread_over(numbers: Sequence[int], most: int) -> Ints:
    """Choose up to so many of the numbers, evenly."""
    return np.array(numbers)[np.unique(np.linspace(0, len(numbers) - 1, most).astype(int))]


def nominal_points(model: HistoryModel, records: Ints, levels: Floats) -> Floats:
    """Give the points of a suite's model for its nominal frame, under these records at these levels in g."""
    return points_of(records, space_of(model.study).nominal, levels)


def _probability(positions: Floats, margins: Floats) -> float:
    """Finds the probability of failure over all of the lines. The outcome at each end holds beyond it."""
    inner = failing_measure(positions, margins, lambda position: -ndtr(-position))
    below = np.where(margins[:, 0] <= 0, ndtr(positions[:, 0]), 0.0)
    above = np.where(margins[:, -1] <= 0, ndtr(-positions[:, -1]), 0.0)
    return min(float(np.mean(below + inner + above)), 1.0)


def _nearest_standing(ladder: Ladder, rungs: Floats) -> Ints:
    """Finds each line's row of the trials that is nearest to its middle, of those that both completed."""
    own, varied = ladder.trials
    stands = (own.status == Status.COMPLETED) & (varied.status == Status.COMPLETED)
    distances = np.where(stands.reshape(-1, len(rungs)), np.abs(rungs), np.inf)
    return len(rungs) * np.arange(len(distances)) + distances.argmin(axis=1)
