"""This module gives the 95 % intervals of sampling estimates, and says how many more samples to take.

Samples of unknown outcome count as failed in `pf` and in an interval's upper end, and as safe in
its lower end.
"""

import math
from typing import NamedTuple

from scipy.special import betaincinv, stdtrit

from rsdra.core.warnings import caution, critical
from rsdra.reliability.estimate import Estimate, generalised_index
from rsdra.reliability.settings import Analysis


class Mean(NamedTuple):
    """This class holds an estimated probability, its standard error, and that error's degrees of freedom."""

    value: float
    error: float
    freedom: float

    @property
    def cov(self) -> float:
        return self.error / self.value if self.value else math.inf

    def interval(self) -> tuple[float, float]:
        """Returns the 95 % interval.

        It is symmetric in the logarithm, since such estimates are skewed upwards.
        """
        if not self.value or self.freedom < 1:
            return 0.0, 1.0
        spread = min(stdtrit(self.freedom, 0.975) * self.cov, 700.0)
        return min(self.value * math.exp(-spread), 1.0), min(self.value * math.exp(spread), 1.0)


def binomial_interval(failures: int, samples: int) -> tuple[float, float]:
    """Returns the 95 % interval of Clopper and Pearson (1934), which holds for any count."""
    low = betaincinv(failures, samples - failures + 1, 0.025) if failures else 0.0
    high = betaincinv(failures + 1, samples - failures, 0.975) if failures < samples else 1.0
    return float(low), float(high)


def samples_needed(taken: int, cov: float, target_cov: float) -> float:
    """Returns the total that reaches `target_cov`, with 5 % to spare so that the next round is the last."""
    return 1.05 * taken * (cov / target_cov) ** 2


def sampling_estimate(
    method: str,
    failed: Mean,
    resolved_pf: float,
    interval: tuple[float, float],
    evaluations: int,
    analysis: Analysis,
    is_reliable: bool = True,
) -> Estimate:
    """Makes a sampling estimate with its warnings.

    `resolved_pf` leaves out the samples of unknown outcome.
    """
    if not failed.value:
        warning = critical(
            "no-failure-seen", f"No failure was seen. Pf is below {interval[1]:.2g}, with 97.5 % confidence."
        )
        return Estimate(method, None, None, False, evaluations, (warning,), interval=interval)
    pf = min(failed.value, 1.0)
    unresolved = max(failed.value - resolved_pf, 0.0)
    warnings = []
    if not is_reliable:
        warnings.append(
            critical(
                "too-few-failures", "Too few samples carry this estimate for its interval to be trusted."
            )
        )
    if failed.cov > analysis.target_cov and analysis.samples is None:
        warnings.append(
            caution(
                "evaluations-capped",
                f"Sampling stopped at `max_evaluations` with a COV of {failed.cov:.3g}, "
                f"above the target of {analysis.target_cov:g}.",
            )
        )
    if unresolved > 1e-3 * pf:
        message = (
            f"{unresolved / failed.value:.1%} of Pf comes from samples of unknown outcome. They "
            "count as failed; the interval's lower end counts them as safe."
        )
        # The share has an error of its own, which the interval's lower end holds.
        may_be_most = unresolved > 0.5 * pf or (failed.cov < 0.1 and interval[0] < 0.5 * failed.interval()[0])
        warnings.append(
            critical("unknown-outcomes", message) if may_be_most else caution("unknown-outcomes", message)
        )
    return Estimate(
        method,
        pf,
        generalised_index(pf),
        is_reliable,
        evaluations,
        tuple(warnings),
        cov=failed.cov,
        interval=interval,
        unresolved_pf=unresolved,
    )
