"""Kills each method with SIGKILL at random moments, and checks that it ends with the same digits."""

import random
import sys
import tempfile
import time
from pathlib import Path

from benchmarks.processes import result_of, start, wait_until

KILLS = 20
RUNS = {
    "Monte Carlo": ["--example", "two-storey", "--method", "monte-carlo", "--samples", 90_000],
    "response surface": ["--example", "nine-storey", "--target-cov", 0.03],
    "subset simulation": ["--example", "two-storey", "--method", "subset", "--samples", 70_000],
}


def killed_and_resumed(arguments, folder, moments):
    """Each moment counts from the folder's being claimed. Also gives how many kills met a live run."""
    kills, study = 0, folder / "study.toml"
    for moment in moments:
        study.unlink(missing_ok=True)
        process = start("run", *arguments, "--out", folder)
        wait_until(study.exists)
        time.sleep(moment)
        kills += process.poll() is None
        process.kill()
        process.communicate()
    return result_of("run", *arguments, "--out", folder), kills


def main():
    rng, are_same = random.Random(0), []
    for name, arguments in RUNS.items():
        if sys.argv[1:] and name not in sys.argv[1:]:
            continue
        arguments = [*arguments, "--jobs", 1]
        expected = result_of("run", *arguments)  # first, so that no kill falls on the compiler
        with tempfile.TemporaryDirectory() as folder:
            moments = [rng.uniform(0, 3) for _ in range(KILLS)]
            resumed, kills = killed_and_resumed(arguments, Path(folder), moments)
        are_same.append(resumed["limit_states"] == expected["limit_states"])
        print(
            f"{name}: {kills} kills, then {resumed['reused']:,} reused and {resumed['evaluations']:,} new; "
            f"{'the same' if are_same[-1] else 'OTHER'} digits"
        )
    sys.exit(not all(are_same))


if __name__ == "__main__":
    main()
