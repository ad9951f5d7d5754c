"""This module defines what `Study.run` returns."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

from rsdra.core.warnings import CodedWarning, any_critical
from rsdra.reliability.methods import Answer
from rsdra.runs.results import Rows, Saved, gathered

Stop = Literal["target-cov", "between-records", "negligible", "max-evaluations"]

_OF_AN_ESTIMATE = ("method", "pf", "beta", "cov", "evaluations", "converged")
_OF_A_VARIABLE = ("design_point", "alpha", "importance")


@dataclass(frozen=True)
class Spread:
    """A spread says how Pf varies from record to record of a suite.

    Attributes
    ----------
    lowest, median, highest
        The lowest, the median and the highest of the records' probabilities.
    std
        Their standard deviation; None for one record, or if none failed.
    interval
        The 95 % interval of the mean Pf over all records like these. Where it is None, a warning says why.
    stopped_by
        Why sampling stopped: "target-cov", "between-records" where the interval between records limits the
        answer, "negligible" where Pf is below 10⁻⁷, or "max-evaluations". None where each record had a run
        of its own.
    """

    lowest: float
    median: float
    highest: float
    std: float | None
    interval: tuple[float, float] | None
    stopped_by: Stop | None = None


@dataclass(frozen=True, kw_only=True)
class Result(Saved):
    """A result holds the failure probability of each limit state of a study.

    Attributes
    ----------
    limit_states
        An `Answer` for each limit state and system, by name. Of a suite, the mean over its records.
    records
        Of a suite, each record's answers, by record and limit state.
    spread
        Of a suite, how each limit state's Pf varies between the records.
    record
        The name of the one record for which the probabilities hold; None for a suite, or without a record.
    title, seed
        The study's title, and the seed of the sampling.
    evaluations, reused
        How many analyses were new, searches included, and how many came from a folder instead.
    collapsed, unconverged, invalid
        How many of both ended that way. All three count as failures.
    incidents
        The first unconverged and invalid samples, with their causes.
    warnings
        Warnings about the model. Those about an answer are in that answer.
    finished
        False for a shard, and for a run that was stopped.
    folder
        Where the run is kept, if `out` was given.
    time_step_errors
        Of time histories, a `StepError` for each limit state.
    """

    limit_states: Mapping[str, Answer] = field(default_factory=dict)
    records: Mapping[str, Mapping[str, Answer]] = field(default_factory=dict)
    spread: Mapping[str, Spread] = field(default_factory=dict)
    record: str | None = None

    @property
    def trustworthy(self) -> bool:
        """Says whether the run finished and every answer can be relied on.

        If not, the command exits with 3.
        """
        answers = self.limit_states.values()
        return self.finished and not any_critical(self.warnings) and all(each.trustworthy for each in answers)

    def all_warnings(self) -> list[CodedWarning]:
        """List the warnings about the model, then those about each answer.

        Returns
        -------
        list of str
            One that only some limit states have starts with the limit state's name.
        """
        return [*self.warnings, *gathered({name: a.warnings for name, a in self.limit_states.items()})]

    def rows(self) -> Rows:
        """Give the result as tables, without pandas.

        Returns
        -------
        dict
            The tables `limit_states`, `records`, `estimates` and `variables`, each a list of dictionaries.
        """
        estimates = [(name, e) for name, a in self.limit_states.items() for e in a.estimates.values()]
        return {
            "limit_states": [_answer_row(name, answer) for name, answer in self.limit_states.items()],
            "records": [
                {"record": record} | _answer_row(name, answer)
                for record, answers in self.records.items()
                for name, answer in answers.items()
            ],
            "estimates": [
                {"limit_state": name} | {key: getattr(estimate, key) for key in _OF_AN_ESTIMATE}
                for name, estimate in estimates
            ],
            "variables": [
                {"limit_state": name, "method": e.method, "variable": variable}
                | {key: (getattr(e, key) or {}).get(variable) for key in _OF_A_VARIABLE}
                for name, e in estimates
                if e.converged
                for variable in e.importance or ()
            ],
        }


def _answer_row(name: str, answer: Answer) -> dict[str, Any]:
    low, high = answer.interval or (None, None)
    figures = {"pf": answer.pf, "low": low, "high": high, "beta": answer.beta}
    return {"limit_state": name, **figures, "basis": answer.basis, "trustworthy": answer.trustworthy}
