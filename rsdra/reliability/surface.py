"""This module fits a second-order polynomial in the physical variables to one design."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from rsdra.core.arrays import Floats, Ints
from rsdra.reliability.designs import Design
from rsdra.reliability.estimate import Anova
from rsdra.reliability.problem import LimitState

# A design may reach this share of the way from its centre to the end of a variable's range.
_REACH = 0.9
_MOST_HALVINGS = 30
_MOST_RETREATS = 3


class NoSurface(Exception):
    """The design's points keep collapsing, or have no value."""


@dataclass(frozen=True)
class Surface:
    centre: Floats
    steps: Floats
    varied: Ints
    has_cross_terms: bool
    coded: Floats
    values: Floats
    retreated: int  # points that were drawn towards the centre until they could be analysed
    coefficients: Floats

    def __call__(self, x: Floats) -> Floats:
        coded = ((x - self.centre) / self.steps)[:, self.varied]
        with np.errstate(over="ignore", invalid="ignore"):
            return _terms(coded, self.has_cross_terms) @ self.coefficients

    @property
    def at_centre(self) -> float:
        return float(self.values[-1])

    def linear_part(self) -> "Surface":
        is_linear = np.arange(len(self.coefficients)) <= len(self.varied)
        return replace(self, coefficients=np.where(is_linear, self.coefficients, 0.0))

    def effects(self) -> Floats:
        """Returns how far one step either way moves g, for each varied variable."""
        k = len(self.varied)
        return np.abs(self.coefficients[1 : 2 * k + 1]).reshape(2, k).sum(axis=0)

    @property
    def fitted(self) -> Floats:
        return _terms(self.coded, self.has_cross_terms) @ self.coefficients

    def polynomial(self, names: Sequence[str]) -> dict[str, float]:
        """Returns the coefficients in the physical variables, by term. `names` lists all the variables."""
        k = len(self.varied)
        own = [names[index] for index in self.varied]
        centre, steps = self.centre[self.varied], self.steps[self.varied]
        i, j = np.triu_indices(k if self.has_cross_terms else 0, 1)
        square = np.diag(self.coefficients[k + 1 : 2 * k + 1])
        square[i, j] = self.coefficients[2 * k + 1 :]
        square, slopes = square / np.outer(steps, steps), self.coefficients[1 : k + 1] / steps
        terms = {"1": self.coefficients[0] - slopes @ centre + centre @ square @ centre}
        terms |= dict(zip(own, slopes - (square + square.T) @ centre, strict=True))
        terms |= {f"{name}**2": value for name, value in zip(own, np.diag(square), strict=True)}
        terms |= {f"{own[a]}*{own[b]}": square[a, b] for a, b in zip(i, j, strict=True)}
        return {term: float(value) for term, value in terms.items()}

    def anova(self) -> Anova:
        sst = float(np.sum((self.values - self.values.mean()) ** 2))
        sse = float(np.sum((self.values - self.fitted) ** 2))
        return Anova(r2=1.0 - sse / sst if sst else 1.0, sst=sst, ssr=sst - sse, sse=sse)


def fit_surface(limit: LimitState, design: Design, centre: Floats, varied: Ints) -> Surface:
    """Analyses the design's points and fits the surface.

    Variables that are not `varied` stay at the centre.
    """
    coded = design.points(len(varied))
    steps = _steps(limit, centre, varied, reach=np.abs(coded).max())

    def placed(rows: Floats) -> Floats:
        points = np.tile(centre, (len(rows), 1))
        points[:, varied] += rows * steps[varied]
        return points

    for _ in range(_MOST_HALVINGS):
        if (admissible := limit.problem.admissible(placed(coded))).all():
            break
        coded[~admissible] *= 0.5
    values = limit.at(placed(coded)).copy()
    retreated = int(np.sum(~np.isfinite(values)))
    for _ in range(_MOST_RETREATS):
        lost = ~np.isfinite(values)
        if lost[-1] or not lost.any():
            break
        coded[lost] *= 0.4  # not ½, which could land on another point of the design
        values[lost] = limit.at(placed(coded[lost]))
    if not np.isfinite(values).all():
        raise NoSurface
    # Fitting the change from the centre leaves a variable without effect at exactly zero slope.
    terms = _terms(coded, design.has_cross_terms)
    coefficients = np.linalg.lstsq(terms, values - values[-1], rcond=None)[0]
    coefficients[np.abs(coefficients) < 1e-12 * np.abs(coefficients).max()] = 0.0
    coefficients[0] += values[-1]
    return Surface(centre, steps, varied, design.has_cross_terms, coded, values, retreated, coefficients)


def _steps(limit: LimitState, centre: Floats, varied: Ints, reach: float) -> Floats:
    """Returns each variable's step: one equivalent normal deviation, or less to keep the points physical."""
    space = limit.space
    z = space.normal_from_physical(centre)
    lowest, below, above, highest = space.physical_from_normal(
        z + np.array([[-np.inf], [-0.5], [0.5], [np.inf]])
    )
    room = np.minimum(centre - lowest, highest - centre)
    steps: Floats = np.minimum(above - below, _REACH * room / reach)
    if not np.all(steps > 0):
        raise NoSurface
    for _ in range(_MOST_HALVINGS):
        axial = reach * np.diag(steps)[varied]
        admissible = limit.problem.admissible(centre + np.concatenate([axial, -axial]))
        if admissible.all():
            break
        steps[varied[~admissible.reshape(2, -1).all(axis=0)]] *= 0.5
    return steps


def _terms(coded: Floats, has_cross_terms: bool) -> Floats:
    """Returns the columns 1, x, x² and, if wanted, the cross products (Huh 2000, Eqs. 10 and 11)."""
    i, j = np.triu_indices(coded.shape[1] if has_cross_terms else 0, 1)
    return np.column_stack([np.ones(len(coded)), coded, coded**2, coded[:, i] * coded[:, j]])
