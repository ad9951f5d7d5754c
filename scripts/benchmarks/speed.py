"""Times rsdra beside OpenSeesPy in one run, on the same model, time step and tolerance.

    scripts/benchmark speed [STUDY ...]

A study needs a ground motion, and a displacement in x as its first response. OpenSeesPy is charged
for its one `analyze` call alone; rsdra for everything from drawing the samples on.
"""

import itertools
import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

os.environ["OPENBLAS_NUM_THREADS"] = "1"

import numpy as np

import rsdra
from peers.opensees_model import NotConverged, OpenSeesFrame, Settings
from rsdra.probability.space import Space
from rsdra.study.examples import example_path

ALGORITHMS = [
    ("Newton",),
    ("ModifiedNewton",),
    ("ModifiedNewton", "-initial"),
    ("ModifiedNewton", "-FactorOnce"),
    ("KrylovNewton",),
]
SYSTEMS = ["BandSPD", "ProfileSPD", "BandGeneral"]
TESTS = ["NormUnbalance", "EnergyIncr"]
PEER_SAMPLES = 6
AGREEMENT = 1e-3
ROUNDS = 3


def seconds_of(action):
    started = time.perf_counter()
    action()
    return time.perf_counter() - started


class Comparison:
    def __init__(self, path, scratch):
        self.path, self.scratch = path, scratch
        self.study = rsdra.load_study(path)
        self.summary = self.study.check()
        self.name, self.response = next(iter(self.study.responses.items()))
        space = Space(self.study.variables, self.study.correlations)
        u = np.random.default_rng(0).standard_normal((PEER_SAMPLES, space.dimension))
        self.points = [space.named(x) for x in space.to_physical(u)]
        integration = self.study.integration or rsdra.Integration()
        self.tolerance = integration.tolerance
        self.fixed_step = self.study.replace(
            integration=integration.replace(time_step=self.summary.time_step)
        )

    def peer_seconds(self, settings, points):
        """The mean over the points, or infinity if it fails or disagrees at any of them."""
        times = []
        for point in points:
            peer = OpenSeesFrame(self.study, point, self.path.parent, damping_turns=False)
            schedule = (self.summary.time_step, self.summary.steps)
            try:
                seconds, peak = peer.time_one_call(*schedule, settings, self.response.place, self.scratch)
            except NotConverged:
                return float("inf")
            if abs(peak / self.fixed_step.simulate(point).responses[self.name] - 1) > AGREEMENT:
                return float("inf")
            times.append(seconds)
        return statistics.mean(times)

    def fastest_settings(self):
        candidates = [
            Settings(*choice, self.tolerance) for choice in itertools.product(ALGORITHMS, SYSTEMS, TESTS)
        ]
        ranked = sorted(candidates, key=lambda settings: self.peer_seconds(settings, self.points[:1]))
        for leaders in (ranked[:3], ranked[3:]):
            times = {settings: self.peer_seconds(settings, self.points) for settings in leaders}
            if min(times.values()) < float("inf"):
                return min(times, key=times.get)
        sys.exit("OpenSeesPy converges, and agrees, with none of the settings.")

    def monte_carlo_seconds(self, samples, jobs):
        run = self.study.run
        return seconds_of(lambda: run(method="monte-carlo", samples=samples, jobs=jobs)) / samples

    def command_seconds(self):
        command = [sys.executable, "-m", "rsdra", "run", str(self.path), "--jobs", "1"]
        return seconds_of(lambda: subprocess.run(command, capture_output=True, check=True))

    def report(self, with_default_run):
        settings = self.fastest_settings()
        samples = 64 * max(round(3.0 / self.monte_carlo_seconds(64, 1) / 64), 8)
        measures = {
            "peer": lambda: self.peer_seconds(settings, self.points),
            "one core": lambda: self.monte_carlo_seconds(samples, 1),
            "two cores": lambda: self.monte_carlo_seconds(2 * samples, 2),
            "single": lambda: statistics.mean(
                seconds_of(lambda point=point: self.study.simulate(point)) for point in self.points
            ),
        }
        if with_default_run:
            measures["command"] = self.command_seconds
        # Interleaved, so that a slow spell of the machine falls on all of them alike.
        rounds = [{key: measure() for key, measure in measures.items()} for _ in range(ROUNDS)]
        best = {key: min(round_[key] for round_ in rounds) for key in measures}
        peer = best["peer"]
        print(f"{self.study.title} ({self.summary.freedoms} freedoms, {self.summary.steps} steps)")
        print(f"  OpenSeesPy's fastest: {' '.join(settings.algorithm)}, {settings.system}, {settings.test}")
        print(f"  OpenSeesPy, one analysis       {1e3 * peer:9.2f} ms")
        for label, key in (
            ("Monte Carlo, one core", "one core"),
            ("one whole simulate()", "single"),
        ):
            print(f"  rsdra, {label:23} {1e3 * best[key]:9.3f} ms  {peer / best[key]:6.1f} times as fast")
        print(f"  two cores over one             {best['one core'] / best['two cores']:9.2f}")
        if with_default_run:
            cost = f"{best['command']:9.2f} s   {best['command'] / peer:6.1f} OpenSeesPy analyses"
            print(f"  `rsdra run --jobs 1`, in all   {cost}")


def compile_seconds(folder):
    command = [sys.executable, "-m", "rsdra", "simulate", "--example", "two-storey"]
    environment = {**os.environ, "RSDRA_CACHE_DIR": str(folder)}
    return [
        seconds_of(lambda: subprocess.run(command, env=environment, capture_output=True, check=True))
        for _ in range(2)
    ]


def main():
    paths = [Path(path) for path in sys.argv[1:]] or map(example_path, ("two-storey", "nine-storey"))
    with tempfile.TemporaryDirectory() as folder:
        for index, path in enumerate(paths):
            Comparison(path, Path(folder, "envelope.txt")).report(with_default_run=index == 0)
        print(
            "`rsdra simulate` takes {:.1f} s with an empty cache, then {:.1f} s".format(
                *compile_seconds(folder)
            )
        )


if __name__ == "__main__":
    main()
