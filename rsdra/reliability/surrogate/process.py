"""A Gaussian process for one margin in standard normal space: a linear trend, a Matérn 5/2 part, and noise.

Importing and fitting scikit-learn's takes longer than the analyses that it would save.
"""

import math

import numpy as np
from scipy.linalg import lapack
from scipy.special import log_ndtr

from rsdra.core.arrays import Bools, Floats

_MOST_TUNED = 160  # points that the hyperparameters are fitted to
_FIRST_STEPS, _LATER_STEPS = 22, 7
_IMPUTATIONS = 12
_AT_ONCE = 2**16  # covariances, which then stay in the cache
_TREND = 1.0  # the prior variance of its constant, in units of the margin's scale


class Process:
    """Its parameters are the logarithms of 1 / length² by coordinate, then of the three parts' variances."""

    def __init__(self, dimension: int) -> None:
        self._parameters = np.log([*[0.1 / dimension] * dimension, 0.3, 0.05, 1e-3])
        self._steps = _FIRST_STEPS

    def fit(self, u: Floats, g: Floats, scale: float) -> None:
        """The points come by falling relevance. A margin that is not finite is known only to have failed."""
        is_censored = ~np.isfinite(g)
        # Far from zero a margin's size hardly matters, and would only make the process seem rough.
        y = np.where(is_censored, -0.5, np.arcsinh(np.where(is_censored, 0.0, g) / scale))
        self._u = u
        if is_censored.any():
            y = _imputed(self._inverse(u, is_censored)[1], y, is_censored)
        self._tune(u[:_MOST_TUNED], y[:_MOST_TUNED], is_censored[:_MOST_TUNED])
        self._root, inverse = self._inverse(u, is_censored)
        self._weights = inverse @ (y := _imputed(inverse, y, is_censored) if is_censored.any() else y)
        self._deviation = 1.0
        left_out = np.diag(inverse) ** -0.5
        errors, scores = self._weights * left_out, y / left_out - self._weights * left_out
        # What counts is how it errs near the limit surface, when it judges each point from the others.
        near = np.argsort(np.minimum(np.abs(scores), np.abs(y / left_out)))[: max(len(y) // 3, 20)]
        self._deviation = float(np.clip(math.sqrt(np.mean(errors[near] ** 2)), 0.7, 5.0))

    def mean(self, u: Floats) -> Floats:
        """Of the compressed margin, which has the margin's sign."""
        return self._covariance(u, self._u) @ self._weights

    def scores(self, u: Floats) -> Floats:
        """The mean over the deviation: far above zero where it is sure of safety."""
        scores, (signal, trend, noise) = np.empty(len(u)), np.exp(self._parameters[-3:])
        for start in range(0, len(u), size := max(_AT_ONCE // len(self._u), 1)):
            some = u[start : start + size]
            covariance = self._covariance(some, self._u)
            explained = covariance @ self._root.T
            variance = (
                signal
                + _TREND
                + trend * np.einsum("ij,ij->i", some, some)
                - np.einsum("ij,ij->i", explained, explained)
            )
            scores[start : start + size] = (
                covariance @ self._weights / np.sqrt(np.maximum(variance, 0.0) + noise)
            )
        return scores / self._deviation

    def _distances(self, a: Floats, b: Floats) -> Floats:
        """√5 times those in units of the lengths."""
        per_length = np.sqrt(5.0 * np.exp(self._parameters[:-3]))
        a, b = a * per_length, b * per_length
        squares = (
            np.column_stack([-2.0 * a, np.einsum("ij,ij->i", a, a), np.ones(len(a))])
            @ np.column_stack([b, np.ones(len(b)), np.einsum("ij,ij->i", b, b)]).T
        )
        return np.sqrt(np.abs(squares, out=squares), out=squares)

    def _covariance(self, a: Floats, b: Floats) -> Floats:
        (signal, trend, _), r = np.exp(self._parameters[-3:]), self._distances(a, b)
        covariance = r * (signal / 3.0)
        covariance += signal
        covariance *= r
        covariance += signal
        covariance *= np.exp(np.negative(r, out=r), out=r)
        covariance += (trend * a) @ b.T
        covariance += _TREND
        return covariance

    def _inverse(self, u: Floats, is_censored: Bools) -> tuple[Floats, Floats]:
        """Of the Cholesky factor, and of the covariance itself."""
        covariance = self._covariance(u, u)
        covariance[np.diag_indices(len(u))] += (
            math.exp(self._parameters[-1]) * (1.0 + is_censored) + 1e-10 * covariance.max()
        )
        root = lapack.dtrtri(np.linalg.cholesky(covariance), lower=True)[0]
        return root, root.T @ root

    def _tune(self, u: Floats, y: Floats, is_censored: Bools) -> None:
        """Climbs the marginal likelihood by resilient steps, which need only its gradient's signs."""
        dimension = u.shape[1]
        usual, steps, last = math.log(0.1 / dimension), np.full(dimension + 3, 0.7), np.zeros(dimension + 3)
        for _ in range(self._steps):
            (signal, trend, noise), r = np.exp(self._parameters[-3:]), self._distances(u, u)
            inverse = self._inverse(u, is_censored)[1]
            pull = np.outer(weights := inverse @ y, weights) - inverse
            decay = signal * np.exp(-r) * pull
            by_square = -5.0 / 6.0 * decay * (1.0 + r)
            lengths = (
                2.0
                * (by_square.sum(axis=1) @ u**2 - np.einsum("ij,ij->j", u, by_square @ u))
                * np.exp(self._parameters[:-3])
            )
            variances = [
                np.sum(decay * (1.0 + r + r * r / 3.0)),
                trend * np.einsum("ij,ij->", u, pull @ u),
                noise * np.trace(pull),
            ]
            # A weak prior keeps the process from deciding too soon that a variable has no effect.
            slope = np.sign(np.append(lengths - 0.25 * (self._parameters[:-3] - usual), variances))
            steps = np.minimum(
                steps * np.where(slope * last < 0, 0.5, np.where(slope * last > 0, 1.2, 1.0)), 1.5
            )
            last = np.where(slope * last < 0, 0.0, slope)
            self._parameters = np.clip(
                self._parameters + steps * last,
                [*[-14.0] * dimension, -12, -10, -16],
                [*[3.0] * dimension, 7, 2, 1],
            )
        self._steps = _LATER_STEPS


def _imputed(inverse: Floats, y: Floats, is_censored: Bools) -> Floats:
    """Each censored value becomes its mean below zero, given all the others."""
    y, deviation = y.copy(), np.diag(inverse)[is_censored] ** -0.5
    known = inverse[is_censored][:, ~is_censored] @ y[~is_censored]
    among = inverse[is_censored][:, is_censored]
    values = np.minimum(np.linalg.solve(among, -known), -0.8 * deviation)
    for _ in range(_IMPUTATIONS):
        expected = values - deviation**2 * (known + among @ values)
        z = expected / deviation
        below = expected - deviation * np.exp(-0.5 * z * z - log_ndtr(-z)) / math.sqrt(math.tau)
        values = np.minimum(
            values + (below - values) / np.maximum(np.abs(among).sum(axis=1) * deviation**2, 1.0), -1e-6
        )
    y[is_censored] = np.maximum(values, min(y[~is_censored].min(initial=0.0), -1.0))
    return y
