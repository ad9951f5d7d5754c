"""This module holds a random variable as the user describes it."""

import math
from functools import cached_property
from typing import Annotated, Any, Self

import numpy as np
from pydantic import Field, PlainValidator, model_validator

from rsdra.core.errors import InputError, quoted, require_known
from rsdra.core.schema import Number, Positive, Spec, refuse_text
from rsdra.probability import families
from rsdra.probability.marginals import Constant, Marginal, ScipyMarginal, Truncated

_Scatter = Annotated[Number, Field(ge=0)]


def _distribution(value: Any) -> Any:
    if isinstance(value, str):
        name = value.strip().lower().replace("é", "e")
        require_known("distribution", name, [*families.BY_MOMENTS, "beta"])
        return name
    if not all(hasattr(value, method) for method in ("pdf", "ppf", "isf", "dist")):
        cause = "must be a name, or a frozen continuous distribution of scipy.stats"
        raise InputError(f"{cause}, not {quoted(value)}")
    return value


class Variable(Spec):
    """This describes a random variable. Its numbers are in its own unit.

    Parameters
    ----------
    distribution
        "normal", "lognormal", "gumbel", "frechet", "weibull", "gamma", "uniform", "exponential" or "beta"; or
        a frozen distribution of scipy.stats, which has its own moments.
    mean
        The mean. Like the scatter, it is that before any truncation.
    cov, std
        Give either the coefficient of variation, as a fraction, or the standard deviation. 0 is a constant.
    lower, upper
        The bounds of truncation. For a beta variable, or a uniform one without a mean, they are its range.
    median, dispersion
        A lognormal variable may have these instead of `mean` and `cov`. The dispersion is the standard
        deviation of its logarithm. An analysis at the means takes this variable at its median.
    """

    distribution: Annotated[Any, PlainValidator(_distribution)]
    mean: Number | None = None
    cov: _Scatter | None = None
    std: _Scatter | None = None
    lower: Number | None = None
    upper: Number | None = None
    median: Positive | None = None
    dispersion: Annotated[_Scatter, Field(le=10)] | None = None

    @model_validator(mode="after")
    def _is_a_distribution(self) -> Self:
        if (self.median, self.dispersion) != (None, None):
            key = "dispersion" if self.median is None else "median"
            if self.distribution != "lognormal":
                raise InputError("applies to a lognormal variable only", key)
            has_moments = (self.mean, self.cov, self.std) != (None, None, None)
            if None in (self.median, self.dispersion) or has_moments:
                raise InputError("give `median` with `dispersion`, or `mean` with `cov` or `std`", key)
        if not math.isfinite(self.nominal):
            raise InputError("has no finite mean or median; check its parameters")
        return self

    @cached_property
    def marginal(self) -> Marginal:
        """Returns the variable's distribution, as a map to and from a standard normal variable."""
        return self.marginal_with()

    def marginal_with(self, moments: tuple[float, float] | None = None) -> Marginal:
        """Make its distribution, perhaps with other moments.

        Parameters
        ----------
        moments
            A mean and a standard deviation.

        Returns
        -------
        Marginal
            A map to and from a standard normal variable.
        """
        lower = -math.inf if self.lower is None else self.lower
        upper = math.inf if self.upper is None else self.upper
        if lower >= upper:
            raise InputError(f"must be above `lower`, not {upper:g}", "upper")
        has_moments = (self.mean, self.cov, self.std) != (None, None, None)
        if not isinstance(self.distribution, str):
            if has_moments:
                raise InputError("a scipy.stats distribution has its own `mean`, `cov` and `std`")
            parent: Marginal = ScipyMarginal(self.distribution)
        elif self.is_constant and not moments:
            if not lower <= (value := self._moments()[0]) <= upper:
                raise InputError(f"is the constant {value:g}, which lies outside `lower` and `upper`")
            return Constant(value, 0.0)
        elif self.distribution == "beta":
            upper = 1.0 if self.upper is None else upper
            return families.beta(*(moments or self._moments()), self.lower or 0.0, upper)
        elif self.distribution == "uniform" and not has_moments and math.isfinite(upper - lower):
            return families.BY_MOMENTS["uniform"]((lower + upper) / 2, (upper - lower) / 12**0.5)
        else:
            parent = families.BY_MOMENTS[self.distribution](*(moments or self._moments()))
        return parent if (self.lower, self.upper) == (None, None) else Truncated(parent, lower, upper)

    @property
    def nominal(self) -> float:
        """Returns the value in a deterministic analysis: the written mean or median, if that is in range."""
        written = self.median or self.mean
        if written is not None and np.isfinite(self.marginal.to_standard(np.array([written]))):
            return written
        mean = self.marginal.moments[0]
        return mean if math.isfinite(mean) else self.marginal.from_standard(np.zeros(1)).item()

    @property
    def is_constant(self) -> bool:
        """Says whether the variable's scatter is written as 0."""
        return 0 in (self.cov, self.std, self.dispersion)

    @property
    def written_cov(self) -> float:
        """Returns the COV before any truncation, or the standard deviation where the mean is 0."""
        mean, std = self.marginal.moments if self.mean is self.median is None else self._moments()
        return std / (abs(mean) or 1.0)

    def with_cov(self, cov: float) -> "Variable":
        """Returns a copy with another scatter, and the same mean or median, whichever was written.

        Parameters
        ----------
        cov
            The new coefficient of variation, as a fraction.

        Returns
        -------
        Variable
            The copy.
        """
        refuse_text(cov, "cov")
        if self.median is None:
            return self.replace(cov=cov, std=None)
        return self.replace(dispersion=math.copysign(math.sqrt(math.log1p(cov * cov)), cov))

    def with_mean(self, mean: float) -> "Variable":
        """Returns a copy with another mean or median, whichever was written, and the same `cov` or `std`.

        Parameters
        ----------
        mean
            The new mean or median, in the variable's own unit.

        Returns
        -------
        Variable
            The copy.
        """
        if self.median:
            return self.replace(median=mean)
        if self.mean is None:
            raise InputError("is not given by its mean, so the mean cannot be set")
        return self.replace(mean=mean)

    def _moments(self) -> tuple[float, float]:
        if self.median:
            variance = (self.dispersion or 0.0) ** 2
            mean = self.median * math.exp(0.5 * variance)
            return mean, mean * math.sqrt(math.expm1(variance))
        if self.mean is None:
            raise InputError("is required", "mean")
        is_one_parameter = self.distribution == "exponential" and self.cov is self.std is None
        if self.mean <= 0 and (self.distribution in families.POSITIVE or is_one_parameter):
            cause = f"must be above zero for a {self.distribution} variable, not {self.mean:g}"
            raise InputError(cause, "mean")
        if is_one_parameter:
            return self.mean, self.mean
        if (self.cov is None) == (self.std is None):
            raise InputError("needs exactly one of `cov` and `std`")
        std = self.std or (self.cov or 0.0) * abs(self.mean)
        if not (0 < std < math.inf or self.is_constant):
            raise InputError(f"means nothing with a mean of {self.mean:g}; give `std`", "cov")
        return self.mean, std
