"""Compares the output that a page shows with what was printed.

Words must be the same. A deterministic figure is held to its digits. A sampled one may differ by as much as
two estimates whose 95 % intervals touch, since another processor may have drawn other samples.
"""

import math
import re
from typing import NamedTuple

from scipy.special import ndtr, ndtri

NUMBER = re.compile(r"(?<![\w.])[-+]?\d(?:,?\d)*(?:\.\d+)?(?:e[-+]?\d+)?")
LAST_DIGIT = 0.006
SAMPLER = re.compile("importance-sampling|monte-carlo|subset")
# Shares of a figure that is printed without an error of its own.
OF_A_COUNT, OF_AN_ERROR, OF_A_DESIGN_POINT = 0.35, 0.5, 0.05
# The bounds of failure paths stand 3.3 standard errors from their estimate.
HALF_WIDTH_PER_BOUND = 1.96 / 3.3


class Line(NamedTuple):
    """`text` has # for each figure. `units` are those of the figures' last digits."""

    text: str
    figures: list[float]
    units: list[float]

    @classmethod
    def read(cls, line):
        numbers = [number.replace(",", "") for number in NUMBER.findall(line.replace("#", ""))]
        text = " ".join(NUMBER.sub("#", line.replace("#", "")).replace("─", "").split())
        return cls(text, [float(number) for number in numbers], [unit_of(number) for number in numbers])

    def places(self, pattern):
        """Gives the index of the first figure in each match."""
        return [self.text[: match.start()].count("#") for match in re.finditer(pattern, self.text)]


def unit_of(number):
    digits, _, exponent = number.partition("e")
    return 10.0 ** (int(exponent or 0) - len(digits.partition(".")[2]))


def sampled_figures(result):
    """Pairs each sampled figure of a `Result` with the half-width of its interval."""
    pairs = []
    for answer in result.limit_states.values():
        for estimate in answer.estimates.values():
            if estimate.pf and (ends := estimate.interval or estimate.bounds):
                half = (ends[1] - ends[0]) / 2 if estimate.interval else (estimate.pf - ends[0])
                half *= 1.0 if estimate.interval else HALF_WIDTH_PER_BOUND
                pairs += [(figure, half) for figure in (estimate.pf, *ends)]
                pairs += [(estimate.beta, half_of_beta(estimate.pf, half))] if estimate.beta else []
    return pairs


def half_of_beta(pf, half):
    return half * math.sqrt(math.tau) * math.exp(0.5 * ndtri(pf) ** 2) if 0 < pf < 1 else 0.0


def allowances(line, sampled, all_intervals):
    """Says how far another run's figures may lie from this line's, by the index of each that is sampled."""
    figures, found = line.figures, {}
    for at, (figure, unit) in enumerate(zip(figures, line.units, strict=True)):
        # A program prints what it likes, so its figures are recognised by their values.
        if halves := [half for value, half in sampled if abs(value - figure) <= 0.5 * unit < abs(figure)]:
            found[at] = 2 * min(halves)
    if all_intervals or SAMPLER.search(line.text):
        for at in line.places("# to #"):
            found[at] = found[at + 1] = figures[at + 1] - figures[at]
        for at in line.places("# # to #"):
            found[at] = found[at + 1]
    if SAMPLER.search(line.text):
        for at in line.places(r"#( # to #)+ # [a-z]"):  # Pf, its intervals and β
            found[len(figures) - 1] = half_of_beta(figures[at], figures[-2] - figures[-3])
        for at in line.places("# # #% #"):  # Pf, β, the COV and the evaluations
            found[at] = 2 * 1.96 * figures[at] * figures[at + 2] / 100
            found[at + 1] = half_of_beta(figures[at], found[at])
            found[at + 2], found[at + 3] = OF_AN_ERROR * figures[at + 2], OF_A_COUNT * figures[at + 3]
    for at in line.places("# ± #"):
        error = figures[at + 1] + 0.5 * line.units[at + 1]
        found[at], found[at + 1] = 2 * 1.96 * error, OF_AN_ERROR * error
    for at in line.places("# # ± # #%"):  # the design point, α and the importance
        found[at] = OF_A_DESIGN_POINT * abs(figures[at])
        found[at + 3] = 100 * found[at + 1] * (2 * abs(figures[at + 1]) + found[at + 1])
    return found


def with_counts(line, found):
    for at in line.places("# (evaluations|analyses|reused|collapsed|unconverged|invalid)"):
        found[at] = OF_A_COUNT * line.figures[at] + 2 * math.sqrt(line.figures[at])
    return found


def is_consistent(line):
    """However it was sampled, a Pf lies within its interval and gives its β."""
    figures, units = line.figures, line.units
    for at in line.places("# # to #"):
        if not figures[at + 1] - units[at + 1] <= figures[at] <= figures[at + 2] + units[at + 2]:
            return False
    if SAMPLER.search(line.text):
        for at in line.places(r"#( # to #)+ # [a-z]"):
            return abs(ndtr(-figures[-1]) - figures[at]) <= units[at] + LAST_DIGIT * figures[at]
    return True


def matches(shown, printed, allowed):
    if shown.text != printed.text:
        return False
    for at, (ours, theirs) in enumerate(zip(shown.figures, printed.figures, strict=True)):
        slack = LAST_DIGIT * abs(ours)
        if allowed.get(at):
            slack = allowed[at] + 0.5 * (shown.units[at] + printed.units[at])
        if abs(ours - theirs) > slack:
            return False
    return not allowed or is_consistent(shown)


def unprinted(shown, output, sampled=(), all_intervals=False):
    """Lists the lines of `shown` that are not among the output's.

    `sampled` holds the `sampled_figures` of what a program ran. `all_intervals` says that the command samples
    whatever has an interval; otherwise only the lines that name a sampler do.
    """
    printed = [Line.read(line) for line in output.splitlines()]
    allowed = [allowances(line, sampled, all_intervals) for line in printed]
    if all_intervals or any(allowed):
        allowed = list(map(with_counts, printed, allowed))
    return [
        text
        for text in shown.splitlines()
        if (line := Line.read(text)).text
        and not any(matches(line, *each) for each in zip(printed, allowed, strict=True))
    ]
