"""The one result type of all methods."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from scipy.special import ndtri

from rsdra.arrays import Floats

TracePoint = tuple[int, float, float, float]
"""The evaluations so far, Pf, and the ends of its interval."""


@dataclass(frozen=True)
class Anova:
    """Sums of squares of the final design. A saturated design has r2 = 1 whatever the truth."""

    r2: float
    sst: float
    ssr: float
    sse: float


@dataclass(frozen=True)
class DesignStep:
    """One experimental design of the response-surface loop."""

    design: str
    variables: int
    points: int
    beta: float | None


@dataclass(frozen=True)
class Sensitivity:
    """dβ/d(mean), with `cov` or `std` held as written, and dβ/d(COV) with the mean held."""

    mean: float
    cov: float | None


@dataclass(frozen=True)
class DesignPoint:
    beta: float
    design_point: Mapping[str, float]
    alpha: Mapping[str, float]


@dataclass(frozen=True)
class PathStage:
    """One hinge of a failure path. The indices are of its margin alone; `joint` is of the path so far."""

    hinge: str
    sign: int
    beta: float | None
    mean_value_beta: float | None
    joint_pf: float | None
    joint_beta: float | None


@dataclass(frozen=True)
class FailurePath:
    """`beta` and `joint_pf` are those of its last stage. `mechanism` lists the hinges that then turn."""

    beta: float | None
    joint_pf: float | None
    mechanism: tuple[str, ...]
    stages: tuple[PathStage, ...]
    alpha_at_means: Mapping[str, float] | None
    requested: bool


@dataclass(frozen=True)
class Estimate:
    """`pf` is None where the method found none. Other fields are None where they do not apply.

    `converged` means that a search ended on the limit surface, or that sampling saw enough
    failures for its interval to hold.
    """

    method: str
    pf: float | None
    beta: float | None
    converged: bool
    evaluations: int
    warnings: tuple[str, ...] = ()
    # Sampling
    cov: float | None = None
    interval: tuple[float, float] | None = None
    unresolved_pf: float | None = None
    # At a design point
    design_point: Mapping[str, float] | None = None
    alpha: Mapping[str, float] | None = None
    importance: Mapping[str, float] | None = None
    sensitivities: Mapping[str, Sensitivity] | None = None
    other_design_points: tuple[DesignPoint, ...] | None = None
    # Second order
    form_beta: float | None = None
    curvatures: tuple[float, ...] | None = None
    breitung: float | None = None
    hohenbichler: float | None = None
    tvedt: float | None = None
    exact: bool | None = None
    # Response surface
    scheme: int | None = None
    sampling_points: int | None = None
    designs: tuple[DesignStep, ...] | None = None
    screened: tuple[str, ...] | None = None
    anova: Anova | None = None
    quadratic_pf: float | None = None
    # Failure paths
    paths: tuple[FailurePath, ...] | None = None
    bounds: tuple[float, float] | None = None
    pruned_pf: float | None = None

    trace: tuple[TracePoint, ...] = field(default=(), repr=False)
    """Of sampling, as it went on."""
    fit: tuple[tuple[float, float], ...] = field(default=(), repr=False)
    """Of a response surface: the true and the fitted g at each point of its final design."""
    leads: tuple[Floats, ...] = field(default=(), repr=False, compare=False)
    """Points of standard normal space near which sampling should look for failures."""

    @classmethod
    def failed(cls, method: str, evaluations: int, reason: str) -> "Estimate":
        return cls(method, None, None, False, evaluations, (reason,))


def generalised_index(pf: float) -> float | None:
    """-Φ⁻¹(pf), where that is finite."""
    return -float(ndtri(pf)) + 0.0 if 0 < pf < 1 else None
