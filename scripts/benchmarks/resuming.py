"""Kills each method with SIGKILL at random moments, and checks that it ends with the same digits."""

import random
import sys
import tempfile
import time
from contextlib import chdir
from pathlib import Path

from benchmarks.processes import result_of, start, wait_until

KILLS = 20
SLOW_MODEL = """
import time

def sway(x, y):
    time.sleep(0.15)
    return {"u": x + 0.2 * y * y}
"""
ITS_STUDY = """
variables.x = { distribution = "normal", mean = 0, std = 1 }
variables.y = { distribution = "normal", mean = 0, std = 1 }
limit_states.g = "3 - u"
"""
RUNS = {
    "Monte Carlo": "run --example two-storey --method monte-carlo --samples 200000",
    "response surface": "run --example nine-storey --no-surrogate",
    "subset simulation": "run --example two-storey --method subset --samples 170000",
    "surrogate": "run --example nine-storey --target-cov 0.01",
    "collapse": "collapse --example moment-frame --samples 300",
    "own model": "run slow.toml --model slow.py:sway",
}


def killed_and_resumed(arguments, folder, moments):
    """Each moment counts from the folder's being claimed. Also gives how many kills met a live run."""
    kills, study = 0, folder / "study.toml"
    for moment in moments:
        study.unlink(missing_ok=True)
        process = start(*arguments, "--out", folder)
        wait_until(study.exists)
        time.sleep(moment)
        kills += process.poll() is None
        process.kill()
        process.communicate()
    return result_of(*arguments, "--out", folder), kills


def main():
    Path("slow.py").write_text(SLOW_MODEL)
    Path("slow.toml").write_text(ITS_STUDY)
    rng, are_same = random.Random(0), []
    for name, arguments in RUNS.items():
        if sys.argv[1:] and name not in sys.argv[1:]:
            continue
        arguments = [*arguments.split(), "--jobs", 1]
        expected = result_of(*arguments)  # first, so that no kill falls on the compiler
        with tempfile.TemporaryDirectory() as folder:
            moments = [rng.uniform(0, 3) for _ in range(KILLS)]
            resumed, kills = killed_and_resumed(arguments, Path(folder), moments)
        are_same.append(
            all(
                resumed[key] == value
                for key, value in expected.items()
                if key not in ("evaluations", "reused")
            )
        )
        print(
            f"{name}: {kills} kills, then {resumed['reused']:,} reused and {resumed['evaluations']:,} new; "
            f"{'the same' if are_same[-1] else 'OTHER'} digits"
        )
    sys.exit(not all(are_same))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch, chdir(scratch):
        main()
