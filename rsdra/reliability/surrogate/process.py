"""This module fits a Gaussian process of a quadratic trend, a Matérn 5/2 part and noise.

Equations are those of Rasmussen and Williams (2006), Gaussian Processes for Machine Learning. Importing and
fitting scikit-learn's process takes longer than the analyses that it would save.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy.linalg import blas, lapack

from rsdra.core.arrays import Floats
from rsdra.probability.marginals import mean_beyond

_MOST_TUNED, _TUNED_PER_VARIABLE = 160, 6  # The hyperparameters are fitted to this many points.
_FIRST_STEPS, _LATER_STEPS = 22, 7
_PROPAGATIONS = 6
_NEIGHBOURS, _PRIOR_NEIGHBOURS, _MOST_SURPRISE = 12, 3, 100.0
_AT_ONCE = 2**16  # This many covariances stay in the processor's cache.
# Each row holds a variance's first guess, its least and its most. The rows are for the Matérn part, the
# linear terms, the quadratic terms, the noise, and the noise per unit of a point's remoteness.
_VARIANCES = np.log(
    [[0.1, 1e-6, 1e3], [1e-2, 1e-7, 10.0], [1e-4, 1e-9, 0.1], [1e-3, 1e-7, 3.0], [1e-2, 1e-6, 0.05]]
)
_PRIOR_PULL = 0.25


class Observations(NamedTuple):
    """Observations are the analyses that a process is fitted to. Tuning uses only the first few.

    Where `signs` is zero, the process is `values`. Elsewhere it is only known to lie above (1) or below (-1)
    them. `remoteness` from the limit surface adds noise, so that kinks far from it are passed over.
    `variances` add noise that is not tuned.
    """

    inputs: Floats
    values: Floats
    signs: Floats
    remoteness: Floats
    variances: Floats


class Process:
    """A process's parameters are the logarithms of 1 / length² for each input, and then of five variances."""

    def __init__(self, dimension: int) -> None:
        self._first_guess = np.append(np.full(dimension, math.log(0.1 / dimension)), _VARIANCES[:, 0])
        self._parameters, self._steps = self._first_guess, _FIRST_STEPS

    def fit(self, seen: Observations) -> None:
        """Tune the hyperparameters, and condition the process on the observations."""
        tuned = max(_MOST_TUNED, _TUNED_PER_VARIABLE * seen.inputs.shape[1])
        self._tune(Observations(*(column[:tuned] for column in seen)))
        sites = _Sites(seen)
        covariance = self._among(seen)
        for _ in range(_PROPAGATIONS if seen.signs.any() else 0):
            sites.propagate(sites.inverse_with(covariance)[1])
        self._inputs = seen.inputs
        self._root, inverse = sites.inverse_with(covariance)
        self._weights = inverse @ sites.means
        # Judging each point from the others shows where the process is surer than it should be.
        self._surprises = np.minimum(sites.surprises(inverse), _MOST_SURPRISE)
        self.typical_error = math.sqrt(np.median(sites.left_out(inverse)[1]))

    def mean(self, inputs: Floats) -> Floats:
        """Predict the mean of the process at each row of `inputs`."""
        return np.concatenate(
            [
                self._covariance(some, self._inputs, self._distances(some, self._inputs)) @ self._weights
                for some in self._in_parts(inputs)
            ]
        )

    def mean_and_deviation(self, inputs: Floats) -> tuple[Floats, Floats]:
        """Predict the process (Eqs. 2.25 and 2.26), with a deviation scaled to the nearest points' errors."""
        signal, linear, quadratic, noise, _ = np.exp(self._parameters[-5:])
        means, deviations = [], []
        for some in self._in_parts(inputs):
            distances = self._distances(some, self._inputs)
            surprise = self._surprise_near(distances)
            covariance = self._covariance(some, self._inputs, distances)
            means.append(covariance @ self._weights)
            explained = blas.dtrmm(1.0, self._root, covariance.T, lower=True, overwrite_b=True)
            squares = some * some
            prior = signal + 1.0 + linear * squares.sum(axis=1) + quadratic * (squares * squares).sum(axis=1)
            variance = np.maximum(prior - np.einsum("ij,ij->j", explained, explained), 0.0) + noise
            deviations.append(np.sqrt(variance * surprise))
        return np.concatenate(means), np.concatenate(deviations)

    def _in_parts(self, inputs: Floats) -> list[Floats]:
        return np.array_split(inputs, 1 + len(inputs) * len(self._inputs) // _AT_ONCE)

    def _surprise_near(self, distances: Floats) -> Floats:
        """Find the mean square of the nearest analyses' errors, over what the process expected of them."""
        count = min(_NEIGHBOURS, len(self._inputs) - 1)
        nearest = np.argpartition(distances, count, axis=1)[:, :count]
        return (self._surprises[nearest].sum(axis=1) + _PRIOR_NEIGHBOURS) / (count + _PRIOR_NEIGHBOURS)

    def _distances(self, a: Floats, b: Floats) -> Floats:
        """Find √5 times the distances between the rows of `a` and `b`, in units of the lengths."""
        per_length = np.sqrt(5.0 * np.exp(self._parameters[:-5]))
        a, b = a * per_length, b * per_length
        squares = (
            np.column_stack([-2.0 * a, np.einsum("ij,ij->i", a, a), np.ones(len(a))])
            @ np.column_stack([b, np.ones(len(b)), np.einsum("ij,ij->i", b, b)]).T
        )
        return np.sqrt(np.abs(squares, out=squares), out=squares)

    def _covariance(self, a: Floats, b: Floats, r: Floats) -> Floats:
        """Add the trend's covariance to Matérn's (Eq. 4.17). This overwrites the distances `r`."""
        signal, linear, quadratic = np.exp(self._parameters[-5:-2])
        covariance = r * (signal / 3.0)
        covariance += signal
        covariance *= r
        covariance += signal
        covariance *= np.exp(np.negative(r, out=r), out=r)
        covariance += np.column_stack([linear * a, quadratic * a * a]) @ np.column_stack([b, b * b]).T
        covariance += 1.0
        return covariance

    def _among(self, seen: Observations) -> Floats:
        """Find the covariance of the observations, with their noise."""
        noise, growth = np.exp(self._parameters[-2:])
        covariance = self._covariance(seen.inputs, seen.inputs, self._distances(seen.inputs, seen.inputs))
        covariance[np.diag_indices(len(covariance))] += (
            noise + growth * seen.remoteness + seen.variances + 1e-10 * covariance.max()
        )
        return covariance

    def _tune(self, seen: Observations) -> None:
        """Climb the marginal likelihood by resilient steps, which need only its gradient's signs."""
        sites = _Sites(seen)
        dimension = seen.inputs.shape[1]
        lowest = np.append(np.full(dimension, -14.0), _VARIANCES[:, 1])
        highest = np.append(np.full(dimension, 3.0), _VARIANCES[:, 2])
        steps = np.full(dimension + 5, 0.7 if self._steps == _FIRST_STEPS else 0.3)
        last = np.zeros(dimension + 5)
        for _ in range(self._steps):
            inverse = sites.inverse_with(self._among(seen))[1]
            gradient = self._likelihood_gradient(seen, inverse @ sites.means, inverse)
            sites.propagate(inverse)
            # A weak prior keeps the process from deciding too soon that an input has no effect.
            gradient -= _PRIOR_PULL * (self._parameters - self._first_guess)
            slope = np.sign(np.round(gradient, 4))
            steps = np.minimum(steps * np.select([slope * last < 0, slope * last > 0], [0.5, 1.2], 1.0), 1.5)
            last = np.where(slope * last < 0, 0.0, slope)
            self._parameters = np.clip(self._parameters + steps * last, lowest, highest)
        self._steps = _LATER_STEPS

    def _likelihood_gradient(self, seen: Observations, weights: Floats, inverse: Floats) -> Floats:
        """Find twice the gradient of the log marginal likelihood (Eq. 5.9) by the parameters."""
        signal, linear, quadratic, noise, growth = np.exp(self._parameters[-5:])
        x, r = seen.inputs, self._distances(seen.inputs, seen.inputs)
        pull = np.outer(weights, weights) - inverse
        decay = signal * np.exp(-r) * pull
        by_square = -5.0 / 6.0 * decay * (1.0 + r)
        spread = by_square.sum(axis=1) @ x**2 - np.einsum("ij,ij->j", x, by_square @ x)
        variances = [
            np.sum(decay * (1.0 + r + r * r / 3.0)),
            linear * np.einsum("ij,ij->", x, pull @ x),
            quadratic * np.einsum("ij,ij->", x * x, pull @ (x * x)),
            noise * np.trace(pull),
            growth * np.diag(pull) @ seen.remoteness,
        ]
        return np.append(2.0 * spread * np.exp(self._parameters[:-5]), variances)


class _Sites:
    """Sites replace each bound by a normal observation, by expectation propagation (Section 3.6)."""

    def __init__(self, seen: Observations) -> None:
        self._seen = seen
        self._is_bound = seen.signs != 0
        self.means = seen.values + 0.5 * seen.signs
        self._variances = np.abs(seen.signs)

    def inverse_with(self, covariance: Floats) -> tuple[Floats, Floats]:
        """Invert the Cholesky factor of the sites' covariance, and that covariance itself."""
        root = lapack.dtrtri(np.linalg.cholesky(covariance + np.diag(self._variances)), lower=True)[0]
        return root, root.T @ root

    def left_out(self, inverse: Floats) -> tuple[Floats, Floats]:
        """Find the mean and the variance of each observation, given all the others (Eq. 5.12)."""
        spread = 1.0 / np.diag(inverse)
        return self.means - spread * (inverse @ self.means), np.maximum(spread - self._variances, 1e-9)

    def propagate(self, inverse: Floats) -> None:
        """Move each bound's site half way to the one that matches its truncated normal's moments."""
        means, variances = self.left_out(inverse)
        z, ratio = self._truncation(means, variances)
        precision = np.maximum(ratio * (z + ratio) / (1.0 - ratio * (z + ratio)) / variances, 1e-4)
        matched = means + self._seen.signs * np.sqrt(variances) / (z + ratio)
        bound = self._is_bound
        before, after = 1.0 / self._variances[bound], precision[bound]
        self.means[bound] = (before * self.means[bound] + after * matched[bound]) / (before + after)
        self._variances[bound] = 2.0 / (before + after)

    def surprises(self, inverse: Floats) -> Floats:
        """Find the square of each observation's error over its variance, which is 1 on average."""
        means, variances = self.left_out(inverse)
        z, ratio = self._truncation(means, variances)
        return np.where(self._is_bound, 1.0 - z * ratio, (self.means - means) ** 2 / variances)

    def _truncation(self, means: Floats, variances: Floats) -> tuple[Floats, Floats]:
        z = np.clip(self._seen.signs * (means - self._seen.values) / np.sqrt(variances), -8.0, 8.0)
        return z, mean_beyond(-z)
