"""This module defines a study's `analysis` table."""

from collections.abc import Sequence
from typing import Annotated, Literal

import numpy as np
from pydantic import Field, StrictBool

from rsdra.core.schema import Listed, Number, Ordinal, Spec, Whole, one_of

Method = Literal[
    "response-surface",
    "form",
    "sorm",
    "mean-value",
    "quadratic",
    "monte-carlo",
    "importance-sampling",
    "subset",
]
Sampling = Literal["random", "latin-hypercube", "sobol"]

MAX_SAMPLES = 10**9
_Count = Annotated[Ordinal, Field(le=MAX_SAMPLES)]


class Analysis(Spec):
    """These settings say how `Study.run` finds the probabilities.

    Parameters
    ----------
    method
        By default "response-surface" with dynamic loads, a pushover or your own model; otherwise "form".
    scheme
        The response surface's final design: 1 is saturated, and 2 central composite.
    screening
        Whether the response surface leaves the variables that hardly matter out of its design.
    drop_below
        FORM leaves out of its search each variable whose α at the means is smaller than this in size.
    fixed
        The names of variables to hold at their means, in sampling too.
    verify
        Whether importance sampling checks an approximation.
    sampling
        The points of Monte Carlo: "random", "latin-hypercube" or "sobol".
    target_cov
        Sampling stops at this coefficient of variation of Pf, as a fraction.
    max_evaluations
        The most analyses for each limit state.
    samples
        Sample exactly this many, whatever `target_cov` and `max_evaluations` are.
    seed
        The same seed gives the same digits, with any number of workers.
    surrogate
        Whether importance sampling leans on a surrogate. By default it does for time histories, pushovers and
        a `model` of your own, unless `samples` is given.
    timeout
        The seconds after which a call of that `model` is stopped, and counts as unconverged.
    """

    method: Annotated[Method, one_of("method", Method)] | None = None
    scheme: Annotated[Ordinal, Field(le=2)] | None = None
    screening: StrictBool | None = None
    drop_below: Annotated[Number, Field(gt=0, lt=1)] | None = None
    fixed: Annotated[Sequence[str], Listed] = ()
    verify: StrictBool = True
    sampling: Annotated[Sampling, one_of("sampling", Sampling)] = "random"
    target_cov: Annotated[Number, Field(gt=0, lt=1)] = 0.02
    max_evaluations: _Count = 200_000
    samples: _Count | None = None
    seed: Annotated[Whole, Field(ge=0)] = 0
    surrogate: StrictBool | None = None
    timeout: Annotated[Number, Field(gt=0, le=1e8)] | None = None


def derived_seed(seed: int, *stream: int) -> int:
    """Returns the seed of one part of a run, whose numbers no other part or seed shares."""
    return int(np.random.SeedSequence(seed, spawn_key=stream).generate_state(1, np.uint64)[0])
