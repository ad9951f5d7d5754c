"""How often the intervals of Sobol's indices are given, and how often they hold the exact indices.

Each output is a function of one weighted sum of standard normals, so its indices are double integrals.
"""

import sys
from collections.abc import Callable

import numpy as np

from rsdra.reliability.sobol_indices import indices_of, saltelli_design

_Z = np.linspace(-11.0, 11.0, 1101)
_WEIGHTS = np.exp(-0.5 * _Z**2) / np.exp(-0.5 * _Z**2).sum()
SLOPES = np.array([6, 4, 3, 2, 1, 0.3]) / np.linalg.norm([6, 4, 3, 2, 1, 0.3])
OUTPUTS = {
    "normal": lambda t: t,
    "lognormal, 0.5": lambda t: np.exp(0.5 * t),
    "lognormal, 1": np.exp,
    "lognormal, 1.5": lambda t: np.exp(1.5 * t),
    "zero in 79 %": lambda t: np.maximum(np.exp(0.5 * t) - 1.5, 0),
    "zero in 97 %": lambda t: np.maximum(np.exp(0.5 * t) - 2.5, 0),
    "zero in 99.4 %": lambda t: np.maximum(np.exp(0.5 * t) - 3.5, 0),
    "a step in 2 %": lambda t: 1.0 * (t > 2.01),
    "steep in 0.6 %": lambda t: t + 20 * np.maximum(t - 2.5, 0),
}


def exact_indices(output: Callable) -> np.ndarray:
    """Find the first-order and the total indices, as two rows."""

    def explained(share: float) -> float:
        means = output(np.sqrt(share) * _Z[:, None] + np.sqrt(1 - share) * _Z) @ _WEIGHTS
        return _WEIGHTS @ means**2 - (_WEIGHTS @ means) ** 2

    whole = explained(1.0)
    return np.array([(explained(s) / whole, 1 - explained(1 - s) / whole) for s in SLOPES**2]).T


def trials(output: Callable, samples: int, seeds: int) -> np.ndarray:
    """Say whether each interval holds its index, for each seed that gives intervals."""
    exact, held = exact_indices(output), []
    for seed in range(seeds):
        values = output(saltelli_design(len(SLOPES), samples, np.random.default_rng(seed)) @ SLOPES)
        if np.ptp(values) and np.isfinite((found := indices_of(values)).low).all():
            held.append((found.low <= exact) & (exact <= found.high))
    return np.array(held)


def main(seeds: int) -> None:
    print("Output | Samples | Given | Covered | The least covered index")
    for name, output in OUTPUTS.items():
        for samples in (128, 1024, 8192):
            held = trials(output, samples, seeds)
            covered = f"{held.mean():.0%} | {held.mean(axis=0).min():.0%}" if len(held) else "- | -"
            print(f"{name} | {samples} | {len(held)} | {covered}", flush=True)


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 100)
