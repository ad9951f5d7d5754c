"""This module holds what a result says about the error of its time step."""

from collections.abc import Mapping
from dataclasses import dataclass


@dataclass(frozen=True)
class StepError:
    """This is the error of the time step, as a few analyses with a finer one show it.

    Each error is a fraction of the finer step's figure, and is positive where the result's is the higher.

    Attributes
    ----------
    time_step, finer_step
        The two steps, in seconds. For a suite, they are the longest among the records that were tried.
    where
        The place of the analyses, in words, such as "near the design point".
    responses
        The error of each response that has a history. For a value near zero, it is a fraction of a twentieth
        of the response's peak. It is empty if no analysis completed with both steps.
    figure
        "Pf" or "the median", where the effect on that answer was measured; otherwise None.
    error, finer_value
        That answer's error, and about what the finer step would make it.
    """

    time_step: float
    finer_step: float
    where: str
    responses: Mapping[str, float]
    figure: str | None = None
    error: float | None = None
    finer_value: float | None = None
