"""How often the 95 % intervals hold the true Pf, and at what cost, over many seeds.

scripts/benchmark coverage [--seeds 100] [--method M] [--surrogate] [--file PROBLEMS.json] [PROBLEM ...]
"""

import argparse
import sys
from pathlib import Path

import numpy as np
from joblib import Parallel, delayed

from benchmarks.problems import PROBLEMS, problems_in

FEWEST_COVERED = 0.88


def trial(problem, seed, options):
    result = problem.study().run(seed=seed, **options)
    answer = result.limit_states["g"]
    low, high = answer.interval or (0.0, 0.0)
    return (answer.pf or 0.0) / problem.pf - 1, low <= problem.pf <= high, result.evaluations


def main(problems=PROBLEMS):
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("names", nargs="*", metavar="PROBLEM")
    parser.add_argument("--seeds", type=int, default=100)
    parser.add_argument("--method")
    parser.add_argument("--sampling")
    parser.add_argument("--surrogate", action="store_true")
    parser.add_argument("--file", type=Path, help="Further problems, each with name, variables, g and pf")
    arguments = parser.parse_args()
    options = {key: getattr(arguments, key) for key in ("method", "sampling", "surrogate")}
    problems = problems_in(arguments.file) if arguments.file else problems

    print("| Problem | Pf | Covered | Mean error | Worst error | Evaluations: median | most |")
    print("|---|--:|--:|--:|--:|--:|--:|")
    missed = []
    for name in arguments.names or problems:
        problem = problems[name]
        trials = Parallel(-1)(delayed(trial)(problem, s, options) for s in range(arguments.seeds))
        errors, covered, evaluations = np.transpose(trials)
        print(
            f"| {name} | {problem.pf:.3g} | {covered.sum():.0f} | {errors.mean():+.1%} "
            f"| {np.abs(errors).max():.1%} | {np.median(evaluations):,.0f} | {evaluations.max():,.0f} |",
            flush=True,
        )
        if covered.mean() < FEWEST_COVERED:
            missed.append(name)
    if missed:
        sys.exit(f"Coverage is below {FEWEST_COVERED:.0%} on {', '.join(missed)}.")


if __name__ == "__main__":
    main()
