"""Whether the samplers find failure modes that a user's function hides, and at what cost.

scripts/benchmark hidden_modes [--seeds 40] [--no-surrogate] [CASE ...]

Each function returns the largest of its modes' utilisations, in lognormal variables. The run is the one that
a `model` gets: a response surface, and then importance sampling on a surrogate.
"""

import argparse
import math
import sys
from functools import cache
from typing import NamedTuple

import numpy as np
from joblib import Parallel, delayed
from scipy.optimize import brentq, minimize
from scipy.special import logsumexp

from rsdra import Study

DISPERSION, SAMPLES_PER_MODE = 0.15, 200_000
SCATTERS = (0.15, 0.6, 0.3)  # of each mode's log utilisation; the first shows at the means


class Case(NamedTuple):
    """Modes at these β. Each has its own variables, and all share `correlation` through further ones."""

    variables: int
    betas: tuple[float, ...]
    correlation: float = 0.0
    shape: str = "product"  # of the last mode: "product", "sum", "jump" or "corner"

    def directions(self):
        rng = np.random.default_rng(self.variables)
        groups = np.array_split(np.arange(self.variables), len(self.betas) + bool(self.correlation))
        units = np.zeros((len(groups), self.variables))
        for unit, group in zip(units, groups, strict=True):
            unit[group] = rng.uniform(0.3, 1.0, len(group)) * rng.choice([-1, 1], len(group))
        units /= np.linalg.norm(units, axis=1, keepdims=True)
        own = math.sqrt(1 - abs(self.correlation)) * units[: len(self.betas)]
        shared = np.outer(np.sign(self.correlation) ** np.arange(len(own)), units[-1])
        return own + math.sqrt(abs(self.correlation)) * shared

    def modes(self):
        """Each as a function of standard normal points, which is positive where it fails."""
        *planes, (last, beta) = zip(self.directions(), self.betas, strict=True)
        modes = [lambda u, alpha=alpha, at=at: u @ alpha - at for alpha, at in planes]
        if self.shape == "sum":  # of lognormal loads, whose surface bends towards the origin
            sizes, signs = np.abs(last), np.sign(last)
            limit = sizes @ np.exp(2 * DISPERSION * sizes * beta)
            return [*modes, lambda u: np.log(np.exp(2 * DISPERSION * signs * u) @ sizes / limit) * 5]
        if self.shape == "corner":  # two checks that must both fail
            halves = [last * (np.arange(len(last)) % 2 == parity) for parity in (0, 1)]
            a, b = (half / np.linalg.norm(half) for half in halves)
            each = brentq(lambda z: 2 * math.log(_tail(z)) - math.log(_tail(beta)), 0, beta)
            return [*modes, lambda u: np.minimum(u @ a, u @ b) - each]
        return [*modes, lambda u: u @ last - beta]

    def study(self):
        modes, has_jump = self.modes(), self.shape == "jump"

        def log_utilisation(u):
            logs = [scatter * mode(u) for scatter, mode in zip(SCATTERS, modes, strict=False)]
            if has_jump:
                logs[-1] = math.inf if logs[-1] >= 0 else -math.inf
            return max(logs)

        return _study(np.full(self.variables, DISPERSION), log_utilisation)


def _tail(z):
    return 0.5 * math.erfc(z / math.sqrt(2))


class Design(NamedTuple):
    """Checks of the form Σ loads / Π resistances, which draw on common variables and bend as real ones do."""

    variables: int
    betas: tuple[float, ...]

    def dispersions(self):
        rng, loads = np.random.default_rng(self.variables), self.variables // 2
        return np.append(rng.uniform(0.1, 0.35, loads), rng.uniform(0.04, 0.2, self.variables - loads))

    def modes(self):
        """Each is the logarithm of a utilisation, which its factor brings to 1 at its β."""
        rng, dispersions, loads = np.random.default_rng(1), self.dispersions(), self.variables // 2
        modes = []
        for beta in self.betas:
            factors = rng.uniform(0.3, 1, self.variables) * rng.permutation(np.arange(self.variables) % 2)

            def demand(u, factors=factors):
                logs = u * dispersions
                return (
                    np.log(np.exp(logs[..., :loads]) @ factors[:loads]) - logs[..., loads:] @ factors[loads:]
                )

            on_sphere = {"type": "eq", "fun": lambda u, beta=beta: u @ u - beta**2}
            limit = -minimize(
                lambda u, demand=demand: -demand(u), np.ones(self.variables), constraints=on_sphere
            ).fun
            modes.append(lambda u, demand=demand, limit=limit: demand(u) - limit)
        return modes

    def directions(self):
        return np.full((len(self.betas), self.variables), self.variables**-0.5)

    def study(self):
        modes, dispersions = self.modes(), self.dispersions()
        return _study(dispersions, lambda u: max(mode(u) for mode in modes))


