"""This module defines the result type that all methods share."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from scipy.special import ndtri

from rsdra.core.arrays import Floats
from rsdra.core.warnings import CodedWarning, critical

TracePoint = tuple[int, float, float, float]
"""A trace point holds the evaluations so far, Pf, and the ends of its interval."""


@dataclass(frozen=True)
class Anova:
    """This is the analysis of variance of a response surface's final design.

    Attributes
    ----------
    r2
        The share of g's variation that the surface explains. A saturated design has 1, whatever the truth.
    sst, ssr, sse
        The total, the explained and the residual sum of squares, in g's unit squared.
    """

    r2: float
    sst: float
    ssr: float
    sse: float


@dataclass(frozen=True)
class DesignStep:
    """This is one experimental design of the response-surface loop.

    Attributes
    ----------
    design
        Its kind.
    variables, points
        The numbers of variables and of points in the design.
    beta
        The reliability index on its surface, if one was found.
    """

    design: str
    variables: int
    points: int
    beta: float | None


@dataclass(frozen=True)
class Sensitivity:
    """A sensitivity says how β changes with one variable's distribution.

    Attributes
    ----------
    mean
        dβ/d(mean), per unit of the variable, with `cov` or `std` held as written.
    cov
        dβ/d(COV), with the mean held; None if the mean is zero.
    mean_error, cov_error
        Their standard errors, where they come from samples.
    """

    mean: float
    cov: float | None
    mean_error: float | None = None
    cov_error: float | None = None


@dataclass(frozen=True)
class DesignPoint:
    """This is the likeliest point of one mode of failure.

    Attributes
    ----------
    beta
        Its distance from the origin of standard normal space.
    design_point
        The variables there, in their own units.
    alpha
        Its direction cosines, by variable.
    """

    beta: float
    design_point: Mapping[str, float]
    alpha: Mapping[str, float]


@dataclass(frozen=True)
class PathStage:
    """This is one hinge of a failure path.

    Attributes
    ----------
    hinge
        Its name: `member:end`, or `member/part:end`.
    sign
        The sign of its moment: 1 or -1.
    beta, mean_value_beta
        The reliability index of its margin alone, by FORM and linearised at the means.
    joint_pf, joint_beta
        The probability and the index of the path up to here.
    """

    hinge: str
    sign: int
    beta: float | None
    mean_value_beta: float | None
    joint_pf: float | None
    joint_beta: float | None


@dataclass(frozen=True)
class FailurePath:
    """A failure path lists hinges in the order in which they form.

    Attributes
    ----------
    beta, joint_pf
        Those of its last stage.
    mechanism
        The hinges that then turn; empty if the path ends short of a mechanism.
    stages
        A `PathStage` for each hinge.
    alpha_at_means
        The direction cosines of its last margin at the means, by variable.
    requested
        Whether the study's `report` named it.
    """

    beta: float | None
    joint_pf: float | None
    mechanism: tuple[str, ...]
    stages: tuple[PathStage, ...]
    alpha_at_means: Mapping[str, float] | None
    requested: bool


@dataclass(frozen=True)
class Estimate:
    """This is what one method found for one limit state. A field that does not apply to the method is None.

    Attributes
    ----------
    method
        Its name.
    pf, beta
        The probability of failure, and -Φ⁻¹ of it; None where the method found none.
    converged
        Whether a search ended on the limit surface, or sampling saw enough failures for its interval to hold.
    evaluations
        How many times it evaluated g.
    warnings
        A `CodedWarning` for each thing to know of it.
    cov, interval
        Of sampling: the coefficient of variation of `pf`, and its 95 % interval.
    unresolved_pf
        The probability of the samples whose outcome is unknown.
    design_point
        The likeliest failure, by variable, in their own units.
    alpha, importance
        Its direction cosines, and each variable's share of g's variance there.
    sensitivities
        A `Sensitivity` for each variable.
    other_design_points
        A `DesignPoint` for each further mode of failure.
    form_beta, curvatures
        Of second-order methods: the first-order index, and the principal curvatures in standard normal space.
    breitung, hohenbichler, tvedt
        The probability by each of these second-order formulas.
    exact
        Of "quadratic": whether the limit state is one, so that its probability is exact.
    scheme, sampling_points
        Of a response surface: its final design, and the number of analyses in all its designs.
    designs, screened
        A `DesignStep` for each design, and the variables that were left out of them.
    anova, quadratic_pf
        The final design's `Anova`, and the probability on its polynomial.
    paths, bounds, pruned_pf
        Of failure paths: each `FailurePath`, bounds on the probability of collapse, and the probability of
        the branches that were dropped.
    alpha_error
        Of sampling: the standard error of each `alpha`.
    surrogate
        Of importance sampling: whether it leant on a surrogate.
    polynomial
        Of a response surface: the coefficient of each term, such as "1", "E", "E**2" or "E*fy", in the
        variables' own units.
    trace
        Of sampling, as it went on: rows of the evaluations so far, Pf, and the ends of its interval.
    fit
        Of a response surface: the true and the fitted g at each point of its final design.
    candidates
        Points of standard normal space near which sampling should look for failures.
    """

    _ALWAYS_PRESENT = ("pf", "beta")  # in the JSON, which leaves out the other fields where they are None

    method: str
    pf: float | None
    beta: float | None
    converged: bool
    evaluations: int
    warnings: tuple[CodedWarning, ...] = ()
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
    alpha_error: Mapping[str, float] | None = None
    surrogate: bool | None = None
    polynomial: Mapping[str, float] | None = None

    trace: tuple[TracePoint, ...] = field(default=(), repr=False)
    fit: tuple[tuple[float, float], ...] = field(default=(), repr=False)
    candidates: tuple[Floats, ...] = field(default=(), repr=False, compare=False)

    @classmethod
    def failed(cls, method: str, evaluations: int, reason: str) -> "Estimate":
        """Make the estimate of a method that found no probability.

        Parameters
        ----------
        method
            Its name.
        evaluations
            The number of evaluations of g that it spent.
        reason
            The warning that says why.

        Returns
        -------
        Estimate
            An estimate that has not converged, with `reason` as a critical warning.
        """
        return cls(method, None, None, False, evaluations, (critical("no-estimate", reason),))


def generalised_index(pf: float) -> float | None:
    """Returns -Φ⁻¹(pf), where that is finite."""
    return -float(ndtri(pf)) + 0.0 if 0 < pf < 1 else None
