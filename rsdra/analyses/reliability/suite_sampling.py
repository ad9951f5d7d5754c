"""This module samples a suite as one problem, and sends analyses where they lower the suite's COV.

All records first get the same small Monte Carlo sample, which is enough where failures are common. Otherwise
each is searched and sampled roughly, and only those that add to the suite's error are sampled further.
"""

import math
from collections.abc import Callable, Collection, Mapping, Sequence

import numpy as np

from rsdra.analyses.reliability.problem import StudyProblem
from rsdra.analyses.reliability.record_sampling import LOOSEST_COV, RecordSampling
from rsdra.analyses.reliability.result import Stop
from rsdra.analyses.reliability.suite import FIRST_SAMPLES, NEGLIGIBLE, mean_of
from rsdra.models.formula import FormulaModel
from rsdra.reliability.between_records import why_no_interval
from rsdra.reliability.intervals import Mean
from rsdra.reliability.methods import APPROXIMATIONS, will_sample
from rsdra.reliability.settings import Analysis, derived_seed
from rsdra.runs.evaluator import Evaluator
from rsdra.runs.session import Session

_GROWTH = 2
# Each record gets at most this many, since a search and a rough importance sample cost about as much.
_MOST_PLAIN_SAMPLES = 320
_SHARE_OF_THE_SCATTER = 0.25  # a sampling error of this share widens the whole interval by 3 %


def is_one_problem(analysis: Analysis) -> bool:
    """Say whether the suite shares its analyses out. Otherwise each record has a run of its own."""
    return will_sample(analysis) and analysis.samples is None and analysis.method != "subset"


class SuiteSampling:
    """This holds the records of a suite or a shard, by name, and why each limit state's sampling stopped.

    A shard cannot know what the other records will give, so it goes as far as the whole run could.
    """

    def __init__(
        self,
        session: Session,
        models: Mapping[str, FormulaModel],
        recordings: Mapping[str, str],
        analysis: Analysis,
        names: Sequence[str],
    ) -> None:
        self.records: dict[str, RecordSampling] = {}
        self.stops: dict[str, Stop] = {}
        self._session, self._models, self._recordings, self._analysis = session, models, recordings, analysis
        self._names = names
        self._is_shard = session.shard is not None

    def run(self) -> None:
        """Sample until every limit state has a reason to stop."""
        has_approximation = self._analysis.method in APPROXIMATIONS
        if self._analysis.method == "monte-carlo":
            self._sample_plainly(self._analysis.max_evaluations, insists=True)
        else:
            most = FIRST_SAMPLES if has_approximation else _MOST_PLAIN_SAMPLES
            self._sample_plainly(min(most, max(self._analysis.max_evaluations // 2, 1)), insists=False)
            if has_approximation or self._is_shard:
                self.stops = {}
            if left := self._left():
                self._each(lambda record: record.explore(left, has_approximation))
                self._refine()
        self.stops |= dict.fromkeys(self._left(), "max-evaluations")

    def _left(self) -> list[str]:
        return [name for name in self._names if name not in self.stops] if self.records else []

    def _each(self, step: Callable[[RecordSampling], None], only: Collection[str] | None = None) -> None:
        """Take a step in each record, side by side."""

        def of_record(index: int, model: FormulaModel, evaluator: Evaluator) -> RecordSampling:
            name = list(self._models)[index]
            if record := self.records.get(name):
                evaluator.carry_on_from(record.problem.evaluator)
                record.problem.evaluator = evaluator
            else:
                own = self._analysis.replace(seed=derived_seed(self._analysis.seed, index))
                record = RecordSampling(
                    StudyProblem(model, evaluator, self._names), own, self._recordings[name]
                )
            step(record)
            return record

        self.records |= self._session.across(self._models, of_record, only)

    def _sample_plainly(self, most: int, insists: bool) -> None:
        """Give every record more samples, while `most` of them would do for some limit state.

        Equal numbers keep the mean unbiased, which giving up on the records that have not failed would not.
        """
        size = min(FIRST_SAMPLES, most)
        while True:
            self._each(lambda record: record.sample_plainly(size))  # noqa: B023
            self.stops = {name: stop for name in self._names if self.records and (stop := self._stop(name))}
            needed = [size * (self._total(name).cov / self._goal(name)[0]) ** 2 for name in self._left()]
            if self._is_shard and not insists:
                needed = [most]
            if size == most or not any(insists or each <= most for each in needed):
                return
            size = min(_GROWTH * size, most)

    def _refine(self) -> None:
        while True:
            wanted: dict[RecordSampling, list[str]] = {}
            for name in self._left():
                if stop := self._stop(name):
                    self.stops[name] = stop
                for record in () if stop and not self._is_shard else self._worth_refining(name):
                    wanted.setdefault(record, []).append(name)
                    self.stops.pop(name, None)
            if not wanted:
                return

            def refine(record: RecordSampling) -> None:
                for name in wanted[record]:  # noqa: B023
                    record.refine(name)

            self._each(refine, [key for key, record in self.records.items() if record in wanted])

    def _worth_refining(self, name: str) -> list[RecordSampling]:
        """List the records that have more than their share of the variance, which is their share of Pf."""
        records = self.records.values()
        if self._is_negligible(name):
            return []
        total = self._total(name).value
        allowed = self._goal(name)[0] ** 2 * total
        least = 0.01 * total / len(self._models)  # so that a record without a failure has a share too
        return [
            record
            for record in records
            if record.doubt(name) ** 2 > allowed * max(record.estimates[name].pf or 0.0, least)
            and record.can_refine(name)
        ]

    def _stop(self, name: str) -> Stop | None:
        if not all(record.estimates[name].interval for record in self.records.values()):
            return None
        if self._is_negligible(name):
            return "negligible"
        cov = self._total(name).cov
        if cov <= self._analysis.target_cov:
            return "target-cov"
        goal, reason = self._goal(name)
        return reason if cov <= goal else None

    def _total(self, name: str) -> Mean:
        """Add up the records' Pf, with an error that is the larger for each rough sample."""
        records = self.records.values()
        mean = mean_of([record.estimates[name] for record in records])
        error = max(mean.error * len(records), math.hypot(*(record.doubt(name) for record in records)))
        return Mean(mean.value * len(records), error, math.inf)

    def _is_negligible(self, name: str) -> bool:
        total = self._total(name)
        highest = max(total.interval()[1] if total.value else 0.0, total.value + 4 * total.error)
        return highest < NEGLIGIBLE * len(self._models)

    def _goal(self, name: str) -> tuple[float, Stop]:
        """Give the COV at which to stop. A `target_cov` that the user gave always holds."""
        target = self._analysis.target_cov
        if self._is_shard or "target_cov" in self._analysis.given():
            return target, "target-cov"
        records = [record.summary(name) for record in self.records.values()]
        if why_no_interval(records):
            return target, "target-cov"
        pfs = np.array([record.pf or 0.0 for record in records])
        between = float(pfs.std(ddof=1) / pfs.mean()) / math.sqrt(len(pfs))
        return max(min(_SHARE_OF_THE_SCATTER * between, LOOSEST_COV), target), "between-records"
