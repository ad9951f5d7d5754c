"""A study's analysis table."""

from collections.abc import Sequence
from typing import Annotated, Literal

from pydantic import Field, StrictBool

from rsdra.schema import Listed, Number, Ordinal, Spec, Whole, one_of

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
    """`max_evaluations` holds for each limit state; `samples` replaces it and `target_cov`."""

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
