"""This module words the error of the time step, for the terminal and the page."""

import math
from collections.abc import Iterator, Mapping

from rich.console import RenderableType

from rsdra.core.step_error import StepError
from rsdra.report.formatting import plain

_MOST_RESPONSES = 4


def step_error_lines(errors: StepError | Mapping[str, StepError] | None) -> Iterator[RenderableType]:
    """Give a line for one error, or for that of each limit state."""
    by_name = errors if isinstance(errors, Mapping) else {"": errors} if errors else {}
    for name, error in by_name.items():
        subject = f"Time step's error for {name}" if len(by_name) > 1 else "Time step's error"
        steps = f"{error.time_step:.3g} s against {error.finer_step:.3g} s"
        yield plain(f"{subject} ({steps}, {error.where}): {_figures(error)}.")


def _figures(error: StepError) -> str:
    """Word the answer's error, or else those of the responses from the largest down."""
    if error.figure and error.error is not None:
        if math.isinf(error.error):
            return f"{error.figure} is many times too high"
        return f"{error.figure} is {100 * abs(error.error):.1f} % too {'low' if error.error < 0 else 'high'}"
    largest = sorted(error.responses.items(), key=lambda item: -abs(item[1]))[:_MOST_RESPONSES]
    if not largest:
        return "no analysis completed with both steps"
    more = ", and less in the others" if len(error.responses) > len(largest) else ""
    return ", ".join(f"{name} {_percent(value)}" for name, value in largest) + more


def _percent(error: float) -> str:
    return f"{round(100 * error, 1) + 0.0:+.1f} %"
