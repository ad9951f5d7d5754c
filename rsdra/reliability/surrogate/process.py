"""A Gaussian process for one margin in standard normal space: a linear trend, a Matérn 5/2 part, and noise.

Importing and fitting scikit-learn's takes longer than the analyses that it would save.
"""

import math

import numpy as np
from scipy.linalg import blas, lapack

from rsdra.core.arrays import Bools, Floats
from rsdra.probability.marginals import mean_beyond

_MOST_TUNED = 160  # points that the hyperparameters are fitted to
_FIRST_STEPS, _LATER_STEPS = 22, 7
_IMPUTATIONS = 12
_TUNED_A_VARIABLE = 8
_NEIGHBOURS, _PRIOR_NEIGHBOURS, _MOST_SURPRISE = 12, 3, 100.0
_AT_ONCE = 2**16  # covariances, which then stay in the cache
_TREND = 1.0  # the prior variance of its constant, in units of the margin's scale


class Process:
    """Its parameters are logarithms: of 1 / length² by coordinate, and then of four variances.

    The last is of noise that grows with the margin, so that kinks far from the limit surface are passed over.
    """

    def __init__(self, dimension: int) -> None:
        self._parameters = np.log([*[0.1 / dimension] * dimension, 0.3, 0.05, 1e-3, 1e-2])
        self._steps = _FIRST_STEPS

    def fit(self, u: Floats, g: Floats, scale: float) -> None:
        """The points come by falling relevance. A margin that is not finite is known only to have failed."""
        is_censored = ~np.isfinite(g)
        # Far from zero a margin's size hardly matters, and would only make the process seem rough.
        y = np.where(is_censored, -0.5, np.arcsinh(np.where(is_censored, 0.0, g) / scale))
        self._u, sizes = u, np.where(is_censored, 0.1, y * y)
        if is_censored.any():
            y = _imputed(self._inverse(u, sizes)[1], y, is_censored)
        tuned = slice(max(_MOST_TUNED, _TUNED_A_VARIABLE * u.shape[1]))
        self._tune(u[tuned], y[tuned], sizes[tuned])
        self._root, inverse = self._inverse(u, sizes)
        self._weights = inverse @ (y := _imputed(inverse, y, is_censored) if is_censored.any() else y)
        # Judging each point from the others shows where the process is surer than it should be.
        self._surprises = np.minimum(self._weights**2 / np.diag(inverse), _MOST_SURPRISE)
        self.typical_error = float(np.median(np.abs(self._weights) / np.diag(inverse))) + 1e-12

    def mean(self, u: Floats) -> Floats:
        """Of the compressed margin, which has the margin's sign."""
        return np.concatenate(
            [
                self._covariance(some, self._u, self._distances(some, self._u)) @ self._weights
                for some in self._in_parts(u)
            ]
        )

    def _in_parts(self, u: Floats) -> list[Floats]:
        return np.array_split(u, 1 + len(u) * len(self._u) // _AT_ONCE)

    def scores(self, u: Floats) -> Floats:
        """The mean over the deviation: far above zero where it is sure of safety."""
        scores, (signal, trend, noise, _) = [], np.exp(self._parameters[-4:])
        for some in self._in_parts(u):
            distances = self._distances(some, self._u)
            surprise = self._surprise_near(distances)
            covariance = self._covariance(some, self._u, distances)
            mean = covariance @ self._weights
            explained = blas.dtrmm(1.0, self._root, covariance.T, lower=True, overwrite_b=True)
            prior = signal + _TREND + trend * np.einsum("ij,ij->i", some, some)
            variance = np.maximum(prior - np.einsum("ij,ij->j", explained, explained), 0.0) + noise
            scores.append(mean / np.sqrt(variance * surprise))
        return np.concatenate(scores)

    def _surprise_near(self, distances: Floats) -> Floats:
        """The mean square of the nearest analyses' errors, over what the process expected of them."""
        count = min(_NEIGHBOURS, len(self._u) - 1)
        nearest = np.argpartition(distances, count, axis=1)[:, :count]
        return (self._surprises[nearest].sum(axis=1) + _PRIOR_NEIGHBOURS) / (count + _PRIOR_NEIGHBOURS)

    def _distances(self, a: Floats, b: Floats) -> Floats:
        """√5 times those in units of the lengths."""
        per_length = np.sqrt(5.0 * np.exp(self._parameters[:-4]))
        a, b = a * per_length, b * per_length
        squares = (
            np.column_stack([-2.0 * a, np.einsum("ij,ij->i", a, a), np.ones(len(a))])
            @ np.column_stack([b, np.ones(len(b)), np.einsum("ij,ij->i", b, b)]).T
        )
        return np.sqrt(np.abs(squares, out=squares), out=squares)

    def _covariance(self, a: Floats, b: Floats, r: Floats) -> Floats:
        """It overwrites the distances `r`."""
        signal, trend = np.exp(self._parameters[-4:-2])
        covariance = r * (signal / 3.0)
        covariance += signal
        covariance *= r
        covariance += signal
        covariance *= np.exp(np.negative(r, out=r), out=r)
        covariance += (trend * a) @ b.T
        covariance += _TREND
        return covariance

    def _inverse(self, u: Floats, sizes: Floats) -> tuple[Floats, Floats]:
        """Of the Cholesky factor, and of the covariance itself."""
        covariance, (noise, growth) = (
            self._covariance(u, u, self._distances(u, u)),
            np.exp(self._parameters[-2:]),
        )
        covariance[np.diag_indices(len(u))] += noise + growth * sizes + 1e-10 * covariance.max()
        root = lapack.dtrtri(np.linalg.cholesky(covariance), lower=True)[0]
        return root, root.T @ root

    def _tune(self, u: Floats, y: Floats, sizes: Floats) -> None:
        """Climbs the marginal likelihood by resilient steps, which need only its gradient's signs."""
        dimension = u.shape[1]
        usual, steps, last = (
            math.log(0.1 / dimension),
            np.full(dimension + 4, 0.7 if self._steps == _FIRST_STEPS else 0.3),
            np.zeros(dimension + 4),
        )
        for _ in range(self._steps):
            (signal, trend, noise, growth), r = np.exp(self._parameters[-4:]), self._distances(u, u)
            inverse = self._inverse(u, sizes)[1]
            pull = np.outer(weights := inverse @ y, weights) - inverse
            decay = signal * np.exp(-r) * pull
            by_square = -5.0 / 6.0 * decay * (1.0 + r)
            lengths = (
                2.0
                * (by_square.sum(axis=1) @ u**2 - np.einsum("ij,ij->j", u, by_square @ u))
                * np.exp(self._parameters[:-4])
            )
            variances = [
                np.sum(decay * (1.0 + r + r * r / 3.0)),
                trend * np.einsum("ij,ij->", u, pull @ u),
                noise * np.trace(pull),
                growth * np.diag(pull) @ sizes,
            ]
            # A weak prior keeps the process from deciding too soon that a variable has no effect.
            slope = np.sign(np.append(lengths - 0.25 * (self._parameters[:-4] - usual), variances))
            steps = np.minimum(
                steps * np.where(slope * last < 0, 0.5, np.where(slope * last > 0, 1.2, 1.0)), 1.5
            )
            last = np.where(slope * last < 0, 0.0, slope)
            self._parameters = np.clip(
                self._parameters + steps * last,
                [*[-14.0] * dimension, -12, -10, -16, -14],
                [*[3.0] * dimension, 7, 2, 1, -3],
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
        below = expected - deviation * mean_beyond(expected / deviation)
        values = np.minimum(
            values + (below - values) / np.maximum(np.abs(among).sum(axis=1) * deviation**2, 1.0), -1e-6
        )
    y[is_censored] = np.maximum(values, min(y[~is_censored].min(initial=0.0), -1.0))
    return y
