"""This module reads the time step off a header or a column of times."""

from collections.abc import Sequence

import numpy as np

from rsdra.core.arrays import Floats, Ints
from rsdra.core.errors import InputError, quoted
from rsdra.motions.readers.headers import LinePattern
from rsdra.motions.readers.numbers import NUMBER, number

# Rounding this coarse, in steps, could not be told from a missing sample.
_COARSEST_ROUNDING = 0.45
_SINGLE_PRECISION = 2.5e-7

TIME_HEADING = LinePattern(r"^[#%\s]*(?:(t)|time|zeit|temps|tiempo|tempo|sec(?:onds)?)(?![a-z])")

_TIME_UNIT = r"(?:s|sec|seconds?|ms|msec|milli\w*|[uµμ]s|[uµμ]sec|micro\w*)(?![a-z])"
_IS = r"[\s\"]*+(?:[=:,;]|is\b|of\b|(?=[\d.]))[\s\",;=]*+"
_STEP = LinePattern(
    r"(?:(?<![a-z])(?:d(?:elta)?[\s_]?t|[Δδ]t|time[\s_]*(?:step|incr\w*|interval)(?:\s+size)?|zeitschritt"
    r"|sampl(?:e|ing)[\s_]*(?:interval|period|step)|intervalo(?:\s+de\s+\w+)?|spaced\s+(?:at|intervals))"
    r"|^\W*(?:step|interval|delta))"
    rf"[\s_]*(?:[(\[]?(?P<before>{_TIME_UNIT})\.?[)\]]?)?{_IS}(?P<value>{NUMBER})"
    rf"(?:\s*/\s*(?P<divisor>{NUMBER}))?\s*[(\[]?(?P<after>{_TIME_UNIT})?"
)
_RATE = LinePattern(
    r"(?:(?:sampled|decimated)\s+(?:at|to)|"
    r"sampl(?:e|ing)[\s_]*(?:rate|freq\w*)|(?<![a-z])(?:fs|sps)|samples\s+per\s+sec\w*|"
    r"(?:frecuencia|vel\w*\.?|tasa)\s+de\s+muestreo|^\W*muestreo|abtastrate)"
    rf"[\s_]*(?:[(\[][^)\]]{{1,12}}[)\]]|hz)?{_IS}(?P<value>{NUMBER})\s*(?P<unit>khz|{_TIME_UNIT}(?!/))?"
)
_RATE_IN_FRONT = LinePattern(
    rf"(?<![\w.])(?P<value>{NUMBER})\s*(?:(?:samples|pts|points|muestras)\s*(?:/|per)\s*s|sps\b)"
)
_COUNT = LinePattern(
    rf"(?:(?:number|no\.?|num\.?)\s+of\s+(?:data\s*)?(?:points|samples|values|data|steps)|\bn_?(?:data|points|samples)"
    rf"|n[uú]mero\s+de\s+(?:muestras|datos|puntos)){_IS}(\d{{1,12}})(?![\d.]|,\d{{3}})"
)
_BEFORE_PROCESSING = LinePattern(r"^\W*(?:original|raw|recorder)\b")
_UNIT_OF_TIME = LinePattern(rf"(?<![a-z])({_TIME_UNIT})")


def seconds_in(text: str) -> float:
    """Returns the size in seconds of the unit of time that a heading names, or else 1."""
    unit = _UNIT_OF_TIME.text([text], 0, 1).lower()
    return 1e-6 if unit.startswith(("u", "µ", "μ", "micro")) else 1e-3 if unit.startswith("m") else 1.0


def stated_step(header: Sequence[str]) -> float | None:
    """Returns the time step in seconds from text such as `DT= .0200 SEC` or `Sampling rate (Hz): 100`.

    It returns None if lines disagree, so that the user must say.
    """
    steps = [
        step for line in header if not _BEFORE_PROCESSING.match(line) and (step := _step_in(line)) is not None
    ]
    return steps[0] if steps and np.allclose(steps, steps[0], rtol=0.01, atol=0) else None


def _step_in(line: str) -> float | None:
    if step := _STEP.match(line):
        unit = seconds_in(step["before"] or step["after"] or "")
        return _quotient(number(step["value"]), number(step["divisor"] or "1") / unit, step[0])
    if not (found := _RATE.match(line) or _RATE_IN_FRONT.match(line)):
        return None
    rate = number(found["value"])
    unit_given = (found.groupdict().get("unit") or "").lower()
    if unit_given not in ("", "khz"):  # "Sampling rate: 0.01 s"
        return rate * seconds_in(unit_given)
    # A bare fraction is as likely to be the step, so the user is left to say.
    return _quotient(1e-3 if unit_given else 1.0, rate, found[0]) if unit_given or not 0 < rate < 1 else None


def _quotient(above: float, below: float, text: str) -> float:
    if not below:
        raise InputError(f"its time step divides by zero: {quoted(text)}")
    return above / below


def stated_count(header: Sequence[str]) -> int | None:
    """Returns the number of values from text such as `Number of data : 4000`, or None."""
    return int(text) if (text := _COUNT.text(header, 0, len(header))) else None


def looks_like_time(column: Floats) -> bool:
    steps = np.diff(column)
    return len(steps) > 0 and bool(np.mean(steps >= 0) > 0.9 and np.mean(steps > 0) >= 0.5)


def even_step(times: Floats, line_numbers: Ints) -> float:
    """Returns the step of times that may be rounded, and refuses uneven ones."""
    even, dt = np.linspace(times[0], times[-1], len(times), retstep=True)
    scatter = np.abs(times - even).max()
    resolution = _resolution(times)
    rounding = 1.001 * resolution if resolution <= _COARSEST_ROUNDING * dt else 0.0
    allowed = min(max(rounding + _SINGLE_PRECISION * np.abs(times).max(), 2e-3 * dt), _COARSEST_ROUNDING * dt)
    if not (dt > 0 and scatter <= allowed):
        steps = np.diff(times)
        worst = int(np.argmax(np.abs(steps - np.median(steps))))
        raise InputError(
            f"the time steps are uneven: line {line_numbers[worst + 1]} comes {steps[worst]:.6g} s "
            f"after the last, where most steps are {np.median(steps):.6g} s"
        )
    # Take the plainest step that the times bear out: 0.02, not 0.0199999988, and 1/256, not 0.003906.
    doubt = 2 * scatter / (len(times) - 1) + 1e-12 * dt
    plain = (
        step
        for digits in range(1, 18)
        for step in (float(f"{dt:.{digits}g}"), 1 / float(f"{1 / dt:.{digits}g}"))
        if abs(step - dt) <= doubt
    )
    return next(plain, float(dt))


def _resolution(times: Floats) -> float:
    """Returns the size of the last decimal place that the largest times use."""
    largest = times[np.abs(times) >= 0.5 * np.abs(times).max()]
    for decimals in range(10):
        if np.allclose(np.round(largest, decimals), largest, rtol=1e-13, atol=0):
            return 10.0**-decimals
    return 0.0
