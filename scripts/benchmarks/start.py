"""Compares the CPU time of a first and a later `rsdra simulate` with another checkout's.

Usage: scripts/benchmark start OTHER_CHECKOUT [EXAMPLE]
"""

import argparse
import os
import subprocess
import sys
import tempfile
from pathlib import Path

THIS_CHECKOUT = Path(__file__).parents[2]
WARM_RUNS = 3


def seconds_of(checkout, example, cache):
    """Returns the CPU time of one `simulate`, with its helper processes, and its time on the clock."""
    environment = os.environ | {"PYTHONPATH": str(checkout), "RSDRA_CACHE_DIR": str(cache)}
    command = [sys.executable, "-P", "-m", "rsdra", "simulate", "--example", example]
    before = os.times()
    subprocess.run(command, env=environment, capture_output=True, check=True)
    after = os.times()
    cpu = after.children_user + after.children_system - before.children_user - before.children_system
    return cpu, after.elapsed - before.elapsed


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("other", type=Path)
    parser.add_argument("example", nargs="?", default="moment-frame")
    arguments = parser.parse_args()
    if not (arguments.other / "rsdra").is_dir():
        parser.error(f"{arguments.other} holds no rsdra package")
    ours, theirs = [], []
    with tempfile.TemporaryDirectory() as folder:
        for _ in range(1 + WARM_RUNS):
            ours.append(seconds_of(THIS_CHECKOUT, arguments.example, Path(folder, "ours")))
            theirs.append(seconds_of(arguments.other, arguments.example, Path(folder, "theirs")))
    print(f"{arguments.example:16} {'this':>8} {'other':>8} {'ratio':>6}")
    for start, this, other in (("cold", ours[0], theirs[0]), ("warm", min(ours[1:]), min(theirs[1:]))):
        for measure, a, b in zip(("CPU", "clock"), this, other, strict=True):
            print(f"{start + ', ' + measure:16} {a:6.1f} s {b:6.1f} s {a / b:6.2f}")


if __name__ == "__main__":
    main()