def _study(dispersions, log_utilisation):
    def margin(**x):
        return 1 - math.exp(log_utilisation(np.log(list(x.values())) / dispersions))

    variables = {
        f"x{i}": {"distribution": "lognormal", "median": 1, "dispersion": dispersion}
        for i, dispersion in enumerate(dispersions.tolist())
    }
    return Study(variables=variables, limit_states={"g": margin}, analysis={"method": "response-surface"})


@cache
def true_pf(case, rounds=1):
    """Samples around each mode's design point, which SciPy finds from that mode's own formula."""
    modes, rng = case.modes(), np.random.default_rng(0)
    centres = np.array(
        [
            minimize(lambda u: u @ u, beta * alpha, constraints={"type": "ineq", "fun": mode}).x
            for mode, alpha, beta in zip(modes, case.directions(), case.betas, strict=True)
        ]
    )
    total = 0.0
    for _ in range(rounds):
        u = np.repeat(centres, SAMPLES_PER_MODE, axis=0)
        u += rng.standard_normal(u.shape)
        u = u[np.max([mode(u) for mode in modes], axis=0) >= 0]
        total += np.exp(-logsumexp(u @ centres.T - 0.5 * (centres**2).sum(axis=1), axis=1)).sum()
    return float(total / (rounds * SAMPLES_PER_MODE))


CASES = {
    "5-two": Case(5, (3.0, 3.0)),
    "5-three": Case(5, (5.5, 5.5, 5.5)),
    "10-minor": Case(10, (4.0, 4.4)),
    "10-three": Case(10, (3.5, 3.2, 3.6), 0.5),
    "20-two": Case(20, (4.2, 4.2)),
    "20-opposed": Case(20, (4.5, 4.5), -0.6),
    "20-close": Case(20, (5.0, 5.1), 0.85),
    "40-two": Case(40, (5.5, 5.3)),
    "40-three": Case(40, (3.0, 3.1, 3.2)),
    "40-shared": Case(40, (4.5, 4.5, 4.7), 0.4),
    "10-sum": Case(10, (4.0, 4.2), shape="sum"),
    "30-sum": Case(30, (4.0, 4.6), shape="sum"),
    "6-jump": Case(6, (3.5, 3.5), shape="jump"),
    "20-jump": Case(20, (4.5, 4.4, 4.6), shape="jump"),
    "8-corner": Case(8, (4.0, 4.0), shape="corner"),
    "8-design": Design(8, (3.5, 3.7)),
    "16-design": Design(16, (4.5, 4.3, 4.6)),
    "30-design": Design(30, (5.0, 5.1)),
    "40-design": Design(40, (3.8, 4.0, 3.9)),
}


def trial(case, pf, seed, surrogate):
    result = case.study().run(seed=seed, surrogate=surrogate)
    answer = result.limit_states["g"]
    low, high = answer.interval or (0.0, 0.0)
    return (answer.pf or 0.0) / pf - 1, low <= pf <= high, result.evaluations


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("names", nargs="*", metavar="CASE")
    parser.add_argument("--seeds", type=int, default=40)
    parser.add_argument("--surrogate", action=argparse.BooleanOptionalAction, default=True)
    parser.add_argument("--jobs", type=int, default=-1)
    arguments = parser.parse_args()

    print("| Case | β of the modes | Pf | Within 10 % | Covered | Worst error | Calls: median | most |")
    print("|---|--:|--:|--:|--:|--:|--:|--:|")
    missed = []
    for name in arguments.names or CASES:
        case, seeds = CASES[name], range(arguments.seeds)
        pf = true_pf(case, rounds=10)
        trials = Parallel(arguments.jobs)(delayed(trial)(case, pf, s, arguments.surrogate) for s in seeds)
        errors, covered, calls = np.transpose(trials)
        within = np.abs(errors) <= 0.1
        print(
            f"| {name} | {', '.join(map(str, case.betas))} | {pf:.3g} | {within.sum()} | {covered.sum():.0f} "
            f"| {np.abs(errors).max():.1%} | {np.median(calls):,.0f} | {calls.max():,.0f} |",
            flush=True,
        )
        if within.mean() < 39 / 40:
            missed.append(name)
    if missed:
        sys.exit(f"Fewer than 39 seeds in 40 are within 10 % on {', '.join(missed)}.")


if __name__ == "__main__":
    main()
