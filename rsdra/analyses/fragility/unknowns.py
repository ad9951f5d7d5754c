"""This module says whether a fragility hangs on analyses of unknown outcome, which count as failures."""

import math

from rsdra.analyses.fragility.hazard import Hazard
from rsdra.core.warnings import CodedWarning, caution, critical
from rsdra.reliability.lognormal_fit import Probit

MOST_MOVED = 0.05  # Unknown outcomes may move a median or a dispersion by this share.
_MOST_MOVED_RATE = 0.10


def unknowns_warning(
    counted: str, best: Probit, without: Probit | None, hazard: Hazard | None, are_many: bool
) -> CodedWarning:
    """Compare the curve that counts the unknown outcomes as failures with the one that leaves them out.

    Parameters
    ----------
    counted
        A sentence without its full stop, which says how many outcomes are unknown.
    best, without
        The two curves. The second is None if the known outcomes fix none.
    hazard
        The site's, if there is one.
    are_many
        Whether there are too many for the curve to be trusted, even if it does not move.
    """
    remedy = (
        "See `incidents`: bound a variable that makes the frame invalid, or shorten `integration.time_step`."
    )
    if without is None:
        return critical("unknown-outcomes", f"{counted}, and without them there is no curve. {remedy}")
    figures = [
        ("the median is {:.3g} g", without.median, best.median, MOST_MOVED),
        ("the dispersion {:.3g}", without.dispersion, best.dispersion, MOST_MOVED),
    ]
    if hazard:
        rates = hazard.annual_rate(without), hazard.annual_rate(best)
        figures.append(("the annual rate {:.3g}", *rates, _MOST_MOVED_RATE))
    message = f"{counted}. Without them, " + ", ".join(words.format(new) for words, new, *_ in figures)
    if are_many or not all(math.isclose(new, old, rel_tol=most) for _, new, old, most in figures):
        return critical("unknown-outcomes", f"{message}, so the curve hangs on them. {remedy}")
    return caution("unknown-outcomes", f"{message}, so they hardly matter.")
